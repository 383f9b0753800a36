#include "readers/scene/json_forms.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATES = 0x400, ESCAPE_LENGTH = 6 };

/* The value of an escape like \u00e9, or 0. */
static unsigned long escaped_unit(const char *at)
{
    char digits[5] = "";
    if (at[0] != '\\' || at[1] != 'u' || strspn(at + 2, "0123456789abcdefABCDEF") < 4)
        return 0;
    memcpy(digits, at + 2, 4);
    return strtoul(digits, NULL, 16);
}

/* Copies the escape that starts at a backslash, and returns what follows it. */
static const char *copy_escape(const char *at, struct text *out)
{
    const unsigned long high = escaped_unit(at) - HIGH_SURROGATE;
    const unsigned long low =
        high < SURROGATES ? escaped_unit(at + ESCAPE_LENGTH) - LOW_SURROGATE : SURROGATES;
    if (low < SURROGATES) {
        text_printf(out, "\\U%08lX", 0x10000 + high * SURROGATES + low);
        return at + ESCAPE_LENGTH + ESCAPE_LENGTH;
    }
    if (high < SURROGATES + SURROGATES) {
        text_add(out, "\\uFFFD"); /* a lone surrogate is no character */
        return at + ESCAPE_LENGTH;
    }
    const size_t length = at[1] ? 2 : 1;
    text_append(out, at, length);
    return at + length;
}

/* Passes over white space and comments. */
static const char *skip_blanks(const char *at)
{
    for (;;) {
        at += strspn(at, " \t\n");
        if (strncmp(at, "//", 2) == 0) {
            at += strcspn(at, "\n");
        } else if (strncmp(at, "/*", 2) == 0) {
            const char *end = strstr(at + 2, "*/");
            at = end ? end + 2 : strchr(at, '\0');
        } else {
            return at;
        }
    }
}

/* A key in quotes tells JSON from YAML in braces, where a bare text may hold // or a quote. */
static bool is_json(const char *text)
{
    const char *start = skip_blanks(text);
    return *start == '{' && *skip_blanks(start + 1) == '"';
}

/* Copies blanks as spaces. YAML wants a colon on the line of its key, so one moves up. */
static const char *copy_blanks(const char *at, struct text *out)
{
    const char *end = skip_blanks(at);
    if (*end == ':')
        text_add(out, ":");
    for (; at < end; at++)
        text_add(out, *at == '\n' ? "\n" : " ");
    return end + (*end == ':');
}

char *json_forms_to_yaml(const char *text)
{
    struct text out = {0};
    const bool json = is_json(text);
    bool quoted = false;
    text_add(&out, "");
    for (const char *at = text; *at;) {
        if (*at == '\\') {
            at = copy_escape(at, &out);
        } else if (json && !quoted && skip_blanks(at) != at) {
            at = copy_blanks(at, &out);
        } else {
            const size_t length = json ? 1 : strcspn(at, "\\");
            quoted ^= *at == '"';
            text_append(&out, at, length);
            at += length;
        }
    }
    return out.data;
}
