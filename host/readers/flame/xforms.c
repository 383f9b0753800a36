#include "readers/flame/xforms.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/scene/scene.h"
#include "readers/flame/motion.h"

enum { USUAL_RANDOM_SYMMETRY = 2, MOST_LAYERS = 64 };

/* A flame lists a matrix by columns. It acts on the axes `first` and `second`. */
static struct affine affine_of(const double coefs[6], int first, int second)
{
    struct affine affine = affine_identity(AXES);
    for (int row = 0; row < 2; row++) {
        double *numbers = affine.m[row ? second : first];
        numbers[first] = coefs[row];
        numbers[second] = coefs[2 + row];
        numbers[SHIFT] = coefs[4 + row];
    }
    return affine;
}

static struct affine read_matrix(struct flame_reader *reader, const struct element *element,
                                 const char *name, int first, int second)
{
    double coefs[6] = {1, 0, 0, 1};
    const size_t given = flame_tuple(reader, element, name, coefs, 6);
    if (given && given < 6)
        flame_reject(reader, element, "%s must be six numbers, and there are %zu", name, given);
    return affine_of(coefs, first, second);
}

/* JWildfire's matrices for the planes yz and zx follow that for xy, and all shifts come last. */
static struct affine read_matrices(struct flame_reader *reader, const struct element *element,
                                   const char *const names[3])
{
    struct affine whole = read_matrix(reader, element, names[0], 0, 1);
    for (int k = 1; k < 3; k++) {
        if (!xml_attribute(element, names[k]))
            continue;
        const struct affine next = read_matrix(reader, element, names[k], 2 - k, 2), before = whole;
        whole = affine_compose(&next, &before);
        for (int axis = 0; axis < AXES; axis++)
            whole.m[axis][SHIFT] = before.m[axis][SHIFT] + next.m[axis][SHIFT];
    }
    return whole;
}

/* Of `symmetry` and `color_speed`, the later one counts. */
static double read_color_speed(struct flame_reader *reader, const struct element *element)
{
    double speed = 0.5;
    for (size_t k = 0; k < element->attribute_count; k++) {
        if (strcasecmp(element->attributes[k].name, "symmetry") == 0)
            speed = (1 - flame_number(reader, element, "symmetry", 0)) / 2;
        if (strcasecmp(element->attributes[k].name, "color_speed") == 0)
            speed = flame_number(reader, element, "color_speed", 0.5);
    }
    return speed;
}

static enum color_type read_color_type(struct flame_reader *reader, const struct element *element,
                                       bool is_final)
{
    static const char *const NAMES[] = {"DIFFUSION", "NONE",    "CYCLIC",
                                        "TARGET",    "TARGETG", "DISTANCE"};
    const char *name = flame_text(element, "color_type");
    for (unsigned k = 0; name && k < COUNT_OF(NAMES); k++)
        if (strcasecmp(name, NAMES[k]) == 0)
            return (enum color_type)k;
    if (name && strcasecmp(name, "UNSET") != 0)
        flame_note_ignored(reader, arena_format(&reader->xml.arena, "color_type=\"%.40s\"", name));
    return is_final && flame_is_from(reader, DIALECT_JWILDFIRE) ? COLORS_NONE : COLORS_DIFFUSION;
}

static void read_color(struct flame_reader *reader, struct xform *xform, size_t position,
                       bool is_final)
{
    const struct element *element = xform->element;
    const bool alternates = !flame_is_from(reader, DIALECT_JWILDFIRE);
    xform->color = flame_number(reader, element, "color", alternates ? (double)(position % 2) : 0);
    xform->color_speed = read_color_speed(reader, element);
    xform->direct_color = flame_number(reader, element, "var_color", 1);
    xform->color_type = read_color_type(reader, element, is_final);
    if (is_final && xform->color_type == COLORS_NONE)
        xform->direct_color = 0;
}

static struct xform read_xform(struct flame_reader *reader, struct element *element,
                               size_t position, bool is_final)
{
    struct xform xform = {.element = element};
    element->is_read = true;
    flame_apply_motion(reader, element);
    xform.weight = flame_number(reader, element, "weight", 0);
    if (xform.weight < 0)
        flame_reject(reader, element, "the weight %g is negative", xform.weight);
    xform.coefs = read_matrices(reader, element, WORDS("coefs", "yzCoefs", "zxCoefs"));
    xform.post = read_matrices(reader, element, WORDS("post", "yzPost", "zxPost"));
    xform.opacity = flame_number(reader, element, "opacity", 1);
    if (is_final && !reader->program->fades_final)
        xform.opacity = 1;
    if (flame_text_is(element, "plotmode", "off") && !is_final)
        xform.opacity = 0;
    flame_text(element, "chaos"); /* read once all the xforms are known */
    read_color(reader, &xform, position, is_final);
    /* An xform that is never chosen may have any variations, known or not. */
    if (xform.weight > 0 || is_final)
        xform.variations = flame_read_variations(reader, element);
    else
        element->is_read = false;
    return xform;
}

static void add_linear(struct layer *layer, const struct element *element, const double coefs[6])
{
    const struct xform xform = {
        element,           true,        1, affine_of(coefs, 0, 1), affine_identity(AXES),
        .direct_color = 1, .opacity = 1};
    APPEND(layer->xforms, xform);
}

