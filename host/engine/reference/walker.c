#include "engine/reference/walker.h"

#include <stdlib.h>
#include <string.h>

#include "base/alias.h"
#include "model/expr/single.h"

static const struct setup *setup_of(const struct twin *twin)
{
    return &twin->tables->setup;
}

static const struct scene *scene_of(const struct twin *twin)
{
    return twin->tables->walked;
}

/* Scales a random word to a number below `count`. */
static uint32_t below(uint32_t word, uint32_t count)
{
    return (uint32_t)((uint64_t)word * count >> 32);
}

static uint32_t draw(const struct twin *twin, uint32_t index, uint32_t purpose, unsigned which)
{
    if (twin->tables->branch_count && purpose == FOR_MAP && which < STRATIFIED_DRAWS) {
        const uint32_t *strata = twin_table(twin, setup_of(twin)->guiding.strata);
        return IN_STRATUM(twin->id_low * LATTICE_STEP(which) + twin->keys[which],
                          strata[which * MOST_BRANCHES + twin->branch]);
    }
    if (twin->tables->branch_count)
        return twin_scramble((4 * purpose + which) * POPULATION + twin->id_low, twin->keys[0],
                             twin->keys[1]);
    const struct philox_block counter = {{twin->id_low, twin->id_high, index, purpose}};
    return philox(counter, scene_of(twin)->seed).word[which];
}

uint32_t twin_word(const struct twin *twin, uint32_t purpose, unsigned which)
{
    return draw(twin, twin->step, purpose, which);
}

uint32_t twin_word_of_step(const struct twin *twin, enum purpose purpose)
{
    return draw(twin, twin->step / 4, purpose, twin->tables->branch_count ? 0 : twin->step % 4);
}

bool twin_passes(const struct twin *twin, uint32_t chance)
{
    return twin_word_of_step(twin, FOR_CHOICE) * 0x9E3779B9U >> 1 < chance;
}

uint32_t twin_column(const struct twin *twin, uint32_t column, uint32_t map)
{
    return twin_table(twin, setup_of(twin)->columns)[column * twin->tables->column_words + map];
}

static uint32_t draw_by_law(const struct twin *twin, uint32_t law, uint32_t word,
                            unsigned spare_word)
{
    const struct setup *setup = setup_of(twin);
    const uint32_t bin =
        alias_pick(twin_table(twin, setup->laws + (law << setup->law_bits)), setup->law_bits, word);
    const struct law range = {.last = *twin_table(twin, setup->law_lasts + law)};
    return law_bin_first(bin) +
           below(twin_word(twin, FOR_WITHIN_BIN, spare_word), law_bin_width(&range, bin));
}

static const uint32_t *pool_entry(const struct twin *twin, uint32_t state, uint32_t word)
{
    const struct setup *setup = setup_of(twin);
    const uint32_t place = state << setup->pool_bits | below(word, 1U << setup->pool_bits);
    return twin_table(twin, setup->pool + place * POOL_WORDS);
}

/* If the scene scatters its walkers, the words drawn for `scattering` move the point. */
static struct twin_particle particle_from_pool(const struct twin *twin, const uint32_t *entry,
                                               enum purpose scattering)
{
    const float scatter = setup_of(twin)->scatter;
    struct twin_particle particle = {.tint = scatter > 0
                                                 ? single_uniform(twin_word(twin, scattering, 3))
                                                 : float_from_bits(entry[POOL_TINT])};
    for (unsigned axis = 0; axis < scene_of(twin)->dimension; axis++) {
        particle.at[axis] = float_from_bits(entry[axis]);
        if (scatter > 0 && axis < scene_of(twin)->walk.scatter_axes)
            particle.at[axis] = fmaf(fmaf(single_uniform(twin_word(twin, scattering, axis)), 2, -1),
                                     scatter, particle.at[axis]);
    }
    return particle;
}

struct twin_walker twin_start_in_state(const struct twin *twin, uint32_t state)
{
    const uint32_t *entry = pool_entry(twin, state, twin_word(twin, FOR_START, 1));
    return (struct twin_walker){.particle = particle_from_pool(twin, entry, FOR_SCATTER),
                                .state = state,
                                .map = entry[POOL_MAP],
                                .letter = entry[POOL_LETTER]};
}

