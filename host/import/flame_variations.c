/* Sorts an xform's attributes into variations, their parameters, and the rest. */
#include <math.h>
#include <string.h>

#include "import/flame_reader.h"
#include "scene/variations.h"

enum { MOST_ATTRIBUTES = 2048 };

static const char *const STAGE_PREFIXES[] = {
    [STAGE_PRE] = "pre_", [STAGE_PLAIN] = "", [STAGE_POST] = "post_"};

static bool begins_with(const char *name, const char *start)
{
    return strncasecmp(name, start, strlen(start)) == 0;
}

static const char *without_stage(const char *name)
{
    return name + (begins_with(name, "pre_") ? 4 : begins_with(name, "post_") ? 5 : 0);
}

/* The attributes of an xform itself, those of editors, and variations that only touch depth. */
static bool is_no_variation(const char *name)
{
    static const char *const WHOLE[] = {
        "weight",         "color",     "color_speed", "symmetry", "opacity",    "coefs",
        "post",           "chaos",     "plotmode",    "name",     "animate",    "var",
        "var1",           "var_color", "var_order",   "var_type", "color_type", "motion_frequency",
        "motion_function"};
    static const char *const IN_DEPTH[] = {"flatten", "zblur", "ztranslate", "zscale", "zcone"};
    for (size_t k = 0; k < COUNT_OF(WHOLE); k++)
        if (strcasecmp(name, WHOLE[k]) == 0)
            return true;
    for (size_t k = 0; k < COUNT_OF(IN_DEPTH); k++)
        if (strcasecmp(without_stage(name), IN_DEPTH[k]) == 0)
            return true;
    return begins_with(name, "material") || begins_with(name, "mod_") ||
           begins_with(name, "antialias") || has_extension(name, "_fx_priority");
}

/* Our spelling of a variation or a parameter that other programs spell otherwise. */
static const char *respelt(struct flame_reader *reader, const char *name)
{
    static const char *const ALIASES[][2] = {{"linear3D", "linear"}, {"bwraps2", "bwraps"},
                                             {"bwraps7", "bwraps"},  {"oscope", "oscilloscope"},
                                             {"Re", "mobius_re"},    {"Im", "mobius_im"}};
    const char *bare = without_stage(name);
    for (size_t k = 0; k < COUNT_OF(ALIASES); k++) {
        const char *rest = begins_with(bare, ALIASES[k][0]) ? bare + strlen(ALIASES[k][0]) : "?";
        if (!*rest || *rest == '_')
            return arena_format(&reader->xml.arena, "%.*s%s%s", (int)(bare - name), name,
                                ALIASES[k][1], rest);
    }
    return name;
}

static void add_weight(struct flame_reader *reader, struct node *list,
                       const struct variation *variation, enum variation_stage stage, double weight)
{
    struct document *document = reader->document;
    const char *key = arena_format(
        &reader->xml.arena, "%s%s",
        begins_with(variation->name, "pre_") ? "" : STAGE_PREFIXES[stage], variation->name);
    struct node *node = node_find(list, key);
    double before = 0;
    if (weight == 0)
        return;
    if (!node)
        node = node_add(document, list, key, *variation->parameters ? NODE_MAPPING : NODE_SCALAR);
    if (node->kind == NODE_MAPPING)
        node = node->first ? node->first : node_add_number(document, node, "w", 0);
    parse_number(node->text, &before);
    node->text = arena_format(&document->arena, "%s", decimal_of(before + weight).digits);
}

/* The old forms: the number of one variation, or the weights of them all. */
static void add_numbered(struct flame_reader *reader, const struct element *xform,
                         struct node *list)
{
    double weights[FLAM3_VARIATIONS] = {0};
    const double only = flame_number(reader, xform, "var1", -1);
    flame_numbers(reader, xform, "var", weights, FLAM3_VARIATIONS);
    for (int k = 0; k < FLAM3_VARIATIONS; k++)
        add_weight(reader, list, &VARIATIONS[k],
                   begins_with(VARIATIONS[k].name, "pre_") ? STAGE_PRE : STAGE_PLAIN,
                   only == k ? 1 : weights[k]);
}

