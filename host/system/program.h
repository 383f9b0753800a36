/* Changes to the whole process. The library is a guest in its process, and is linked without them.
 */
#pragma once

#include <stdbool.h>

/*
 * `main` calls this first. It returns the arguments, and changes their count, as a POSIX shell
 * would have given them: in UTF-8, and with wildcards expanded.
 */
char **system_start_program(int *count, char **words);

/* Whether a script for /bin/sh could use the paths that we have. Slurm's jobs are such scripts. */
bool system_has_shell(void);

/* A number that differs between the users of a machine. */
unsigned system_user(void);

/* Sets a variable of the environment, for the libraries that we load and the programs we start. */
void system_set_variable(const char *name, const char *value);

/* Raises the limit on open files as far as it goes. */
void system_allow_many_files(void);

/* For a PROCESS_SERVER (system/process.h): it ends with its parent, and crashes without a trace. */
void system_become_server(void);

/* Ends the process at once, whatever its other threads hold. */
_Noreturn void system_exit_now(int status);
