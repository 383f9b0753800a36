#include "base/quantity.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* Reads a number and a K, M, G or T, and returns what is left. */
static const char *parse_scaled(const char *text, double thousand, double *value)
{
    static const char PREFIXES[] = "KMGT";
    char *end = NULL;
    *value = strtod(text, &end);
    end += strspn(end, " ");
    const char *prefix = *end ? strchr(PREFIXES, toupper((unsigned char)*end)) : NULL;
    for (const char *step = PREFIXES; prefix && step <= prefix; step++)
        *value *= thousand;
    return prefix ? end + 1 : end;
}

bool parse_samples(const char *text, uint64_t *samples, struct error *error)
{
    double value = 0;
    if (*parse_scaled(text, 1000, &value) || !(value >= 1 && value <= (double)MOST_SAMPLES))
        return fail(error, STATUS_INPUT,
                    "'%s' is no number of samples; give 1 to 1e15, such as 1e9 or 500M", text);
    *samples = (uint64_t)llround(value);
    return true;
}

bool parse_bytes(const char *text, uint64_t *bytes, struct error *error)
{
    double value = 0;
    const char *rest = parse_scaled(text, 1024, &value);
    if ((*rest && strcasecmp(rest, "B") != 0 && strcasecmp(rest, "iB") != 0) ||
        !(value >= 1 && value < 0x1p62))
        return fail(error, STATUS_INPUT, "'%s' is no amount of memory; write it like 700M or 2G",
                    text);
    *bytes = (uint64_t)value;
    return true;
}

bool parse_whole(const char *text, uint64_t *number)
{
    char *end = NULL;
    errno = 0;
    *number = strtoull(text, &end, 10);
    return isdigit((unsigned char)*text) && !*end && !errno;
}

static bool parse_paper(const char *text, double inches[2])
{
    static const struct {
        const char *name;
        double millimetres[2];
    } PAPERS[] = {
        {"A0", {841, 1189}},        {"A1", {594, 841}},        {"A2", {420, 594}},
        {"A3", {297, 420}},         {"A4", {210, 297}},        {"A5", {148, 210}},
        {"A6", {105, 148}},         {"B0", {1000, 1414}},      {"B1", {707, 1000}},
        {"B2", {500, 707}},         {"B3", {353, 500}},        {"B4", {250, 353}},
        {"letter", {215.9, 279.4}}, {"legal", {215.9, 355.6}}, {"tabloid", {279.4, 431.8}}};
    for (size_t i = 0; i < COUNT_OF(PAPERS); i++) {
        const size_t length = strlen(PAPERS[i].name);
        if (strncasecmp(text, PAPERS[i].name, length) != 0)
            continue;
        const bool landscape = strcasecmp(text + length, "-landscape") == 0;
        inches[0] = PAPERS[i].millimetres[landscape] / 25.4;
        inches[1] = PAPERS[i].millimetres[!landscape] / 25.4;
        return landscape || !text[length];
    }
    return false;
}

/* strtod alone would read the "0x10" of a size as one hexadecimal number. */
static const char *parse_side(const char *text, double *side)
{
    char digits[32] = "";
    text += strspn(text, " ");
    const size_t length = strspn(text, "0123456789.");
    memcpy(digits, text, MIN(length, sizeof digits - 1));
    *side = strtod(digits, NULL);
    return text + length + strspn(text + length, " ");
}

/* `per_inch` is 0 for pixels. */
static bool parse_sides(const char *text, double sides[2], double *per_inch)
{
    const char *unit = parse_side(text, &sides[0]);
    sides[1] = sides[0];
    if (tolower((unsigned char)*unit) == 'x')
        unit = parse_side(unit + 1, &sides[1]);
    else if (strncmp(unit, "\xc3\x97", 2) == 0) /* the multiplication sign */
        unit = parse_side(unit + 2, &sides[1]);
    *per_inch = !strcasecmp(unit, "in")   ? 1
                : !strcasecmp(unit, "cm") ? 2.54
                : !strcasecmp(unit, "mm") ? 25.4
                                          : 0;
    const bool whole = sides[0] == floor(sides[0]) && sides[1] == floor(sides[1]);
    return *per_inch > 0 || (whole && (!*unit || !strcasecmp(unit, "px")));
}

bool parse_size(const char *text, double *dpi, uint32_t *width, uint32_t *height,
                struct error *error)
{
    double sides[2], per_inch = 1;
    if (!parse_paper(text, sides) && !parse_sides(text, sides, &per_inch))
        return fail(
            error, STATUS_INPUT,
            "'%s' is no size; write it like 2048x1024, A0, A3-landscape, 24x36in or 60x90cm", text);
    if (per_inch > 0 && *dpi == 0)
        *dpi = PRINT_DPI;
    for (int i = 0; i < 2; i++) {
        sides[i] = per_inch > 0 ? round(sides[i] / per_inch * *dpi) : sides[i];
        if (!(sides[i] >= 1 && sides[i] <= LONGEST_SIDE))
            return fail(error, STATUS_INPUT,
                        "the size '%s' has a side of %.0f pixels; a side has 1 to %d", text,
                        sides[i], LONGEST_SIDE);
    }
    *width = (uint32_t)sides[0];
    *height = (uint32_t)sides[1];
    return true;
}

const char *duration_in_words(double seconds, struct arena *arena)
{
    if (seconds < 1.5)
        return "a second";
    if (seconds < 100)
        return arena_format(arena, "%.0f seconds", seconds);
    if (seconds < 6000)
        return arena_format(arena, "%.0f minutes", seconds / 60);
    if (seconds < 48 * 3600)
        return arena_format(arena, "%.1f hours", seconds / 3600);
    return arena_format(arena, "%.0f days", seconds / (24 * 3600));
}
