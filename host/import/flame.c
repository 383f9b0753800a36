/* Finding the flames of a file; and a flame's camera and look. */
#include "import/flame.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "import/flame_reader.h"
#include "read/document.h"
#include "scene/scene.h"

static const char *find_flame(const char *at)
{
    while ((at = strchr(at, '<'))) {
        if (strncmp(at, "<flame", 6) == 0 && (isspace((unsigned char)at[6]) || at[6] == '>'))
            return at;
        if (strncmp(at++, "<!--", 4) == 0 && !(at = strstr(at, "-->")))
            break;
    }
    return NULL;
}

/* Each flame is cut out and parsed alone, so no missing root or broken neighbour matters. */
void flame_find_entries(struct pack *pack)
{
    for (const char *start = find_flame(pack->text), *next; start; start = next) {
        next = find_flame(start + 1);
        const size_t room = next ? (size_t)(next - start) : strlen(start);
        const char *close = memmem(start, room, "</flame>", 8),
                   *xform = memmem(start, room, "<xform", 6);
        if (!xform || (close && close < xform))
            continue;
        struct xml heading = {0};
        struct error cut_short;
        xml_parse(&heading, start, (size_t)(xform - start), pack->path, 1, &cut_short);
        const char *name =
            heading.elements.count ? xml_attribute(heading.elements.items, "name") : NULL;
        pack_add(pack, arena_format(&pack->arena, "%s", name ? name : ""), start,
                 close ? (size_t)(close - start) + 8 : room);
        xml_free(&heading);
    }
}

void flame_reject(struct flame_reader *reader, const struct element *element, const char *format,
                  ...)
{
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (!reader->failed)
        error_set(reader->error, STATUS_INPUT, "%s:%u: %s", reader->document->origin, element->line,
                  cause);
    reader->failed = true;
}

void flame_note(struct text *list, const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = text_string(list); (at = strstr(at, name)) && length; at++)
        if ((at == list->data || at[-1] == ' ') && (at[length] == ',' || !at[length]))
            return;
    if (list->length < 1000)
        text_add_item(list, name);
}

size_t flame_numbers(struct flame_reader *reader, const struct element *element, const char *name,
                     double *numbers, size_t most)
{
    const char *value = xml_attribute(element, name);
    size_t count = 0;
    for (const char *at = value; at && count < most && at[strspn(at, " \t\n")];) {
        char *end = NULL;
        const double number = strtod(at, &end);
        if (end == at || !isfinite(number) || (*end && !isspace((unsigned char)*end))) {
            flame_reject(reader, element, "%s=\"%.60s\" must be finite numbers%s", name, value,
                         strchr(value, ',') ? ", with a decimal point and not a comma" : "");
            break;
        }
        numbers[count++] = number;
        at = end;
    }
    return count;
}

double flame_number(struct flame_reader *reader, const struct element *element, const char *name,
                    double fallback)
{
    flame_numbers(reader, element, name, &fallback, 1);
    return fallback;
}

static double setting(struct flame_reader *reader, const char *name, double fallback)
{
    return flame_number(reader, reader->flame, name, fallback);
}

/* A flame's y points down, and its view is turned about the centre. */
static void read_camera(struct flame_reader *reader, const double size[2], double zoom)
{
    struct document *document = reader->document;
    const double scale = setting(reader, "scale", 50) * exp2(zoom) * setting(reader, "cam_zoom", 1),
                 degrees = setting(reader, "rotate", 0);
    double centre[2] = {0, 0};
    flame_numbers(reader, reader->flame, "center", centre, 2);
    if (!(scale > 0 && isfinite(scale)))
        flame_reject(reader, reader->flame, "the scale, with its zoom, must be positive");
    const double cosine = cos(degrees * M_PI / 180), sine = sin(degrees * M_PI / 180);
    const double middle[2] = {cosine * centre[0] - sine * centre[1],
                              -sine * centre[0] - cosine * centre[1]};
    const char *angle = arena_format(&document->arena, "%s*pi/180", decimal_of(degrees).digits);
    struct node *plot = node_add(document, document->root, "plot", NODE_LIST),
                *view = document_section(document, "view");
    node_add_text(
        document, plot, NULL,
        degrees == 0 ? "x" : arena_format(&document->arena, "x*cos(%s) - y*sin(%s)", angle, angle));
    node_add_text(document, plot, NULL,
                  degrees == 0
                      ? "-y"
                      : arena_format(&document->arena, "-x*sin(%s) - y*cos(%s)", angle, angle));
    for (int axis = 0; axis < 2; axis++)
        node_add_numbers(document, view, axis ? "y" : "x",
                         (double[]){middle[axis] - size[axis] / scale / 2,
                                    middle[axis] + size[axis] / scale / 2},
                         2);
}

/* Seven of flam3's names select another kernel than they say. */
static const char *filter_drawn(struct flame_reader *reader)
{
    static const char *const DRAWN[][2] = {
        {"gaussian", "gaussian"}, {"box", "box"},           {"triangle", "triangle"},
        {"hermite", "hermite"},   {"bell", "quadratic"},    {"quadratic", "quadratic"},
        {"bspline", "bspline"},   {"lanczos3", "mitchell"}, {"mitchell", "catmull-rom"},
        {"lanczos2", "blackman"}, {"blackman", "hann"},     {"catrom", "hamming"},
        {"hamming", "lanczos3"},  {"hanning", "lanczos2"}};
    const char *name = xml_attribute(reader->flame, "filter_shape");
    for (size_t k = 0; name && k < COUNT_OF(DRAWN); k++)
        if (strcasecmp(name, DRAWN[k][0]) == 0)
            return DRAWN[k][1];
    if (name)
        flame_note(&reader->ignored, "filter_shape");
    return "gaussian";
}

