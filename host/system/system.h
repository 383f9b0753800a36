/*
 * Everything that POSIX leaves to the operating system. linux.c and macos.c each implement all of
 * it, with the C library alone. A port to another system is one more such file.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What a function that returns a limit gives if there is none, or it cannot be found. */
#define NO_LIMIT UINT64_MAX

/* The number of cores in the CPU affinity, and the CPU quota in cores, rounded up. */
uint64_t system_allowed_cores(void);
uint64_t system_core_quota(void);

/*
 * In bytes: the most that this process could hold without swapping or being killed, which includes
 * what it holds now; and what it holds now.
 */
uint64_t system_available_memory(void);
uint64_t system_resident_memory(void);

/* The running program's absolute path, which the caller frees; or NULL. */
char *system_program_path(void);

/* The environment, as NAME=VALUE strings up to a NULL. */
char **system_environment(void);

/* Tells apart containers on one host that cannot see each other's processes. */
uint64_t system_process_namespace(void);

/* These return as POSIX calls do: -1 and errno on failure. Descriptors are closed on exec. */

int system_pipe(int ends[2]);

/* Opens a file in `folder` that has no name, and so vanishes however the process ends. */
int system_open_nameless(const char *folder, unsigned mode);
int system_give_name(int nameless, const char *path);

/*
 * Locks the whole file, or fails with EAGAIN if that is not possible at once and `wait` is false.
 * The lock belongs to the descriptor, so it keeps out other threads as well as other processes.
 */
int system_lock(int descriptor, bool wait);

/* Gives the open file the access control list of the file at `path`, as far as that is allowed. */
void system_copy_access_list(const char *path, int descriptor);
