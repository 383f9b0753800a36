#include "readers/flame/look.h"

#include <math.h>
#include <string.h>

#include "readers/flame/curves.h"
#include "readers/flame/jwildfire_look.h"

/* Fractorium's files go up to about 10,000, but by now every lit pixel is at full brightness. */
#define HIGHEST_GAMMA 1000

/* A `filter_shape`, the filter that it means, and the one that flam3 draws for it. */
static const char *const FILTERS[][3] = {
    {"gaussian", "gaussian", "gaussian"},    {"box", "box", "box"},
    {"triangle", "triangle", "triangle"},    {"hermite", "hermite", "hermite"},
    {"bell", "quadratic", "quadratic"},      {"quadratic", "quadratic", "quadratic"},
    {"bspline", "bspline", "bspline"},       {"lanczos3", "lanczos3", "mitchell"},
    {"mitchell", "mitchell", "catmull-rom"}, {"lanczos2", "lanczos2", "blackman"},
    {"blackman", "blackman", "hann"},        {"catrom", "catmull-rom", "hamming"},
    {"hamming", "hamming", "lanczos3"},      {"hanning", "hann", "lanczos2"}};

static const char *filter_drawn(struct flame_reader *reader)
{
    const char *name =
        reader->program->heeds_filter_shape ? flame_text(reader->flame, "filter_shape") : NULL;
    for (size_t k = 0; name && k < COUNT_OF(FILTERS); k++)
        if (strcasecmp(name, FILTERS[k][0]) == 0)
            return FILTERS[k][1 + reader->program->confuses_filter_names];
    if (name)
        flame_note_ignored(reader, "filter_shape");
    return "gaussian";
}

const char *flame_filter_shape(const struct flame_program *program, const char *filter)
{
    for (size_t k = 0; k < (program->heeds_filter_shape ? COUNT_OF(FILTERS) : 1); k++)
        if (strcmp(filter, FILTERS[k][1 + program->confuses_filter_names]) == 0)
            return FILTERS[k][0];
    return NULL;
}

/* Most programs write red, green and blue from 0 to 1, and some from 0 to 255. */
static const char *read_color(struct flame_reader *reader, const char *name)
{
    double rgb[3] = {0, 0, 0};
    flame_tuple(reader, reader->flame, name, rgb, 3);
    const double unit = fmax(fmax(rgb[0], rgb[1]), rgb[2]) > 2 ? 1 : 255;
    long packed = 0;
    for (int c = 0; c < 3; c++)
        packed = packed << 8 | lround(CLAMP(rgb[c] * unit, 0, 255));
    return arena_format(&reader->document->arena, "#%06lx", packed);
}

static void write_background(struct flame_reader *reader, struct node *image)
{
    static const char *const CORNERS[] = {"background_ul", "background_ur", "background_ll",
                                          "background_lr"};
    struct document *document = reader->document;
    const char *type = flame_text(reader->flame, "background_type"),
               *plain = read_color(reader, "background");
    /* JWildfire's older files name no type, and give either one colour or the corners. */
    const bool graded = type ? is_among(type, WORDS("GRADIENT_2X2", "GRADIENT_2X2_C"))
                             : !xml_attribute(reader->flame, "background");
    const char *first = graded ? read_color(reader, CORNERS[0]) : plain;
    const char *middle = flame_text_is(reader->flame, "background_type", "GRADIENT_2X2_C")
                             ? read_color(reader, "background_cc")
                             : NULL;
    bool even = !middle || strcmp(first, middle) == 0;
    for (size_t k = 1; graded && k < COUNT_OF(CORNERS); k++)
        even = even && strcmp(first, read_color(reader, CORNERS[k])) == 0;
    node_add_text(document, image, "background", first);
    struct node *corners = even ? NULL : node_add(document, image, "background_corners", NODE_LIST);
    for (size_t k = 0; corners && k < COUNT_OF(CORNERS); k++)
        node_add_text(document, corners, NULL, read_color(reader, CORNERS[k]));
    if (type && !graded && strcasecmp(type, "SINGLE_COLOR") != 0)
        flame_note_ignored(reader, "background_type");
    if (corners && middle)
        node_add_text(document, image, "background_middle", middle);
}

