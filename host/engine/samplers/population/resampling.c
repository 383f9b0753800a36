#include "engine/samplers/population/resampling.h"

#include <string.h>

#include "engine/samplers/population/tables.h"

static const uint32_t *chances_of_walker(const struct walkers *walkers, uint32_t slot)
{
    const struct guiding *guiding = &walkers->tables->setup.guiding;
    const uint32_t table = walkers->hold_left[slot] ? guiding->held_chances : guiding->chances;
    return walkers_table(walkers, table) + walkers->state[slot];
}

/* What the claims are made from: a row of masses and a row of worths for each branch. */
struct pairs {
    float masses[MOST_BRANCHES * POPULATION];
    uint32_t worths[MOST_BRANCHES * POPULATION];
};

static void fetch_pairs(const struct population *population, struct pairs *pairs)
{
    const struct walkers *walkers = &population->walkers;
    const struct tables *tables = walkers->tables;
    const struct guiding *guiding = &tables->setup.guiding;
    const uint8_t *grid = (const uint8_t *)walkers_table(walkers, guiding->worths);
    const size_t branches = tables->branch_count, row = guide_chance_place(tables, 1, 0);
    uint16_t cells[POPULATION];
    population_find_cells(population, guiding->scale, guiding->shift, cells);
    for (uint32_t slot = 0; slot < POPULATION; slot++) {
        const uint8_t *worths = grid + cells[slot] * guide_cell_bytes(tables);
        const uint32_t *chances = chances_of_walker(walkers, slot);
        for (size_t branch = 0; branch < branches; branch++) {
            pairs->worths[branch * POPULATION + slot] = worths[branch];
            pairs->masses[branch * POPULATION + slot] =
                population->weights[slot] * float_from_bits(chances[branch * row]);
        }
    }
}

/* The bits of a float have its exponent at the top, and the bits of a quotient are a difference. */
static uint32_t level_of(float mass, float wanted_claim_a_mass, float cap)
{
    const uint32_t most = bits_of_float(cap) - bits_of_float(mass) + bits_of_float(1),
                   exponent = MIN(bits_of_float(wanted_claim_a_mass), most) >> 23;
    return CLAMP(exponent, LEVEL_0_EXPONENT, LEVEL_0_EXPONENT + LEVELS - 1) - LEVEL_0_EXPONENT;
}

IN_VECTORS void claims_by_guide(const struct population *population, uint32_t key,
                                struct claims *claims)
{
    const struct tables *tables = population->walkers.tables;
    const uint32_t *caps = walkers_table(&population->walkers, tables->setup.guiding.claim_caps);
    const float scale = population->claim_scale;
    struct pairs pairs;
    fetch_pairs(population, &pairs);
    for (size_t branch = 0; branch < tables->branch_count; branch++) {
        const float cap = MIN(float_from_bits(caps[branch]) * CLAIM_OF_CAP, MOST_CLAIM);
        const size_t first = branch * POPULATION;
        uint32_t words[POPULATION];
        float uniforms[POPULATION];
        for (uint32_t slot = 0; slot < POPULATION; slot++)
            words[slot] = ((uint32_t)first + slot) * LATTICE_STEP(0) + key;
        single_uniforms(words, POPULATION, uniforms);
        for (size_t slot = 0; slot < POPULATION; slot++) {
            const float mass = pairs.masses[first + slot],
                        worth = float_from_bits(WORTH_BITS(pairs.worths[first + slot]));
            const uint32_t level = level_of(mass, worth * scale, cap);
            claims->levels[first + slot] = level;
            claims->amounts[first + slot] = (uint32_t)(int32_t)fmaf(
                mass, float_from_bits(CLAIM_A_MASS_BITS(level)), uniforms[slot]);
        }
    }
}

