/* Runs another program, with no shell between, and collects what it prints. */
#pragma once

#include "base/text.h"
#include "system/process.h"

struct child {
    struct process process;
    struct text printed; /* standard output and error together; the caller frees it */
};

/* Both lists end with NULL. The program, words[0], is looked for in PATH. */
bool child_start(struct child *child, const char *const *words, const char *const *environment,
                 struct error *error);

/* Waits up to `milliseconds` for more output. Returns false once the child has closed it. */
bool child_listen(struct child *child, int milliseconds);

/* Waits until the child exits, and returns whether its status was 0. */
bool child_finish(struct child *child);

/* Kills the child, and returns how it ended, which may have been earlier. */
struct process_end child_stop(struct child *child);

/* Appends what can be read from a pipe (system/process.h). False once the other end is closed. */
bool text_append_from_pipe(struct text *text, int pipe);
