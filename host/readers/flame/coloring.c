#include "readers/flame/coloring.h"

#include <math.h>
#include <stdlib.h>

#include "readers/flame/colors.h"

/* Colour by distance goes round all of the palette's 256 entries, of which coordinates reach 254.
 */
#define TURNS_A_COORDINATE (254.0 / 256)

static bool any_paints(const xform_list *list)
{
    for (size_t k = 0; k < list->count; k++)
        if (list->items[k].color_type >= COLORS_TARGET)
            return true;
    return false;
}

bool flame_paints(const layer_list *layers)
{
    for (size_t k = 0; k < layers->count; k++)
        if (any_paints(&layers->items[k].xforms) || any_paints(&layers->items[k].finals))
            return true;
    return false;
}

static const char *target_of(struct flame_reader *reader, const struct layer *layer,
                             const struct xform *xform)
{
    struct flame_color target = {0};
    if (xform->color_type == COLORS_TARGET) {
        flame_tuple(reader, xform->element, "targetcolor", target.rgb, 3);
        for (int c = 0; c < 3; c++)
            target.rgb[c] *= 255;
    } else {
        const flame_colors colors = flame_read_colors(reader, layer->element);
        if (colors.count)
            target = flame_color_at(reader, &colors, CLAMP(xform->color, 0, 1), true);
        free(colors.items);
    }
    return arena_format(&reader->document->arena, "#%06lx",
                        flame_color_packed(target, layer->brightness / reader->layer_gain));
}

static void write_paint(struct flame_reader *reader, const struct layer *layer,
                        const struct xform *xform, struct node *map)
{
    struct document *document = reader->document;
    if (xform->color_type == COLORS_NONE)
        node_add_text(document, map, "paint", "keep");
    if (xform->color_type < COLORS_TARGET)
        return;
    struct node *paint = node_add(document, map, "paint", NODE_MAPPING);
    if (xform->color_type == COLORS_DISTANCE) {
        node_add_numbers(document, paint, "distance",
                         (double[]){TURNS_A_COORDINATE * xform->color,
                                    TURNS_A_COORDINATE * 2 * (1 - xform->color_speed)},
                         2);
    } else {
        node_add_text(document, paint, "toward", target_of(reader, layer, xform));
        node_add_number(document, paint, "speed", xform->color_speed);
    }
}

void flame_write_coloring(struct flame_reader *reader, const layer_list *layers,
                          const struct layer *layer, const struct xform *xform, struct node *map)
{
    struct document *document = reader->document;
    const bool diffuses =
        xform->color_type == COLORS_DIFFUSION || xform->color_type == COLORS_TARGET_IN_PALETTE;
    if (xform->color_type == COLORS_CYCLIC) {
        node_add_text(document, map, "color",
                      arena_format(&document->arena, "frac(color + %s)",
                                   decimal_of(1 - 2 * xform->color_speed).digits));
        node_add_number(document, map, "color_speed", 1);
    } else {
        node_add_number(document, map, "color", xform->color);
        node_add_number(document, map, "color_speed", diffuses ? xform->color_speed : 0);
    }
    if (xform->direct_color != 1)
        node_add_number(document, map, "direct_color", xform->direct_color);
    if (layer->color_range[1] - layer->color_range[0] < 1)
        node_add_numbers(document, map, "color_range", layer->color_range, 2);
    if (flame_paints(layers))
        write_paint(reader, layer, xform, map);
}

static bool any_has(struct flame_reader *reader, const layer_list *layers, const char *name)
{
    for (const struct layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        for (size_t k = 0; k < layer->xforms.count; k++)
            if (layer->xforms.items[k].weight > 0 &&
                flame_number(reader, layer->xforms.items[k].element, name, 0) != 0)
                return true;
    return false;
}

void flame_write_adjustments(struct flame_reader *reader, const layer_list *layers,
                             const struct xform *xform, struct node *map)
{
    static const char *const NAMES[][3] = {{"gamma", "mod_gamma", "mod_gamma_speed"},
                                           {"contrast", "mod_contrast", "mod_contrast_speed"},
                                           {"saturation", "mod_saturation", "mod_saturation_speed"},
                                           {"hue", "mod_hue", "mod_hue_speed"}};
    struct node *adjust = NULL;
    for (size_t k = 0; k < COUNT_OF(NAMES); k++) {
        if (!any_has(reader, layers, NAMES[k][1]))
            continue;
        adjust = adjust ? adjust : node_add(reader->document, map, "adjust", NODE_MAPPING);
        node_add_numbers(reader->document, adjust, NAMES[k][0],
                         (double[]){flame_number(reader, xform->element, NAMES[k][1], 0),
                                    (1 - flame_number(reader, xform->element, NAMES[k][2], 0)) / 2},
                         2);
    }
}
