/* A flame's xforms become maps, and its xaos a Markov chain. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "import/flame_reader.h"
#include "scene/scene.h"

enum { USUAL_RANDOM_SYMMETRY = 2 };

/* An xform of the file, or one that a <symmetry> stands for. */
struct xform {
    const struct element *element;
    bool from_symmetry;
    double weight, coefs[6], color;
};

struct xforms {
    LIST(struct xform) list;
    const struct element *final;
};

static void add_symmetry(struct flame_reader *reader, const struct element *element,
                         struct xforms *xforms)
{
    double kind = trunc(flame_number(reader, element, "kind", 0));
    if (kind == 0) {
        flame_note(&reader->ignored, "symmetry of a random kind");
        kind = USUAL_RANDOM_SYMMETRY;
    }
    const int turns = (int)fmin(fabs(kind), MOST_MAPS);
    if (kind < 0)
        APPEND(xforms->list, (struct xform){element, true, 1, {-1, 0, 0, 1}});
    for (int k = 1; k < turns; k++) {
        const double cosine = round(1e15 * cos(2 * M_PI * k / turns)) / 1e15,
                     sine = round(1e15 * sin(2 * M_PI * k / turns)) / 1e15;
        APPEND(xforms->list, (struct xform){element, true, 1, {cosine, sine, -sine, cosine}});
    }
}

static struct xform xform_of(struct flame_reader *reader, const struct element *element,
                             size_t position)
{
    struct xform xform = {element,
                          false,
                          flame_number(reader, element, "weight", 0),
                          {1, 0, 0, 1},
                          flame_number(reader, element, "color", (double)(position % 2))};
    const size_t given = flame_numbers(reader, element, "coefs", xform.coefs, 6);
    if (given && given < 6)
        flame_reject(reader, element, "coefs must be six numbers, and there are %zu", given);
    if (xform.weight < 0)
        flame_reject(reader, element, "the weight %g is negative", xform.weight);
    return xform;
}

static struct xforms find_xforms(struct flame_reader *reader)
{
    struct xforms xforms = {0};
    for (size_t i = 1; i < reader->xml.elements.count && !reader->failed; i++) {
        const struct element *element = &reader->xml.elements.items[i];
        if (strcmp(element->name, "xform") == 0) {
            const struct xform xform = xform_of(reader, element, xforms.list.count);
            APPEND(xforms.list, xform);
        } else if (strcmp(element->name, "symmetry") == 0) {
            add_symmetry(reader, element, &xforms);
        } else if (strcmp(element->name, "finalxform") == 0) {
            if (xforms.final)
                flame_reject(reader, element, "a flame has at most one finalxform");
            xforms.final = element;
        }
        if (xforms.list.count > MOST_STATES)
            flame_reject(reader, element, "a flame may have at most %d xforms", MOST_STATES);
    }
    return xforms;
}

/* A flame lists a matrix by columns. */
static void add_matrix(struct document *document, struct node *map, const char *key,
                       const double coefs[6])
{
    struct node *rows = node_add(document, map, key, NODE_LIST);
    for (int row = 0; row < 2; row++)
        node_add_numbers(document, rows, NULL,
                         (double[]){coefs[row], coefs[2 + row], coefs[4 + row]}, 3);
}

static double color_speed_of(struct flame_reader *reader, const struct element *element)
{
    double speed = 0.5;
    for (size_t k = 0; k < element->attribute_count; k++) {
        if (strcmp(element->attributes[k].name, "symmetry") == 0)
            speed = (1 - flame_number(reader, element, "symmetry", 0)) / 2;
        if (strcmp(element->attributes[k].name, "color_speed") == 0)
            speed = flame_number(reader, element, "color_speed", 0.5);
    }
    return speed;
}

