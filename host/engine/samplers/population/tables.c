#include "engine/samplers/population/tables.h"

#include <stdlib.h>
#include <string.h>

#include "base/alias.h"
#include "model/expr/single.h"

enum {
    PADDING = 64,
    MOST_OUTCOMES = 64,
    MOST_WITH_STRATA = 6, /* branches; each takes time at every step, and more than pay for it */
    LOCAL_ROWS = 24 /* for a population's branches and memory, in a GPU's 32 KB of local memory */
};

#define LEAST_CHANCE 0x1p-40
#define LEAST_SHARE 1e-6

/* Stored files' identities depend on these. CLAIM_OF_CAP turns a cap into a claim. */
#define CAP_AN_OUTCOME 4352.0
#define MOST_CAP 0x1p18

const char *guide_obstacle(const struct survey *survey)
{
    const struct driver *driver = &survey->scene->driver;
    if (driver_traits(driver)->is_fixed_sequence)
        return "its maps follow a fixed sequence";
    /* The weight would wander between the classes of states for good; see wander.h. */
    if (survey->states.closed_classes > 1)
        return driver_has_vertices(driver) ? "its graph has several parts that no other part feeds"
                                           : "its chain is reducible";
    return NULL;
}

/*
 * The share of a population's weight that each vertex of a graph gets. With the stationary law of
 * the reversed chain, the chances below add up to 1 at every vertex, and so the weight is kept.
 * A vertex that this law leaves out passes nothing back to the others, and gets a little.
 */
static const double *balanced_shares(const struct states *states, struct arena *arena)
{
    double *shares = ARENA_NEW(arena, double, states->count), least = 1;
    for (size_t v = 0; v < states->count; v++)
        least = states->visits[v] > LEAST_SHARE ? fmin(least, states->visits[v]) : least;
    for (size_t v = 0; v < states->count; v++)
        shares[v] = states->visits[v] > LEAST_SHARE ? states->visits[v] : least / 256;
    return shares;
}

/*
 * A population needs no point for each vertex of a graph. A walker at a vertex passes its weight
 * along every edge out of it, times the chance that the edge's end takes that edge, times the
 * ratio of the two vertices' shares. Each vertex then gets as much weight as it had, and its own
 * measure.
 */
static const struct scene *with_edges_forward(const struct scene *graph, const double *shares,
                                              struct arena *arena)
{
    const size_t vertices = graph->driver.state_count, edges = graph->map_count;
    struct scene *forward = ARENA_NEW(arena, struct scene, 1);
    double *odds = ARENA_NEW(arena, double, (vertices * edges));
    for (size_t m = 0; m < edges; m++) {
        const struct map *edge = &graph->maps[m];
        odds[edge->from * edges + m] =
            scene_odds(graph, edge->to)[m] * (shares[edge->to] / shares[edge->from]);
    }
    *forward = *graph;
    forward->driver =
        (struct driver){.kind = DRIVER_RECURRENT, .state_count = vertices, .odds = odds};
    return forward;
}

/*
 * A geometric hold is a chance of staying. If all holds are such, the chain is a Markov one, and
 * the guide can then choose between staying and leaving. Returns the scene itself if they are not.
 */
static const struct scene *without_holds(const struct scene *scene, struct arena *arena)
{
    const size_t count = scene->map_count;
    const struct hold *holds = scene->driver.holds;
    for (size_t s = 0; s < count; s++)
        if (holds[s].form != HOLD_GEOMETRIC && holds[s].law.mean != 1)
            return scene;
    struct scene *markov = ARENA_NEW(arena, struct scene, 1);
    double *odds = ARENA_NEW(arena, double, (count * count));
    for (size_t s = 0; s < count; s++) {
        const double stay = holds[s].form == HOLD_GEOMETRIC ? holds[s].stay : 0;
        for (size_t m = 0; m < count; m++)
            odds[s * count + m] = (1 - stay) * scene_odds(scene, s)[m] + (m == s ? stay : 0);
    }
    *markov = *scene;
    markov->driver = (struct driver){.kind = DRIVER_MARKOV, .state_count = count, .odds = odds};
    return markov;
}

static unsigned draws_of(const struct map *map)
{
    return map->is_affine ? 0 : map->program.uniforms;
}

/* How many different points a map makes of one point, up to MOST_OUTCOMES. */
static unsigned count_outcomes(const struct map *map)
{
    if (!draws_of(map))
        return MIN(MAX(map->members, 1), MOST_OUTCOMES);
    const double inputs[INPUT_COUNT] = {0.3141, 0.5772, 0.1618, 1};
    double seen[MOST_OUTCOMES], results[MOST_RESULTS];
    struct random random = {0};
    unsigned count = 0;
    for (unsigned trial = 0; trial < 2 * MOST_OUTCOMES && count < MOST_OUTCOMES; trial++) {
        program_run(&map->program, inputs, &random, results);
        const double place = results[0] + M_SQRT2 * results[1];
        unsigned k = 0;
        while (k < count && !(fabs(seen[k] - place) <= 1e-9 * fabs(place)))
            k++;
        seen[k] = place;
        count += k == count;
    }
    return MIN(count * MIN(MAX(map->members, 1), MOST_OUTCOMES), MOST_OUTCOMES);
}

