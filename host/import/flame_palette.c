/* The encodings of a flame's palette. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/encoding.h"
#include "base/file.h"
#include "import/flame_reader.h"
#include "scene/palette.h"

enum {
    USUAL_COLORS = 256,
    COLORS_A_LINE = 8,
    LAST_NUMBERED = 700,
    PADDED_LINE = 48,
    PADDED_INDENT = 6
};

struct colors {
    double rgb[PALETTE_SIZE][3]; /* from 0 to 255 */
    bool defined[PALETTE_SIZE];
    size_t count;
};

static void set_color(struct colors *colors, size_t index, double red, double green, double blue)
{
    if (index >= PALETTE_SIZE)
        return;
    memcpy(colors->rgb[index], (double[]){red, green, blue}, sizeof *colors->rgb);
    colors->defined[index] = true;
    while (index >= colors->count)
        colors->count *= 2;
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
        const bool padded = is_space_padded(text, length);
        for (size_t k = padded ? PADDED_INDENT : 0; k < length; k++)
            if (padded || !isspace((unsigned char)text[k]))
                text_append(&digits, text[k] == ' ' ? "0" : text + k, 1);
    }
    return digits;
}

/* A colour has `size` bytes, of which red is number `first`. */
static void read_hex(struct flame_reader *reader, const struct element *element, const char *text,
                     size_t size, size_t first, struct colors *colors)
{
    struct text digits = hex_digits(text);
    if (strspn(text_string(&digits), "0123456789abcdefABCDEF") < digits.length ||
        digits.length % (2 * size))
        flame_reject(reader, element, "the palette must be colours of %zu hexadecimal digits each",
                     2 * size);
    for (size_t index = 0; !reader->failed && index < digits.length / (2 * size); index++) {
        double bytes[4] = {0, 0, 0, 255};
        for (size_t k = 0; k < size; k++) {
            const char *pair = digits.data + 2 * (index * size + k);
            bytes[k] = (double)strtol((char[]){pair[0], pair[1], '\0'}, NULL, 16);
        }
        if (first == 0 && bytes[3] < 255)
            flame_note(&reader->ignored, "the palette's alpha");
        set_color(colors, index, bytes[first], bytes[first + 1], bytes[first + 2]);
    }
    text_free(&digits);
}

static void read_single(struct flame_reader *reader, const struct element *element,
                        struct colors *colors)
{
    const double index = flame_number(reader, element, "index", -1);
    double rgba[4] = {0, 0, 0, 255};
    if (flame_numbers(reader, element, "rgb", rgba, 3) +
                flame_numbers(reader, element, "rgba", rgba, 4) <
            3 ||
        index < 0 || index >= PALETTE_SIZE)
        flame_reject(reader, element, "a color needs an index from 0 to %d, and rgb=\"R G B\"",
                     PALETTE_SIZE - 1);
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

static void read_numbered(struct flame_reader *reader, double number, struct colors *colors)
{
    const char *given = getenv("flam3_palettes"),
               *local = "/usr/local/share/flam3/flam3-palettes.xml";
    const char *path = given                ? given
                       : file_exists(local) ? local
                                            : "/usr/share/flam3/flam3-palettes.xml";
    struct text file = {0};
    struct error ignored;
    const char *heading = arena_format(&reader->xml.arena, "<palette number=\"%.0f\"", number);
    const char *found =
        encoding_read_file(path, &file, &ignored) ? strstr(text_string(&file), heading) : NULL;
    char *data = found ? strstr(found, "data=\"") : NULL;
    if (data) {
        data += strlen("data=\"");
        *strchrnul(data, '"') = '\0';
        read_hex(reader, reader->flame, data, 4, 1, colors);
    } else {
        flame_reject(reader, reader->flame,
                     "palette=\"%g\" must be one of the palettes 0 to %d in %s, which the package "
                     "flam3-palette installs",
                     number, LAST_NUMBERED, path);
    }
    for (size_t k = 0; k < colors->count; k++)
        turn_hue(colors->rgb[k], flame_number(reader, reader->flame, "hue", 0));
    text_free(&file);
}

static void read_elements(struct flame_reader *reader, struct colors *colors)
{
    for (size_t i = 1; i < reader->xml.elements.count; i++) {
        const struct element *element = &reader->xml.elements.items[i];
        const char *format = xml_attribute(element, "format"),
                   *data = xml_attribute(element, "data");
        if (strcmp(element->name, "color") == 0)
            read_single(reader, element, colors);
        else if (strcmp(element->name, "colors") == 0 && data)
            read_hex(reader, element, data, 4, 1, colors);
        else if (strcmp(element->name, "palette") == 0)
            read_hex(reader, element, element->text,
                     format && strcasecmp(format, "RGBA") == 0 ? 4 : 3, 0, colors);
    }
}

/* An undefined colour lies between its defined neighbours, around the ends. False if none is. */
static bool color_at(const struct colors *colors, size_t index, long *packed)
{
    const size_t count = colors->count;
    size_t back = 0, ahead = 0;
    while (back < count && !colors->defined[(index + count - back) % count])
        back++;
    while (ahead < count && !colors->defined[(index + ahead) % count])
        ahead++;
    const double *before = colors->rgb[(index + count - back) % count],
                 *after = colors->rgb[(index + ahead) % count];
    const double part = back ? (double)back / (double)(back + ahead) : 0;
    *packed = 0;
    for (int c = 0; c < 3; c++)
        *packed = *packed << 8 | lround(CLAMP(before[c] + part * (after[c] - before[c]), 0, 255));
    return back < count;
}

/* Blended, colour k stands at k / count; so the last one is given twice. */
static void add_palette(struct flame_reader *reader, const struct colors *colors, bool stepped,
                        struct node *image)
{
    struct node *list = node_add(reader->document, image, "palette", NODE_LIST);
    struct text line = {0};
    long packed = 0;
    for (size_t k = 0, count = colors->count + !stepped; k < count; k++) {
        color_at(colors, MIN(k, colors->count - 1), &packed);
        text_printf(&line, "%s#%06lx", line.length ? ", " : "", packed);
        if ((k + 1) % COLORS_A_LINE == 0 || k + 1 == count) {
            node_add_text(reader->document, list, NULL, line.data);
            line.length = 0;
        }
    }
    node_add_text(reader->document, image, "palette_steps", stepped ? "true" : "false");
    text_free(&line);
}

void flame_read_palette(struct flame_reader *reader, struct node *image)
{
    struct colors *colors = NEW(struct colors, 1);
    const double number = flame_number(reader, reader->flame, "palette", -1);
    const char *mode = xml_attribute(reader->flame, "palette_mode");
    long first = 0;
    colors->count = USUAL_COLORS;
    if (number >= 0)
        read_numbered(reader, number, colors);
    else
        read_elements(reader, colors);
    if (color_at(colors, 0, &first))
        add_palette(reader, colors, !mode || strcasecmp(mode, "linear") != 0, image);
    else if (!reader->failed)
        warn("%s:%u: this flame has no palette, so it gets the default one",
             reader->document->origin, reader->flame->line);
    free(colors);
}
