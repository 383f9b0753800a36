#include "readers/flame/colors.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/encoding.h"
#include "base/file.h"

enum {
    USUAL_COLORS = 256,
    MOST_COLORS = 65536,
    LAST_NUMBERED = 700,
    PADDED_LINE = 48,
    PADDED_INDENT = 6
};

static void set_color(flame_colors *colors, size_t index, double red, double green, double blue)
{
    while (colors->count <= index)
        APPEND(*colors, (struct flame_color){0});
    colors->items[index] = (struct flame_color){{red, green, blue}, true};
}

/* flam3 pads its hex with spaces, not zeros, so its own lines must be read by position. */
static bool is_space_padded(const char *line, size_t length)
{
    if (length != PADDED_INDENT + PADDED_LINE || strspn(line, " ") < PADDED_INDENT)
        return false;
    for (size_t k = PADDED_INDENT + 1; k < length; k += 2)
        if (!isxdigit((unsigned char)line[k]))
            return false;
    return true;
}

static struct text hex_digits(const char *text)
{
    struct text digits = {0};
    for (size_t length; *text; text += length + (text[length] != '\0')) {
        length = strcspn(text, "\n");
        size_t used = length;
        while (used && isspace((unsigned char)text[used - 1]))
            used--;
        const bool padded = is_space_padded(text, used);
        for (size_t k = padded ? PADDED_INDENT : 0; k < used; k++)
            if (padded || !isspace((unsigned char)text[k]))
                text_append(&digits, text[k] == ' ' ? "0" : text + k, 1);
    }
    return digits;
}

/* Each colour has `size` bytes, and red is at the offset `first`. */
static void read_hex(struct flame_reader *reader, const struct element *element, const char *text,
                     size_t size, size_t first, flame_colors *colors)
{
    struct text digits = hex_digits(text);
    const size_t count = digits.length / (2 * size);
    const double promised = flame_number(reader, element, "count", 0);
    if ((double)count < promised)
        flame_reject(reader, element, "the palette is cut short: it has %zu of its %g colours",
                     count, promised);
    if (strspn(text_string(&digits), "0123456789abcdefABCDEF") < digits.length ||
        digits.length % (2 * size))
        flame_reject(reader, element, "the palette must be colours of %zu hexadecimal digits each",
                     2 * size);
    if (count > MOST_COLORS)
        flame_reject(reader, element, "a palette may have at most %d colours", MOST_COLORS);
    for (size_t index = 0; !reader->failed && index < count; index++) {
        double bytes[4] = {0, 0, 0, 255};
        for (size_t k = 0; k < size; k++) {
            const char *pair = digits.data + 2 * (index * size + k);
            bytes[k] = (double)strtol((char[]){pair[0], pair[1], '\0'}, NULL, 16);
        }
        if (first == 0 && bytes[3] < 255)
            flame_note_ignored(reader, "the palette's alpha");
        set_color(colors, index, bytes[first], bytes[first + 1], bytes[first + 2]);
    }
    text_free(&digits);
}

static void read_single(struct flame_reader *reader, const struct element *element,
                        flame_colors *colors)
{
    const double index = flame_number(reader, element, "index", -1);
    double rgba[4] = {0, 0, 0, flame_number(reader, element, "a", 255)};
    const size_t opaque = flame_numbers(reader, element, "rgb", rgba, 3);
    const size_t with_alpha = flame_numbers(reader, element, "rgba", rgba, 4);
    if (opaque + with_alpha < 3 || index < 0 || index >= MOST_COLORS)
        flame_reject(reader, element, "a color needs an index from 0 to %d, and rgb=\"R G B\"",
                     MOST_COLORS - 1);
    else
        set_color(colors, (size_t)index, rgba[0] * rgba[3] / 255, rgba[1] * rgba[3] / 255,
                  rgba[2] * rgba[3] / 255);
}

static void turn_hue(double rgb[3], double turns)
{
    const double high = fmax(fmax(rgb[0], rgb[1]), rgb[2]),
                 range = high - fmin(fmin(rgb[0], rgb[1]), rgb[2]);
    const int top = rgb[0] == high ? 0 : rgb[1] == high ? 1 : 2;
    if (range == 0)
        return;
    const double sixths =
        2 * top + (rgb[(top + 1) % 3] - rgb[(top + 2) % 3]) / range + 6 * (turns - floor(turns));
    for (int c = 0; c < 3; c++) {
        const double phase = fmod(sixths + 11 - 2 * c, 6);
        rgb[c] = high - range * CLAMP(fmin(phase, 4 - phase), 0, 1);
    }
}

/* One of the palettes that come with flam3, with its hue turned. */
static flame_colors read_numbered(struct flame_reader *reader, double number, double turns)
{
    const char *given = getenv("flam3_palettes"),
               *local = "/usr/local/share/flam3/flam3-palettes.xml";
    const char *path = given                ? given
                       : file_exists(local) ? local
                                            : "/usr/share/flam3/flam3-palettes.xml";
    flame_colors colors = {0};
    struct text file = {0};
    struct error ignored;
    const char *heading = arena_format(&reader->xml.arena, "<palette number=\"%.0f\"", number);
    const char *found =
        encoding_read_file(path, &file, &ignored) ? strstr(text_string(&file), heading) : NULL;
    char *data = found ? strstr(found, "data=\"") : NULL;
    if (data) {
        data += strlen("data=\"");
        data[strcspn(data, "\"")] = '\0';
        read_hex(reader, reader->flame, data, 4, 1, &colors);
    } else {
        flame_reject(reader, reader->flame,
                     "palette=\"%g\" must be one of the palettes 0 to %d in %s, which the package "
                     "flam3-palette installs",
                     number, LAST_NUMBERED, path);
    }
    for (size_t k = 0; k < colors.count; k++)
        turn_hue(colors.items[k].rgb, turns);
    text_free(&file);
    return colors;
}

