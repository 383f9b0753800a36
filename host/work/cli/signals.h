/*
 * How the program handles signals. They are blocked in all threads, and one thread waits for them.
 * A handler would not work, because OpenCL compilers install handlers of their own.
 */
#pragma once

#include <stdbool.h>

/*
 * Call this before any thread exists, so that all inherit the mask. From then on a signal that
 * ends the process first deletes its unfinished files, and a file that grows past its limit fails
 * like one on a full disk.
 */
void signals_watch(void);

/* From now on SIGINT, SIGTERM and SIGUSR1 only make `signals_ask_to_stop` true. */
void signals_hold_stops(void);
bool signals_ask_to_stop(void);