static void read_image(struct flame_reader *reader, const double size[2])
{
    struct document *document = reader->document;
    struct node *image = document_section(document, "image");
    const double radius = CLAMP(setting(reader, "estimator_radius", 9), 0, 64),
                 curve = setting(reader, "estimator_curve", 0.4);
    double ground[3] = {0, 0, 0};
    flame_numbers(reader, reader->flame, "background", ground, 3);
    const double unit = fmax(fmax(ground[0], ground[1]), ground[2]) > 2 ? 1 : 255;
    long packed = 0;
    for (int c = 0; c < 3; c++)
        packed = packed << 8 | lround(CLAMP(ground[c] * unit, 0, 255));
    node_add_text(document, image, "size",
                  arena_format(&document->arena, "%.0fx%.0f", size[0], size[1]));
    node_add_text(document, image, "background", arena_format(&document->arena, "#%06lx", packed));
    node_add_number(document, image, "brightness",
                    fmax(setting(reader, "brightness", 4) * 268 / 256, 1e-30));
    node_add_number(document, image, "gamma", setting(reader, "gamma", 4));
    node_add_number(document, image, "gamma_threshold", setting(reader, "gamma_threshold", 0.01));
    node_add_number(document, image, "vibrancy", setting(reader, "vibrancy", 1));
    node_add_number(document, image, "highlight", setting(reader, "highlight_power", -1));
    node_add_number(document, image, "supersample",
                    setting(reader, "supersample", setting(reader, "oversample", 1)));
    node_add_text(document, image, "filter", filter_drawn(reader));
    node_add_number(document, image, "filter_width", setting(reader, "filter", 0.5));
    node_add_number(document, image, "smooth", radius);
    node_add_number(document, image, "smooth_least",
                    CLAMP(setting(reader, "estimator_minimum", 0), 0, radius));
    node_add_number(document, image, "smooth_curve", CLAMP(curve, 0.01, 10));
    node_add_text(document, image, "mix", "rgb");
    flame_read_palette(reader, image);
}

/* A point is `width` numbers, x and y first. Those on the diagonal change nothing. */
static void note_bent_curve(struct flame_reader *reader, const char *name, size_t width)
{
    double points[64];
    const size_t count = flame_numbers(reader, reader->flame, name, points, COUNT_OF(points));
    for (size_t k = 0; k + 1 < count; k += width)
        if (fabs(points[k] - points[k + 1]) > 1e-3)
            flame_note(&reader->ignored, name);
}

static void note_ignored(struct flame_reader *reader)
{
    static const char *const IN_DEPTH[] = {"cam_pitch",       "cam_yaw", "cam_roll",   "cam_persp",
                                           "cam_perspective", "cam_dof", "logscale_k2"};
    static const char *const CURVES[] = {"overall_curve", "red_curve", "green_curve", "blue_curve"};
    for (size_t k = 0; k < COUNT_OF(IN_DEPTH); k++)
        if (setting(reader, IN_DEPTH[k], 0) != 0)
            flame_note(&reader->ignored, IN_DEPTH[k]);
    for (size_t k = 0; k < COUNT_OF(CURVES); k++)
        note_bent_curve(reader, CURVES[k], 2);
    note_bent_curve(reader, "curves", 3);
}

static void read_flame(struct flame_reader *reader, const struct pack_entry *entry)
{
    /* In a flame that contracts slowly the beginnings of flam3's walks show, as a haze. */
    static const char *const WALK[][2] = {
        {"burn_in", "15"}, {"length", "10000"}, {"scatter", "1"}, {"escape", "1e10"}};
    struct document *document = reader->document;
    const double zoom = setting(reader, "zoom", 0);
    double size[2] = {100, 100};
    flame_numbers(reader, reader->flame, "size", size, 2);
    node_add(document, NULL, NULL, NODE_MAPPING);
    node_add_number(document, document->root, "version", SCENE_VERSION);
    if (*entry->name)
        node_add_text(document, document->root, "name", entry->name);
    flame_read_maps(reader);
    document->line = entry->line;
    read_camera(reader, size, zoom);
    for (size_t k = 0; k < COUNT_OF(WALK); k++)
        document_set(document, "walk", WALK[k][0], WALK[k][1]);
    node_add_number(document, document_section(document, "render"), "quality",
                    setting(reader, "quality", 1) * exp2(2 * zoom));
    read_image(reader, size);
    note_ignored(reader);
}

bool flame_read(struct document *document, const struct pack_entry *entry, bool skip_unknown,
                struct error *error)
{
    struct flame_reader reader = {.document = document, .error = error};
    document->line = entry->line;
    reader.failed =
        !xml_parse(&reader.xml, entry->start, entry->length, document->origin, entry->line, error);
    reader.flame = reader.xml.elements.items;
    if (!reader.failed)
        read_flame(&reader, entry);
    if (reader.unknown.length && !skip_unknown)
        flame_reject(&reader, &(struct element){.line = reader.unknown_line},
                     "this flame uses variations that chaoswalk lacks: %s. --skip-unknown goes on "
                     "without them",
                     reader.unknown.data);
    if (!reader.failed && reader.unknown.length)
        warn("%s:%u: going on without the variations %s", document->origin, reader.unknown_line,
             reader.unknown.data);
    if (!reader.failed && reader.ignored.length)
        warn("%s:%u: these are ignored, so the picture may differ from its author's: %s",
             document->origin, entry->line, reader.ignored.data);
    text_free(&reader.unknown);
    text_free(&reader.ignored);
    xml_free(&reader.xml);
    return !reader.failed;
}
