#include "readers/flame/maps.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "readers/flame/coloring.h"

/*
 * All layers become one Markov chain, which moves from one layer to another with this tiny chance.
 * That gives the layers equal shares of the stationary law, from which walkers start, while hardly
 * any walker ever leaves its layer.
 */
#define CHANGE_OF_LAYER 1e-9

enum { MOST_SYMMETRIC_COPIES = 64 }; /* as in JWildfire */

static void write_matrix(struct document *document, struct node *map, const char *key,
                         const struct affine *affine, bool in_space)
{
    struct node *rows = node_add(document, map, key, NODE_LIST);
    for (int row = 0; row < (in_space ? 3 : 2); row++) {
        const double *m = affine->m[row];
        node_add_numbers(document, rows, NULL, in_space ? m : (double[]){m[0], m[1], m[SHIFT]},
                         in_space ? 4 : 3);
    }
}

static bool is_identity(const struct affine *affine)
{
    for (int row = 0; row < AXES; row++)
        for (int column = 0; column <= SHIFT; column++)
            if (affine->m[row][column] != (row == column))
                return false;
    return true;
}

static void write_xform(struct flame_reader *reader, const layer_list *layers,
                        const struct layer *layer, const struct xform *xform, bool in_space,
                        struct node *map)
{
    struct document *document = reader->document;
    write_matrix(document, map, "affine", &xform->coefs, in_space);
    if (!xform->from_symmetry)
        flame_write_variations(reader, &xform->variations, in_space, map);
    if (!is_identity(&xform->post))
        write_matrix(document, map, "post", &xform->post, in_space);
    flame_write_coloring(reader, layers, layer, xform, map);
}

/*
 * The share of an xform's points that are plotted. flam3 instead plots them all, with a weight that
 * is a power of the opacity, rounded down to 255ths.
 */
static double visibility_of(struct flame_reader *reader, const struct layer *layer,
                            const struct xform *xform)
{
    const double opacity = CLAMP(xform->opacity, 0, 1), density = CLAMP(layer->density, 0, 1);
    if (xform->opacity > 1)
        flame_note_ignored(reader, "opacity above 1");
    if (!reader->program->dims_by_opacity)
        return opacity * density * density;
    return floor(255 * pow(opacity, log2(10))) / 255;
}

static bool has_xaos(const struct layer *layer)
{
    const struct xform *all = layer->xforms.items;
    for (size_t from = 0; from < layer->xforms.count; from++)
        for (size_t to = 0; to < layer->xforms.count; to++)
            if (all[from].weight > 0 && all[to].weight > 0 && all[from].xaos[to] != 1)
                return true;
    return false;
}

/* `from` is the xform before, whose xaos counts; or NULL for the weights alone. */
static double weight_after(const struct layer *layer, const struct xform *from, size_t to)
{
    return (from ? from->xaos[to] : 1) * layer->xforms.items[to].weight;
}

static double total_after(const struct layer *layer, const struct xform *from)
{
    double total = 0;
    for (size_t to = 0; to < layer->xforms.count; to++)
        total += weight_after(layer, from, to);
    return total;
}

/* Appends the chances of a layer's xforms, which sum to `share`. Those of weight 0 are left out. */
static void write_chances(struct flame_reader *reader, const struct layer *layer,
                          const struct xform *from, double share, struct node *row)
{
    /* Where the xaos lets no xform follow, flam3 refuses, and Fractorium takes the first one. */
    const bool dead_end = total_after(layer, from) == 0;
    const bool takes_first = dead_end && flame_is_from(reader, DIALECT_FRACTORIUM);
    if (dead_end && from && flame_is_from(reader, DIALECT_PLAIN))
        flame_reject(reader, from->element, "the xaos of this xform lets no other follow it");
    if (dead_end && !takes_first) {
        flame_note_ignored(reader, "a row of xaos that lets no xform follow");
        from = NULL;
    }
    const double total = total_after(layer, from);
    bool first = true;
    for (size_t to = 0; to < layer->xforms.count; to++) {
        if (layer->xforms.items[to].weight == 0)
            continue;
        const double chance = takes_first ? first : weight_after(layer, from, to) / total;
        node_add_number(reader->document, row, NULL, share * chance);
        first = false;
    }
}

static void write_row(struct flame_reader *reader, const layer_list *layers,
                      const struct layer *own, const struct xform *from, struct node *transition)
{
    struct node *row = node_add(reader->document, transition, NULL, NODE_LIST);
    const double stays = 1 - CHANGE_OF_LAYER * (double)(layers->count - 1);
    for (const struct layer *layer = layers->items; layer < layers->items + layers->count; layer++)
        write_chances(reader, layer, layer == own ? from : NULL,
                      layer == own ? stays : CHANGE_OF_LAYER, row);
}

