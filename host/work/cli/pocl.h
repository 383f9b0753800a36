/*
 * Settings for PoCL, the usual driver for CPUs. It takes them only from the environment, so the
 * program sets them and the library does not.
 */
#pragma once

/* Call it before the first OpenCL call. It leaves alone any variable that the user has set. */
void pocl_prepare_environment(void);
