#include "engine/samplers/population/population.h"

#include <stdlib.h>
#include <string.h>

#include "base/alias.h"
#include "engine/samplers/population/tables.h"

/* As in kernels/samplers/population/scramble.cl. */
static uint32_t scramble(uint32_t counter, uint32_t first_key, uint32_t second_key)
{
    uint32_t word = counter * 0x9E3779B9U + first_key;
    word = (word ^ word >> 16) * 0x21F0AAADU;
    word = ((word ^ word >> 15) + second_key) * 0x735A2D97U;
    return word ^ word >> 15;
}

IN_VECTORS static void draw(const struct walkers *walkers, struct subset subset, uint32_t index,
                            uint32_t purpose, struct blocks *restrict blocks)
{
    const struct population *population = (const struct population *)walkers;
    const uint32_t *keys = population->step_keys,
                   *strata = walkers_table(walkers, walkers->tables->setup.guiding.strata);
    (void)index;
    for (uint32_t w = 0; w < BLOCK_WORDS; w++)
        for (size_t k = 0; k < subset.count; k++)
            blocks->word[w][k] =
                scramble((4 * purpose + w) * POPULATION + subset.numbers[k], keys[0], keys[1]);
    for (uint32_t w = 0; purpose == FOR_MAP && w < STRATIFIED_DRAWS; w++)
        for (size_t k = 0; k < subset.count; k++)
            blocks->word[w][k] =
                IN_STRATUM(subset.numbers[k] * LATTICE_STEP(w) + keys[w],
                           strata[w * MOST_BRANCHES + population->branches[subset.numbers[k]]]);
}

/* Resampling has chosen the branch. That settles the map, unless the branch has several. */
static void choose_in_branch(struct walkers *walkers, uint32_t *maps)
{
    const uint32_t *branches = ((const struct population *)walkers)->branches;
    const struct tables *tables = walkers->tables;
    const struct guiding *guiding = &tables->setup.guiding;
    const unsigned bits = bits_for(tables->maps_a_branch);
    const uint32_t *words = walkers_words(walkers, FOR_CHOICE);
    for (uint32_t slot = 0; slot < POPULATION; slot++) {
        const uint32_t row = walkers->state[slot] * tables->branch_count + branches[slot];
        uint32_t rank = branches[slot] * tables->maps_a_branch;
        if (tables->maps_a_branch > 1)
            rank += alias_pick(walkers_table(walkers, guiding->branch_choices + (row << bits)),
                               bits, words[slot]);
        maps[slot] = walkers_table(walkers, guiding->branch_maps)[rank];
    }
}

struct population *population_make(const struct tables *tables)
{
    static const struct walker_rules RULES = {draw, 1, choose_in_branch};
    struct population *population = NEW(struct population, 1);
    walkers_open(&population->walkers, tables, &RULES);
    return population;
}

void population_free(struct population *population)
{
    if (population)
        walkers_close(&population->walkers);
    free(population);
}

/* Word 0 and 1 are the keys of the walkers' random numbers, and word 2 is the resampling's. */
static uint32_t word_of_population(const struct population *population, uint32_t which)
{
    const uint32_t *keys = population->keys.word;
    return scramble(4 * population->walkers.step + which, keys[which % 2 * 2],
                    keys[which % 2 * 2 + 1]);
}

static void set_step(struct population *population, uint32_t step)
{
    population->walkers.step = step;
    for (uint32_t k = 0; k < 2; k++)
        population->step_keys[k] = word_of_population(population, k);
}

void population_start(struct population *population, uint64_t id)
{
    const struct philox_block counter = {{(uint32_t)id, (uint32_t)(id >> 32), 0, FOR_POPULATION}};
    population->keys = philox(counter, population->walkers.tables->walked->seed);
    population->claim_scale = CLAIM_UNIT;
    set_step(population, 0);
    walkers_start(&population->walkers, POPULATION, 0);
    for (uint32_t slot = 0; slot < POPULATION; slot++)
        population->weights[slot] = 1;
    population->walkers.step = UINT32_MAX; /* so that the first step is step 0 */
}

/* The claim of each pair is at branch * POPULATION + slot. */
struct claims {
    uint32_t amounts[MOST_BRANCHES * POPULATION];
    uint32_t total, weight_sum;
};

static float chance_of_branch(const struct walkers *walkers, uint32_t slot, uint32_t branch)
{
    const struct guiding *guiding = &walkers->tables->setup.guiding;
    const uint32_t *chances =
        walkers_table(walkers, walkers->hold_left[slot] ? guiding->held_chances : guiding->chances);
    return float_from_bits(
        chances[guide_chance_place(walkers->tables, branch, walkers->state[slot])]);
}

