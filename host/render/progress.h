/* A bar with the rate and the time left on a terminal, and a line now and then in a log. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct progress {
    uint64_t done, total;
    double began, next_report;
    bool on_terminal, drawn;
};

struct progress progress_start(uint64_t total, bool quiet);
void progress_add(struct progress *progress, uint64_t samples);

/* Clears the bar, so that something else can be printed. */
void progress_clear(struct progress *progress);