/* The hue in sixths of a turn, the saturation and the value. */
static void to_hsv(const double rgb[3], double hsv[3])
{
    const double high = fmax(fmax(rgb[0], rgb[1]), rgb[2]),
                 range = high - fmin(fmin(rgb[0], rgb[1]), rgb[2]);
    const int top = rgb[0] == high ? 0 : rgb[1] == high ? 1 : 2;
    hsv[0] =
        range == 0 ? 0 : fmod(6 + 2 * top + (rgb[(top + 1) % 3] - rgb[(top + 2) % 3]) / range, 6);
    hsv[1] = range == 0 ? 0 : range / high;
    hsv[2] = high;
}

/* flam3's oldest form: two of its numbered palettes, blended in hue, saturation and value. */
static void read_blended(struct flame_reader *reader, const struct element *element,
                         flame_colors *colors)
{
    const double share = flame_number(reader, element, "blend", 0.5);
    const flame_colors first = read_numbered(reader, flame_number(reader, element, "index0", 0),
                                             flame_number(reader, element, "hue0", 0));
    const flame_colors second = read_numbered(reader, flame_number(reader, element, "index1", 0),
                                              flame_number(reader, element, "hue1", 0));
    for (size_t k = 0; k < MIN(first.count, second.count); k++) {
        double hsv[3], other[3];
        to_hsv(first.items[k].rgb, hsv);
        to_hsv(second.items[k].rgb, other);
        for (int c = 0; c < 3; c++)
            hsv[c] += share * (other[c] - hsv[c]);
        set_color(colors, k, hsv[2], hsv[2] * (1 - hsv[1]), hsv[2] * (1 - hsv[1]));
        turn_hue(colors->items[k].rgb, hsv[0] / 6);
    }
    free(first.items);
    free(second.items);
}

static flame_colors read_elements(struct flame_reader *reader, const struct element *owner)
{
    flame_colors colors = {0};
    for (size_t i = 1; i < reader->xml.elements.count && !reader->failed; i++) {
        struct element *element = &reader->xml.elements.items[i];
        if (&reader->xml.elements.items[element->parent] != owner ||
            !is_among(element->name, WORDS("color", "colors", "palette")))
            continue;
        element->is_read = true;
        const char *data = flame_text(element, "data");
        if (strcasecmp(element->name, "color") == 0)
            read_single(reader, element, &colors);
        else if (data)
            read_hex(reader, element, data, 4, 1, &colors);
        else if (xml_attribute(element, "index0"))
            read_blended(reader, element, &colors);
        else
            read_hex(reader, element, element->text,
                     flame_text_is(element, "format", "RGBA") ? 4 : 3, 0, &colors);
    }
    return colors;
}

/* An undefined colour lies between its defined neighbours, around the ends. */
static void fill_gaps(flame_colors *colors)
{
    struct flame_color *all = colors->items;
    for (size_t from = 0; from < colors->count; from++) {
        size_t gap = 1;
        while (all[from].defined && !all[(from + gap) % colors->count].defined)
            gap++;
        const double *before = all[from].rgb, *after = all[(from + gap) % colors->count].rgb;
        for (size_t k = 1; k < gap; k++)
            for (int c = 0; c < 3; c++)
                all[(from + k) % colors->count].rgb[c] =
                    before[c] + (double)k / (double)gap * (after[c] - before[c]);
    }
}

/* Fractorium stretches a short palette. To flam3 it is the start of one with 256 colours. */
flame_colors flame_read_colors(struct flame_reader *reader, const struct element *owner)
{
    const double number = flame_setting(reader, "palette", -1);
    flame_colors colors = number >= 0
                              ? read_numbered(reader, number, flame_setting(reader, "hue", 0))
                              : read_elements(reader, owner);
    while (colors.count && colors.count < USUAL_COLORS &&
           !flame_is_from(reader, DIALECT_FRACTORIUM))
        APPEND(colors, (struct flame_color){0});
    fill_gaps(&colors);
    return colors;
}

struct flame_color flame_color_at(const struct flame_reader *reader, const flame_colors *colors,
                                  double coordinate, bool stepped)
{
    const double count = (double)colors->count,
                 nearest = stepped && reader->program->rounds_entry ? 0.5 : 0;
    const double place =
        CLAMP(coordinate * (count - reader->program->unused_entries) + nearest, 0, count - 1);
    const double part = stepped ? 0 : place - floor(place);
    struct flame_color color = colors->items[(size_t)place];
    for (int c = 0; c < 3; c++)
        color.rgb[c] += part * (colors->items[(size_t)ceil(place)].rgb[c] - color.rgb[c]);
    return color;
}

long flame_color_packed(struct flame_color color, double brightness)
{
    long packed = 0;
    for (int c = 0; c < 3; c++)
        packed = packed << 8 | lround(fmin(fmax(brightness * color.rgb[c], 0), 255));
    return packed;
}
