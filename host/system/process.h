/* Other processes, and what tells this one from them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int64_t system_process_id(void);

/* False also if that cannot be found out. */
bool system_process_has_ended(int64_t id);

/* The machine's name; and a number that tells apart its containers, whose processes are apart. */
void system_host_name(char *name, size_t room);
uint64_t system_process_namespace(void);

/* The environment, as NAME=VALUE strings up to a NULL. */
char **system_environment(void);

enum process_role {
    /* It is looked for in PATH, has our standard input, and gets Ctrl-C as we do. */
    PROCESS_COMMAND,
    /* It is named by its path, has `messages` as its standard input, and is deaf to Ctrl-C. */
    PROCESS_SERVER
};

/* A process that we have started. */
struct process {
    int handle;   /* 0 unless it is running, or is yet to be waited for */
    int output;   /* a pipe from its standard output and error */
    int messages; /* a pipe to a server and back; -1 for a command */
};

/*
 * Runs the program words[0], with no shell between. Both lists end with NULL, and an environment
 * that is NULL is ours. False sets errno.
 */
bool process_start(struct process *process, enum process_role role, const char *const *words,
                   const char *const *environment);

/* Waits at most so long for output, or until `messages` can be written, or read if not `sending`.
 */
void process_await(const struct process *process, bool sending, int milliseconds);

void process_kill(const struct process *process);

/* Waits until it has ended, and closes the pipes. */
struct process_end {
    bool succeeded;
    char how[96]; /* such as "exited with status 3" */
};
struct process_end process_finish(struct process *process);

/* In a server: its own end of `messages`. */
int pipe_to_parent(void);

/*
 * These return the number of bytes that they moved, which may be 0, or -1 once the other end is
 * closed. They wait only on pipe_to_parent.
 */
int64_t pipe_read(int pipe, void *bytes, size_t length);
int64_t pipe_write(int pipe, const void *bytes, size_t length);
