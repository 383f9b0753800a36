/* The functions of system/text.h that MinGW lacks. The Makefile includes this in every file. */
#pragma once

#include <errno.h>
#include <math.h>
#include <string.h>

char *strcasestr(const char *string, const char *wanted);
char *strchrnul(const char *string, int wanted);
char *strndup(const char *string, size_t most);
char *strsep(char **rest, const char *separators);
void *memmem(const void *bytes, size_t length, const void *wanted, size_t wanted_length);
void *memrchr(const void *bytes, int wanted, size_t length);

/* Microsoft's words for some errors are no help: for EBUSY they are "Resource device". */
char *plain_strerror(int cause);
#define strerror plain_strerror

/* MinGW's are slow, and convert a double to float in a branch that is not taken, which draws
 * warnings. */
#undef isfinite
#undef isinf
#undef isnan
#undef isnormal
#undef signbit
#define isfinite __builtin_isfinite
#define isinf __builtin_isinf
#define isnan __builtin_isnan
#define isnormal __builtin_isnormal
#define signbit __builtin_signbit

/* No disk gives this on Windows. */
#ifndef ESTALE
#define ESTALE 10070
#endif
