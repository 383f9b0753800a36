#include "engine/samplers/population/population.h"

#include <stdlib.h>
#include <string.h>

#include "engine/plan/guide.h"
#include "model/expr/single.h"

enum { BATCH = 64 }; /* walkers that a program is run for at once */

struct population *population_make(const struct tables *tables)
{
    const struct scene *scene = tables->walked;
    struct population *population = NEW(struct population, 1);
    size_t most_nodes = MAX(scene->camera.program.node_count, 1);
    for (size_t m = 0; m < scene->map_count; m++)
        most_nodes = MAX(most_nodes, scene->maps[m].program.node_count);
    population->twin.tables = tables;
    population->values = NEW(float, (most_nodes * BATCH));
    return population;
}

void population_free(struct population *population)
{
    if (population)
        free(population->values);
    free(population);
}

/* Word 0 and 1 are the keys of the walkers' random numbers, and word 2 is the resampling's. */
static uint32_t word_of_population(const struct population *population, uint32_t which)
{
    const uint32_t *keys = population->keys.word;
    return twin_scramble(4 * population->twin.step + which, keys[which % 2 * 2],
                         keys[which % 2 * 2 + 1]);
}

static void set_step(struct population *population, uint32_t step)
{
    population->twin.step = step;
    for (uint32_t k = 0; k < 2; k++)
        population->twin.keys[k] = word_of_population(population, k);
}

static struct twin twin_of_slot(const struct population *population, uint32_t slot)
{
    struct twin twin = population->twin;
    twin.id_low = slot;
    twin.branch = population->branches[slot];
    return twin;
}

void population_start(struct population *population, uint64_t id)
{
    const struct philox_block counter = {{(uint32_t)id, (uint32_t)(id >> 32), 0, FOR_POPULATION}};
    population->keys = philox(counter, population->twin.tables->walked->seed);
    population->claim_scale = CLAIM_UNIT;
    population->walkers = population->generations[0];
    set_step(population, 0);
    for (uint32_t slot = 0; slot < POPULATION; slot++) {
        const struct twin twin = twin_of_slot(population, slot);
        twin_start(&twin, 0, &population->walkers[slot]);
        population->weights[slot] = 1;
    }
    population->twin.step = UINT32_MAX; /* so that the first step is step 0 */
}

/* The claim of each pair is at branch * POPULATION + slot. */
struct claims {
    uint32_t amounts[MOST_BRANCHES * POPULATION];
    uint32_t total, weight_sum;
};

static float chance_of_branch(const struct twin *twin, const struct twin_walker *walker,
                              uint32_t branch)
{
    const struct guiding *guiding = &twin->tables->setup.guiding;
    const uint32_t *chances =
        twin_table(twin, walker->hold_left ? guiding->held_chances : guiding->chances);
    return float_from_bits(chances[guide_chance_place(twin->tables, branch, walker->state)]);
}

WITH_FMA static void make_claims(const struct population *population, struct claims *claims)
{
    const struct tables *tables = population->twin.tables;
    const struct guiding *guiding = &tables->setup.guiding;
    const uint8_t *all_worths = (const uint8_t *)twin_table(&population->twin, guiding->worths);
    const uint32_t *caps = twin_table(&population->twin, guiding->claim_caps),
                   branches = tables->branch_count;
    uint32_t total = 0, weight_sum = 0;
    for (uint32_t slot = 0; slot < POPULATION; slot++) {
        const struct twin_walker *walker = &population->walkers[slot];
        const uint8_t *worths =
            all_worths + guide_cell(guiding->scale, guiding->shift, walker->particle.at) *
                             guide_cell_bytes(tables);
        const float scaled_weight = population->weights[slot] * population->claim_scale;
        weight_sum += (uint32_t)(population->weights[slot] * WEIGHT_SUM_UNIT + 0.5F);
        for (uint32_t branch = 0; branch < branches; branch++) {
            const float claim =
                fmaf(scaled_weight * chance_of_branch(&population->twin, walker, branch),
                     float_from_bits(WORTH_BITS((uint32_t)worths[branch])), 1);
            total += claims->amounts[branch * POPULATION + slot] =
                (uint32_t)MIN(claim, float_from_bits(caps[branch]));
        }
    }
    claims->total = total;
    claims->weight_sum = weight_sum;
}

