#include "readers/flame/variations.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/variation/depth.h"
#include "readers/flame/leftovers.h"
#include "readers/flame/plot_formula.h"

static bool begins_with(const char *name, const char *start)
{
    return strncasecmp(name, start, strlen(start)) == 0;
}

static const char *without_prefix(const char *name)
{
    return name + (begins_with(name, "pre_") ? 4 : begins_with(name, "post_") ? 5 : 0);
}

/* Our spelling of a variation or a parameter that other programs spell otherwise. */
static char *respelt(struct flame_reader *reader, const char *name)
{
    static const char *const ALIASES[][2] = {
        {"bwraps2", "bwraps"},
        {"bwraps7", "bwraps"},
        {"oscope", "oscilloscope"},
        {"Re", "mobius_re"},
        {"Im", "mobius_im"},
        {"scrop", "smartcrop"},
        {"sshape", "smartshape"},
        {"spin_z", "rotate_z"},
        {"radial_gaussian", "radial_blur"},
        {"ztranslate_wf", "ztranslate"},
        {"nb", "nBlur"},
        {"cross2", "cross"},
        {"mskope", "minkowskope"},
        {"dcztransl", "dc_ztransl"},
        {"pow_numerator", "pow_block_numerator"},
        {"pow_denominator", "pow_block_denominator"},
        {"pow_root", "pow_block_root"},
        {"pow_correctn", "pow_block_correctn"},
        {"pow_correctd", "pow_block_correctd"},
        {"linear3D", "linear"},
    };
    /* Only JWildfire tells linear3D, the last of them, from linear. */
    const size_t count = COUNT_OF(ALIASES) - flame_is_from(reader, DIALECT_JWILDFIRE);
    const char *bare = without_prefix(name);
    for (size_t k = 0; k < count; k++) {
        const char *rest = begins_with(bare, ALIASES[k][0]) ? bare + strlen(ALIASES[k][0]) : "?";
        if (!*rest || *rest == '_' || *rest == '#')
            return arena_format(&reader->xml.arena, "%.*s%s%s", (int)(bare - name), name,
                                ALIASES[k][1], rest);
    }
    return arena_format(&reader->xml.arena, "%s", name);
}

const char *flame_variation_spelling(const struct flame_program *program, const char *name)
{
    static const char *const OF_JWILDFIRE[][2] = {{"bwraps", "bwraps7"},
                                                  {"pre_bwraps", "pre_bwraps2"},
                                                  {"post_bwraps", "post_bwraps2"},
                                                  {"pre_dc_ztransl", "pre_dcztransl"},
                                                  {"post_dc_ztransl", "post_dcztransl"},
                                                  {"pre_rotate_z", "pre_spin_z"},
                                                  {"post_rotate_z", "post_spin_z"},
                                                  {"post_ztranslate", "post_ztranslate_wf"}};
    for (size_t k = 0; program->dialect == DIALECT_JWILDFIRE && k < COUNT_OF(OF_JWILDFIRE); k++)
        if (strcmp(name, OF_JWILDFIRE[k][0]) == 0)
            return OF_JWILDFIRE[k][1];
    return name;
}

/* A scene's keys have no spaces, and YAML reads the key `null` as no name at all. */
const char *flame_parameter_spelling(const char *name)
{
    static const char *const SPELLINGS[][2] = {
        {"calm", "null"}, {"final_radius", "final radius"}, {"inner_radius", "inner radius"}};
    for (size_t k = 0; k < COUNT_OF(SPELLINGS); k++)
        if (strcmp(name, SPELLINGS[k][0]) == 0)
            return SPELLINGS[k][1];
    return name;
}

/* Like `variation_use_of`, but "log#1#_base" is a parameter, and so is not found. */
static struct variation_use find_variation(const char *name)
{
    const char *mark = strrchr(name, '#');
    return mark && mark[1] ? (struct variation_use){0} : variation_use_of(name);
}

static struct flame_variation *find_in_list(const flame_variations *list, struct variation_use use,
                                            const char *copy)
{
    for (struct flame_variation *entry = list->items; entry && entry < list->items + list->count;
         entry++)
        if (entry->use.variation == use.variation && entry->use.named == use.named &&
            strcmp(entry->copy, copy) == 0)
            return entry;
    return NULL;
}

static const char *copy_of(const char *name)
{
    return name + strcspn(name, "#");
}

