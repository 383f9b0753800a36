#include "model/theory/recursion.h"

#include <math.h>
#include <stdlib.h>

/*
 * Once a hold has contracted by this factor, further steps change nothing that a double can show.
 */
#define SETTLED 1e-17

struct builder {
    const struct scene *scene;
    const struct states *states;
    LIST(struct move) moves;
    LIST(struct move) roots;
    double *entry; /* [state][gate]: the chance that a point in the state goes through the gate */
    double *mass;
};

static bool has_map_states(const struct scene *scene)
{
    return driver_traits(&scene->driver)->states == STATES_ARE_MAPS;
}

/*
 * The probability of staying in a geometric hold, or else 0. Such a hold is memoryless, so it can
 * be treated as single steps, each of which may choose the same map again.
 */
static double staying(const struct scene *scene, size_t state)
{
    return scene->driver.holds ? scene->driver.holds[state].stay : 0;
}

static void find_entries(struct builder *builder)
{
    const struct scene *scene = builder->scene;
    const struct states *states = builder->states;
    const size_t count = states->count;
    double total = 0;
    for (size_t s = 0; s < count; s++) {
        const double stay = staying(scene, s);
        for (size_t g = 0; g < count; g++)
            builder->entry[s * count + g] =
                has_map_states(scene) ? (1 - stay) * scene_odds(scene, s)[g] + (g == s) * stay
                                      : g == s;
        builder->mass[s] = scene->driver.holds ? states->visits[s] / (1 - stay) : states->share[s];
        total += builder->mass[s];
    }
    for (size_t s = 0; s < count; s++)
        builder->mass[s] /= total;
}

static struct move move_of(const struct scene *scene, unsigned m)
{
    const struct map *map = &scene->maps[m];
    return (struct move){
        map->affine, map->tinting, has_map_states(scene) ? m : map->from, map->to, m, 0};
}

/* The probability that a point which has just entered the state of map `m` came by that map. */
static double backward_chance(const struct builder *builder, unsigned m)
{
    const struct scene *scene = builder->scene;
    const struct map *map = &scene->maps[m];
    if (builder->mass[map->to] == 0)
        return 0;
    if (has_map_states(scene))
        return 1;
    if (driver_has_vertices(&scene->driver))
        return scene_odds(scene, map->to)[m];
    return builder->mass[map->from] * scene_odds(scene, map->from)[m] / builder->mass[map->to];
}

static void add_step(struct builder *builder, unsigned m, double back)
{
    const struct scene *scene = builder->scene;
    for (size_t k = 0; k < scene->symmetry_count; k++) {
        struct move move = move_of(scene, m);
        move.affine = affine_compose(&scene->symmetries[k], &move.affine);
        move.chance = back / (double)scene->symmetry_count;
        APPEND(builder->moves, move);
        move.chance *= builder->states->share[move.state];
        APPEND(builder->roots, move);
    }
}

/*
 * Adds a move for each length that the hold can have, and a root for each step within it. Returns
 * false if the map has not contracted to nothing after LAW_SINGLES steps.
 */
static bool add_hold(struct builder *builder, unsigned m, const struct law *law)
{
    const struct map *map = &builder->scene->maps[m];
    const double share = builder->states->share[m] / law->mean;
    struct move move = move_of(builder->scene, m);
    double lasting = 1, steps_left = law->mean;
    for (size_t bin = 0; bin < LAW_SINGLES; bin++) {
        const bool last = bin + 1 == law->bins || affine_norm(&move.affine) < SETTLED;
        move.chance = last ? lasting : law->mass[bin];
        if (move.chance > 0)
            APPEND(builder->moves, move);
        move.chance = share * (last ? steps_left : lasting);
        if (move.chance > 0)
            APPEND(builder->roots, move);
        if (last)
            return true;
        steps_left -= lasting;
        lasting -= law->mass[bin];
        move.affine = affine_compose(&map->affine, &move.affine);
        move.tinting = tinting_compose(map->tinting, move.tinting);
    }
    return false;
}

static const char *add_map(struct builder *builder, unsigned m)
{
    const struct scene *scene = builder->scene;
    const struct hold *hold = scene->driver.holds ? &scene->driver.holds[m] : NULL;
    const double back = backward_chance(builder, m);
    if (back == 0)
        return NULL;
    if (!hold || hold->form == HOLD_GEOMETRIC || hold->law.bins == 1)
        add_step(builder, m, back);
    else if (scene->symmetry_count > 1)
        return "it has both holds and a symmetry";
    else if (!add_hold(builder, m, &hold->law))
        return "it holds a map that hardly contracts for thousands of steps";
    return builder->roots.count > MOST_MOVES ? "its holds or its symmetry make too many maps"
                                             : NULL;
}