static void add_symmetry(struct flame_reader *reader, struct element *element, struct layer *layer)
{
    double kind = trunc(flame_number(reader, element, "kind", 0));
    element->is_read = true;
    if (kind == 0) {
        flame_note_ignored(reader, "symmetry of a random kind");
        kind = USUAL_RANDOM_SYMMETRY;
    }
    const int turns = (int)fmin(fabs(kind), MOST_MAPS);
    if (kind < 0)
        add_linear(layer, element, (double[6]){-1, 0, 0, 1});
    for (int k = 1; k < turns; k++) {
        const double cosine = round(1e15 * cos(2 * M_PI * k / turns)) / 1e15,
                     sine = round(1e15 * sin(2 * M_PI * k / turns)) / 1e15;
        add_linear(layer, element, (double[6]){cosine, sine, -sine, cosine});
    }
}

static void read_xaos(struct flame_reader *reader, struct layer *layer)
{
    const size_t count = layer->xforms.count;
    const double solo = flame_setting(reader, "soloxform", -1);
    for (size_t k = 0; k < count && !reader->failed; k++) {
        struct xform *xform = &layer->xforms.items[k];
        double *row = ARENA_NEW(&reader->xml.arena, double, count);
        const size_t given = flame_numbers(reader, xform->element, "chaos", row, count);
        for (size_t to = 0; to < count; to++)
            row[to] = to < given ? fmax(row[to], 0) : 1;
        xform->xaos = row;
        if (solo >= 0 && solo != (double)k)
            xform->opacity = 0;
    }
}

/* `before` counts the xforms of earlier layers. */
static struct layer read_layer(struct flame_reader *reader, size_t parent, size_t before)
{
    struct layer layer = {&reader->xml.elements.items[parent], .brightness = 1, .density = 1};
    for (size_t i = parent + 1; i < reader->xml.elements.count && !reader->failed; i++) {
        struct element *element = &reader->xml.elements.items[i];
        const bool is_final = strcasecmp(element->name, "finalxform") == 0;
        if (element->parent != parent)
            continue;
        if (strcasecmp(element->name, "symmetry") == 0) {
            add_symmetry(reader, element, &layer);
        } else if (is_final && flame_number(reader, element, "enabled", 1) != 0) {
            const struct xform final = read_xform(reader, element, layer.xforms.count, true);
            APPEND(layer.finals, final);
        } else if (strcasecmp(element->name, "xform") == 0) {
            const struct xform xform = read_xform(reader, element, layer.xforms.count, false);
            APPEND(layer.xforms, xform);
        }
        if (before + layer.xforms.count > MOST_STATES)
            flame_reject(reader, element, "a flame may have at most %d xforms", MOST_STATES);
    }
    read_xaos(reader, &layer);
    return layer;
}

static bool has_weight(const struct layer *layer)
{
    for (size_t k = 0; k < layer->xforms.count; k++)
        if (layer->xforms.items[k].weight > 0)
            return true;
    return false;
}

static void free_xforms(xform_list *list)
{
    for (size_t k = 0; k < list->count; k++)
        free(list->items[k].variations.items);
    free(list->items);
}

static void free_layer(struct layer *layer)
{
    free_xforms(&layer->xforms);
    free_xforms(&layer->finals);
}

/*
 * Gives each layer an equal part of the scene's one palette. The number of parts is a power of two,
 * so that each has a whole number of the palette's entries.
 */
static void share_palette(layer_list *layers)
{
    const double parts = exp2(ceil(log2((double)layers->count)));
    for (size_t k = 0; k < layers->count; k++) {
        layers->items[k].color_range[0] = (double)k / parts;
        layers->items[k].color_range[1] = (double)(k + 1) / parts;
    }
}

layer_list flame_read_layers(struct flame_reader *reader)
{
    layer_list layers = {0};
    size_t xforms = 0;
    for (size_t i = 0; i < reader->xml.elements.count && !reader->failed; i++) {
        struct element *element = &reader->xml.elements.items[i];
        if (i && (strcasecmp(element->name, "layer") != 0 ||
                  flame_number(reader, element, "visible", 1) == 0))
            continue;
        element->is_read = true;
        flame_apply_motion(reader, element);
        struct layer layer = read_layer(reader, i, xforms);
        if (i) {
            layer.brightness = flame_number(reader, element, "weight", 1);
            layer.density = flame_number(reader, element, "density", 1);
        }
        reader->layer_gain =
            fmax(reader->layer_gain,
                 flame_is_from(reader, DIALECT_JWILDFIRE) ? fmin(layer.brightness, 100) : 1);
        xforms += layer.xforms.count;
        if (has_weight(&layer))
            APPEND(layers, layer);
        else
            free_layer(&layer);
        if (layers.count > MOST_LAYERS)
            flame_reject(reader, element, "a flame may have at most %d layers", MOST_LAYERS);
    }
    if (!layers.count)
        flame_reject(reader, reader->flame, "no visible xform of this flame has a positive weight");
    share_palette(&layers);
    return layers;
}

void flame_free_layers(layer_list *layers)
{
    for (size_t k = 0; k < layers->count; k++)
        free_layer(&layers->items[k]);
    free(layers->items);
}