/* Two spellings of one variation add their weights. */
static void add_weight(flame_variations *list, const char *name, double weight)
{
    struct flame_variation entry = {variation_use_of(name), copy_of(name), weight};
    struct flame_variation *known = find_in_list(list, entry.use, entry.copy);
    struct variation_parameter parameters[MOST_VARIATION_PARAMETERS];
    for (size_t k = variation_parameters(entry.use.variation, parameters); k--;)
        entry.values[k] = parameters[k].usual;
    if (known)
        known->weight += weight;
    else
        APPEND(*list, entry);
}

/* flam3's old forms: `var1` has the number of one variation, and `var` the weights of them all. */
static void add_numbered(struct flame_reader *reader, const struct element *xform,
                         flame_variations *list)
{
    double weights[FLAM3_VARIATIONS] = {0};
    const double only = flame_number(reader, xform, "var1", -1);
    flame_numbers(reader, xform, "var", weights, FLAM3_VARIATIONS);
    for (int k = 0; k < FLAM3_VARIATIONS; k++)
        if (only == k || weights[k] != 0)
            add_weight(list, VARIATIONS[k].name, only == k ? 1 : weights[k]);
}

/* JWildfire's pre_flatten does nothing, and its post_flatten flattens as far as its weight says. */
static void add_spelt(struct flame_reader *reader, flame_variations *list, const char *name,
                      double weight)
{
    if (!flame_is_from(reader, DIALECT_JWILDFIRE) || name == without_prefix(name) ||
        !begins_with(without_prefix(name), "flatten"))
        add_weight(list, name, weight);
    else if (begins_with(name, "post_"))
        add_weight(list, arena_format(&reader->xml.arena, "post_zscale#flatten%s", copy_of(name)),
                   1 - fmin(fabs(weight), 1));
}

static void add_named(struct flame_reader *reader, const struct element *xform,
                      flame_variations *list)
{
    for (size_t k = 0; k < xform->attribute_count; k++) {
        const struct attribute *attribute = &xform->attributes[k];
        if (attribute->is_read)
            continue;
        const char *name = respelt(reader, attribute->name);
        if (find_variation(name).variation &&
            xml_attribute(xform, attribute->name) == attribute->value)
            add_spelt(reader, list, name, flame_number(reader, xform, attribute->name, 0));
    }
}

/* Apophysis leaves the prefix off the parameters of a few plug-ins. */
static struct flame_variation *find_owner(const struct flame_reader *reader,
                                          const flame_variations *list, const char *name)
{
    struct variation_use use = variation_use_of(name);
    struct flame_variation *entry = find_in_list(list, use, copy_of(name));
    if (entry || use.named != STAGE_SUM || strcmp(use.variation->name, "smartcrop") != 0 ||
        flame_is_from(reader, DIALECT_FRACTORIUM))
        return entry;
    use.named = STAGE_POST;
    return find_in_list(list, use, copy_of(name));
}

/* Returns false if the variation has no such parameter. `entry` is NULL if it is not in use. */
static bool set_parameter(struct flame_variation *entry, const struct variation *variation,
                          const char *name, double value)
{
    struct variation_parameter known[MOST_VARIATION_PARAMETERS];
    if (strcasecmp(name, "fx_priority") == 0) {
        if (entry)
            entry->use.stage = value < 0 ? STAGE_PRE : value > 0 ? STAGE_POST : STAGE_SUM;
        return true;
    }
    for (size_t k = variation_parameters(variation, known); k--;) {
        if (strcasecmp(flame_parameter_spelling(known[k].name), name) != 0 &&
            strcasecmp(known[k].name, name) != 0)
            continue;
        if (entry) {
            entry->values[k] = value;
            entry->given[k] = true;
        }
        return true;
    }
    return false;
}

/*
 * Some of Apophysis's plug-ins do not put their own name before their parameters. Returns the
 * parameter of this variation that such a name stands for, or NULL.
 */
static const char *plugin_parameter(const struct variation *variation, const char *name)
{
    static const char *const STARTS[][2] = {
        {"bubble2", "bubble_"}, {"depth_blur", "db_"},       {"linearT", "lT_"},
        {"linearT3D", "lT_"},   {"oscilloscope2", "osco2_"}, {"phoenix_julia", "phoenix_"},
        {"phoenix_julia", ""},  {"splits3D", "splits_"},     {"waves2_radial", "w2r_"}};
    for (size_t k = 0; k < COUNT_OF(STARTS); k++)
        if (strcmp(variation->name, STARTS[k][0]) == 0 && begins_with(name, STARTS[k][1]) &&
            set_parameter(NULL, variation, name + strlen(STARTS[k][1]), 0))
            return name + strlen(STARTS[k][1]);
    return NULL;
}

