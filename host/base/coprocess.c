#include "base/coprocess.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/caller.h"
#include "base/machine.h"
#include "base/memory.h"
#include "system/system.h"

enum { POLL_MILLISECONDS = 50, PIECE_BYTES = 1 << 16 };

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

/* Returns false once the other end is closed. */
static bool read_some(int descriptor, struct text *text)
{
    char piece[PIECE_BYTES];
    const ssize_t got = read(descriptor, piece, sizeof piece);
    if (got > 0)
        text_append(text, piece, (size_t)got);
    return got > 0 || (got < 0 && (errno == EINTR || errno == EAGAIN));
}

static bool send_some(int descriptor, const struct text *text, size_t *sent)
{
    const ssize_t put = send(descriptor, text->data + *sent, text->length - *sent, MSG_NOSIGNAL);
    *sent += put > 0 ? (size_t)put : 0;
    return put >= 0 || errno == EINTR || errno == EAGAIN;
}

/* The parent */

static bool spawn(pid_t *id, const char *const *words, int messages, int output)
{
    static const int ENDINGS[] = {SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGHUP, SIGQUIT, SIGXFSZ};
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t blocked;
    sigemptyset(&blocked);
    for (size_t k = 0; k < COUNT_OF(ENDINGS); k++)
        sigaddset(&blocked, ENDINGS[k]);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &blocked);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, messages, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
    const int cause = posix_spawn(id, words[0], &actions, &attributes, (char *const *)words,
                                  system_environment());
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return cause == 0;
}

bool coprocess_start(struct coprocess *child, const char *const *words)
{
    int messages[2] = {-1, -1}, output[2] = {-1, -1};
    pid_t id = 0;
    bool started = socketpair(AF_UNIX, SOCK_STREAM, 0, messages) == 0 && system_pipe(output) == 0;
    if (started) {
        fcntl(messages[0], F_SETFD, FD_CLOEXEC);
        fcntl(messages[1], F_SETFD, FD_CLOEXEC);
        fcntl(messages[0], F_SETFL, O_NONBLOCK);
        fcntl(output[0], F_SETFL, O_NONBLOCK);
        started = spawn(&id, words, messages[1], output[1]);
    }
    close(messages[1]);
    close(output[1]);
    if (!started) {
        close(messages[0]);
        close(output[0]);
    }
    *child = started ? (struct coprocess){id, messages[0], output[0]} : (struct coprocess){0};
    return started;
}

/* Returns its status, as waitpid gives it. */
static int end_child(struct coprocess *child)
{
    int status = 0;
    kill(child->id, SIGKILL);
    while (waitpid(child->id, &status, 0) < 0 && errno == EINTR)
        continue;
    read_some(child->output, &child->printed);
    close(child->messages);
    close(child->output);
    child->id = 0;
    return status;
}

void coprocess_stop(struct coprocess *child)
{
    if (child->id)
        end_child(child);
    text_free(&child->printed);
}

static bool fail_by_death(struct coprocess *child, struct error *error)
{
    const int status = end_child(child);
    if (WIFSIGNALED(status))
        return fail(error, STATUS_FAILURE, "died of signal %d (%s)", WTERMSIG(status),
                    strsignal(WTERMSIG(status)));
    return fail(error, STATUS_FAILURE, "exited with status %d", WEXITSTATUS(status));
}

/* Waits briefly, and moves what bytes it can. Returns false if the child has gone. */
static bool exchange(struct coprocess *child, const struct text *out, size_t *sent, struct text *in)
{
    struct pollfd waits[] = {{child->messages, *sent < out->length ? POLLOUT : POLLIN},
                             {child->output, POLLIN}};
    poll(waits, COUNT_OF(waits), POLL_MILLISECONDS);
    read_some(child->output, &child->printed);
    return *sent < out->length ? send_some(child->messages, out, sent)
                               : read_some(child->messages, in);
}

static bool may_wait_on(struct coprocess *child, struct error *error)
{
    if (!caller_cancels() && machine_clock() < child->deadline)
        return true;
    end_child(child);
    return caller_cancels() ? fail_cancelled(error) : fail(error, STATUS_FAILURE, "hung");
}

bool coprocess_ask(struct coprocess *child, const struct text *request, double seconds,
                   struct text *answer, struct error *error)
{
    struct text out = {0}, in = {0};
    size_t sent = 0;
    bool ok = true;
    frame(request, &out);
    text_free(&child->printed);
    child->deadline = machine_clock() + seconds;
    while (ok && !unframe(&in, answer))
        ok = exchange(child, &out, &sent, &in) ? may_wait_on(child, error)
                                               : fail_by_death(child, error);
    text_free(&out);
    text_free(&in);
    return ok;
}

/* The child */

static void *exit_with_parent(void *unused)
{
    struct pollfd messages = {STDIN_FILENO};
    while (poll(&messages, 1, -1) <= 0)
        continue;
    _exit(0);
    return unused;
}

static bool serve_one(coprocess_handler *handle, void *context)
{
    struct text in = {0}, request = {0}, answer = {0}, out = {0};
    bool ok = true;
    while (ok && !unframe(&in, &request))
        ok = read_some(STDIN_FILENO, &in);
    if (ok)
        handle(context, &request, &answer);
    frame(&answer, &out);
    for (size_t sent = 0; ok && sent < out.length;)
        ok = send_some(STDIN_FILENO, &out, &sent);
    text_free(&in);
    text_free(&request);
    text_free(&answer);
    text_free(&out);
    return ok;
}

void coprocess_serve(coprocess_handler *handle, void *context)
{
    pthread_t watcher;
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}); /* its crashes are expected */
    thread_start(&watcher, exit_with_parent, NULL);
    while (serve_one(handle, context))
        continue;
}