static float divide(float a, float b)
{
    return single_operate(OP_DIVIDE, a, b, 0);
}

/*
 * Systematic resampling. The claims are laid end to end along a line, and POPULATION points are put
 * on it at equal spaces from a random offset. A pair gets a child for each point within its claim.
 */
WITH_FMA static void resample(struct population *population, const struct claims *claims)
{
    const struct twin_walker *parents = population->walkers;
    const float total = (float)claims->total, per_claim = divide(POPULATION, total);
    const float offset = ((float)(word_of_population(population, 2) >> 21) + 0.5F) * 0x1p-11F;
    const float shortfall =
        divide((float)POPULATION * WEIGHT_SUM_UNIT, (float)(claims->weight_sum + 1)) - 1;
    const float spacing = total * (1.0F / POPULATION) * fmaf(RELAXATION, shortfall, 1);
    const size_t kept_bytes = offsetof(struct twin_walker, memory) +
                              population->twin.tables->walked->memory * sizeof(float);
    float parent_weights[POPULATION];
    memcpy(parent_weights, population->weights, sizeof parent_weights);
    population->walkers = population->generations[parents == population->generations[0]];
    for (uint32_t slot = 0, pair = 0, reached = 0; slot < POPULATION; pair++) {
        reached += claims->amounts[pair];
        const uint32_t end = (uint32_t)fmaf((float)reached, per_claim, offset);
        for (; slot < end; slot++) {
            const float chance =
                chance_of_branch(&population->twin, &parents[pair % POPULATION], pair / POPULATION);
            const float weight = population->walks_plainly
                                     ? 1
                                     : parent_weights[pair % POPULATION] * chance *
                                           divide(spacing, (float)claims->amounts[pair]);
            memcpy(&population->walkers[slot], &parents[pair % POPULATION], kept_bytes);
            population->weights[slot] = CLAMP(weight, LEAST_WEIGHT, MOST_WEIGHT);
            population->parents[slot] = pair % POPULATION;
            population->branches[slot] = pair / POPULATION;
        }
    }
    const float scale = population->claim_scale * (per_claim * CLAIM_UNIT);
    population->claim_scale = CLAMP(scale, 0x1p-20F, 0x1p40F);
}

/* Neighbouring walkers that run the same program. */
struct batch {
    uint32_t first, count;
    const uint32_t *members; /* of all the population; NULL for the camera, which writes `seen` */
};

static float input_of(const struct twin_walker *walker, unsigned which, uint32_t member)
{
    if (which >= INPUT_MEMORY)
        return walker->memory[which - INPUT_MEMORY];
    return which < AXES           ? walker->particle.at[which]
           : which == INPUT_INDEX ? (float)member
           : which == INPUT_COLOR ? walker->particle.tint
                                  : 0;
}

static float uniform_of_slot(const struct population *population, uint32_t slot,
                             enum purpose purpose, unsigned which)
{
    const struct twin twin = twin_of_slot(population, slot);
    return single_uniform(twin_word(&twin, purpose + which / 4, which % 4));
}

static void evaluate_node(struct population *population, const struct expr_node *node,
                          struct batch batch, float *values)
{
    const float *all = population->values;
    if (node->op == OP_NUMBER) {
        const float number = to_float(node->number);
        for (uint32_t k = 0; k < batch.count; k++)
            values[k] = number;
    } else if (node->op == OP_INPUT) {
        for (uint32_t k = 0, slot = batch.first; k < batch.count; k++, slot++)
            values[k] = input_of(&population->walkers[slot], node->which,
                                 batch.members ? batch.members[slot] : 1);
    } else if (node->op == OP_UNIFORM) {
        for (uint32_t k = 0; k < batch.count; k++)
            values[k] = uniform_of_slot(population, batch.first + k,
                                        batch.members ? FOR_MAP : FOR_CAMERA, node->which);
    } else {
        const float *const arguments[] = {all + (size_t)node->argument[0] * BATCH,
                                          all + (size_t)node->argument[1] * BATCH,
                                          all + (size_t)node->argument[2] * BATCH};
        single_operate_all(node->op, arguments, DIVIDE_UP(batch.count, 8) * 8, values);
    }
}

