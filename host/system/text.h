/*
 * What the system knows about characters. None of this depends on the user's locale.
 *
 * Besides ISO C's, <string.h> has these on every system: strcasecmp, strncasecmp, strcasestr,
 * strchrnul, strdup, strndup, strsep, memmem, mempcpy and memrchr; and <stdio.h> has vasprintf.
 * Where some are missing, the Makefile includes the system's gnu.h in every file.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* For the attribute `format`. To MinGW, plain `printf` means Microsoft's, which we do not use. */
#ifdef __MINGW32__
#define PRINTF_STYLE gnu_printf
#else
#define PRINTF_STYLE printf
#endif

/*
 * Converts to UTF-8 from UTF-8, UTF-16LE, UTF-16BE, UTF-32LE, UTF-32BE, WINDOWS-1252, ISO-8859-1 or
 * CP437. `utf8` needs room for 3 × `length` bytes. Returns its length, or -1 unless all converts.
 */
int64_t system_to_utf8(const char *encoding, const char *bytes, size_t length, char *utf8);

/* On a system that has no tables for Unicode, only ASCII changes. */
uint32_t system_lower_case(uint32_t character);

/*
 * For libraries that convert names to the encoding of the thread's locale. The first makes that
 * UTF-8, where it can, and the second takes its result and undoes that.
 */
void *system_enter_utf8_locale(void);
void system_leave_utf8_locale(void *usual);