void twin_start(const struct twin *twin, uint32_t gate, struct twin_walker *walker)
{
    const struct driver *driver = &scene_of(twin)->driver;
    const unsigned bits = twin->tables->state_bits;
    const uint32_t state = alias_pick(twin_table(twin, setup_of(twin)->starts + (gate << bits)),
                                      bits, twin_word(twin, FOR_START, 0));
    *walker = twin_start_in_state(twin, state);
    if (driver->holds)
        walker->hold_left = draw_by_law(twin, state + (uint32_t)driver->state_count,
                                        twin_word(twin, FOR_START, 2), 2) -
                            1;
}

/* The results take the place of the first inputs. */
static void evaluate(const struct twin *twin, const struct program *program, enum purpose purpose,
                     float inputs[INPUT_COUNT])
{
    float *values = NEW(float, program->node_count);
    for (size_t i = 1; i < program->node_count; i++) {
        const struct expr_node *node = &program->nodes[i];
        if (node->op == OP_NUMBER)
            values[i] = to_float(node->number);
        else if (node->op == OP_INPUT)
            values[i] = inputs[node->which];
        else if (node->op == OP_UNIFORM)
            values[i] = single_uniform(twin_word(twin, purpose + node->which / 4, node->which % 4));
        else
            values[i] = single_operate(node->op, values[node->argument[0]],
                                       values[node->argument[1]], values[node->argument[2]]);
    }
    for (unsigned r = 0; r < program->result_count; r++)
        inputs[r] = values[program->results[r]];
    free(values);
}

static void inputs_of(const struct twin_walker *walker, uint32_t member, float inputs[INPUT_COUNT])
{
    memcpy(inputs, walker->particle.at, sizeof walker->particle.at);
    inputs[INPUT_INDEX] = (float)member;
    inputs[INPUT_STEP] = inputs[INPUT_PREVIOUS] = 0;
    inputs[INPUT_COLOR] = walker->particle.tint;
    memcpy(inputs + INPUT_MEMORY, walker->memory, sizeof walker->memory);
}

void twin_take_results(const float results[RESULT_ADD + 1], struct twin_particle *particle)
{
    memcpy(particle->at, results, sizeof particle->at);
    if (isfinite(fabsf(results[RESULT_KEEP]) + fabsf(results[RESULT_ADD])))
        particle->tint = fmaf(results[RESULT_KEEP], particle->tint, results[RESULT_ADD]);
}

void twin_run_program(const struct twin *twin, const struct program *program, uint32_t member,
                      enum purpose purpose, struct twin_walker *walker)
{
    float values[INPUT_COUNT];
    inputs_of(walker, member, values);
    evaluate(twin, program, purpose, values);
    twin_take_results(values, &walker->particle);
    memcpy(walker->memory, values + INPUT_MEMORY, sizeof walker->memory);
}

void twin_run_affine(const struct twin *twin, struct twin_walker *walker)
{
#define NUMBER(k) float_from_bits(twin_column(twin, COLUMN_NUMBERS + (k), walker->map))
    const unsigned dimension = scene_of(twin)->dimension;
    const struct twin_particle old = walker->particle;
    walker->particle =
        (struct twin_particle){.tint = fmaf(NUMBER(NUMBER_KEEP), old.tint, NUMBER(NUMBER_ADD))};
    for (unsigned row = 0; row < dimension; row++) {
        walker->particle.at[row] = NUMBER(4 * row + SHIFT);
        for (unsigned axis = 0; axis < dimension; axis++)
            walker->particle.at[row] =
                fmaf(NUMBER(4 * row + axis), old.at[axis], walker->particle.at[row]);
    }
#undef NUMBER
}

