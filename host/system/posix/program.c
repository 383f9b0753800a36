#include "system/program.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "system/process.h"
#include "system/terminal.h"
#include "system/thread.h"

char **system_start_program(int *count, char **words)
{
    (void)count;
    return words;
}

bool system_has_shell(void)
{
    return true;
}

unsigned system_user(void)
{
    return geteuid();
}

void system_set_variable(const char *name, const char *value)
{
    setenv(name, value, 1);
}

void system_allow_many_files(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

/* With no event asked for, poll returns only when the other end is closed. */
static void *exit_with_parent(void *unused)
{
    struct pollfd messages = {pipe_to_parent()};
    while (poll(&messages, 1, -1) <= 0)
        continue;
    _exit(0);
    return unused;
}

void system_become_server(void)
{
    struct thread watcher;
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    if (system_start_thread(&watcher, exit_with_parent, NULL))
        thread_detach(&watcher);
}

void system_exit_now(int status)
{
    _exit(status);
}

/* These two are here since the library must not write to its host's standard error. */

void terminal_write(const char *text)
{
    fputs(text, stderr);
}

void terminal_replace_line(const char *text)
{
    fprintf(stderr, "\r%s\033[K", text);
}