void flame_write_maps(struct flame_reader *reader, const layer_list *layers, bool in_space)
{
    struct document *document = reader->document;
    struct node *maps = node_add(document, document->root, "maps", NODE_LIST), *transition = NULL;
    bool any_visible = false;
    if (layers->count > 1 || has_xaos(layers->items)) {
        document_set(document, "driver", "type", "markov");
        transition =
            node_add(document, document_section(document, "driver"), "transition", NODE_LIST);
    }
    for (const struct layer *layer = layers->items; layer < layers->items + layers->count;
         layer++) {
        for (size_t k = 0; k < layer->xforms.count; k++) {
            const struct xform *xform = &layer->xforms.items[k];
            if (xform->weight == 0)
                continue;
            document->line = xform->element->line;
            struct node *map = node_add(document, maps, NULL, NODE_MAPPING);
            const double visibility = visibility_of(reader, layer, xform);
            if (transition)
                write_row(reader, layers, layer, xform, transition);
            else
                node_add_number(document, map, "p", xform->weight);
            write_xform(reader, layers, layer, xform, in_space, map);
            flame_write_adjustments(reader, layers, xform, map);
            if (visibility < 1)
                node_add_number(document, map, "opacity", visibility);
            any_visible = any_visible || visibility > 0;
        }
    }
    if (!any_visible)
        flame_reject(reader, reader->flame,
                     "every xform is hidden, by its opacity, its plotmode or soloxform, so there "
                     "is nothing to draw");
}

/* One final map is written as such, and several as a list. */
static struct node *add_final(struct document *document, size_t count)
{
    if (count == 1)
        return document_section(document, "final");
    struct node *list = node_find(document->root, "final");
    return node_add(document, list ? list : node_add(document, document->root, "final", NODE_LIST),
                    NULL, NODE_MAPPING);
}

/*
 * JWildfire plots every symmetric copy of a point, and we plot one at random. Returns how many it
 * plots: with POINT, the point itself comes once more than the others.
 */
static double write_symmetry(struct flame_reader *reader, const char *type, bool in_space,
                             struct node *map)
{
    struct document *document = reader->document;
    const struct affine identity = affine_identity(AXES);
    const bool about_point = strcasecmp(type, "POINT") == 0;
    const double order =
        CLAMP(round(flame_setting(reader, "post_symmetry_order", 3)), 1, MOST_SYMMETRIC_COPIES);
    write_matrix(document, map, "affine", &identity, in_space);
    struct node *node =
        node_add(document, node_add(document, map, "variations", NODE_MAPPING),
                 about_point ? "post_point_symmetry_wf" : "post_axis_symmetry_wf", NODE_MAPPING);
    node_add_number(document, node, "centre_x", flame_setting(reader, "post_symmetry_centre_x", 0));
    node_add_number(document, node, "centre_y", flame_setting(reader, "post_symmetry_centre_y", 0));
    if (about_point) {
        node_add_number(document, node, "order", order);
        node_add_number(document, map, "opacity", order / (order + 1));
        return order + 1;
    }
    node_add_number(document, node, "w", flame_setting(reader, "post_symmetry_distance", 1.25));
    node_add_number(document, node, "axis", strcasecmp(type, "Y_AXIS") == 0);
    node_add_number(document, node, "rotation", flame_setting(reader, "post_symmetry_rotation", 6));
    return 2;
}

double flame_write_finals(struct flame_reader *reader, const layer_list *layers, bool in_space)
{
    struct document *document = reader->document;
    const char *symmetry = flame_text(reader->flame, "post_symmetry_type");
    const bool symmetric = symmetry && (is_among(symmetry, WORDS("X_AXIS", "Y_AXIS")) ||
                                        (strcasecmp(symmetry, "POINT") == 0 &&
                                         flame_setting(reader, "post_symmetry_order", 3) >= 1.5));
    if (symmetry && !symmetric && !is_among(symmetry, WORDS("NONE", "POINT")))
        flame_note_ignored(reader, "post_symmetry_type");
    size_t count = symmetric;
    for (size_t k = 0; k < layers->count; k++)
        count += layers->items[k].finals.count;
    for (const struct layer *layer = layers->items; layer < layers->items + layers->count;
         layer++) {
        for (size_t k = 0; k < layer->finals.count; k++) {
            const struct xform *final = &layer->finals.items[k];
            document->line = final->element->line;
            struct node *map = add_final(document, count);
            write_xform(reader, layers, layer, final, in_space, map);
            if (final->opacity < 1)
                node_add_number(document, map, "opacity", fmax(final->opacity, 0));
        }
    }
    document->line = reader->flame->line;
    if (!symmetric)
        return 1;
    struct node *map = add_final(document, count);
    if (flame_paints(layers))
        node_add_text(document, map, "paint", "keep");
    return write_symmetry(reader, symmetry, in_space, map);
}