static void follow_with_symmetry(const struct twin *twin, struct twin_particle *particle)
{
    const size_t slots = twin->tables->symmetry_slots;
    const uint32_t *element =
        twin_table(twin, setup_of(twin)->symmetries) +
        below(twin_word_of_step(twin, FOR_SYMMETRY), setup_of(twin)->symmetry_count);
    const struct twin_particle old = *particle;
    for (unsigned row = 0; row < MIN(scene_of(twin)->dimension, 2); row++, element += 3 * slots)
        particle->at[row] =
            fmaf(float_from_bits(element[slots]), old.at[1],
                 fmaf(float_from_bits(element[0]), old.at[0], float_from_bits(element[2 * slots])));
}

bool twin_finish_move(const struct twin *twin, struct twin_walker *walker)
{
    float *at = walker->particle.at;
    bool finite = true;
    if (scene_of(twin)->symmetry_count > 1)
        follow_with_symmetry(twin, &walker->particle);
    if (twin->tables->focused)
        return true;
    for (int axis = 0; axis < AXES; axis++)
        finite = finite && fabsf(at[axis]) <= setup_of(twin)->escape;
    if (!finite) {
        const uint32_t *entry = pool_entry(twin, walker->state, twin_word(twin, FOR_RESTART, 3));
        memcpy(at, particle_from_pool(twin, entry, FOR_RESTART).at, sizeof walker->particle.at);
    }
    for (int axis = 0; axis < AXES; axis++)
        at[axis] = fabsf(at[axis]) < 0x1p-100F ? 0 : at[axis];
    return finite;
}

static float divide(float a, float b)
{
    return single_operate(OP_DIVIDE, a, b, 0);
}

static float odds_of(const struct twin *twin, const struct twin_walker *walker, size_t map)
{
    float values[INPUT_COUNT];
    inputs_of(walker, 0, values);
    values[INPUT_STEP] = (float)(twin->step + 1);
    values[INPUT_PREVIOUS] = (float)(walker->map + 1);
    evaluate(twin, &scene_of(twin)->maps[map].odds, FOR_DRIVER, values);
    return values[0] > 0 ? fminf(values[0], 1e30F) : 0;
}

/* As the adaptive choose_anew of kernels/drivers/chance.cl, which explains it. */
static uint32_t choose_adaptively(const struct twin *twin, const struct twin_walker *walker)
{
    const size_t count = scene_of(twin)->map_count;
    const float floor = setup_of(twin)->floor;
    float odds[MOST_MAPS], total = 0, above = 0;
    for (size_t m = 0; m < count; m++)
        total += odds[m] = odds_of(twin, walker, m);
    for (size_t m = 0; m < count; m++)
        above += odds[m] = fmaxf(fmaf(-floor, total, odds[m]), 0);
    const bool any = above >= 0x1p-126F;
    const float least = any ? floor : divide(1, (float)count),
                scale = any ? divide(fmaf(least, -(float)count, 1), above) : 0;
    float left = single_uniform(twin_word_of_step(twin, FOR_CHOICE));
    uint32_t map = 0;
    for (size_t m = 0; m + 1 < count; m++) {
        left -= fmaf(odds[m], scale, least);
        map += left >= 0;
    }
    return map;
}

static uint32_t choose_in_branch(const struct twin *twin, uint32_t state)
{
    const uint32_t branch = twin->branch;
    const struct tables *tables = twin->tables;
    const struct guiding *guiding = &tables->setup.guiding;
    uint32_t rank = branch * tables->maps_a_branch;
    if (tables->maps_a_branch > 1) {
        const unsigned bits = bits_for(tables->maps_a_branch);
        const uint32_t row = state * tables->branch_count + branch;
        rank += alias_pick(twin_table(twin, guiding->branch_choices + (row << bits)), bits,
                           twin_word_of_step(twin, FOR_CHOICE));
    }
    return twin_table(twin, guiding->branch_maps)[rank];
}

static uint32_t choose_anew(const struct twin *twin, const struct twin_walker *walker)
{
    const unsigned bits = twin->tables->map_bits;
    if (driver_chooses(&scene_of(twin)->driver, CHOICE_BY_FORMULAS))
        return choose_adaptively(twin, walker);
    if (twin->tables->branch_count)
        return choose_in_branch(twin, walker->state);
    return alias_pick(twin_table(twin, setup_of(twin)->choices + (walker->state << bits)), bits,
                      twin_word_of_step(twin, FOR_CHOICE));
}

