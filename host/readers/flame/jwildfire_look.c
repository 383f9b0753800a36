#include "readers/flame/jwildfire_look.h"

#include <math.h>
#include <string.h>

/* The Gaussian that the amount of light goes through, if the filter sharpens. */
#define GAUSSIAN_SUPPORT 1.5
#define GAUSSIAN_RADIUS 0.75

static const struct kernel {
    const char *name, *filter;
    double support;
    bool sharpens;
    double widening; /* of its radius */
} KERNELS[] = {
    {"MITCHELL_SMOOTH", "mitchell-smooth", 2, true},
    {"MITCHELL", "mitchell", 2, true},
    {"GAUSSIAN", "gaussian", GAUSSIAN_SUPPORT},
    {"SINEPOW5", "sinepow5", 1},
    {"SINEPOW10", "sinepow10", 1},
    {"SINEPOW15", "sinepow15", 1},
    /* This one chooses a filter for each pixel, and for most lit ones it is this. */
    {"MITCHELL_SINEPOW", "sinepow10", 1, .widening = 0.25},
    {"BOX", "box", 0.5},
    {"TRIANGLE", "triangle", 1},
    {"HERMITE", "hermite", 1},
    {"QUADRATIC", "quadratic", 1.5},
    {"BELL", "quadratic", 1.5},
    {"BSPLINE", "bspline", 2},
    {"BLACKMAN", "blackman", 1, true},
    {"CATROM", "catmull-rom", 2, true},
    {"HAMMING", "hamming", 1, true},
    {"HANNING", "hann", 1, true},
    {"LANCZOS2", "lanczos2", 2, true},
    {"LANCZOS3", "lanczos3", 3, true},
};

const char *jwildfire_filter_name(const char *filter)
{
    for (size_t k = 0; k < COUNT_OF(KERNELS); k++)
        if (strcasecmp(filter, KERNELS[k].filter) == 0)
            return KERNELS[k].name;
    return NULL;
}

static const struct kernel *read_kernel(struct flame_reader *reader)
{
    const char *name = flame_text(reader->flame, "filter_kernel");
    for (size_t k = 0; name && k < COUNT_OF(KERNELS); k++)
        if (strcasecmp(name, KERNELS[k].name) == 0)
            return &KERNELS[k];
    if (name)
        flame_note_ignored(reader, "filter_kernel");
    return KERNELS;
}

/* A filter spans a whole number of cells. */
static double span_of(double supersample, double support, double radius)
{
    return floor(2 * supersample * support * radius);
}

/* The hair on top keeps the span whole when the developer works it out again. */
static double width_of(double supersample, double support, double radius)
{
    return span_of(supersample, support, radius) / (2 * supersample * support) * (1 + 1e-9);
}

struct jwildfire_grid jwildfire_read_grid(struct flame_reader *reader)
{
    const struct kernel *kernel = read_kernel(reader);
    const double cells = round(flame_setting_within(reader, "oversample", 1, 1, 6));
    const double radius =
        flame_setting_within(reader, "filter", reader->program->filter, 0, 15) + kernel->widening;
    const double span = span_of(cells, kernel->support, radius), taps = span + 1 + fmod(span, 2);
    return (struct jwildfire_grid){cells, floor(fmax(taps - cells, 0) / 2), kernel->filter,
                                   width_of(cells, kernel->support, radius),
                                   kernel->sharpens && span > 0};
}

/* A filter is centred on the pixel's second cell, whatever the supersampling. */
double jwildfire_shift(const struct jwildfire_grid *grid)
{
    return grid->filter_width > 0 ? grid->supersample / 2 - 1 : 0.5;
}

static void write_balance(struct flame_reader *reader, struct node *image)
{
    static const char *const NAMES[] = {"balancing_red", "balancing_green", "balancing_blue"};
    const double white = flame_setting_within(reader, "white_level", 220, 1, 1e6);
    double balance[3];
    for (int c = 0; c < 3; c++)
        balance[c] = flame_setting_within(reader, NAMES[c], 1, 0, 100) * reader->layer_gain *
                     JWILDFIRE_WHITE / white;
    node_add_numbers(reader->document, image, "balance", balance, 3);
}

static void add_unless(struct document *document, struct node *image, const char *key, double value,
                       double neutral)
{
    if (value != neutral)
        node_add_number(document, image, key, value);
}

void jwildfire_write_tone(struct flame_reader *reader, const double size[2], double copies,
                          struct node *image)
{
    struct document *document = reader->document;
    const struct jwildfire_grid grid = jwildfire_read_grid(reader);
    const double contrast = flame_setting_within(reader, "contrast", 1, 1e-3, 1e3),
                 brightness = flame_setting_within(reader, "brightness",
                                                   reader->program->brightness, 0, 9e5);
    const double view_share =
        size[0] / jwildfire_covered(&grid, size[0]) * size[1] / jwildfire_covered(&grid, size[1]);
    /* About a point, it plots one copy more than the order that it divides by. */
    const double order = copies > 2 ? copies - 1 : copies;
    node_add_number(
        document, image, "brightness",
        CLAMP(2 * contrast * brightness * grid.supersample / (order * M_LN10), 1e-30, 1e6));
    node_add_number(document, image, "knee", contrast * grid.supersample * view_share / copies);
    node_add_number(document, image, "faint_light",
                    flame_setting_within(reader, "low_density_brightness", 0.24, -100, 100) *
                        copies / contrast);
    write_balance(reader, image);
    add_unless(document, image, "saturation_shift",
               CLAMP(flame_setting(reader, "saturation", 1) - 1, -1, 1), 0);
    add_unless(document, image, "cover",
               fmax(1 - atan(3 * (flame_setting(reader, "fg_opacity", 1) - 1)) / 1.25, 0), 1);
}

void jwildfire_write_filter(struct flame_reader *reader, struct node *image)
{
    struct document *document = reader->document;
    const struct jwildfire_grid grid = jwildfire_read_grid(reader);
    node_add_number(document, image, "supersample", grid.supersample);
    node_add_text(document, image, "filter", grid.filter);
    node_add_number(document, image, "filter_width", grid.filter_width);
    node_add_text(document, image, "filter_round", "true");
    if (grid.sharpens)
        node_add_number(document, image, "light_filter_width",
                        width_of(grid.supersample, GAUSSIAN_SUPPORT, GAUSSIAN_RADIUS));
}