/* Gives the attribute to each variation in use that takes it so. Returns whether any does. */
static bool read_plugin_parameter(struct flame_reader *reader, const struct element *xform,
                                  const char *attribute, flame_variations *list)
{
    bool taken = false;
    if (flame_is_from(reader, DIALECT_FRACTORIUM) || flame_is_from(reader, DIALECT_JWILDFIRE))
        return false;
    for (size_t k = 0; k < list->count; k++) {
        struct flame_variation *entry = &list->items[k];
        const char *name = plugin_parameter(entry->use.variation, attribute);
        if (!name)
            continue;
        set_parameter(entry, entry->use.variation, name, flame_number(reader, xform, attribute, 0));
        taken = true;
    }
    return taken;
}

/* Returns false if the variation has no such formula. `entry` is NULL if it is not in use. */
static bool read_formula(struct flame_reader *reader, struct flame_variation *entry,
                         const struct element *xform, const char *attribute, const char *name)
{
    struct variation_text known[MOST_VARIATION_TEXTS];
    for (size_t k = entry ? variation_texts(entry->use.variation, known) : 0; k--;) {
        if (strcasecmp(known[k].name, name) == 0) {
            entry->texts[k] = flame_plot_formula(flame_text(xform, attribute), &reader->xml.arena);
            return true;
        }
    }
    return false;
}

/* Returns whether the attribute is a known parameter of a known variation, and then takes it. */
static bool read_parameter(struct flame_reader *reader, const struct element *xform,
                           const char *attribute, flame_variations *list)
{
    char *name = respelt(reader, attribute);
    for (size_t cut = strlen(name); cut--;) {
        if (name[cut] != '_')
            continue;
        name[cut] = '\0';
        const struct variation *variation = find_variation(name).variation;
        /* JWildfire keeps a plug-in's spelling after the name: waves2_radial_w2r_null. */
        const char *kept = variation ? plugin_parameter(variation, name + cut + 1) : NULL,
                   *parameter = kept ? kept : name + cut + 1;
        if (variation && set_parameter(NULL, variation, parameter, 0))
            return set_parameter(find_owner(reader, list, name), variation, parameter,
                                 flame_number(reader, xform, attribute, 0));
        if (variation &&
            read_formula(reader, find_owner(reader, list, name), xform, attribute, parameter))
            return true;
        name[cut] = '_';
    }
    return false;
}

/* The longest attribute X for which the name is X_something: "julian" for "julian_power". */
static const struct attribute *find_stem(const struct element *xform, const char *name)
{
    const struct attribute *stem = NULL;
    for (size_t k = 0; k < xform->attribute_count; k++) {
        const char *other = xform->attributes[k].name;
        if (begins_with(name, other) && name[strlen(other)] == '_' &&
            (!stem || strlen(other) > strlen(stem->name)))
            stem = &xform->attributes[k];
    }
    return stem;
}

static bool has_parameters(const struct element *xform, const struct attribute *attribute)
{
    for (size_t k = 0; k < xform->attribute_count; k++)
        if (begins_with(xform->attributes[k].name, attribute->name) &&
            xform->attributes[k].name[strlen(attribute->name)] == '_')
            return true;
    return false;
}

static bool is_setting_of_xform(const struct element *xform, const char *name)
{
    return flame_is_undrawn(xform, name) ||
           is_among(name, WORDS("weight", "coefs", "post", "yzCoefs", "zxCoefs", "yzPost", "zxPost",
                                "color", "color_speed", "color_type", "symmetry", "var_color",
                                "opacity", "plotmode", "chaos", "var", "var1"));
}

/*
 * Sorts an attribute that nothing has read. A number is the weight of a variation that we lack,
 * unless it is a parameter of such a variation, or an unknown parameter of a known one (julian_new
 * beside julian). That last kind stays unread, and so is named in a warning.
 */