static uint32_t next_of_chain(const struct twin *twin, const struct twin_walker *walker)
{
    float values[INPUT_COUNT];
    inputs_of(walker, walker->letter, values);
    evaluate(twin, &scene_of(twin)->driver.next, FOR_DRIVER, values);
    const float next = rintf(values[0]);
    return MIN(next > 1 ? (uint32_t)fminf(next, 0x1p31F) : 1, setup_of(twin)->letter_count);
}

/* With an infinite family, the numerals of length L use only the first L letters. */
static uint32_t letter_of_champernowne(uint64_t position, uint32_t letter_count)
{
    if (letter_count == 1)
        return 1;
    for (uint32_t length = 1;; length++) {
        const uint32_t base = letter_count == LAW_LAST ? length : letter_count;
        uint64_t letters = length; /* of all the numerals of this length */
        for (uint32_t k = 0; k < length; k++)
            letters = letters > UINT64_MAX / base ? UINT64_MAX : letters * base;
        if (position >= letters) {
            position -= letters;
            continue;
        }
        uint64_t numeral = position / length;
        for (uint64_t later = length - 1 - position % length; later > 0; later--)
            numeral /= base;
        return (uint32_t)(numeral % base) + 1;
    }
}

/* Each walker follows its own passage of a fixed sequence. */
static uint32_t next_letter(const struct twin *twin, const struct twin_walker *walker)
{
    const struct driver *driver = &scene_of(twin)->driver;
    const uint64_t id = (uint64_t)twin->id_high << 32 | twin->id_low,
                   position = id * setup_of(twin)->length + twin->step;
    if (driver->kind == DRIVER_CHAIN)
        return next_of_chain(twin, walker);
    if (driver->kind == DRIVER_CHAMPERNOWNE)
        return letter_of_champernowne(position, setup_of(twin)->letter_count);
    return driver->period_letters[position % driver->period];
}

static uint32_t choose_by_letter(const struct twin *twin, struct twin_walker *walker)
{
    const struct scene *scene = scene_of(twin);
    walker->letter = next_letter(twin, walker);
    walker->map = (uint32_t)scene->map_count - 1;
    while (scene->maps[walker->map].first_letter > walker->letter)
        walker->map--;
    return walker->letter - scene->maps[walker->map].first_letter + 1;
}

uint32_t twin_choose_member(const struct twin *twin, uint32_t map)
{
    if (scene_of(twin)->maps[map].members == 1)
        return 1;
    return draw_by_law(twin, twin_column(twin, COLUMN_MEMBER_LAW, map),
                       twin_word_of_step(twin, FOR_MEMBER), 0);
}

uint32_t twin_choose(const struct twin *twin, struct twin_walker *walker)
{
    const struct scene *scene = scene_of(twin);
    if (driver_chooses(&scene->driver, CHOICE_OF_LETTERS))
        return choose_by_letter(twin, walker);
    if (walker->hold_left) {
        walker->map = walker->state;
        walker->hold_left--;
    } else {
        walker->map = choose_anew(twin, walker);
        walker->state = scene->maps[walker->map].to;
        if (scene->driver.holds)
            walker->hold_left =
                draw_by_law(twin, walker->map, twin_word_of_step(twin, FOR_SECOND), 1) - 1;
    }
    return twin_choose_member(twin, walker->map);
}

struct twin_view twin_look(const struct scene *scene, const struct lens *lens,
                           struct twin_particle particle)
{
    float place[2];
    for (int r = 0; r < 2; r++) {
        place[r] = lens->row[r][SHIFT];
        for (unsigned axis = 0; axis < (scene->camera.is_affine ? scene->dimension : 2); axis++)
            place[r] = fmaf(lens->row[r][axis], particle.at[axis], place[r]);
    }
    const float tint = fmaf(lens->keep, particle.tint, lens->add);
    return (struct twin_view){place[0], place[1],
                              tint > 0 ? (uint32_t)MIN(tint, PALETTE_SIZE - 1) : 0};
}
