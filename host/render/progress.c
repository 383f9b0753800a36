#include "render/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "base/machine.h"
#include "base/memory.h"

enum { BAR_WIDTH = 30, LOG_SECONDS = 30 };
#define BAR_SECONDS 0.25

struct progress progress_start(uint64_t total, bool quiet)
{
    const bool on_terminal = isatty(STDERR_FILENO);
    const double now = machine_clock(), first = on_terminal ? BAR_SECONDS : LOG_SECONDS;
    return (struct progress){.total = total,
                             .began = now,
                             .next_report = quiet ? INFINITY : now + first,
                             .on_terminal = on_terminal};
}

void progress_add(struct progress *progress, uint64_t samples)
{
    const double now = machine_clock();
    progress->done = MIN(progress->done + samples, progress->total);
    if (now < progress->next_report || !progress->done)
        return;
    const double share = (double)progress->done / (double)progress->total,
                 rate = (double)progress->done / (now - progress->began);
    const unsigned long left = (unsigned long)((double)(progress->total - progress->done) / rate);
    char state[96];
    snprintf(state, sizeof state, "%3.0f%%  %.0f M samples/s  %lu:%02lu:%02lu left",
             floor(100 * share), rate / 1e6, left / 3600, left / 60 % 60, left % 60);
    if (progress->on_terminal)
        fprintf(stderr, "\r[%-*.*s] %s\033[K", BAR_WIDTH, (int)(share * BAR_WIDTH),
                "##############################", state);
    else
        inform("%s", state);
    progress->drawn = progress->on_terminal;
    progress->next_report =
        now +
        (progress->on_terminal ? BAR_SECONDS : fmax(LOG_SECONDS, (now - progress->began) / 10));
}

void progress_clear(struct progress *progress)
{
    if (progress->drawn)
        fputs("\r\033[K", stderr);
    progress->drawn = false;
}
