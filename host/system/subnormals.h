/* Has this thread's arithmetic take subnormal numbers for zero, as the kernels' does. */
#pragma once

#include <fenv.h>

/* `before` gets the setting that fesetenv must put back. */
void system_flush_subnormals(fenv_t *before);