static void sort_out_unknown(struct flame_reader *reader, const struct element *xform,
                             struct attribute *attribute)
{
    const struct attribute *stem = find_stem(xform, attribute->name);
    const struct variation *owner =
        stem ? find_variation(respelt(reader, stem->name)).variation : NULL;
    const bool of_unknown = stem && !owner && !is_setting_of_xform(xform, stem->name);
    const bool of_known = owner && *owner->parameters && !has_parameters(xform, attribute);
    double weight = 0;
    if (of_known || (!of_unknown && !parse_number(attribute->value, &weight)))
        return;
    attribute->is_read = true;
    if (weight != 0)
        flame_note_unknown(reader, xform, attribute->name);
    else if (!of_unknown && flame_is_from(reader, DIALECT_JWILDFIRE))
        flame_note_ignored(reader,
                           arena_format(&reader->xml.arena, "%s (of weight 0)", attribute->name));
}

/* Apophysis flattens the xforms of an old file, unless they have one of these. */
static bool is_flattened_as_old(struct flame_reader *reader, const struct element *xform)
{
    const char *const *deep =
        WORDS("linear3D", "bubble", "cylinder", "hemisphere", "zblur", "blur3D", "ztranslate",
              "pre_ztranslate", "zcone", "pre_rotate_x", "pre_rotate_y", "post_rotate_x",
              "post_rotate_y", "julia3D", "julia3Dz", "curl3D_cz", "bwraps", "bwraps2", "crop",
              "pre_crop", "post_crop", "falloff2", "pre_falloff2", "post_falloff2");
    if (flame_setting(reader, "new_linear", 0) != 0 || flame_is_from(reader, DIALECT_FRACTORIUM) ||
        flame_is_from(reader, DIALECT_JWILDFIRE))
        return false;
    for (; *deep; deep++) {
        const char *text = xml_attribute(xform, *deep);
        double value = 0;
        if (text && parse_number(text, &value) && value != 0)
            return false;
    }
    return true;
}

/*
 * In JWildfire a pre_ variation works only before the sum, and a post_ one only from there on. It
 * alone runs those of weight 0.
 */
static bool has_effect(const struct flame_reader *reader, const struct flame_variation *entry)
{
    if (entry->weight == 0 &&
        !(flame_is_from(reader, DIALECT_JWILDFIRE) &&
          variation_acts_at_weight_0(entry->use, reader->rules, entry->values)))
        return false;
    return entry->use.named == STAGE_SUM ||
           (entry->use.named == STAGE_PRE) == (entry->use.stage == STAGE_PRE);
}

static void give_programs_defaults(const struct flame_reader *reader, struct flame_variation *entry)
{
    const char *name = entry->use.variation->name;
    if (strcmp(name, "elliptic") == 0 && flame_is_from(reader, DIALECT_JWILDFIRE) &&
        !entry->given[0])
        set_parameter(entry, entry->use.variation, "mode", 1);
    if (strcmp(name, "pre_blur") == 0 && reader->program->pre_blur_is_disc)
        set_parameter(entry, entry->use.variation, "disc", 1);
}

static void note_what_is_lacking(struct flame_reader *reader, const struct element *xform,
                                 const struct flame_variation *entry)
{
    const char *name = entry->use.variation->name;
    struct variation_text texts[MOST_VARIATION_TEXTS];
    for (size_t k = variation_texts(entry->use.variation, texts); k--;)
        if (!entry->texts[k])
            flame_note_unknown(reader, xform,
                               arena_format(&reader->xml.arena, "%s without its formulas", name));
    if (strcmp(name, "crackle") == 0 && entry->values[0] != 0 && entry->values[2] != 0)
        flame_note_ignored(
            reader, "crackle's own noise (the cells are of the same kind but lie elsewhere)");
}

/* A prepost_ variation is undone before the sum and done after it; with a negative priority, the
 * reverse. */
static void add_both_halves(flame_variations *list, struct flame_variation entry)
{
    const bool reversed = entry.use.stage == STAGE_PRE;
    for (int half = 0; half < 2; half++) {
        entry.use.stage = half ? STAGE_POST : STAGE_PRE;
        entry.use.named = half != reversed ? STAGE_POST : STAGE_PRE;
        APPEND(*list, entry);
    }
}

/* Frees the list, and returns the variations that have an effect, as a scene has them. */
static flame_variations settle(struct flame_reader *reader, const struct element *xform,
                               flame_variations list)
{
    flame_variations kept = {0};
    for (size_t k = 0; k < list.count; k++) {
        struct flame_variation entry = list.items[k];
        give_programs_defaults(reader, &entry);
        if (!has_effect(reader, &entry))
            continue;
        note_what_is_lacking(reader, xform, &entry);
        if (entry.use.named == STAGE_SUM && begins_with(entry.use.variation->name, "prepost_"))
            add_both_halves(&kept, entry);
        else
            APPEND(kept, entry);
    }
    free(list.items);
    return kept;
}