static const char *add_moves(struct builder *builder, size_t *first_move)
{
    const struct scene *scene = builder->scene;
    const char *obstacle = NULL;
    for (size_t state = 0; state < builder->states->count; state++) {
        for (unsigned m = 0; m < scene->map_count && !obstacle; m++)
            obstacle = scene->maps[m].to == state ? add_map(builder, m) : NULL;
        first_move[state + 1] = builder->moves.count;
    }
    return obstacle;
}

/* Computes `before` from `entry`, by Bayes' rule. */
static double *reverse_entries(const struct builder *builder, struct arena *arena)
{
    const size_t count = builder->states->count;
    double *before = ARENA_NEW(arena, double, (count * count));
    for (size_t g = 0; g < count; g++) {
        double *row = &before[g * count], total = 0;
        for (size_t s = 0; s < count; s++)
            total += row[s] = builder->mass[s] * builder->entry[s * count + g];
        for (size_t s = 0; total > 0 && s < count; s++)
            row[s] /= total;
    }
    return before;
}

static double walked_odds(const struct builder *builder, size_t state, const struct move *move)
{
    const struct scene *scene = builder->scene;
    if (has_map_states(scene))
        return builder->entry[state * builder->states->count + move->gate] * move->chance;
    return scene_odds(scene, state)[move->map] / (double)scene->symmetry_count;
}

static struct scene walked_system(const struct builder *builder, struct arena *arena)
{
    const size_t count = builder->moves.count, states = builder->states->count;
    struct scene walked = *builder->scene;
    double *odds = ARENA_NEW(arena, double, (states * count));
    walked.arena = (struct arena){0};
    walked.maps = ARENA_NEW(arena, struct map, count);
    walked.map_count = count;
    walked.symmetry_count = 1;
    for (size_t m = 0; m < count; m++) {
        const struct move *move = &builder->moves.items[m];
        walked.maps[m] = (struct map){.is_affine = true,
                                      .affine = move->affine,
                                      .tinting = move->tinting,
                                      .from = move->gate,
                                      .to = move->state,
                                      .opacity = 1,
                                      .members = 1,
                                      .first_letter = (uint32_t)m + 1};
        for (size_t state = 0; state < states; state++)
            odds[state * count + m] = walked_odds(builder, state, move);
    }
    const enum driver_kind kind = walked.driver.kind;
    walked.driver = (struct driver){.kind = has_map_states(&walked) ? DRIVER_RECURRENT : kind,
                                    .state_count = states,
                                    .odds = odds};
    return walked;
}

static const char *find_obstacle(const struct scene *scene)
{
    if (!scene->driver.odds)
        return "its driver is no chain on finitely many states";
    for (size_t m = 0; m < scene->map_count; m++)
        if (!scene->maps[m].is_affine || scene->maps[m].members > 1)
            return "its maps are not a finite list of affine ones";
    return NULL;
}

const char *recursion_build(struct recursion *recursion, const struct scene *scene,
                            const struct states *states, struct arena *arena)
{
    const char *obstacle = find_obstacle(scene);
    if (obstacle)
        return obstacle;
    const size_t count = states->count;
    struct builder builder = {scene, states, .entry = ARENA_NEW(arena, double, (count * count)),
                              .mass = ARENA_NEW(arena, double, count)};
    size_t *first_move = ARENA_NEW(arena, size_t, count + 1);
    find_entries(&builder);
    obstacle = add_moves(&builder, first_move);
    *recursion = (struct recursion){
        .dimension = scene->dimension,
        .count = count,
        .before = reverse_entries(&builder, arena),
        .mass = builder.mass,
        .moves = arena_adopt(arena, builder.moves.items),
        .first_move = first_move,
        .roots = arena_adopt(arena, builder.roots.items),
        .root_count = builder.roots.count,
    };
    if (!obstacle)
        recursion->walked = walked_system(&builder, arena);
    return obstacle;
}

double recursion_contractivity(const struct recursion *recursion)
{
    double largest = 0;
    for (size_t m = 0; m < recursion->first_move[recursion->count]; m++)
        largest = fmax(largest, affine_norm(&recursion->moves[m].affine));
    return largest;
}

double gate_acceptance(const struct recursion *recursion, size_t gate, double *chances)
{
    double largest = 0;
    for (size_t s = 0; s < recursion->count; s++) {
        chances[s] =
            recursion->mass[s] > 0 ? recursion_before(recursion, gate, s) / recursion->mass[s] : 0;
        largest = fmax(largest, chances[s]);
    }
    for (size_t s = 0; largest > 0 && s < recursion->count; s++)
        chances[s] /= largest;
    return largest > 0 ? 1 / largest : 0;
}
