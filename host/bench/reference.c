#include "bench/reference.h"

#include <stdlib.h>
#include <string.h>

#include "base/alias.h"
#include "expr/single.h"

struct spot {
    float at[AXES], tint;
};

struct twin {
    const struct tables *tables;
    const struct setup *setup;
    const struct scene *scene;
    uint32_t id_low, id_high, tick, state, hold_left, map, next_end;
    struct spot spot, old[MOST_VERTICES], fresh[MOST_VERTICES];
    float memory[MOST_MEMORY];
    float *values; /* of a program's nodes */
};

bool reference_knows(const struct plan *plan)
{
    const struct driver *driver = &plan->tables.walked->driver;
    return driver->odds && !driver->turns && !driver->joint_count;
}

uint64_t checksum_weight(uint32_t x, uint32_t y, unsigned channel)
{
    uint64_t mixed = ((uint64_t)y << 32 | x << 2 | channel) * UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 31) * UINT64_C(0xD6E8FEB86659FD93);
    return (mixed ^ mixed >> 29) | 1;
}

static const uint32_t *table(const struct twin *twin, uint32_t start)
{
    return twin->tables->words.items + start;
}

static float float_at(const uint32_t *word)
{
    return float_from_bits(*word);
}

static const uint32_t *column(const struct twin *twin, uint32_t number)
{
    return table(twin, twin->setup->columns + number * twin->tables->column_words + twin->map);
}

static struct philox_block draw(const struct twin *twin, uint32_t index, uint32_t purpose)
{
    return philox((struct philox_block){{twin->id_low, twin->id_high, index, purpose}},
                  twin->scene->seed);
}

static uint32_t word_of_tick(const struct twin *twin, enum purpose purpose)
{
    return draw(twin, twin->tick / 4, purpose).word[twin->tick % 4];
}

static bool passes(const struct twin *twin, uint32_t chance)
{
    return word_of_tick(twin, FOR_CHOICE) * 0x9E3779B9U >> 1 < chance;
}

static uint32_t below(uint32_t word, uint32_t count)
{
    return (uint32_t)((uint64_t)word * count >> 32);
}

static uint32_t draw_by_law(const struct twin *twin, uint32_t law, uint32_t word,
                            unsigned spare_word)
{
    const struct setup *setup = twin->setup;
    const uint32_t bin =
        alias_pick(table(twin, setup->laws + (law << setup->law_bits)), setup->law_bits, word);
    const struct law range = {.last = *table(twin, setup->law_lasts + law)};
    return law_bin_first(bin) + below(draw(twin, twin->tick, FOR_WITHIN_BIN).word[spare_word],
                                      law_bin_width(&range, bin));
}

static struct spot from_pool(const struct twin *twin, uint32_t state, uint32_t word,
                             struct philox_block scattered)
{
    const struct setup *setup = twin->setup;
    const uint32_t *start = table(
        twin, setup->pool +
                  (state << setup->pool_bits | below(word, 1U << setup->pool_bits)) * POOL_WORDS);
    struct spot spot = {.tint = setup->scatter > 0 ? single_uniform(scattered.word[3])
                                                   : float_at(start + POOL_TINT)};
    for (unsigned axis = 0; axis < twin->scene->dimension; axis++)
        spot.at[axis] = fmaf(fmaf(single_uniform(scattered.word[axis]), 2, -1),
                             axis < twin->scene->walk.scatter_axes ? setup->scatter : 0,
                             float_at(start + axis));
    return spot;
}

