#include "engine/samplers/population/population.h"

#include <stdlib.h>

#include "base/alias.h"
#include "engine/samplers/population/resampling.h"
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

/* Words 0 and 1 are the keys of the walkers' random numbers, and 2 and 3 the resampling's. */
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

void population_start(struct population *population, uint32_t leaf, uint64_t id)
{
    const struct philox_block counter = {
        {(uint32_t)id, (uint32_t)(id >> 32), leaf, FOR_POPULATION}};
    population->keys = philox(counter, population->walkers.tables->walked->seed);
    population->claim_scale = CLAIM_A_CHILD;
    set_step(population, 0);
    walkers_start(&population->walkers, POPULATION, 0);
    for (uint32_t slot = 0; slot < POPULATION; slot++)
        population->weights[slot] = 1;
    population->walkers.step = UINT32_MAX; /* so that the first step is step 0 */
}

IN_VECTORS void population_find_cells(const struct population *population, const float scale[2],
                                      const float shift[2], uint16_t *cells)
{
    const struct particles *particles = &population->walkers.particles;
    for (size_t slot = 0; slot < POPULATION; slot++)
        cells[slot] =
            (uint16_t)guide_cell(scale, shift, particles->at[0][slot], particles->at[1][slot]);
}

static void make_claims(const struct population *population, struct claims *claims)
{
    if (!population->walks_plainly) {
        claims_by_guide(population, word_of_population(population, 2), claims);
        return;
    }
    struct blocks blocks;
    float uniforms[POPULATION];
    draw(&population->walkers, population->walkers.all, 0, FOR_POPULATION, &blocks);
    single_uniforms(blocks.word[0], POPULATION, uniforms);
    claims_by_chance(population, uniforms, claims);
}

void population_step(struct population *population)
{
    struct claims claims;
    set_step(population, population->walkers.step + 1);
    make_claims(population, &claims);
    resample(population, &claims, word_of_population(population, 3));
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
                         float unit, float uniform)
{
    const float units = fmaf(population_weight_times(population, slot, factors), unit, uniform);
    return (uint32_t)MIN(units, MOST_HIT_WEIGHT);
}

/* Offers those of this step's samples whose numbers are from `first` to `end` - 1. */
static void offer_samples(const struct population *population, const struct packet *packet,
                          uint32_t first, uint32_t end, struct sample_sink *sink)
{
    const struct walkers *walkers = &population->walkers;
    const struct guiding *guiding = &walkers->tables->setup.guiding;
    const float unit = guiding->unit * (float)packet->weight;
    const uint32_t age = walkers->step - packet->burn_in,
                   turn =
                       scramble(TURN_COUNTER, population->step_keys[0], population->step_keys[1]);
    uint32_t weights[POPULATION] = {0};
    float uniforms[POPULATION];
    struct blocks blocks;
    draw(walkers, walkers->all, 0, FOR_CHOICE, &blocks);
    single_uniforms(blocks.word[1], POPULATION, uniforms);
    for (uint32_t slot = 0; slot < POPULATION; slot++) {
        const uint32_t number = (slot + turn) % POPULATION * packet->length + age;
        if (number < first || number >= end)
            continue;
        const uint32_t shown =
                           in_units(population, slot, guiding->hit_factors, unit, uniforms[slot]),
                       hidden = in_units(population, slot, guiding->hidden_factors, unit,
                                         uniforms[slot]);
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
    struct population *population = population_make(&plan->tables);
    for (uint32_t crew = 0; crew < packet->crews; crew++) {
        const uint32_t first = crew ? 0 : packet->skip,
                       end = crew + 1 < packet->crews ? POPULATION * packet->length : packet->last;
        population_start(population, packet->leaf, packet_crew(packet, crew));
        for (uint32_t step = 0; step < packet->burn_in + MIN(end, packet->length); step++) {
            population_step(population);
            if (step >= packet->burn_in)
                offer_samples(population, packet, first, end, sink);
        }
    }
    population_free(population);
}