static void add_motion(struct flame_reader *reader, const struct xform *xform, struct node *map)
{
    struct document *document = reader->document;
    double post[6] = {1, 0, 0, 1, 0, 0};
    add_matrix(document, map, "affine", xform->coefs);
    if (!xform->from_symmetry) {
        flame_read_variations(reader, xform->element, map);
        flame_numbers(reader, xform->element, "post", post, 6);
    }
    if (post[0] != 1 || post[1] != 0 || post[2] != 0 || post[3] != 1 || post[4] != 0 ||
        post[5] != 0)
        add_matrix(document, map, "post", post);
    node_add_number(document, map, "color", xform->color);
    node_add_number(document, map, "color_speed",
                    xform->from_symmetry ? 0 : color_speed_of(reader, xform->element));
}

/* flam3 weighs points by a power of the opacity, in 255ths. We count that share of them. */
static double visibility_of(struct flame_reader *reader, const struct xform *xform, size_t position)
{
    const double solo = flame_number(reader, reader->flame, "soloxform", -1),
                 opacity = flame_number(reader, xform->element, "opacity", 1);
    const char *mode = xml_attribute(xform->element, "plotmode");
    if ((solo >= 0 && solo != (double)position) || (mode && strcasecmp(mode, "off") == 0) ||
        opacity <= 0)
        return 0;
    if (opacity > 1)
        flame_note(&reader->ignored, "opacity above 1");
    return floor(255 * pow(fmin(opacity, 1), log2(10))) / 255;
}

/* Returns whether any row differs from the weights. Xforms of weight 0 are left out. */
static bool read_xaos(struct flame_reader *reader, const struct xforms *xforms,
                      struct node *transition)
{
    const struct xform *all = xforms->list.items;
    const size_t count = xforms->list.count;
    double *row = NEW(double, count);
    bool differs = false;
    for (size_t from = 0; from < count; from++) {
        if (all[from].weight == 0)
            continue;
        const size_t given = flame_numbers(reader, all[from].element, "chaos", row, count);
        size_t kept = 0;
        double total = 0;
        for (size_t to = 0; to < count; to++) {
            const double factor = to < given ? fmax(row[to], 0) : 1;
            differs = differs || (factor != 1 && all[to].weight > 0);
            if (all[to].weight > 0)
                total += row[kept++] = factor * all[to].weight;
        }
        if (total == 0)
            flame_reject(reader, all[from].element,
                         "the xaos of this xform lets no other follow it");
        for (size_t to = 0; to < kept; to++)
            row[to] /= total;
        node_add_numbers(reader->document, transition, NULL, row, kept);
    }
    free(row);
    return differs;
}

static void add_final(struct flame_reader *reader, const struct xforms *xforms)
{
    struct document *document = reader->document;
    const struct xform final = xform_of(reader, xforms->final, xforms->list.count);
    const double opacity = flame_number(reader, xforms->final, "opacity", 1);
    document->line = xforms->final->line;
    struct node *map = document_section(document, "final");
    add_motion(reader, &final, map);
    if (opacity < 1)
        node_add_number(document, map, "opacity", fmax(opacity, 0));
}

void flame_read_maps(struct flame_reader *reader)
{
    struct document *document = reader->document;
    struct xforms xforms = find_xforms(reader);
    struct node *maps = node_add(document, document->root, "maps", NODE_LIST);
    document_set(document, "driver", "type", "markov");
    const bool xaos =
        !reader->failed && read_xaos(reader, &xforms,
                                     node_add(document, document_section(document, "driver"),
                                              "transition", NODE_LIST));
    if (!xaos)
        node_remove(document->root, "driver");
    for (size_t k = 0; k < xforms.list.count && !reader->failed; k++) {
        const struct xform *xform = &xforms.list.items[k];
        if (xform->weight == 0)
            continue;
        document->line = xform->element->line;
        struct node *map = node_add(document, maps, NULL, NODE_MAPPING);
        const double visibility = visibility_of(reader, xform, k);
        if (!xaos)
            node_add_number(document, map, "p", xform->weight);
        add_motion(reader, xform, map);
        if (visibility < 1)
            node_add_number(document, map, "opacity", visibility);
    }
    if (!maps->count)
        flame_reject(reader, reader->flame, "no xform of this flame has a positive weight");
    if (xforms.final)
        add_final(reader, &xforms);
    free(xforms.list.items);
}