static struct spot run_program(struct twin *twin, const struct program *program, struct spot spot,
                               uint32_t member, enum purpose purpose)
{
    float inputs[INPUT_COUNT] = {spot.at[0], spot.at[1], spot.at[2],
                                 (float)member, [INPUT_COLOR] = spot.tint};
    memcpy(inputs + INPUT_MEMORY, twin->memory, sizeof twin->memory);
    float *values = twin->values;
    for (size_t i = 1; i < program->node_count; i++) {
        const struct expr_node *node = &program->nodes[i];
        if (node->op == OP_NUMBER)
            values[i] = to_float(node->number);
        else if (node->op == OP_INPUT)
            values[i] = inputs[node->which];
        else if (node->op == OP_UNIFORM)
            values[i] = single_uniform(
                draw(twin, twin->tick, purpose + node->which / 4).word[node->which % 4]);
        else
            values[i] = single_operate(node->op, values[node->argument[0]],
                                       values[node->argument[1]], values[node->argument[2]]);
    }
    const expr_ref *results = program->results;
    for (unsigned r = INPUT_MEMORY; r < program->result_count; r++)
        twin->memory[r - INPUT_MEMORY] = values[results[r]];
    const float keep = values[results[RESULT_KEEP]], add = values[results[RESULT_ADD]];
    return (struct spot){{values[results[0]], values[results[1]], values[results[2]]},
                         isfinite(fabsf(keep) + fabsf(add)) ? fmaf(keep, spot.tint, add)
                                                            : spot.tint};
}

static struct spot run_affine(const struct twin *twin, struct spot spot)
{
    struct spot image = {.tint =
                             fmaf(float_at(column(twin, COLUMN_NUMBERS + NUMBER_KEEP)), spot.tint,
                                  float_at(column(twin, COLUMN_NUMBERS + NUMBER_ADD)))};
    for (unsigned row = 0; row < twin->scene->dimension; row++) {
        image.at[row] = float_at(column(twin, COLUMN_NUMBERS + 4 * row + SHIFT));
        for (unsigned axis = 0; axis < twin->scene->dimension; axis++)
            image.at[row] = fmaf(float_at(column(twin, COLUMN_NUMBERS + 4 * row + axis)),
                                 spot.at[axis], image.at[row]);
    }
    return image;
}

static void follow_with_symmetry(struct twin *twin)
{
    const size_t slots = twin->tables->symmetry_slots;
    const uint32_t *element =
        table(twin, twin->setup->symmetries +
                        below(word_of_tick(twin, FOR_SYMMETRY), twin->setup->symmetry_count));
    const struct spot spot = twin->spot;
    for (unsigned row = 0; row < MIN(twin->scene->dimension, 2); row++, element += 3 * slots)
        twin->spot.at[row] =
            fmaf(float_at(element + slots), spot.at[1],
                 fmaf(float_at(element), spot.at[0], float_at(element + 2 * slots)));
}

/* Returns whether the point was finite. */
static bool guard(struct twin *twin)
{
    bool finite = true;
    for (int axis = 0; axis < AXES; axis++)
        finite = finite && fabsf(twin->spot.at[axis]) <= twin->setup->escape;
    if (!finite) {
        const struct philox_block words = draw(twin, twin->tick, FOR_RESTART);
        memcpy(twin->spot.at, from_pool(twin, twin->state, words.word[3], words).at,
               sizeof twin->spot.at);
    }
    for (int axis = 0; axis < AXES; axis++)
        twin->spot.at[axis] = fabsf(twin->spot.at[axis]) < 0x1p-100F ? 0 : twin->spot.at[axis];
    return finite;
}

static bool move(struct twin *twin)
{
    const struct map *map = &twin->scene->maps[twin->map];
    const uint32_t member = map->members > 1 ? draw_by_law(twin, *column(twin, COLUMN_MEMBER_LAW),
                                                           word_of_tick(twin, FOR_MEMBER), 0)
                                             : 1;
    twin->spot = map->is_affine ? run_affine(twin, twin->spot)
                                : run_program(twin, &map->program, twin->spot, member, FOR_MAP);
    if (twin->scene->symmetry_count > 1)
        follow_with_symmetry(twin);
    return twin->tables->focused || guard(twin);
}

static uint32_t choose(const struct twin *twin)
{
    const unsigned bits = twin->tables->map_bits;
    return alias_pick(table(twin, twin->setup->choices + (twin->state << bits)), bits,
                      word_of_tick(twin, FOR_CHOICE));
}

