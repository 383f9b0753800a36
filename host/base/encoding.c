#include "base/encoding.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "system/text.h"

enum { LARGEST_TEXT_FILE = 256 << 20 };

static bool starts_with(const struct text *text, const char *mark, size_t length)
{
    return text->length >= length && memcmp(text->data, mark, length) == 0;
}

/* Recognises UTF-16 and UTF-32 by a byte-order mark, or by a NUL in the first character. */
static const char *wide_encoding(const struct text *text)
{
    if (starts_with(text, "\xff\xfe\0\0", 4))
        return "UTF-32LE";
    if (starts_with(text, "\0\0\xfe\xff", 4))
        return "UTF-32BE";
    if (starts_with(text, "\xff\xfe", 2) || (text->length >= 2 && text->data[0] && !text->data[1]))
        return "UTF-16LE";
    if (starts_with(text, "\xfe\xff", 2) || (text->length >= 2 && !text->data[0] && text->data[1]))
        return "UTF-16BE";
    return NULL;
}

/* Leaves the text as it was unless all of it converts. */
static bool convert(struct text *text, const char *encoding)
{
    char *converted = NEW(char, 3 * text->length);
    const int64_t length = system_to_utf8(encoding, text->data, text->length, converted);
    if (length >= 0) {
        text->length = 0;
        text_append(text, converted, (size_t)length);
    }
    free(converted);
    return length >= 0;
}

static const struct {
    const char *typed, *plain;
} LOOKALIKES[] = {
    {"\r\n", "\n"},        /* Windows */
    {"\r", "\n"},          /* old Macs */
    {"\xef\xbb\xbf", ""},  /* byte-order mark */
    {"\xe2\x80\x8b", ""},  /* zero-width space */
    {"\xe2\x88\x92", "-"}, /* minus sign */
    {"\xc2\xa0", " "},     /* no-break space */
    {"\xe2\x80\xaf", " "}, /* narrow no-break space */
};

/* Copies one byte, or replaces one of the LOOKALIKES. Returns how many bytes it read. */
static size_t copy_plainly(const char *in, char **out)
{
    const bool ordinary = *in != '\r' && (unsigned char)*in < 0x80;
    for (size_t i = 0; !ordinary && i < COUNT_OF(LOOKALIKES); i++) {
        const size_t length = strlen(LOOKALIKES[i].typed);
        if (strncmp(in, LOOKALIKES[i].typed, length) == 0) {
            *out = mempcpy(*out, LOOKALIKES[i].plain, strlen(LOOKALIKES[i].plain));
            return length;
        }
    }
    *(*out)++ = *in;
    return 1;
}

/* Text pasted from a web page may keep the lines of ``` around it. They become blank lines. */
static void remove_code_fence(struct text *text)
{
    char *opening = text->data + strspn(text->data, " \n"), *end = text->data + text->length;
    while (end > opening && (end[-1] == '\n' || end[-1] == ' '))
        end--;
    char *body = strchr(opening, '\n');
    if (strncmp(opening, "```", 3) != 0 || !body || end - body < 4 ||
        strncmp(end - 4, "\n```", 4) != 0)
        return;
    const size_t length = (size_t)(end - 3 - body);
    memmove(opening, body, length);
    opening[length] = '\0';
    text->length = (size_t)(opening - text->data) + length;
}

/* Windows-1252 leaves five bytes undefined, so Latin-1, which takes anything, comes last. */
void encoding_make_utf8(struct text *text, const char *legacy)
{
    const char *const encodings[] = {"UTF-8", legacy, "ISO-8859-1"};
    for (size_t k = 0; k < COUNT_OF(encodings); k++)
        if (convert(text, encodings[k]))
            return;
}

bool encoding_normalise(struct text *text, struct error *error)
{
    text_append(text, "", 0);
    const char *wide = wide_encoding(text);
    if (!wide)
        encoding_make_utf8(text, "WINDOWS-1252");
    else if (!convert(text, wide))
        return fail(error, STATUS_INPUT, "it begins as %s text, but is damaged or cut short", wide);
    const char *in = text->data, *end = in + text->length;
    char *out = text->data;
    while (in < end && *in != '\x1a') {
        if (!*in)
            return fail(error, STATUS_INPUT, "it is not a text file: it has a NUL byte");
        in += copy_plainly(in, &out);
    }
    text->length = (size_t)(out - text->data);
    *out = '\0';
    remove_code_fence(text);
    return true;
}

bool encoding_read_file(const char *path, struct text *text, struct error *error)
{
    if (!file_read(path, LARGEST_TEXT_FILE, text, error))
        return false;
    if (!encoding_normalise(text, error))
        return fail_within(error, "%s", path);
    return true;
}
