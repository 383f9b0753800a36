#include "base/child.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "system/system.h"

/* Returns an errno. The child must not inherit our blocked signals, or Ctrl-C would miss it. */
static int spawn(pid_t *process, const char *const *words, const char *const *environment,
                 int output)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
    const int cause = posix_spawnp(process, words[0], &actions, &attributes, (char *const *)words,
                                   (char *const *)environment);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return cause;
}

bool child_start(struct child *child, const char *const *words, const char *const *environment,
                 struct error *error)
{
    int ends[2];
    *child = (struct child){0};
    if (system_pipe(ends) != 0)
        return fail_errno(error, "run", words[0]);
    const int cause = spawn(&child->process, words, environment, ends[1]);
    close(ends[1]);
    child->pipe = ends[0];
    if (cause == 0)
        return true;
    close(ends[0]);
    errno = cause;
    return fail_errno(error, "run", words[0]);
}

bool child_listen(struct child *child, int milliseconds)
{
    struct pollfd source = {.fd = child->pipe, .events = POLLIN};
    char piece[4096];
    if (poll(&source, 1, milliseconds) <= 0)
        return true;
    const ssize_t got = read(child->pipe, piece, sizeof piece);
    if (got > 0)
        text_append(&child->printed, piece, (size_t)got);
    return got > 0 || (got < 0 && errno == EINTR);
}

static bool reap(struct child *child)
{
    int status = 0;
    close(child->pipe);
    while (waitpid(child->process, &status, 0) < 0 && errno == EINTR)
        continue;
    return status == 0;
}

bool child_finish(struct child *child)
{
    while (child_listen(child, -1))
        continue;
    return reap(child);
}

void child_stop(struct child *child)
{
    kill(child->process, SIGKILL);
    reap(child);
}