flame_variations flame_read_variations(struct flame_reader *reader, const struct element *xform)
{
    flame_variations list = {0};
    /* Except in JWildfire, flatten comes before the other post_ variations wherever it stands. */
    if (!flame_is_from(reader, DIALECT_JWILDFIRE))
        add_weight(&list, "flatten",
                   flame_number(reader, xform, "flatten", 0) != 0 ||
                       is_flattened_as_old(reader, xform));
    add_numbered(reader, xform, &list);
    add_named(reader, xform, &list);
    for (size_t k = 0; k < xform->attribute_count; k++) {
        struct attribute *attribute = &xform->attributes[k];
        if (attribute->is_read)
            continue;
        const bool of_plugin = read_plugin_parameter(reader, xform, attribute->name, &list),
                   of_named = read_parameter(reader, xform, attribute->name, &list);
        if (!of_plugin && !of_named && !flame_is_undrawn(xform, attribute->name))
            sort_out_unknown(reader, xform, attribute);
    }
    return settle(reader, xform, list);
}

static void write_variation(struct document *document, const struct flame_variation *entry,
                            struct node *list)
{
    struct variation_parameter parameters[MOST_VARIATION_PARAMETERS];
    const size_t count = variation_parameters(entry->use.variation, parameters);
    const char *key = arena_format(&document->arena, "%s%s%s", variation_prefix(entry->use),
                                   entry->use.variation->name, entry->copy);
    const bool moved = entry->use.stage != entry->use.named;
    /* No flame has an attribute for the one parameter of pre_blur. */
    const bool is_bare =
        !count || (strcmp(entry->use.variation->name, "pre_blur") == 0 && !entry->given[0]);
    if (is_bare && !moved) {
        node_add_number(document, list, key, entry->weight);
        return;
    }
    struct node *node = node_add(document, list, key, NODE_MAPPING);
    node_add_number(document, node, "w", entry->weight);
    for (size_t k = 0; k < count; k++)
        if (entry->given[k])
            node_add_number(document, node, parameters[k].name, entry->values[k]);
    struct variation_text texts[MOST_VARIATION_TEXTS];
    for (size_t k = 0; k < variation_texts(entry->use.variation, texts); k++)
        node_add_text(document, node, texts[k].name, entry->texts[k] ? entry->texts[k] : "0");
    if (moved)
        node_add_text(document, node, "stage", STAGE_NAMES[entry->use.stage]);
}

/*
 * A scene's map with no plain variation passes the point on unchanged. Apophysis, JWildfire and
 * flam3 send it to the origin, and so does Fractorium unless there is a pre_ variation. A file that
 * names no program follows flam3 only if flam3 knows all its variations.
 */
static bool sum_is_zero_if_empty(const struct flame_reader *reader, const flame_variations *list,
                                 const struct node *written)
{
    bool has_pre = false, beyond_flam3 = false;
    for (size_t k = 0; k < list->count; k++)
        has_pre = has_pre || list->items[k].use.stage == STAGE_PRE;
    for (const struct node *node = written->first; node; node = node->next)
        beyond_flam3 = beyond_flam3 || !is_among(node->key, WORDS("pre_blur", "flatten"));
    if (flame_is_from(reader, DIALECT_FRACTORIUM))
        return !has_pre;
    return !flame_is_from(reader, DIALECT_PLAIN) || !beyond_flam3;
}

void flame_write_variations(struct flame_reader *reader, const flame_variations *list,
                            bool in_space, struct node *map)
{
    struct node *written = node_add(reader->document, map, "variations", NODE_MAPPING);
    bool has_sum = false, writes_sum = false;
    for (size_t k = 0; k < list->count; k++) {
        const struct flame_variation *entry = &list->items[k];
        const bool dropped =
            !in_space && is_among(entry->use.variation->name,
                                  WORDS("flatten", "zblur", "ztranslate", "zscale", "zcone"));
        has_sum = has_sum || entry->use.stage == STAGE_SUM;
        writes_sum = writes_sum || (entry->use.stage == STAGE_SUM && !dropped);
        if (!dropped)
            write_variation(reader->document, entry, written);
    }
    if (!writes_sum && (has_sum || sum_is_zero_if_empty(reader, list, written)))
        node_add_number(reader->document, written,
                        node_find(written, "linear") ? "linear#sum" : "linear", 0);
}
