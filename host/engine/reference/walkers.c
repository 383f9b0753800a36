/* The walkers' lives: their random numbers, their starts, and their copies. */
#include <stdlib.h>
#include <string.h>

#include "base/alias.h"
#include "engine/plan/formulas.h"
#include "engine/reference/parts.h"

enum { NOT_DRAWN = UINT32_MAX >> 1 };

IN_VECTORS static void draw_by_philox(const struct walkers *walkers, struct subset subset,
                                      uint32_t index, uint32_t purpose,
                                      struct blocks *restrict blocks)
{
    const uint64_t seed = scene_of(walkers)->seed;
    for (uint32_t k = 0; k < subset.count; k++) {
        blocks->word[0][k] = walkers->id_low[subset.numbers[k]];
        blocks->word[1][k] = walkers->id_high[subset.numbers[k]];
    }
    for (uint32_t k = 0; k < subset.count; k++) {
        const struct philox_block counter = {{blocks->word[0][k], blocks->word[1][k], index,
                                              purpose}},
                                  block = philox(counter, seed);
        for (int w = 0; w < BLOCK_WORDS; w++)
            blocks->word[w][k] = block.word[w];
    }
}

const struct walker_rules USUAL_RULES = {draw_by_philox, BLOCK_WORDS, choose_by_odds};

void draw_blocks(const struct walkers *walkers, struct subset subset, uint32_t purpose,
                 struct blocks *blocks)
{
    walkers->rules->draw(walkers, subset, walkers->step, purpose, blocks);
}

const uint32_t *walkers_words(struct walkers *walkers, enum purpose purpose)
{
    const uint32_t steps = walkers->rules->steps_a_draw, index = walkers->step / steps,
                   which = purpose - FOR_CHOICE;
    if (walkers->drawn_at[which] != index)
        walkers->rules->draw(walkers, walkers->all, index, purpose, &walkers->step_blocks[which]);
    walkers->drawn_at[which] = index;
    return walkers->step_blocks[which].word[walkers->step % steps];
}

static void make_room_for(const struct program *program, size_t *nodes, size_t *uniforms)
{
    *nodes = MAX(*nodes, program->node_count);
    *uniforms = MAX(*uniforms, program->uniforms);
}

void walkers_open(struct walkers *walkers, const struct tables *tables,
                  const struct walker_rules *rules)
{
    const struct scene *scene = tables->walked;
    const struct program *program;
    size_t nodes = 1, uniforms = 1;
    for (size_t m = 0; m < scene->map_count; m++)
        make_room_for(&scene->maps[m].program, &nodes, &uniforms);
    for (size_t k = 0; (program = lone_program(scene, k)); k++)
        make_room_for(program, &nodes, &uniforms);
    memset(walkers, 0, sizeof *walkers);
    walkers->tables = tables;
    walkers->rules = rules;
    walkers->values = NEW(float, (nodes * SINGLE_LANES));
    walkers->uniforms = NEW(float, (uniforms * SINGLE_LANES));
    if (driver_has_vertices(&scene->driver)) {
        walkers->vertices = NEW(struct particles, scene->driver.state_count);
        walkers->moved_vertices = NEW(struct particles, scene->driver.state_count);
    }
    for (uint32_t k = 0; k < MOST_WALKERS; k++)
        walkers->numbers[k] = k;
}

void walkers_close(struct walkers *walkers)
{
    free(walkers->values);
    free(walkers->uniforms);
    free(walkers->vertices);
    free(walkers->moved_vertices);
}

const uint32_t *pool_entry(const struct walkers *walkers, uint32_t state, uint32_t word)
{
    const struct setup *setup = setup_of(walkers);
    const uint32_t place = state << setup->pool_bits | word_below(word, 1U << setup->pool_bits);
    return walkers_table(walkers, setup->pool + place * POOL_WORDS);
}

void place_at_entry(const struct walkers *walkers, const uint32_t *entry,
                    const uint32_t scattering[BLOCK_WORDS], struct particles *particles, uint32_t k)
{
    const struct scene *scene = scene_of(walkers);
    const float scatter = setup_of(walkers)->scatter;
    float uniforms[BLOCK_WORDS];
    single_uniforms(scattering, BLOCK_WORDS, uniforms);
    for (unsigned axis = 0; axis < AXES; axis++) {
        const float start = axis < scene->dimension ? float_from_bits(entry[axis]) : 0;
        const bool scatters = scatter > 0 && axis < MIN(scene->walk.scatter_axes, scene->dimension);
        particles->at[axis][k] =
            scatters ? fmaf(fmaf(uniforms[axis], 2, -1), scatter, start) : start;
    }
    particles->tint[k] = scatter > 0 ? uniforms[AXES] : float_from_bits(entry[POOL_TINT]);
    particles->map[k] = entry[POOL_MAP];
}

void walkers_start(struct walkers *walkers, uint32_t count, uint32_t gate)
{
    const unsigned bits = walkers->tables->state_bits;
    const uint32_t *first_states =
        walkers_table(walkers, setup_of(walkers)->starts + (gate << bits));
    struct blocks start, scattering;
    walkers->all = (struct subset){walkers->numbers, count};
    walkers->gate = gate;
    walkers->step = 0;
    for (int which = 0; which < STEP_DRAWS; which++)
        walkers->drawn_at[which] = NOT_DRAWN;
    memset(walkers->memory, 0, scene_of(walkers)->memory * sizeof *walkers->memory);
    draw_blocks(walkers, walkers->all, FOR_START, &start);
    draw_blocks(walkers, walkers->all, FOR_SCATTER, &scattering);
    for (uint32_t k = 0; k < count; k++) {
        walkers->state[k] = alias_pick(first_states, bits, start.word[0][k]);
        const uint32_t *entry = pool_entry(walkers, walkers->state[k], start.word[1][k]);
        place_at_entry(walkers, entry, BLOCK_OF(scattering, k), &walkers->particles, k);
        walkers->letter[k] = entry[POOL_LETTER];
        walkers->hold_left[k] = 0;
    }
    start_driver(walkers, &start, &scattering);
}

static void inherit_row(void *row, const uint32_t *parents, uint32_t count)
{
    uint32_t old[MOST_WALKERS], fresh[MOST_WALKERS];
    memcpy(old, row, sizeof old);
    for (uint32_t k = 0; k < count; k++)
        fresh[k] = old[parents[k]];
    memcpy(row, fresh, count * sizeof *fresh);
}

void walkers_inherit(struct walkers *walkers, const uint32_t *parents)
{
    const struct scene *scene = scene_of(walkers);
    const uint32_t count = walkers->all.count;
    for (unsigned axis = 0; axis < scene->dimension; axis++)
        inherit_row(walkers->particles.at[axis], parents, count);
    for (unsigned k = 0; k < scene->memory; k++)
        inherit_row(walkers->memory[k], parents, count);
    inherit_row(walkers->particles.tint, parents, count);
    if (scene->driver.state_count > 1)
        inherit_row(walkers->state, parents, count);
    if (scene->driver.holds)
        inherit_row(walkers->hold_left, parents, count);
    if (!scene->driver.odds) {
        inherit_row(walkers->particles.map, parents, count);
        inherit_row(walkers->letter, parents, count);
    }
}
