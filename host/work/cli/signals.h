/* What the program does when it is asked to end (system/signals.h). */
#pragma once

#include <stdbool.h>

/*
 * Call this before any thread exists. From then on a signal that ends the process first deletes its
 * unfinished files.
 */
void signals_watch(void);

/* From now on a polite request, such as Ctrl-C, only makes `signals_ask_to_stop` true. */
void signals_hold_stops(void);
bool signals_ask_to_stop(void);
