/* Where this code was loaded from. */
#pragma once

/* The absolute path of the shared library or the program, which the caller frees; or NULL. */
char *system_module_path(void);
