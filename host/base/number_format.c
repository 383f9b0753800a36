#include "base/number_format.h"

#include <string.h>

#include "base/text.h"

static const char DIGITS[] = "0123456789";

/* The length of the thousands separator that stands here before exactly three digits, or 0. */
static size_t group_mark(const char *at, enum number_format format)
{
    const char *const marks[] = {format == DECIMAL_POINT ? "," : ".", " ", "'",
                                 "\xe2\x80\x99" /* typographic apostrophe */,
                                 "\xe2\x80\x89" /* thin space */};
    for (size_t k = 0; k < COUNT_OF(marks); k++) {
        const size_t length = strlen(marks[k]);
        if (strncmp(at, marks[k], length) == 0 && strspn(at + length, DIGITS) == 3)
            return length;
    }
    return 0;
}

/* These copy their part of a number, if it is there, and return what follows it. */
static const char *copy_digits(const char *at, struct text *plain)
{
    const size_t length = strspn(at, DIGITS);
    text_append(plain, at, length);
    return at + length;
}

static const char *copy_whole_part(const char *at, enum number_format format, struct text *plain)
{
    const size_t leading = strspn(at, DIGITS);
    const bool may_be_grouped = leading >= 1 && leading <= 3 && *at != '0';
    at = copy_digits(at, plain);
    while (may_be_grouped && group_mark(at, format))
        at = copy_digits(at + group_mark(at, format), plain);
    return at;
}

static const char *copy_exponent(const char *at, struct text *plain)
{
    if (*at != 'e' && *at != 'E')
        return at;
    const size_t length = at[1] == '-' || at[1] == '+' ? 2 : 1;
    text_append(plain, at, length);
    return copy_digits(at + length, plain);
}

const char *number_in_format(const char *text, enum number_format format, struct arena *arena)
{
    struct text plain = {0};
    const size_t sign = *text == '-' || *text == '+';
    const bool minus_last = !sign && *text && text[strlen(text) - 1] == '-';
    text_append(&plain, minus_last ? "-" : text, sign + minus_last);
    const char *at = copy_whole_part(text + sign, format, &plain);
    if (*at == (format == DECIMAL_POINT ? '.' : ',')) {
        text_add(&plain, ".");
        at = copy_digits(at + 1, &plain);
    }
    const bool percent = strcmp(at, "%") == 0 || strcmp(at, " %") == 0;
    if (percent)
        text_add(&plain, "e-2");
    else
        at = copy_exponent(at, &plain);
    double value = 0;
    const char *number = NULL;
    if ((percent || strcmp(at, minus_last ? "-" : "") == 0) && parse_number(plain.data, &value))
        number = arena_format(arena, "%s", percent ? decimal_of(value).digits : plain.data);
    text_free(&plain);
    return number;
}