static bool step_graph(struct twin *twin)
{
    const size_t vertices = twin->scene->driver.state_count;
    twin->state = (uint32_t)(twin->tick % vertices);
    twin->map = choose(twin);
    twin->spot = twin->old[twin->scene->maps[twin->map].from];
    const bool finite = move(twin);
    twin->fresh[twin->state] = twin->spot;
    if (twin->state + 1 == vertices)
        memcpy(twin->old, twin->fresh, vertices * sizeof *twin->old);
    return finite;
}

static bool step_chain(struct twin *twin)
{
    if (twin->hold_left) {
        twin->map = twin->state;
        twin->hold_left--;
    } else {
        twin->map = choose(twin);
        twin->state = twin->scene->maps[twin->map].to;
        twin->hold_left = twin->scene->driver.holds
                              ? draw_by_law(twin, twin->map, word_of_tick(twin, FOR_SECOND), 1) - 1
                              : 0;
    }
    return move(twin);
}

static uint32_t choose_end(const struct twin *twin, uint32_t gate, uint32_t word)
{
    const unsigned bits = twin->tables->leg_bits;
    const size_t row = gate * twin->scene->driver.state_count + twin->state;
    const uint32_t *chosen = table(twin, twin->setup->choices) +
                             (row << bits | below(word, 1U << bits)) * LEG_COLUMN_WORDS;
    return chosen[word < chosen[LEG_LIMIT] ? LEG_OWN_END : LEG_ALIAS_END];
}

/* Returns whether the gate takes the point. */
static bool step_by_leg(struct twin *twin, uint32_t gate)
{
    const size_t states = twin->scene->driver.state_count, end = twin->next_end;
    const unsigned dimension = twin->scene->dimension;
    const uint32_t *word = table(twin, twin->setup->choices) +
                           (states * states << twin->tables->leg_bits) * LEG_COLUMN_WORDS +
                           end / END_LEG_UNIT * LEG_WORDS(dimension);
    const struct spot old = twin->spot;
    for (unsigned r = 0; r < dimension; r++, word += dimension + 1) {
        twin->spot.at[r] = float_at(word + dimension);
        for (unsigned axis = 0; axis < dimension; axis++)
            twin->spot.at[r] = fmaf(float_at(word + axis), old.at[axis], twin->spot.at[r]);
    }
    twin->spot.tint = fmaf(float_at(word), old.tint, float_at(word + 1));
    twin->state = end % END_TAKEN;
    twin->next_end = choose_end(twin, gate, word_of_tick(twin, FOR_CHOICE));
    return end & END_TAKEN;
}

/* Returns whether the new point is one of the leaf's. */
static bool step(struct twin *twin, uint32_t gate, bool *finite)
{
    const struct tables *tables = twin->tables;
    if (tables->leg_bits)
        return step_by_leg(twin, gate);
    *finite = twin->scene->driver.kind == DRIVER_GRAPH ? step_graph(twin) : step_chain(twin);
    const uint32_t accepts = twin->setup->accepts + gate * ROW_WORDS(tables->state_bits);
    return !tables->focused || passes(twin, table(twin, accepts)[twin->state]);
}

static void start(struct twin *twin, const struct job *job, uint64_t id)
{
    const struct driver *driver = &twin->scene->driver;
    const unsigned bits = twin->tables->state_bits;
    twin->id_low = (uint32_t)id;
    twin->id_high = (uint32_t)(id >> 32) | job->leaf << 8;
    twin->tick = 0;
    memset(twin->memory, 0, sizeof twin->memory);
    const struct philox_block words = draw(twin, 0, FOR_START),
                              scattered = draw(twin, 0, FOR_SCATTER);
    twin->state =
        alias_pick(table(twin, twin->setup->starts + (job->gate << bits)), bits, words.word[0]);
    twin->spot = from_pool(twin, twin->state, words.word[1], scattered);
    twin->next_end = twin->tables->leg_bits ? choose_end(twin, job->gate, words.word[2]) : 0;
    twin->hold_left =
        driver->holds
            ? draw_by_law(twin, twin->state + (uint32_t)driver->state_count, words.word[2], 2) - 1
            : 0;
    for (uint32_t vertex = 0; driver->kind == DRIVER_GRAPH && vertex < driver->state_count;
         vertex++)
        twin->old[vertex] = from_pool(twin, vertex, words.word[1], scattered);
}

