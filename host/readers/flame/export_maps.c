/* A scene's maps and final maps, as xforms. */
#include <math.h>
#include <string.h>

#include "readers/flame/exporter.h"
#include "readers/flame/variations.h"

/* A row has a number for each coordinate, and then the shift. */
static struct affine matrix_of(struct exporter *exporter, const struct node *rows)
{
    struct affine affine = affine_identity(AXES);
    int i = 0;
    for (const struct node *row = rows ? rows->first : NULL; row && i < AXES;
         row = row->next, i++) {
        int j = 0;
        for (const struct node *item = row->first; item && j <= SHIFT; item = item->next, j++)
            affine.m[i][item->next ? j : SHIFT] = export_value(exporter, item, 0);
    }
    return affine;
}

/* A flame lists a matrix by columns. */
static void export_matrix(struct exporter *exporter, const char *name, const struct affine *affine)
{
    const double(*m)[AXES + 1] = affine->m;
    const bool leaves_depth = m[0][2] == 0 && m[1][2] == 0 && m[2][0] == 0 && m[2][1] == 0 &&
                              m[2][2] == 1 && m[2][SHIFT] == 0;
    if (exporter->scene->dimension == AXES && !leaves_depth)
        flame_note(&exporter->unfit, "a matrix that moves or uses the depth");
    export_numbers(exporter, name,
                   (double[]){m[0][0], m[1][0], m[0][1], m[1][1], m[0][SHIFT], m[1][SHIFT]}, 6);
}

static void export_formula(struct exporter *exporter, const char *name, const char *formula)
{
    if (strpbrk(formula, "^;"))
        flame_note(&exporter->unfit, "a plot's formula with ^ or definitions");
    text_printf(exporter->xml, " %s=\"", name);
    for (; *formula; formula++)
        text_printf(exporter->xml, "%02X", (unsigned char)*formula);
    text_add(exporter->xml, "\"");
}

/* Not every program knows these, so they are written only if they are given. */
static bool is_optional(const struct exporter *exporter, const char *full_name)
{
    if (strcmp(full_name, "elliptic_mode") == 0)
        return !exports_for(exporter, DIALECT_JWILDFIRE);
    return is_among(full_name, WORDS("log_base", "waves2_scalez", "waves2_freqz", "splits_lshear",
                                     "splits_rshear", "splits_ushear", "splits_dshear"));
}

/* Those that the scene leaves out are written too, since programs differ in their defaults. */
static void export_parameters(struct exporter *exporter, const struct node *node, const char *name,
                              const struct variation *variation, struct arena *arena)
{
    struct variation_parameter parameters[MOST_VARIATION_PARAMETERS];
    struct variation_text texts[MOST_VARIATION_TEXTS];
    for (size_t k = 0, count = variation_parameters(variation, parameters); k < count; k++) {
        const struct node *given = node_find(node, parameters[k].name);
        const char *full_name = arena_format(arena, "%s_%s", variation->name, parameters[k].name);
        const double value = export_value(exporter, given, parameters[k].usual);
        if (strcmp(full_name, "pre_blur_disc") == 0) {
            if ((value != 0) != exporter->program->pre_blur_is_disc)
                flame_note(&exporter->unfit, "another program's pre_blur");
        } else if (given || !is_optional(exporter, full_name)) {
            export_number(
                exporter,
                arena_format(arena, "%s_%s", name, flame_parameter_spelling(parameters[k].name)),
                value);
        }
    }
    for (size_t k = 0, count = variation_texts(variation, texts); k < count; k++) {
        const struct node *given = node_find(node, texts[k].name);
        export_formula(exporter, arena_format(arena, "%s_%s", name, texts[k].name),
                       given ? given->text : texts[k].usual);
    }
}