/* Returns false if the name is not that of a parameter of the variation called `owner`. */
static bool add_parameter(struct flame_reader *reader, const struct element *xform,
                          const struct attribute *attribute, const char *owner,
                          const char *parameter, struct node *list)
{
    enum variation_stage stage;
    const struct variation *variation = variation_find(owner, &stage);
    struct variation_parameter known[MOST_VARIATION_PARAMETERS];
    if (!variation || (!*variation->parameters && strcasecmp(parameter, "base") != 0))
        return false;
    struct node *node = node_find(
        list, arena_format(&reader->xml.arena, "%s%s", STAGE_PREFIXES[stage], variation->name));
    for (size_t k = variation_parameters(variation, known); k--;) {
        if (strcasecmp(known[k].name, parameter) != 0)
            continue;
        node_remove(node, known[k].name);
        if (node)
            node_add_number(reader->document, node, known[k].name,
                            flame_number(reader, xform, attribute->name, 0));
        return true;
    }
    double value = 0;
    const bool in_depth = has_extension(parameter, "z");
    if (node && !in_depth && parse_number(attribute->value, &value) && value != 0 &&
        fabs(value - M_E) > 1e-4)
        flame_note(&reader->ignored, attribute->name);
    return true;
}

static bool is_parameter(struct flame_reader *reader, const struct element *xform,
                         const struct attribute *attribute, struct node *list)
{
    char *name = arena_format(&reader->xml.arena, "%s", respelt(reader, attribute->name));
    enum variation_stage stage;
    for (char *cut = strrchr(name, '_'); cut; cut = memrchr(name, '_', (size_t)(cut - name))) {
        *cut = '\0';
        const bool of_unknown =
            xml_attribute(xform, name) && !variation_find(name, &stage) && !is_no_variation(name);
        if (of_unknown || add_parameter(reader, xform, attribute, name, cut + 1, list))
            return true;
        *cut = '_';
    }
    return false;
}

static bool moves_the_point(const struct node *list)
{
    for (const struct node *node = list->first; node; node = node->next)
        if (strcmp(node->key, "pre_blur") != 0)
            return true;
    return false;
}

void flame_read_variations(struct flame_reader *reader, const struct element *xform,
                           struct node *map)
{
    const struct attribute *first = xform->attributes,
                           *end = first + MIN(xform->attribute_count, MOST_ATTRIBUTES);
    struct node *list = node_add(reader->document, map, "variations", NODE_MAPPING);
    enum variation_stage stage;
    if (xform->attribute_count > MOST_ATTRIBUTES)
        flame_reject(reader, xform, "an xform may have at most %d attributes", MOST_ATTRIBUTES);
    add_numbered(reader, xform, list);
    for (const struct attribute *attribute = first; attribute < end; attribute++) {
        const struct variation *variation =
            variation_find(respelt(reader, attribute->name), &stage);
        if (variation && xml_attribute(xform, attribute->name) == attribute->value)
            add_weight(reader, list, variation, stage,
                       flame_number(reader, xform, attribute->name, 0));
    }
    for (const struct attribute *attribute = first; attribute < end; attribute++) {
        double weight = 0;
        if (is_no_variation(attribute->name) ||
            variation_find(respelt(reader, attribute->name), &stage) ||
            is_parameter(reader, xform, attribute, list) ||
            !parse_number(attribute->value, &weight) || weight == 0)
            continue;
        reader->unknown_line = reader->unknown.length ? reader->unknown_line : xform->line;
        flame_note(&reader->unknown, attribute->name);
    }
    /* In flam3 an empty sum is the origin, where a scene would pass the point on. */
    if (!moves_the_point(list))
        node_add_number(reader->document, list, "linear", 0);
}
