#include "system/text.h"

#include <stdlib.h>

#include "system/windows/win32.h"

enum { FIRST_PAIRED = 0x10000, LAST_CHARACTER = 0x10ffff };
enum { HIGH_SURROGATES = 0xd800, LOW_SURROGATES = 0xdc00, AFTER_SURROGATES = 0xe000 };

/* Writes one character as UTF-16, and returns the number of units. */
static int put_character(uint32_t character, wchar_t *out)
{
    if (character < FIRST_PAIRED) {
        out[0] = (wchar_t)character;
        return 1;
    }
    out[0] = (wchar_t)(HIGH_SURROGATES + ((character - FIRST_PAIRED) >> 10));
    out[1] = (wchar_t)(LOW_SURROGATES + (character & 0x3ff));
    return 2;
}

/* These return the number of units that they put in `wide`, or 0 if the text is not sound. */

static int from_units(const char *encoding, const uint8_t *bytes, int length, wchar_t *wide)
{
    const int size = strstr(encoding, "32") ? 4 : 2;
    const bool is_big_endian = strstr(encoding, "BE");
    int count = 0;
    for (int at = 0; length % size == 0 && at < length; at += size) {
        uint32_t unit = 0;
        for (int k = 0; k < size; k++)
            unit = unit << 8 | bytes[at + (is_big_endian ? k : size - 1 - k)];
        const bool is_surrogate = unit >= HIGH_SURROGATES && unit < AFTER_SURROGATES;
        if (unit > LAST_CHARACTER || (size == 4 && is_surrogate))
            return 0;
        count += put_character(unit, wide + count);
    }
    return count;
}

static int from_code_page(UINT page, const char *bytes, int length, wchar_t *wide)
{
    const int count = MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, bytes, length, wide, length);
    /* Windows takes the five bytes that its own code page lacks for controls. */
    for (int k = 0; page == 1252 && k < count; k++)
        if (wide[k] >= 0x80 && wide[k] < 0xa0)
            return 0;
    return count;
}

/* 0 for UTF-16 and UTF-32. */
static UINT code_page_of(const char *encoding)
{
    return strcmp(encoding, "UTF-8") == 0          ? CP_UTF8
           : strcmp(encoding, "WINDOWS-1252") == 0 ? 1252
           : strcmp(encoding, "ISO-8859-1") == 0   ? 28591
           : strcmp(encoding, "CP437") == 0        ? 437
                                                   : 0;
}

int64_t system_to_utf8(const char *encoding, const char *bytes, size_t length, char *utf8)
{
    if (length == 0)
        return 0;
    wchar_t *wide = length <= MAXLONG / 3 ? calloc(length, sizeof *wide) : NULL;
    if (!wide)
        return -1;
    const UINT page = code_page_of(encoding);
    const int count = page ? from_code_page(page, bytes, (int)length, wide)
                           : from_units(encoding, (const uint8_t *)bytes, (int)length, wide);
    const int converted = WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, wide, count, utf8,
                                              3 * (int)length, NULL, NULL);
    free(wide);
    return converted ? converted : -1;
}

uint32_t system_lower_case(uint32_t character)
{
    wchar_t unit = (wchar_t)character, lower = 0;
    const bool mapped = character < FIRST_PAIRED &&
                        LCMapStringW(LOCALE_INVARIANT, LCMAP_LOWERCASE, &unit, 1, &lower, 1);
    return mapped ? lower : character;
}

/* libarchive, which needs these elsewhere, is built to use UTF-8 (scripts/build-libraries.sh). */
void *system_enter_utf8_locale(void)
{
    return NULL;
}

void system_leave_utf8_locale(void *usual)
{
    (void)usual;
}
