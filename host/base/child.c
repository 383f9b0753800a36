#include "base/child.h"

enum { PIECE_BYTES = 1 << 16, PATIENT_MILLISECONDS = 1000 };

bool text_append_from_pipe(struct text *text, int pipe)
{
    char piece[PIECE_BYTES];
    const int64_t got = pipe_read(pipe, piece, sizeof piece);
    if (got > 0)
        text_append(text, piece, (size_t)got);
    return got >= 0;
}

bool child_start(struct child *child, const char *const *words, const char *const *environment,
                 struct error *error)
{
    *child = (struct child){0};
    if (!process_start(&child->process, PROCESS_COMMAND, words, environment))
        return fail_errno(error, "run", words[0]);
    return true;
}

bool child_listen(struct child *child, int milliseconds)
{
    process_await(&child->process, false, milliseconds);
    return text_append_from_pipe(&child->printed, child->process.output);
}

bool child_finish(struct child *child)
{
    while (child_listen(child, PATIENT_MILLISECONDS))
        continue;
    return process_finish(&child->process).succeeded;
}

struct process_end child_stop(struct child *child)
{
    process_kill(&child->process);
    text_append_from_pipe(&child->printed, child->process.output);
    return process_finish(&child->process);
}
