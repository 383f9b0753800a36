#include "readers/flame/blur_shape.h"

#include <math.h>
#include <string.h>

enum { MOST_SHAPE_PARAMETERS = 5 };

/* Each is what a variation makes of a random point in a square. */
static const struct shape {
    const char *name, *variation;
    const char *parameters[MOST_SHAPE_PARAMETERS]; /* for cam_dof_param1 and the rest */
    double square, size; /* half of the square's side, and a factor on the result */
    bool filled;
} SHAPES[] = {
    {"NBLUR",
     "nBlur",
     {"numEdges", "numStripes", "ratioStripes", "ratioHole", "circumCircle"},
     1,
     1},
    {"CANNABISCURVE", "cannabiscurve_wf", {NULL}, 1, 1, true},
    {"CLOVERLEAF", "cloverleaf_wf", {NULL}, 1, 1, true},
    {"FLOWER", "flower", {"holes", "petals"}, 1, 2},
    {"HEART", "xheart_blur_wf", {"angle", "ratio"}, 1, 1},
    {"RECT", "square", {NULL}, 1, 1},
    {"SINEBLUR", "sineblur", {"power"}, 1, 1},
    {"STARBLUR", "starblur", {"power", "range"}, 1, 1},
    {"TAURUS", "taurus", {"r", "n", "inv", "sor"}, 2 * M_PI, 0.25},
};

static void write_matrix(struct document *document, struct node *map, const char *key, double size,
                         double width, double angle)
{
    struct node *rows = node_add(document, map, key, NODE_LIST);
    node_add_numbers(document, rows, NULL,
                     (double[]){size * width * cos(angle), -size * sin(angle), 0}, 3);
    node_add_numbers(document, rows, NULL,
                     (double[]){size * width * sin(angle), size * cos(angle), 0}, 3);
}

static double parameter_of(struct flame_reader *reader, int k, const char *name)
{
    const double value =
        flame_setting(reader, arena_format(&reader->xml.arena, "cam_dof_param%d", k + 1), 0);
    return name && is_among(name, WORDS("numEdges", "numStripes", "circumCircle")) ? round(value)
                                                                                   : value;
}

static void write_shape(struct flame_reader *reader, const struct shape *shape, struct node *map)
{
    struct document *document = reader->document;
    write_matrix(document, map, "affine", shape->square, 1, 0);
    struct node *variation = node_add(document, node_add(document, map, "variations", NODE_MAPPING),
                                      shape->variation, NODE_MAPPING);
    node_add_number(document, variation, "w", 1);
    for (int k = 0; k < MOST_SHAPE_PARAMETERS && shape->parameters[k]; k++)
        node_add_number(document, variation, shape->parameters[k],
                        parameter_of(reader, k, shape->parameters[k]));
    if (shape->filled)
        node_add_number(document, variation, "filled", 1);
    write_matrix(document, map, "post", shape->size,
                 strcasecmp(shape->name, "RECT") == 0 ? parameter_of(reader, 0, NULL) : 1,
                 flame_setting(reader, "cam_dof_rotate", 0) * M_PI / 180);
}

void flame_write_blur_shape(struct flame_reader *reader, struct node *camera)
{
    const char *name = flame_text(reader->flame, "cam_dof_shape");
    if (!name || strcasecmp(name, "BUBBLE") == 0)
        return;
    for (const struct shape *shape = SHAPES; shape < SHAPES + COUNT_OF(SHAPES); shape++) {
        if (strcasecmp(name, shape->name) == 0) {
            write_shape(reader, shape,
                        node_add(reader->document, camera, "blur_shape", NODE_MAPPING));
            return;
        }
    }
    flame_note_ignored(reader, "cam_dof_shape");
}