static void run_batch(struct population *population, const struct program *program,
                      struct batch batch)
{
    for (size_t i = 1; i < program->node_count; i++)
        evaluate_node(population, &program->nodes[i], batch, population->values + i * BATCH);
    for (uint32_t k = 0, slot = batch.first; k < batch.count; k++, slot++) {
        struct twin_walker *walker = &population->walkers[slot];
        float results[RESULT_ADD + 1];
        for (unsigned r = 0; r <= RESULT_ADD; r++)
            results[r] = population->values[program->results[r] * BATCH + k];
        twin_take_results(results, batch.members ? &walker->particle : &population->seen[slot]);
        for (unsigned r = INPUT_MEMORY; r < program->result_count; r++)
            walker->memory[r - INPUT_MEMORY] = population->values[program->results[r] * BATCH + k];
    }
}

static void run_maps(struct population *population, const uint32_t *members)
{
    struct twin_walker *walkers = population->walkers;
    for (uint32_t first = 0, count = 0; first < POPULATION; first += count) {
        const struct map *map = &population->twin.tables->walked->maps[walkers[first].map];
        count = 1;
        if (map->is_affine) {
            twin_run_affine(&population->twin, &walkers[first]);
            continue;
        }
        while (count < BATCH && first + count < POPULATION &&
               walkers[first + count].map == walkers[first].map)
            count++;
        run_batch(population, &map->program, (struct batch){first, count, members});
    }
}

static void move_all(struct population *population)
{
    uint32_t members[POPULATION];
    struct twin twin = population->twin;
    for (twin.id_low = 0; twin.id_low < POPULATION; twin.id_low++) {
        twin.branch = population->branches[twin.id_low];
        members[twin.id_low] = twin_choose(&twin, &population->walkers[twin.id_low]);
    }
    run_maps(population, members);
    for (twin.id_low = 0; twin.id_low < POPULATION; twin.id_low++) {
        population->bad[twin.id_low] = !twin_finish_move(&twin, &population->walkers[twin.id_low]);
        population->seen[twin.id_low] = population->walkers[twin.id_low].particle;
    }
}

static void look_through_camera(struct population *population)
{
    const struct map *camera = &population->twin.tables->walked->camera;
    if (camera->is_affine)
        return;
    for (uint32_t first = 0; first < POPULATION; first += BATCH)
        run_batch(population, &camera->program, (struct batch){first, BATCH, NULL});
    for (uint32_t slot = 0; slot < POPULATION; slot++) {
        const float *at = population->seen[slot].at;
        population->bad[slot] = population->bad[slot] || !isfinite(at[0]) || !isfinite(at[1]);
    }
}

/* Each walker claims one child, by a branch that it draws as a plain walker would. */
static void make_plain_claims(const struct population *population, struct claims *claims)
{
    const uint32_t branches = population->twin.tables->branch_count;
    memset(claims->amounts, 0, branches * POPULATION * sizeof *claims->amounts);
    for (uint32_t slot = 0; slot < POPULATION; slot++) {
        float left = uniform_of_slot(population, slot, FOR_POPULATION, 0);
        uint32_t chosen = 0;
        for (uint32_t branch = 0; branch < branches && left > 0; branch++) {
            const float chance =
                chance_of_branch(&population->twin, &population->walkers[slot], branch);
            chosen = chance > 0 ? branch : chosen;
            left -= chance;
        }
        claims->amounts[chosen * POPULATION + slot] = CLAIM_UNIT;
    }
    claims->total = POPULATION * CLAIM_UNIT;
    claims->weight_sum = POPULATION * WEIGHT_SUM_UNIT;
}

void population_step(struct population *population)
{
    struct claims claims;
    set_step(population, population->twin.step + 1);
    if (population->walks_plainly)
        make_plain_claims(population, &claims);
    else
        make_claims(population, &claims);
    resample(population, &claims);
    move_all(population);
    look_through_camera(population);
}

float population_weight_times(const struct population *population, uint32_t slot, uint32_t factors)
{
    const uint32_t factor = twin_table(&population->twin, factors)[population->walkers[slot].map];
    return population->weights[slot] * float_from_bits(factor);
}

uint32_t population_in_units(const struct population *population, uint32_t slot, uint32_t factors)
{
    const float units = fmaf(population_weight_times(population, slot, factors),
                             population->twin.tables->setup.guiding.unit,
                             uniform_of_slot(population, slot, FOR_CHOICE, 1));
    return (uint32_t)MIN(units, MOST_HIT_WEIGHT);
}
