#include "work/cli/terminal.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>

#include "base/file.h"
#include "base/machine.h"
#include "system/program.h"
#include "system/terminal.h"
#include "work/cli/signals.h"

enum { BAR_WIDTH = 30, LOG_SECONDS = 30 };
#define BAR_SECONDS 0.25

/* The state of the progress display. The program shows one walk at a time. */
static double began, next_report;
static bool on_terminal;
static atomic_bool bar_is_drawn;

static void erase_bar(void)
{
    if (atomic_exchange(&bar_is_drawn, false))
        terminal_replace_line("");
}

static void log_line(void *unused, enum log_level level, const char *line)
{
    char whole[sizeof(struct error) + 32];
    (void)unused;
    erase_bar();
    snprintf(whole, sizeof whole, "chaoswalk: %s%s\n", level == LOG_WARNING ? "warning: " : "",
             line);
    terminal_write(whole);
}

static void print_progress(uint64_t done, uint64_t total, double seconds)
{
    const double share = (double)done / (double)total, rate = (double)done / seconds;
    const unsigned long left = (unsigned long)((double)(total - done) / rate);
    char state[96], bar[sizeof state + BAR_WIDTH + 8];
    snprintf(state, sizeof state, "%3.0f%%  %.0f M samples/s  %lu:%02lu:%02lu left",
             floor(100 * share), rate / 1e6, left / 3600, left / 60 % 60, left % 60);
    snprintf(bar, sizeof bar, "[%-*.*s] %s", BAR_WIDTH, (int)(share * BAR_WIDTH),
             "##############################", state);
    if (on_terminal)
        terminal_replace_line(bar);
    else
        inform("%s", state);
    bar_is_drawn = on_terminal;
}

static void show_progress(void *unused, uint64_t done, uint64_t total)
{
    const double now = machine_clock();
    (void)unused;
    if (total == 0) {
        erase_bar();
        return;
    }
    if (done == 0) {
        began = now;
        on_terminal = terminal_is_attached();
    } else if (now >= next_report) {
        print_progress(done, total, now - began);
    } else {
        return;
    }
    next_report = now + (on_terminal ? BAR_SECONDS : fmax(LOG_SECONDS, (now - began) / 10));
}

/* The program never needs STOP_NOW: where there is nothing to save, a signal simply ends it. */
static enum stop_request stop_request(void *unused)
{
    (void)unused;
    return signals_ask_to_stop() ? STOP_WHEN_SAVED : STOP_NEVER;
}

static void exit_for_lack_of_memory(void *unused)
{
    (void)unused;
    inform("out of memory; no file was changed. Try a lower --memory, or a smaller picture");
    drafts_abandon();
    system_exit_now(STATUS_FAILURE);
}

const struct caller TERMINAL = {.log = log_line,
                                .progress = show_progress,
                                .stop_request = stop_request,
                                .out_of_memory = exit_for_lack_of_memory};
