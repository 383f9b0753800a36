#include "system/process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "system/posix/posix.h"

int64_t system_process_id(void)
{
    return getpid();
}

bool system_process_has_ended(int64_t id)
{
    return id > 0 && id <= INT_MAX && kill((pid_t)id, 0) != 0 && errno == ESRCH;
}

void system_host_name(char *name, size_t room)
{
    memset(name, 0, room);
    gethostname(name, room - 1);
}

/* A command must not inherit our blocked signals, or Ctrl-C would miss it. */
static void set_blocked_signals(posix_spawnattr_t *attributes, enum process_role role)
{
    static const int ENDINGS[] = {SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGHUP, SIGQUIT, SIGXFSZ, 0};
    sigset_t blocked;
    sigemptyset(&blocked);
    for (const int *ending = ENDINGS; role == PROCESS_SERVER && *ending; ending++)
        sigaddset(&blocked, *ending);
    posix_spawnattr_setsigmask(attributes, &blocked);
    posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETSIGMASK);
}

/* `theirs` has the other ends of the pipes. Returns an errno. */
static int spawn(pid_t *id, enum process_role role, const char *const *words,
                 const char *const *environment, const struct process *theirs)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    set_blocked_signals(&attributes, role);
    posix_spawn_file_actions_init(&actions);
    if (role == PROCESS_SERVER)
        posix_spawn_file_actions_adddup2(&actions, theirs->messages, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, theirs->output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, theirs->output, STDERR_FILENO);
    const int cause = posix_spawnp(id, words[0], &actions, &attributes, (char *const *)words,
                                   environment ? (char *const *)environment : system_environment());
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return cause;
}

static bool open_output(struct process *ours, struct process *theirs)
{
    int ends[2];
    if (native_pipe(ends) != 0)
        return false;
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    ours->output = ends[0];
    theirs->output = ends[1];
    return true;
}

static bool open_messages(struct process *ours, struct process *theirs)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return false;
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    ours->messages = ends[0];
    theirs->messages = ends[1];
    return true;
}

static void close_pipes(struct process *process)
{
    if (process->output >= 0)
        close(process->output);
    if (process->messages >= 0)
        close(process->messages);
    *process = (struct process){0};
}

bool process_start(struct process *process, enum process_role role, const char *const *words,
                   const char *const *environment)
{
    struct process theirs = *process = (struct process){.output = -1, .messages = -1};
    const bool connected = open_output(process, &theirs) &&
                           (role == PROCESS_COMMAND || open_messages(process, &theirs));
    const int cause =
        connected ? spawn(&process->handle, role, words, environment, &theirs) : errno;
    close_pipes(&theirs);
    if (cause)
        close_pipes(process);
    errno = cause;
    return cause == 0;
}

void process_await(const struct process *process, bool sending, int milliseconds)
{
    struct pollfd waits[] = {{process->output, POLLIN},
                             {process->messages, sending ? POLLOUT : POLLIN}};
    poll(waits, 2, milliseconds);
}

void process_kill(const struct process *process)
{
    kill(process->handle, SIGKILL);
}

struct process_end process_finish(struct process *process)
{
    int status = 0;
    while (waitpid(process->handle, &status, 0) < 0 && errno == EINTR)
        continue;
    close_pipes(process);
    struct process_end end = {.succeeded = status == 0};
    if (WIFSIGNALED(status))
        snprintf(end.how, sizeof end.how, "died of signal %d (%s)", WTERMSIG(status),
                 strsignal(WTERMSIG(status)));
    else
        snprintf(end.how, sizeof end.how, "exited with status %d", WEXITSTATUS(status));
    return end;
}

int pipe_to_parent(void)
{
    return STDIN_FILENO;
}

static int64_t bytes_moved(ssize_t result)
{
    return result > 0 ? result : result < 0 && (errno == EINTR || errno == EAGAIN) ? 0 : -1;
}

int64_t pipe_read(int pipe, void *bytes, size_t length)
{
    return bytes_moved(read(pipe, bytes, length));
}

int64_t pipe_write(int pipe, const void *bytes, size_t length)
{
    return bytes_moved(send(pipe, bytes, length, MSG_NOSIGNAL));
}