/* Maps of one shape stand together, since a population's children come in the order of the
 * branches. */
static uint32_t *maps_by_shape(const struct tables *tables)
{
    const size_t count = tables->walked->map_count;
    uint32_t *maps = NEW(uint32_t, count), rank = 0;
    for (uint32_t shape = 0; shape < count; shape++)
        for (uint32_t m = shape; tables->shapes[shape] == shape && m < count; m++)
            if (tables->shapes[m] == shape)
                maps[rank++] = m;
    return maps;
}

/* Halves the strata of the maps that draw at random, in turn, while there are branches to spare. */
static void count_strata(const struct scene *scene, const unsigned *outcomes, size_t most_branches,
                         unsigned *bits)
{
    size_t branches = scene->map_count;
    for (unsigned round = 0; round < 4; round++) {
        for (size_t m = 0; m < scene->map_count; m++) {
            const size_t more = (size_t)1 << round;
            if (draws_of(&scene->maps[m]) && bits[m] == round && more < outcomes[m] &&
                branches + more <= most_branches) {
                bits[m]++;
                branches += more;
            }
        }
    }
}

/* The bits of a stratum's number are dealt to the map's first draws in turn. */
static void put_stratum(uint32_t *strata, unsigned draws, unsigned bits, uint32_t number)
{
    for (unsigned bit = 0; bit < bits; bit++) {
        const size_t draw = bit % CLAMP(draws, 1, STRATIFIED_DRAWS);
        uint32_t *stratum = &strata[draw * MOST_BRANCHES];
        *stratum |= (number >> bit & 1) << (31 - (*stratum & 31));
        ++*stratum;
    }
}

/* A claim beyond the branch's different outcomes would only make copies of one point. */
static void add_claim_caps(struct tables *tables, const unsigned *outcomes)
{
    const struct scene *scene = tables->walked;
    const double after_map = (double)MAX(scene->symmetry_count, 1) * count_outcomes(&scene->camera);
    const uint32_t caps = tables->setup.guiding.claim_caps = tables_add(tables, MOST_BRANCHES);
    for (size_t branch = 0; branch < tables->branch_count; branch++) {
        const double cap = fmin(CAP_AN_OUTCOME * outcomes[branch] * after_map, MOST_CAP);
        tables->words.items[caps + branch] = bits_of_float((float)cap);
    }
}

/* With few maps each has one or more branches. With many, or no table of odds, they share. */
static void add_branches(struct tables *tables, size_t most_with_strata)
{
    const struct scene *scene = tables->walked;
    struct guiding *guiding = &tables->setup.guiding;
    const size_t most = scene->driver.odds ? MIN(MOST_BRANCHES, LOCAL_ROWS - 4 - scene->memory) : 1;
    uint32_t *maps = maps_by_shape(tables), entries = 0;
    unsigned *bits = NEW(unsigned, scene->map_count), *outcomes = NEW(unsigned, scene->map_count),
             branch_outcomes[MOST_BRANCHES] = {0};
    for (size_t m = 0; m < scene->map_count; m++)
        outcomes[m] = count_outcomes(&scene->maps[m]);
    count_strata(scene, outcomes, MIN(most, most_with_strata), bits);
    tables->maps_a_branch = (unsigned)DIVIDE_UP(scene->map_count, most);
    guiding->branch_maps = tables_add(tables, tables->column_words + MOST_BRANCHES);
    guiding->strata = tables_add(tables, (size_t)STRATIFIED_DRAWS * MOST_BRANCHES);
    for (size_t rank = 0; rank < scene->map_count; rank++) {
        const uint32_t m = maps[rank], strata = 1U << bits[m];
        for (uint32_t stratum = 0; stratum < strata; stratum++) {
            const uint32_t branch = entries / tables->maps_a_branch;
            tables->words.items[guiding->branch_maps + entries++] = m;
            put_stratum(tables->words.items + guiding->strata + branch, draws_of(&scene->maps[m]),
                        bits[m], stratum);
            branch_outcomes[branch] +=
                outcomes[m] < MOST_OUTCOMES ? DIVIDE_UP(outcomes[m], strata) : MOST_OUTCOMES;
        }
    }
    tables->branch_count = DIVIDE_UP(entries, tables->maps_a_branch);
    tables->has_strata = entries > scene->map_count;
    add_claim_caps(tables, branch_outcomes);
    free(maps);
    free(bits);
    free(outcomes);
}

/* The share of its map's steps that a branch has. */
static double share_of_stratum(const struct tables *tables, size_t branch)
{
    double share = 1;
    for (size_t draw = 0; draw < STRATIFIED_DRAWS; draw++)
        share /=
            1U
            << (tables->words.items[tables->setup.guiding.strata + draw * MOST_BRANCHES + branch] &
                31);
    return share;
}

