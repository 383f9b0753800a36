#include "system/windows/gnu.h"

#include <stdlib.h>

char *strcasestr(const char *string, const char *wanted)
{
    const size_t length = strlen(wanted);
    while (strncasecmp(string, wanted, length) != 0)
        if (!*string++)
            return NULL;
    return (char *)string;
}

char *strchrnul(const char *string, int wanted)
{
    char *found = strchr(string, wanted);
    return found ? found : strchr(string, '\0');
}

char *strndup(const char *string, size_t most)
{
    const size_t length = strnlen(string, most);
    char *copy = calloc(length + 1, 1);
    return copy ? memcpy(copy, string, length) : NULL;
}

char *strsep(char **rest, const char *separators)
{
    char *piece = *rest, *end = piece ? strpbrk(piece, separators) : NULL;
    if (end)
        *end = '\0';
    *rest = end ? end + 1 : NULL;
    return piece;
}

void *memmem(const void *bytes, size_t length, const void *wanted, size_t wanted_length)
{
    for (size_t at = 0; at + wanted_length <= length; at++)
        if (memcmp((const char *)bytes + at, wanted, wanted_length) == 0)
            return (char *)bytes + at;
    return NULL;
}

void *memrchr(const void *bytes, int wanted, size_t length)
{
    const unsigned char *byte = bytes;
    while (length--)
        if (byte[length] == (unsigned char)wanted)
            return (void *)(byte + length);
    return NULL;
}

#undef strerror

char *plain_strerror(int cause)
{
    return cause == EBUSY    ? "Another program has it open"
           : cause == EILSEQ ? "Windows does not allow such a name"
                             : strerror(cause);
}
