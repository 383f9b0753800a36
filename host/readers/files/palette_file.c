#include "readers/files/palette_file.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/encoding.h"
#include "base/file.h"
#include "base/quantity.h"
#include "model/scene/palette.h"

/* A gradient is a circle of this many places. */
enum { GRADIENT_PLACES = 400, USUAL_MAP_COLORS = 256, MOST_MAP_COLORS = 65536, COLORS_A_LINE = 8 };

static const char *next_line(const char *at)
{
    at += strcspn(at, "\n");
    return at + (*at == '\n');
}

/* "R G B", from 0 to 255, and then perhaps a remark. Returns the colour as 0xRRGGBB, or -1. */
static long read_map_line(const char *at)
{
    long packed = 0;
    for (int c = 0; c < 3; c++) {
        char *end = NULL;
        at += strspn(at, c ? " \t," : " \t");
        const long value = isdigit((unsigned char)*at) ? strtol(at, &end, 10) : -1;
        if (value < 0 || value > 255 || *end == '.')
            return -1;
        packed = packed << 8 | value;
        at = end;
    }
    return packed;
}

static bool is_gradient(const char *text)
{
    return strcasestr(text, "gradient:") && strcasestr(text, "index=");
}

bool palette_file_is(const char *text)
{
    size_t colors = 0;
    for (const char *at = text; *at && read_map_line(at) >= 0; at = next_line(at))
        colors++;
    return is_gradient(text) || colors >= USUAL_MAP_COLORS;
}

static bool parse_map(struct document *document, struct text *stops, const char *text,
                      struct error *error)
{
    size_t count = 0;
    unsigned line = 1;
    for (const char *at = text; *at; at = next_line(at), line++) {
        const long color = read_map_line(at);
        if (color < 0 && !strchr("\n;#", at[strspn(at, " \t")]))
            return fail(error, STATUS_INPUT,
                        "%s:%u: %sa line of a .map palette is three whole numbers from 0 to 255",
                        document->origin, line,
                        count ? "" : "this is no .map, .ugr or .gradient file; ");
        if (color >= 0 && ++count > MOST_MAP_COLORS)
            return fail(error, STATUS_INPUT, "%s: a palette may have at most %d colours",
                        document->origin, MOST_MAP_COLORS);
        if (color >= 0)
            text_printf(stops, "#%06lx\n", color);
    }
    if (count && count < USUAL_MAP_COLORS)
        warnings_add(
            &document->warnings,
            "%s has %zu colours and not the usual %d, so it may be cut short; they are spread over "
            "the whole range",
            document->origin, count, USUAL_MAP_COLORS);
    return count ||
           fail(error, STATUS_INPUT, "%s: there is no colour in this file", document->origin);
}

/* The inside of the braces of the wanted gradient, or NULL. */
static const char *find_gradient(const char *text, const char *wanted)
{
    uint64_t number = 1;
    const bool by_number = !wanted || parse_whole(wanted, &number);
    for (const char *line = text; *line; line = next_line(line)) {
        size_t length = strcspn(line, "{\n");
        const char *brace = line + length;
        while (length && isspace((unsigned char)line[length - 1]))
            length--;
        const bool is_comment =
            line[strspn(line, " \t")] == ';' ||
            (length == strlen("comment") && strncasecmp(line, "comment", length) == 0);
        if (*brace != '{' || is_comment)
            continue;
        if (by_number ? --number == 0
                      : length == strlen(wanted) && strncasecmp(line, wanted, length) == 0)
            return brace + 1;
    }
    return NULL;
}

/* Reads the whole number after `key`. Returns false if the text does not begin with the key. */
static bool read_pair(const char *at, const char *key, long *value, bool *is_sound)
{
    if (strncasecmp(at, key, strlen(key)) != 0)
        return false;
    char *end = NULL;
    *value = strtol(at + strlen(key), &end, 10);
    *is_sound = *is_sound && end > at + strlen(key) && strchr(" \t\n}", *end);
    return true;
}

/*
 * Reads pairs like "index=40 color=255", where red is the lowest byte. Skips the opacities. Fails
 * if there is no colour, a value is no whole number, or the text ends first.
 */