static double read_supersample(struct flame_reader *reader)
{
    const char *name = xml_attribute(reader->flame, "supersample") ? "supersample" : "oversample";
    flame_text(reader->flame, "oversample");
    return flame_setting_within(reader, name, 1, 1, 16);
}

/*
 * The tone curve is ln(1 + density/knee). Fractorium's `logscale_k2` sets what one hit adds to that
 * ratio, at the number of samples that the file asks for.
 */
static double read_knee(struct flame_reader *reader, const struct flame_frame *frame)
{
    const double of_a_hit = flame_setting(reader, "logscale_k2", 0),
                 cells_a_unit = read_supersample(reader) * frame->scale;
    const double samples = flame_setting(reader, "quality", reader->program->quality) *
                           exp2(2 * frame->zoom) * frame->size[0] * frame->size[1];
    return of_a_hit > 0 ? cells_a_unit * cells_a_unit / samples / of_a_hit : 1;
}

static void write_usual_tone(struct flame_reader *reader, double knee, struct node *image)
{
    struct document *document = reader->document;
    const struct flame_program *program = reader->program;
    const double saturation = flame_setting_within(reader, "saturation", 1, 0, 100);
    /* In a scene, a brightness of 0 would mean an automatic one. */
    node_add_number(document, image, "brightness",
                    fmax(program->gain * flame_setting_within(reader, "brightness",
                                                              program->brightness, 0, 9e5),
                         1e-30));
    if (knee != 1)
        node_add_number(document, image, "knee", knee);
    if (saturation != 1)
        node_add_number(document, image, "saturation", saturation);
}

static void write_gamma(struct flame_reader *reader, struct node *image)
{
    struct document *document = reader->document;
    const struct flame_program *program = reader->program;
    const double vibrancy = flame_setting_within(reader, "vibrancy", 1, 0, 100);
    node_add_number(
        document, image, "gamma",
        fmin(flame_setting_within(reader, "gamma", program->gamma, 0.01, INFINITY), HIGHEST_GAMMA));
    node_add_number(document, image, "gamma_threshold",
                    flame_setting_within(reader, "gamma_threshold", 0.01, 0, 10));
    node_add_number(document, image, "vibrancy",
                    flame_is_from(reader, DIALECT_JWILDFIRE) ? fmin(vibrancy, 1) : vibrancy);
    node_add_number(
        document, image, "highlight",
        flame_setting_within(reader, "highlight_power", program->highlight_power, -100, 100));
    flame_write_curves(reader, image);
}

static void write_filters(struct flame_reader *reader, struct node *image)
{
    struct document *document = reader->document;
    const double radius = reader->program->estimates_density
                              ? flame_setting_within(reader, "estimator_radius", 9, 0, 64)
                              : 0;
    node_add_number(document, image, "supersample", read_supersample(reader));
    node_add_text(document, image, "filter", filter_drawn(reader));
    node_add_number(document, image, "filter_width",
                    flame_setting_within(reader, "filter", reader->program->filter, 0, 16));
    node_add_number(document, image, "smooth", radius);
    node_add_number(document, image, "smooth_least",
                    fmin(fmax(flame_setting(reader, "estimator_minimum", 0), 0), radius));
    node_add_number(document, image, "smooth_curve",
                    fmin(fmax(flame_setting(reader, "estimator_curve", 0.4), 0.01), 10));
}

void flame_write_look(struct flame_reader *reader, const struct flame_frame *frame, double copies,
                      struct node *image)
{
    struct document *document = reader->document;
    node_add_text(document, image, "size",
                  arena_format(&document->arena, "%.0fx%.0f", frame->size[0], frame->size[1]));
    write_background(reader, image);
    if (flame_is_from(reader, DIALECT_JWILDFIRE)) {
        jwildfire_write_tone(reader, frame->size, copies, image);
        jwildfire_write_filter(reader, image);
    } else {
        write_usual_tone(reader, read_knee(reader, frame) / copies, image);
        write_filters(reader, image);
    }
    write_gamma(reader, image);
    node_add_text(document, image, "mix", "rgb");
}