static uint32_t chance_bits(double chance)
{
    return bits_of_float(chance > 0 ? (float)fmax(chance, LEAST_CHANCE) : 0);
}

static void put_chances(struct tables *tables, size_t state, size_t branch)
{
    const struct scene *scene = tables->walked;
    const struct guiding *guiding = &tables->setup.guiding;
    const size_t first = branch * tables->maps_a_branch,
                 place = guide_chance_place(tables, branch, state);
    const size_t count =
        tables->has_strata ? 1 : MIN(tables->maps_a_branch, scene->map_count - first);
    const unsigned bits = bits_for(tables->maps_a_branch);
    uint32_t *words = tables->words.items;
    double *chances = NEW(double, count), sum = 0, held = 0;
    for (size_t k = 0; k < count; k++) {
        const uint32_t map = words[guiding->branch_maps + first + k];
        /* A driver with no table of odds has one branch, within which it chooses as always. */
        sum += chances[k] = scene->driver.odds ? scene_odds(scene, state)[map] : k == 0;
        held += map == state;
    }
    words[guiding->chances + place] = chance_bits(sum * share_of_stratum(tables, branch));
    words[guiding->held_chances + place] = chance_bits(held * share_of_stratum(tables, branch));
    alias_build(chances, count, bits,
                words + guiding->branch_choices +
                    ((state * tables->branch_count + branch) << bits));
    free(chances);
}

static void add_chances(struct tables *tables)
{
    const size_t states = tables->walked->driver.state_count, branches = tables->branch_count;
    struct guiding *guiding = &tables->setup.guiding;
    guiding->chances = tables_add(tables, guide_chance_place(tables, branches, 0));
    guiding->held_chances = tables_add(tables, guide_chance_place(tables, branches, 0));
    guiding->branch_choices =
        tables_add(tables, states * branches << bits_for(tables->maps_a_branch));
    for (size_t state = 0; state < states; state++)
        for (size_t branch = 0; branch < branches; branch++)
            put_chances(tables, state, branch);
}

static uint32_t factor_bits(double factor)
{
    return bits_of_float(factor < LEAST_CHANCE ? 0 : (float)factor);
}

/* A state that has more of the weight than of the picture gets lighter hits, to match. */
static void add_factors(struct tables *tables, const double *of_picture, const double *of_weight)
{
    const struct scene *scene = tables->walked;
    struct guiding *guiding = &tables->setup.guiding;
    guiding->hit_factors = tables_add(tables, tables->column_words);
    guiding->hidden_factors = tables_add(tables, tables->column_words);
    double total = 0;
    for (size_t s = 0; s < scene->driver.state_count; s++)
        total += of_weight[s];
    for (size_t m = 0; m < scene->map_count; m++) {
        const struct map *map = &scene->maps[m];
        const double ratio =
            of_weight == of_picture ? 1 : of_picture[map->to] * total / of_weight[map->to];
        tables->words.items[guiding->hit_factors + m] = factor_bits(map->opacity * ratio);
        tables->words.items[guiding->hidden_factors + m] = factor_bits((1 - map->opacity) * ratio);
    }
}

void guide_build_tables(struct tables *tables, const struct survey *survey,
                        struct lifetime lifetime, enum edition edition, struct arena *arena)
{
    struct survey walked = *survey;
    if (driver_has_vertices(&survey->scene->driver)) {
        if (edition != EDITION_FIRST)
            walked.states.share = balanced_shares(&survey->states, arena);
        walked.scene = with_edges_forward(survey->scene, walked.states.share, arena);
    } else if (survey->scene->driver.holds) {
        walked.scene = without_holds(survey->scene, arena);
    }
    tables_begin(tables, walked.scene, false, lifetime);
    tables_add_choices(tables);
    tables_finish(tables, &walked);
    add_branches(tables, edition == EDITION_PRESENT ? MOST_WITH_STRATA : MOST_BRANCHES);
    add_chances(tables);
    add_factors(tables, survey->states.share, walked.states.share);
    tables->setup.guiding.worths =
        tables_add(tables, guide_worth_bytes(tables) / sizeof(uint32_t) + PADDING);
}

double guide_factor(const struct tables *tables, size_t map)
{
    const struct guiding *guiding = &tables->setup.guiding;
    return (double)float_from_bits(tables->words.items[guiding->hit_factors + map]) +
           float_from_bits(tables->words.items[guiding->hidden_factors + map]);
}

void guide_load(struct tables *tables, const struct guide *guide)
{
    struct guiding *guiding = &tables->setup.guiding;
    memcpy(tables->words.items + guiding->worths, guide->bytes, guide_worth_bytes(tables));
    memcpy(guiding->scale, guide->scale, sizeof guide->scale);
    memcpy(guiding->shift, guide->shift, sizeof guide->shift);
    guiding->unit = guide->unit;
}
