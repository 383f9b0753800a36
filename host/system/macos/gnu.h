/* The functions of system/text.h that macOS lacks. The Makefile includes this in every file. */
#pragma once

#include <string.h>
#include <strings.h>
#include <xlocale.h> /* glibc declares these functions in <locale.h> */

static inline void *gnu_mempcpy(void *to, const void *from, size_t length)
{
    return (char *)memcpy(to, from, length) + length;
}

static inline void *gnu_memrchr(const void *bytes, int wanted, size_t length)
{
    const unsigned char *byte = bytes;
    while (length--)
        if (byte[length] == (unsigned char)wanted)
            return (void *)(byte + length);
    return NULL;
}

static inline char *gnu_strchrnul(const char *string, int wanted)
{
    char *found = strchr(string, wanted);
    return found ? found : strchr(string, '\0');
}

/* Under names of their own, since newer versions of macOS declare some of them. */
#define mempcpy gnu_mempcpy
#define memrchr gnu_memrchr
#define strchrnul gnu_strchrnul
