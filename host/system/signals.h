/* Requests to end the process, such as Ctrl-C. The library is linked without this. */
#pragma once

#include <stdbool.h>

/* These are called on a thread of their own. */
struct signal_handlers {
    /*
     * For a polite request: SIGINT, SIGTERM or SIGUSR1, or on Windows Ctrl-C, Ctrl-Break or the
     * closing of the console. Returns true if the program will stop by itself.
     */
    bool (*will_stop)(void);

    /* Any other request, and one that `will_stop` declines, ends the process after this call. */
    void (*clean_up)(void);
};

/*
 * Call this before any thread exists. From then on a file that grows past its limit fails like one
 * on a full disk.
 */
void system_watch_signals(struct signal_handlers handlers);
