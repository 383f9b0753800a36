/*
 * Signals are blocked and polled, not handled: OpenCL compilers put in handlers of their own.
 * Call these before any thread exists, so that every thread has the same mask.
 */
#pragma once

#include <stdbool.h>

/* A file that grows past its limit then fails like one on a full disk. */
void signals_survive_large_files(void);

/* From now on SIGINT, SIGTERM and SIGUSR1 only make `signals_ask_to_stop` true. */
void signals_hold_stops(void);
bool signals_ask_to_stop(void);