void claims_by_chance(const struct population *population, const float *uniforms,
                      struct claims *claims)
{
    const struct tables *tables = population->walkers.tables;
    const size_t bytes = tables->branch_count * sizeof(uint32_t[POPULATION]);
    memset(claims->amounts, 0, bytes);
    memset(claims->levels, 0, bytes);
    for (uint32_t slot = 0; slot < POPULATION; slot++) {
        const uint32_t *chances = chances_of_walker(&population->walkers, slot);
        float left = uniforms[slot];
        uint32_t chosen = 0;
        for (uint32_t branch = 0; branch < tables->branch_count && left > 0; branch++) {
            const float chance = float_from_bits(chances[guide_chance_place(tables, branch, 0)]);
            chosen = chance > 0 ? branch : chosen;
            left -= chance;
        }
        claims->amounts[chosen * POPULATION + slot] = CLAIM_A_CHILD / HEAVIEST_CHILD;
    }
}

/*
 * A class's children, as the teeth of a comb that is laid along its claims. Lengths are multiplied
 * by the number of children, so that the teeth are `total` apart and all is in whole numbers.
 */
struct comb {
    uint32_t total, children;
    int64_t to_next_tooth;
};

/* Returns the total of all classes. */
static uint32_t sum_classes(const struct claims *claims, size_t pairs, struct comb *combs)
{
    uint32_t all = 0;
    for (size_t pair = 0; pair < pairs; pair++) {
        combs[MIN(claims->levels[pair], CLASSES - 1)].total += claims->amounts[pair];
        all += claims->amounts[pair];
    }
    return all;
}

static void lay_combs(struct comb *combs, uint32_t all, uint32_t key)
{
    uint64_t spare = POPULATION, reached = 0, given = 0;
    for (uint32_t k = 0; k < CLASSES; k++)
        spare -= combs[k].total > 0;
    for (uint32_t k = 0; k < CLASSES; k++) {
        struct comb *comb = &combs[k];
        reached += comb->total;
        const uint64_t end = (reached * spare + all / 2) / MAX(all, 1),
                       offset = (uint64_t)(k * LATTICE_STEP(1) + key) * comb->total >> 32;
        comb->children = (uint32_t)(end - given) + (comb->total > 0);
        comb->to_next_tooth = (int64_t)(MAX(comb->total, 1) - offset);
        given = end;
    }
}

static float divide(float a, float b)
{
    return single_operate(OP_DIVIDE, a, b, 0);
}

static void bear_children(struct population *population, const struct claims *claims, size_t pairs,
                          struct comb *combs)
{
    float spacings[CLASSES];
    for (uint32_t k = 0; k < CLASSES; k++)
        spacings[k] = divide((float)combs[k].total, (float)MAX(combs[k].children, 1));
    /* If no pair has any claim, the population has died out. */
    memset(population->weights, 0, sizeof population->weights);
    for (uint32_t pair = 0, slot = 0; pair < pairs; pair++) {
        const uint32_t level = claims->levels[pair], k = MIN(level, CLASSES - 1);
        struct comb *comb = &combs[k];
        comb->to_next_tooth -= (int64_t)claims->amounts[pair] * comb->children;
        for (; comb->to_next_tooth <= 0; comb->to_next_tooth += comb->total, slot++) {
            const float weight = spacings[k] * float_from_bits(MASS_A_CLAIM_BITS(level));
            population->weights[slot] = MIN(weight, MOST_WEIGHT);
            population->parents[slot] = pair % POPULATION;
            population->branches[slot] = pair / POPULATION;
        }
    }
}

void resample(struct population *population, const struct claims *claims, uint32_t key)
{
    const size_t pairs = (size_t)population->walkers.tables->branch_count * POPULATION;
    struct comb combs[CLASSES] = {0};
    const uint32_t all = sum_classes(claims, pairs, combs);
    lay_combs(combs, all, key);
    bear_children(population, claims, pairs, combs);

    const float wanted = divide((float)POPULATION * CLAIM_A_CHILD, (float)MAX(all, 1)),
                scale = population->claim_scale * MIN(wanted, MOST_SCALE_GROWTH);
    population->claim_scale = CLAMP(scale, LEAST_CLAIM_SCALE, MOST_CLAIM_SCALE);
}