/* Returns whether it is a term of the sum. */
static bool export_variation(struct exporter *exporter, const struct node *node, unsigned copies)
{
    struct arena arena = {0};
    const struct variation_use use = variation_use_of(node->key);
    const struct node *stage = node_find(node, "stage");
    const bool for_jwildfire = exports_for(exporter, DIALECT_JWILDFIRE),
               is_pair = strncmp(use.variation->name, "prepost_", strlen("prepost_")) == 0;
    const char *name = flame_variation_spelling(
        exporter->program,
        arena_format(&arena, "%s%s", variation_prefix(use), use.variation->name));
    if (use.variation - VARIATIONS >= FLAM3_VARIATIONS || *variation_prefix(use))
        flame_note(&exporter->foreign, name);
    if (is_pair)
        flame_note(&exporter->unfit, "half of a prepost_ variation");
    if (!for_jwildfire && (stage || copies))
        flame_note(&exporter->unfit, stage ? "a variation's stage" : "a variation used twice");
    if (copies)
        name = arena_format(&arena, "%s#%u#", name, copies);
    export_number(
        exporter, name,
        export_value(exporter, node->kind == NODE_SCALAR ? node : node_find(node, "w"), 1));
    export_parameters(exporter, node, name, use.variation, &arena);
    const bool in_sum = stage ? is_among(stage->text, WORDS("sum")) : use.named == STAGE_SUM;
    if (stage)
        export_number(exporter, arena_format(&arena, "%s_fx_priority", name),
                      in_sum                                ? 0
                      : is_among(stage->text, WORDS("pre")) ? -1
                                                            : 1);
    arena_free(&arena);
    return in_sum;
}

static unsigned earlier_uses(const struct node *list, const struct node *node)
{
    const struct variation_use use = variation_use_of(node->key);
    unsigned count = 0;
    for (const struct node *other = list->first; other != node; other = other->next) {
        const struct variation_use earlier = variation_use_of(other->key);
        count += earlier.variation == use.variation && earlier.named == use.named;
    }
    return count;
}

/* A map with no plain variation passes its point on, for which an xform needs `linear`. */
static void export_variations(struct exporter *exporter, const struct node *list)
{
    bool has_sum = false;
    for (const struct node *node = list ? list->first : NULL; node; node = node->next)
        has_sum = export_variation(exporter, node, earlier_uses(list, node)) || has_sum;
    if (!has_sum)
        export_number(exporter, exports_for(exporter, DIALECT_JWILDFIRE) ? "linear3D" : "linear",
                      1);
}

/* `last` may be NULL. */
static void export_motion(struct exporter *exporter, const struct node *map,
                          const struct affine *last)
{
    static const char *const UNFIT[][2] = {{"projective", "a projective map"},
                                           {"formula", "a map given by a formula"},
                                           {"complex", "a map given by a formula"},
                                           {"random", "a map with random variables"},
                                           {"color_range", "layers"},
                                           {"paint", "paint"},
                                           {"adjust", "adjust"}};
    for (size_t k = 0; k < COUNT_OF(UNFIT); k++)
        if (node_find(map, UNFIT[k][0]))
            flame_note(&exporter->unfit, UNFIT[k][1]);
    const struct affine coefs = matrix_of(exporter, node_find(map, "affine")),
                        own = matrix_of(exporter, node_find(map, "post")),
                        post = last ? affine_compose(last, &own) : own;
    export_variations(exporter, node_find(map, "variations"));
    export_matrix(exporter, "coefs", &coefs);
    if (last || node_find(map, "post"))
        export_matrix(exporter, "post", &post);
    if (node_find(map, "direct_color") && !exports_for(exporter, DIALECT_JWILDFIRE))
        export_number(exporter, "var_color",
                      export_value(exporter, node_find(map, "direct_color"), 1));
}

/* Every program reads `symmetry`, and not all read `color_speed`. */
static void export_color(struct exporter *exporter, double color, double speed)
{
    export_number(exporter, "color", color);
    export_number(exporter, "symmetry", 1 - 2 * speed);
}

static void export_color_of_node(struct exporter *exporter, const struct node *map, double speed)
{
    export_color(exporter, export_value(exporter, node_find(map, "color"), 0.5),
                 export_value(exporter, node_find(map, "color_speed"), speed));
}