IN_VECTORS static void make_claims(const struct population *population, struct claims *claims)
{
    const struct tables *tables = population->walkers.tables;
    const struct guiding *guiding = &tables->setup.guiding;
    const uint8_t *all_worths =
        (const uint8_t *)walkers_table(&population->walkers, guiding->worths);
    const uint32_t *caps = walkers_table(&population->walkers, guiding->claim_caps),
                   branches = tables->branch_count;
    uint32_t total = 0, weight_sum = 0;
    for (uint32_t slot = 0; slot < POPULATION; slot++) {
        const struct particles *particles = &population->walkers.particles;
        const uint8_t *worths =
            all_worths + guide_cell(guiding->scale, guiding->shift, particles->at[0][slot],
                                    particles->at[1][slot]) *
                             guide_cell_bytes(tables);
        const float scaled_weight = population->weights[slot] * population->claim_scale;
        weight_sum += (uint32_t)(population->weights[slot] * WEIGHT_SUM_UNIT + 0.5F);
        for (uint32_t branch = 0; branch < branches; branch++) {
            const float claim =
                fmaf(scaled_weight * chance_of_branch(&population->walkers, slot, branch),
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
IN_VECTORS static void resample(struct population *population, const struct claims *claims)
{
    const float total = (float)claims->total, per_claim = divide(POPULATION, total);
    const float offset = ((float)(word_of_population(population, 2) >> 21) + 0.5F) * 0x1p-11F;
    const float shortfall =
        divide((float)POPULATION * WEIGHT_SUM_UNIT, (float)(claims->weight_sum + 1)) - 1;
    const float spacing = total * (1.0F / POPULATION) * fmaf(RELAXATION, shortfall, 1);
    float parent_weights[POPULATION];
    memcpy(parent_weights, population->weights, sizeof parent_weights);
    for (uint32_t slot = 0, pair = 0, reached = 0; slot < POPULATION; pair++) {
        reached += claims->amounts[pair];
        const uint32_t end = (uint32_t)fmaf((float)reached, per_claim, offset);
        for (; slot < end; slot++) {
            const float chance =
                chance_of_branch(&population->walkers, pair % POPULATION, pair / POPULATION);
            const float weight = population->walks_plainly
                                     ? 1
                                     : parent_weights[pair % POPULATION] * chance *
                                           divide(spacing, (float)claims->amounts[pair]);
            population->weights[slot] = CLAMP(weight, LEAST_WEIGHT, MOST_WEIGHT);
            population->parents[slot] = pair % POPULATION;
            population->branches[slot] = pair / POPULATION;
        }
    }
    const float scale = population->claim_scale * (per_claim * CLAIM_UNIT);
    population->claim_scale = CLAMP(scale, 0x1p-20F, 0x1p40F);
}

/* Each walker claims one child, by a branch that it draws as a plain walker would. */
static void make_plain_claims(const struct population *population, struct claims *claims)
{
    const uint32_t branches = population->walkers.tables->branch_count;
    memset(claims->amounts, 0, branches * POPULATION * sizeof *claims->amounts);
    struct blocks blocks;
    float uniforms[POPULATION];
    draw(&population->walkers, population->walkers.all, 0, FOR_POPULATION, &blocks);
    single_uniforms(blocks.word[0], POPULATION, uniforms);
    for (uint32_t slot = 0; slot < POPULATION; slot++) {
        float left = uniforms[slot];
        uint32_t chosen = 0;
        for (uint32_t branch = 0; branch < branches && left > 0; branch++) {
            const float chance = chance_of_branch(&population->walkers, slot, branch);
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
    set_step(population, population->walkers.step + 1);
    if (population->walks_plainly)
        make_plain_claims(population, &claims);
    else
        make_claims(population, &claims);
    resample(population, &claims);
    walkers_inherit(&population->walkers, population->parents);
    walkers_move(&population->walkers);
    walkers_look(&population->walkers);
}

float population_weight_times(const struct population *population, uint32_t slot, uint32_t factors)
{
    const uint32_t factor =
        walkers_table(&population->walkers, factors)[population->walkers.particles.map[slot]];
    return population->weights[slot] * float_from_bits(factor);
}

/* The same as it is added to a count: in whole units, rounded up or down at random. */
static uint32_t in_units(const struct population *population, uint32_t slot, uint32_t factors,
                         float uniform)
{
    const float units = fmaf(population_weight_times(population, slot, factors),
                             population->walkers.tables->setup.guiding.unit, uniform);
    return (uint32_t)MIN(units, MOST_HIT_WEIGHT);
}

/* The walkers from `first` to `end` - 1 give samples at this step. */
static void offer_samples(const struct population *population, const struct packet *packet,
                          int64_t first, int64_t end, struct sample_sink *sink)
{
    const struct walkers *walkers = &population->walkers;
    const struct guiding *guiding = &walkers->tables->setup.guiding;
    uint32_t weights[POPULATION] = {0};
    float uniforms[POPULATION];
    struct blocks blocks;
    draw(walkers, walkers->all, 0, FOR_CHOICE, &blocks);
    single_uniforms(blocks.word[1], POPULATION, uniforms);
    for (uint32_t slot = (uint32_t)CLAMP(first, 0, POPULATION); slot < MIN(end, POPULATION);
         slot++) {
        const uint32_t shown = in_units(population, slot, guiding->hit_factors, uniforms[slot]),
                       hidden = in_units(population, slot, guiding->hidden_factors, uniforms[slot]);
        sink->tallies[TALLY_SAMPLES]++;
        sink->tallies[walkers->bad[slot] ? TALLY_BAD : TALLY_HIDDEN] +=
            walkers->bad[slot] ? shown + hidden : hidden;
        weights[slot] = walkers->bad[slot] ? 0 : shown;
    }
    sink->take(sink, packet, walkers, weights);
}

void population_walk_packet(const struct plan *plan, const struct packet *packet,
                            struct sample_sink *sink)
{
    const struct setup *setup = plan_setup(plan);
    struct population *population = population_make(&plan->tables);
    for (uint32_t crew = 0; crew < packet->crews; crew++) {
        const int64_t first = crew ? 0 : packet->skip,
                      end = crew + 1 < packet->crews ? POPULATION * setup->length : packet->last;
        population_start(population, packet_crew(packet, crew));
        for (int64_t made = -(int64_t)POPULATION * setup->burn_in; made < end; made += POPULATION) {
            population_step(population);
            offer_samples(population, packet, first - made, end - made, sink);
        }
    }
    population_free(population);
}
