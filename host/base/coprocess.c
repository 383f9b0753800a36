#include "base/coprocess.h"

#include <string.h>

#include "base/caller.h"
#include "base/machine.h"

enum { POLL_MILLISECONDS = 50 };

/* A message is its length, and then its bytes. */
static void frame(const struct text *message, struct text *framed)
{
    const uint64_t length = message->length;
    text_append(framed, &length, sizeof length);
    text_append(framed, text_string(message), message->length);
}

/* Returns false unless `framed` holds a whole message. */
static bool unframe(const struct text *framed, struct text *message)
{
    uint64_t length = 0;
    if (framed->length < sizeof length)
        return false;
    memcpy(&length, framed->data, sizeof length);
    if (framed->length - sizeof length < length)
        return false;
    text_append(message, framed->data + sizeof length, length);
    return true;
}

static bool send_some(int pipe, const struct text *text, size_t *sent)
{
    const int64_t put = pipe_write(pipe, text->data + *sent, text->length - *sent);
    *sent += put > 0 ? (size_t)put : 0;
    return put >= 0;
}

/* The parent */

bool coprocess_is_running(const struct child *child)
{
    return child->process.handle != 0;
}

bool coprocess_start(struct child *child, const char *const *words)
{
    *child = (struct child){0};
    return process_start(&child->process, PROCESS_SERVER, words, NULL);
}

void coprocess_stop(struct child *child)
{
    if (coprocess_is_running(child))
        child_stop(child);
    text_free(&child->printed);
}

static bool fail_by_death(struct child *child, struct error *error)
{
    const struct process_end end = child_stop(child);
    return fail(error, STATUS_FAILURE, "%s", end.how);
}

/* Waits briefly, and moves what bytes it can. Returns false if the child has gone. */
static bool exchange(struct child *child, const struct text *out, size_t *sent, struct text *in)
{
    const struct process *process = &child->process;
    const bool sending = *sent < out->length;
    process_await(process, sending, POLL_MILLISECONDS);
    text_append_from_pipe(&child->printed, process->output);
    return sending ? send_some(process->messages, out, sent)
                   : text_append_from_pipe(in, process->messages);
}

static bool may_wait_on(struct child *child, double deadline, struct error *error)
{
    if (!caller_wants_stop() && machine_clock() < deadline)
        return true;
    child_stop(child);
    return caller_wants_stop() ? fail_cancelled(error) : fail(error, STATUS_FAILURE, "hung");
}

bool coprocess_ask(struct child *child, const struct text *request, double seconds,
                   struct text *answer, struct error *error)
{
    struct text out = {0}, in = {0};
    size_t sent = 0;
    bool ok = true;
    frame(request, &out);
    text_free(&child->printed);
    const double deadline = machine_clock() + seconds;
    while (ok && !unframe(&in, answer))
        ok = exchange(child, &out, &sent, &in) ? may_wait_on(child, deadline, error)
                                               : fail_by_death(child, error);
    text_free(&out);
    text_free(&in);
    return ok;
}

/* The child */

static bool serve_one(coprocess_handler *handle, void *context)
{
    struct text in = {0}, request = {0}, answer = {0}, out = {0};
    bool ok = true;
    while (ok && !unframe(&in, &request))
        ok = text_append_from_pipe(&in, pipe_to_parent());
    if (ok)
        handle(context, &request, &answer);
    frame(&answer, &out);
    for (size_t sent = 0; ok && sent < out.length;)
        ok = send_some(pipe_to_parent(), &out, &sent);
    text_free(&in);
    text_free(&request);
    text_free(&answer);
    text_free(&out);
    return ok;
}

void coprocess_serve(coprocess_handler *handle, void *context)
{
    while (serve_one(handle, context))
        continue;
}