static bool read_places(const char *at, long colors[GRADIENT_PLACES])
{
    bool any = false, is_sound = true;
    long index = 0, bgr = 0;
    for (bool quoted = false;
         *at && (quoted || (*at != '}' && strncasecmp(at, "opacity:", 8) != 0)); at++) {
        quoted = *at != '\n' && quoted != (*at == '"');
        if (quoted)
            continue;
        read_pair(at, "index=", &index, &is_sound);
        if (read_pair(at, "color=", &bgr, &is_sound)) {
            const unsigned long bytes = (unsigned long)bgr;
            colors[(index % GRADIENT_PLACES + GRADIENT_PLACES) % GRADIENT_PLACES] =
                (long)((bytes & 255) << 16 | (bytes & 0xFF00) | (bytes >> 16 & 255));
            any = true;
        }
    }
    return *at && any && is_sound;
}

/* The colour where the circle closes, between the last given place and the first. */
static long color_at_seam(const long colors[GRADIENT_PLACES])
{
    int first = 0, last = GRADIENT_PLACES - 1;
    while (colors[first] < 0)
        first++;
    while (colors[last] < 0)
        last--;
    const double share = (double)first / (first + GRADIENT_PLACES - last);
    long packed = 0;
    for (int shift = 16; shift >= 0; shift -= 8)
        packed |= lround((1 - share) * (double)(colors[first] >> shift & 255) +
                         share * (double)(colors[last] >> shift & 255))
                  << shift;
    return packed;
}

static bool parse_gradient(struct document *document, struct text *stops, const char *text,
                           const char *entry, struct error *error)
{
    long colors[GRADIENT_PLACES + 1];
    const char *body = find_gradient(text, entry);
    if (!body)
        return fail(error, STATUS_INPUT, "%s has no gradient '%s'; give a name or a number from 1",
                    document->origin, entry ? entry : "1");
    for (int k = 0; k < GRADIENT_PLACES; k++)
        colors[k] = -1;
    if (!read_places(body, colors))
        return fail(error, STATUS_INPUT,
                    "%s: the gradient has no colours, is cut short, or has an index or a color "
                    "that is no whole number",
                    document->origin);
    /* A gradient with a colour at its very end was made from a palette, and does not wrap. */
    const bool is_full = colors[GRADIENT_PLACES - 1] >= 0 || colors[GRADIENT_PLACES - 2] >= 0;
    colors[0] = color_at_seam(colors);
    colors[GRADIENT_PLACES] = is_full ? -1 : colors[0];
    for (int k = 0; k <= GRADIENT_PLACES; k++)
        if (colors[k] >= 0)
            text_printf(stops, "%s:#%06lx\n", decimal_of((double)k / GRADIENT_PLACES).digits,
                        colors[k]);
    return true;
}

bool palette_file_parse(struct document *document, struct node *list, const char *text,
                        const char *entry, struct error *error)
{
    struct text stops = {0}, line = {0};
    size_t count = 0;
    const bool ok = is_gradient(text) ? parse_gradient(document, &stops, text, entry, error)
                                      : parse_map(document, &stops, text, error);
    for (char *rest = stops.data, *stop; ok && (stop = strsep(&rest, "\n")) && *stop;) {
        text_add_item(&line, stop);
        if (++count % COLORS_A_LINE == 0 || !*rest) {
            node_add_text(document, list, NULL, line.data);
            text_free(&line);
        }
    }
    text_free(&stops);
    return ok;
}

/* The name of a built-in palette or of a colour keeps its meaning, even if a file has it too. */
static bool names_file(const char *path)
{
    for (const struct named_palette *named = NAMED_PALETTES; named->name; named++)
        if (strcasecmp(path, named->name) == 0)
            return false;
    struct color color;
    return !color_parse(path, &color) &&
           (file_is_regular(path) || has_extension(path, ".map") || has_extension(path, ".ugr") ||
            has_extension(path, ".gradient"));
}

bool palette_file_include(struct document *document, struct error *error)
{
    struct node *image = node_find(document->root, "image");
    const struct node *palette = node_find(image, "palette");
    if (!palette || palette->kind != NODE_SCALAR)
        return true;
    char *path = arena_format(&document->arena, "%s", palette->text), *entry = strrchr(path, ':');
    if (entry && !names_file(path))
        *entry++ = '\0';
    else
        entry = NULL;
    if (!names_file(path))
        return true;
    struct text text = {0};
    document->origin = path;
    document->line = 0;
    node_remove(image, "palette");
    bool ok = encoding_read_file(path, &text, error);
    if (ok)
        ok = palette_file_parse(document, node_add(document, image, "palette", NODE_LIST),
                                text.data, entry, error);
    text_free(&text);
    return ok;
}
