/* Changes to the whole process. The library is a guest in its process, and is linked without them.
 */
#pragma once

#include <stdbool.h>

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