/* Returns what the point adds to the checksum; 0 if it misses the window. */
static uint64_t splat(const struct twin *twin, const struct work *work, const struct job *job,
                      struct spot spot)
{
    float place[2];
    for (int r = 0; r < 2; r++) {
        place[r] = job->lens.row[r][SHIFT];
        for (unsigned axis = 0; axis < (twin->scene->camera.is_affine ? twin->scene->dimension : 2);
             axis++)
            place[r] = fmaf(job->lens.row[r][axis], spot.at[axis], place[r]);
    }
    if (signbit(place[0]) || signbit(place[1]) ||
        !(place[0] < (float)job->width && place[1] >= (float)job->first_row &&
          place[1] < (float)job->end_row))
        return 0;
    const uint32_t x = job->left + (uint32_t)place[0],
                   y = work->band.first * TILE + job->top + job->end_row - 1 - (uint32_t)place[1];
    const uint32_t tint =
        (uint32_t)fminf(fmaxf(fmaf(job->lens.keep, spot.tint, job->lens.add), 0), PALETTE_SIZE - 1);
    const unsigned channels = twin->scene->look.channels;
    uint64_t sum = checksum_weight(x, y, 0);
    for (unsigned channel = 1; channel < channels; channel++)
        sum += checksum_weight(x, y, channel) *
               (channels == CHANNELS_TINT
                    ? tint
                    : *table(twin, twin->setup->palette + tint) >> 8 * channel & 255);
    return sum;
}

static uint64_t offer(struct twin *twin, const struct work *work, const struct job *job,
                      bool finite, uint64_t tallies[TALLIES])
{
    const struct map *camera = &twin->scene->camera;
    const struct spot seen = camera->is_affine
                                 ? twin->spot
                                 : run_program(twin, &camera->program, twin->spot, 1, FOR_CAMERA);
    const bool bad = !finite || !isfinite(seen.at[0]) || !isfinite(seen.at[1]),
               hidden = !bad && !passes(twin, *column(twin, COLUMN_OPACITY));
    const uint64_t sum = bad || hidden ? 0 : splat(twin, work, job, seen);
    tallies[TALLY_SAMPLES]++;
    tallies[TALLY_BAD] += bad;
    tallies[TALLY_HIDDEN] += hidden;
    tallies[TALLY_HITS] += sum != 0;
    return sum;
}

/* The job is of one crew. */
static uint64_t walk_one(struct twin *twin, const struct work *work, const struct job *job,
                         uint32_t lane, uint64_t tallies[TALLIES])
{
    const struct setup *setup = twin->setup;
    const int64_t first = job->skip, end = job->last;
    uint64_t checksum = 0;
    start(twin, job, ((uint64_t)job->crew_high << 32 | job->crew_low) * CREW + lane);
    for (int64_t sample = lane - (int64_t)CREW * setup->burn_in; lane < end && sample < end;
         twin->tick++) {
        bool finite = true;
        if (!step(twin, job->gate, &finite))
            continue;
        if (sample >= first)
            checksum += offer(twin, work, job, finite, tallies);
        else if (twin->scene->memory && !twin->scene->camera.is_affine)
            run_program(twin, &twin->scene->camera.program, twin->spot, 1, FOR_CAMERA);
        sample += CREW;
    }
    return checksum;
}

uint64_t reference_walk(struct work *work, uint64_t tallies[TALLIES])
{
    const struct tables *tables = &work->plan->tables;
    struct twin twin = {tables, &tables->setup, tables->walked,
                        .values = NEW(float, 2 * (size_t)EXPR_MOST_NODES)};
    uint64_t checksum = 0;
    for (struct job job; work_take(work, 1, &job);)
        for (uint32_t lane = 0; lane < CREW; lane++)
            checksum += walk_one(&twin, work, &job, lane, tallies);
    free(twin.values);
    return checksum;
}