static void export_color_of_map(struct exporter *exporter, const struct map *map,
                                const struct node *node)
{
    const struct expr_node *keep = &map->program.nodes[map->program.results[RESULT_KEEP]],
                           *add = &map->program.nodes[map->program.results[RESULT_ADD]];
    if (keep->op != OP_NUMBER || add->op != OP_NUMBER)
        export_color_of_node(exporter, node, 0.5);
    else
        export_color(exporter, keep->number == 1 ? 0 : add->number / (1 - keep->number),
                     1 - keep->number);
}

/* In a chain each map has the weight 1, and its xaos are the chances of the next. */
static void export_chances(struct exporter *exporter, size_t m)
{
    const struct scene *scene = exporter->scene;
    const struct map *map = &scene->maps[m];
    const bool chained = scene->driver.state_count > 1;
    const double share = (round(255 * map->opacity) + 0.5) / 255;
    export_number(exporter, "weight", chained ? 1 : scene_odds(scene, 0)[m]);
    if (chained)
        export_numbers(exporter, "chaos", scene_odds(scene, map->to), scene->map_count);
    export_number(exporter, "opacity",
                  exporter->program->dims_by_opacity && map->opacity > 0 && map->opacity < 1
                      ? fmin(pow(share, 1 / log2(10)), 1)
                      : map->opacity);
}

void export_maps(struct exporter *exporter)
{
    const struct scene *scene = exporter->scene;
    const struct node *list = node_find(exporter->document->root, "maps"), *node = list->first;
    if (scene->driver.kind != DRIVER_INDEPENDENT && scene->driver.kind != DRIVER_MARKOV) {
        text_printf(&exporter->unfit, "%sthe driver %s", exporter->unfit.length ? ", " : "",
                    DRIVER_NAMES[scene->driver.kind]);
        return;
    }
    for (size_t m = 0; m < scene->map_count; m++, node = node ? node->next : NULL) {
        const struct map *map = &scene->maps[m];
        const bool has_own_node = list->count == scene->map_count;
        if (map->members != 1 || !(has_own_node || map->is_affine)) {
            flame_note(&exporter->unfit, "a family of maps");
            continue;
        }
        text_add(exporter->xml, "  <xform");
        export_chances(exporter, m);
        export_color_of_map(exporter, map, node);
        if (map->is_affine && !(has_own_node && node_find(node, "variations"))) {
            export_variations(exporter, NULL);
            export_matrix(exporter, "coefs", &map->affine);
        } else {
            export_motion(exporter, node, NULL);
        }
        text_add(exporter->xml, "/>\n");
    }
}

/* `map` is NULL for a final that is only `last`. */
static void export_final(struct exporter *exporter, const struct node *map,
                         const struct affine *last)
{
    const double opacity = export_value(exporter, node_find(map, "opacity"), 1);
    text_add(exporter->xml, "  <finalxform");
    export_color_of_node(exporter, map, node_find(map, "color") ? 0.5 : 0);
    if (exports_for(exporter, DIALECT_JWILDFIRE))
        export_text(exporter, "color_type",
                    export_value(exporter, node_find(map, "direct_color"), 1) == 0 ? "NONE"
                                                                                   : "DIFFUSION");
    export_motion(exporter, map, last);
    if (opacity < 1 && (last || !exporter->program->fades_final))
        flame_note(last ? &exporter->unfit : &exporter->dropped, "a final map's opacity");
    else if (opacity < 1)
        export_number(exporter, "opacity", opacity);
    text_add(exporter->xml, "/>\n");
}

void export_finals(struct exporter *exporter, const struct affine *last)
{
    const struct node *finals = node_find(exporter->document->root, "final");
    if (!finals || finals->kind != NODE_LIST || !finals->count) {
        if (finals || last)
            export_final(exporter, finals, last);
        return;
    }
    if (finals->count > 1 && !exports_for(exporter, DIALECT_JWILDFIRE))
        flame_note(&exporter->unfit, "several final maps");
    for (const struct node *map = finals->first; map; map = map->next)
        export_final(exporter, map, map->next ? NULL : last);
}
