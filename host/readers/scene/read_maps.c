/* The list of maps, with their families. */
#include <math.h>
#include <string.h>

#include "readers/scene/paint.h"
#include "readers/scene/revival.h"

/*
 * Under independent choice, a family up to this size is written out as separate maps, so that
 * focused sampling and the theory apply to it.
 */
enum { LARGEST_WRITTEN_OUT = 256 };

/* A map that is being read. */
struct entry {
    const struct node *node;
    size_t number, of; /* among the entries */
    uint32_t members;
    uint32_t member; /* from 1, if the family is written out; else 0 */
};

static uint32_t read_members(struct reader *reader, const struct node *map)
{
    const struct node *count = node_find(map, "count");
    if (count && (!strcasecmp(count->text, "inf") || !strcasecmp(count->text, ".inf") ||
                  !strcasecmp(count->text, "infinity")))
        return LAW_LAST;
    if (!count && node_find(map, "weight"))
        reject(reader, map,
               "'weight' is for the members of a family, which needs a 'count'; a single map takes "
               "'p'");
    return read_whole(reader, count, 1, 1, 1 << 24);
}

static bool is_written_out(const struct reader *reader, const struct node *map, uint32_t members)
{
    return reader->scene->driver.kind == DRIVER_INDEPENDENT && node_find(map, "count") &&
           members <= LARGEST_WRITTEN_OUT;
}

/* Binds the index and the random variables. Returns a place in [0, 1] within the family. */
static expr_ref bind_family(struct reader *reader, struct formula *formula,
                            const struct entry *entry)
{
    struct expr_graph *graph = &formula->graph;
    expr_ref place =
        expr_number(graph, entry->member ? (entry->member - 0.5) / entry->members : 0.5);
    if (entry->member) {
        expr_bind_real(&formula->scope, "i", expr_number(graph, entry->member));
    } else if (node_find(entry->node, "count")) {
        const expr_ref index = expr_input(graph, INPUT_INDEX);
        const expr_ref turns = expr_multiply(graph, index, expr_number(graph, (sqrt(5) - 1) / 2));
        place =
            expr_subtract(graph, turns, expr_apply(graph, OP_FLOOR, turns, EXPR_ZERO, EXPR_ZERO));
        expr_bind_real(&formula->scope, "i", index);
    }
    const struct node *random = node_find(entry->node, "random");
    if (random && random->kind != NODE_MAPPING)
        reject(reader, random, "'random' gives each variable its range, like {t: [0, 2*pi]}");
    for (const struct node *range = random ? random->first : NULL;
         range && expect_list(reader, range, "a range", 2); range = range->next) {
        const expr_ref low = formula_read_real(formula, reader, range->first);
        const expr_ref span =
            expr_subtract(graph, formula_read_real(formula, reader, range->last), low);
        const expr_ref draw = expr_uniform(graph);
        expr_bind_real(&formula->scope, range->key,
                       expr_add(graph, low, expr_multiply(graph, span, draw)));
        place = range == random->first ? draw : place;
    }
    return place;
}

/*
 * By default the colour contracts at the same rate as the map, so that the picture is shaded alike
 * at every scale.
 */
static double natural_color_speed(const struct formula *formula, const struct step *step)
{
    struct affine affine;
    const double ratio = step_moves_affinely(formula, step, &affine) ? affine_norm(&affine) : 0.5;
    return ratio < 1 ? CLAMP(1 - ratio, 0.1, 0.9) : 0.5;
}

static void read_map(struct reader *reader, const struct entry *entry, struct map *map)
{
    struct scene *scene = reader->scene;
    struct formula formula;
    struct expr_graph *graph = &formula.graph;
    formula_begin(&formula, reader);
    const expr_ref within = bind_family(reader, &formula, entry);
    struct step step = step_read_motion(reader, &formula, entry->node, NULL);
    const unsigned dimension = step.dimension;
    if (scene->dimension && dimension != scene->dimension)
        reject(reader, entry->node,
               "this map has dimension %u, and those before it have dimension %u", dimension,
               scene->dimension);
    scene->dimension = dimension;

    struct color own;
    const struct node *color = node_find(entry->node, "color");
    const expr_ref offset =
        color && color_parse(color->text, &own) ? expr_number(graph, 0.5) : within;
    const expr_ref along = expr_add(graph, expr_number(graph, (double)entry->number), offset);
    const expr_ref place = expr_multiply(graph, along, expr_number(graph, 1.0 / (double)entry->of));
    step_read_color(reader, &formula, &step, place, natural_color_speed(&formula, &step));
    paint_follow_map(reader, &formula, &step, NULL);
    revival_follow_map(reader, &formula, &step);
    step_finish(reader, &formula, &step, map);

    map->name =
        arena_format(reader->arena, "%s", read_text(reader, node_find(entry->node, "name"), ""));
    map->label = (unsigned)entry->number;
    map->opacity = read_between(reader, node_find(entry->node, "opacity"), 1, 0, 1);
    map->members = entry->member ? 1 : entry->members;
    map->first_letter =
        map == scene->maps
            ? 1
            : map[-1].first_letter + (map[-1].members == LAW_LAST ? 1 : map[-1].members);
    if (map->first_letter > 1 << 30)
        reject(reader, entry->node, "the families have more than 2^30 members in all");
}

static size_t count_maps(struct reader *reader, const struct node *list)
{
    size_t count = 0;
    for (const struct node *node = list->first; node && !reader->failed; node = node->next) {
        expect_keys(reader, node, "a map",
                    WORDS(STEP_KEYS, "adjust", "p", "from", "to", "count", "weight", "random"));
        const uint32_t members = read_members(reader, node);
        count += is_written_out(reader, node, members) ? members : 1;
    }
    if (count > MOST_MAPS)
        reject(reader, list, "there are %zu maps, and the limit is %d", count, MOST_MAPS);
    return count;
}

void read_maps(struct reader *reader, const struct node *root)
{
    struct scene *scene = reader->scene;
    const struct node *list = require(reader, root, "maps", "a scene");
    const size_t count = expect_list(reader, list, "maps", 0) ? count_maps(reader, list) : 0;
    reader->variation_rules = (struct variation_rules){
        .dialect = read_choice(reader, node_find(root, "dialect"), DIALECT_PLAIN, DIALECT_NAMES),
        .preserve_depth = read_flag(reader, node_find(root, "preserve_depth"), false)};
    paint_read(reader, root);
    revival_read(reader, node_find(root, "walk"));
    if (reader->failed)
        return;
    scene->maps = ARENA_NEW(reader->arena, struct map, count);
    scene->labels = ARENA_NEW(reader->arena, const char *, 2 * count);
    reader->map_nodes = ARENA_NEW(reader->arena, const struct node *, count);
    for (const struct node *node = list->first; node && !reader->failed; node = node->next) {
        struct entry entry = {node, scene->label_count, list->count, read_members(reader, node), 0};
        const bool written_out = is_written_out(reader, node, entry.members);
        do {
            entry.member += written_out;
            reader->map_nodes[scene->map_count] = node;
            read_map(reader, &entry, &scene->maps[scene->map_count++]);
        } while (written_out && entry.member < entry.members);
        scene->labels[scene->label_count++] = scene->maps[scene->map_count - 1].name;
    }
}
