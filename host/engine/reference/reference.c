#include "engine/reference/reference.h"

#include <stdlib.h>
#include <string.h>

#include "base/alias.h"
#include "engine/samplers/population/population.h"
#include "model/expr/single.h"
#include "system/subnormals.h"

/* One walker of a packet, with what only some drivers need. */
struct reference {
    struct twin twin;
    struct twin_walker walker;
    uint32_t next_end;                                           /* of a walk by legs */
    uint32_t joint_choice;                                       /* of a graph */
    struct twin_walker old[MOST_VERTICES], fresh[MOST_VERTICES]; /* likewise */
};

/* Where a packet's samples go. */
struct target {
    const struct work *work;
    const struct packet *packet;
    uint64_t *tallies, checksum;
    struct twin_particle *points; /* if not NULL, the samples go here in place of a histogram */
    size_t point_count;
};

static uint64_t checksum_weight(uint32_t x, uint32_t y, unsigned channel)
{
    uint64_t mixed = ((uint64_t)y << 32 | x << 2 | channel) * UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 31) * UINT64_C(0xD6E8FEB86659FD93);
    return (mixed ^ mixed >> 29) | 1;
}

uint64_t checksum_of_tile(const uint64_t *tile, uint32_t column, uint32_t strip, unsigned channels)
{
    uint64_t checksum = 0;
    for (uint32_t k = 0; tile && k < TILE_CELLS * channels; k++)
        if (tile[k])
            checksum += tile[k] * checksum_weight(column * TILE + k / channels % TILE,
                                                  strip * TILE + k / channels / TILE, k % channels);
    return checksum;
}

/* Returns whether the new point is finite. */
static bool move(struct reference *reference, uint32_t member)
{
    const struct twin *twin = &reference->twin;
    const struct map *map = &twin->tables->walked->maps[reference->walker.map];
    if (map->is_affine)
        twin_run_affine(twin, &reference->walker);
    else
        twin_run_program(twin, &map->program, member, FOR_MAP, &reference->walker);
    return twin_finish_move(twin, &reference->walker);
}

/* Moves the particle at the start of the walker's edge along it, to the vertex. */
static bool follow_edge(struct reference *reference, uint32_t edge, uint32_t vertex)
{
    const struct twin *twin = &reference->twin;
    reference->walker = reference->old[twin->tables->walked->maps[edge].from];
    reference->walker.map = edge;
    reference->walker.state = vertex;
    return move(reference, twin_choose_member(twin, edge));
}

static uint32_t edge_into(const struct twin *twin, uint32_t vertex)
{
    const unsigned bits = twin->tables->map_bits;
    return alias_pick(twin_table(twin, twin->tables->setup.choices + (vertex << bits)), bits,
                      twin_word_of_step(twin, FOR_CHOICE));
}

/* A joint choice, or the vertex that moves. */
static uint32_t pick_second(const struct twin *twin)
{
    const struct setup *setup = &twin->tables->setup;
    return alias_pick(twin_table(twin, setup->joint), setup->second_bits,
                      twin_word_of_step(twin, FOR_SECOND));
}

/* One vertex moves, and another may be the one that gives the sample. */
static bool step_one_vertex(struct reference *reference)
{
    const struct twin *twin = &reference->twin;
    const uint32_t moving = pick_second(twin),
                   shown = twin->step % (uint32_t)twin->tables->walked->driver.state_count;
    const bool finite = follow_edge(reference, edge_into(twin, moving), moving);
    reference->old[moving] = reference->walker;
    reference->walker = reference->old[shown];
    return finite;
}

static bool step_all_vertices(struct reference *reference)
{
    const struct twin *twin = &reference->twin;
    const struct driver *driver = &twin->tables->walked->driver;
    const uint32_t vertices = (uint32_t)driver->state_count, vertex = twin->step % vertices;
    if (driver->joint_count && vertex == 0)
        reference->joint_choice = pick_second(twin);
    const uint32_t edge = driver->joint_count
                              ? driver->joint_maps[reference->joint_choice * vertices + vertex]
                              : edge_into(twin, vertex);
    const bool finite = follow_edge(reference, edge, vertex);
    reference->fresh[vertex] = reference->walker;
    if (vertex + 1 == vertices)
        memcpy(reference->old, reference->fresh, vertices * sizeof *reference->old);
    return finite;
}

static uint32_t choose_end(const struct reference *reference, uint32_t gate, uint32_t word)
{
    const struct tables *tables = reference->twin.tables;
    const size_t row = gate * tables->walked->driver.state_count + reference->walker.state;
    const uint32_t *chosen =
        twin_table(&reference->twin, tables->setup.choices) +
        (row << tables->leg_bits | word >> (32 - tables->leg_bits)) * LEG_COLUMN_WORDS;
    return chosen[word < chosen[LEG_LIMIT] ? LEG_OWN_END : LEG_ALIAS_END];
}

/* Returns whether the gate takes the point. */
static bool step_by_leg(struct reference *reference, uint32_t gate)
{
    const struct twin *twin = &reference->twin;
    const size_t states = twin->tables->walked->driver.state_count, end = reference->next_end;
    const unsigned dimension = twin->tables->walked->dimension;
    const uint32_t *word = twin_table(twin, twin->tables->setup.choices) +
                           (states * states << twin->tables->leg_bits) * LEG_COLUMN_WORDS +
                           end / END_LEG_UNIT * LEG_WORDS(dimension);
    struct twin_particle *particle = &reference->walker.particle;
    const struct twin_particle old = *particle;
    for (unsigned r = 0; r < dimension; r++, word += dimension + 1) {
        particle->at[r] = float_from_bits(word[dimension]);
        for (unsigned axis = 0; axis < dimension; axis++)
            particle->at[r] = fmaf(float_from_bits(word[axis]), old.at[axis], particle->at[r]);
    }
    particle->tint = fmaf(float_from_bits(word[0]), old.tint, float_from_bits(word[1]));
    reference->walker.state = end % END_TAKEN;
    reference->next_end = choose_end(reference, gate, twin_word_of_step(twin, FOR_CHOICE));
    return end & END_TAKEN;
}

/* Returns whether the new point is one of the leaf's. */
static bool take_step(struct reference *reference, uint32_t gate, bool *finite)
{
    const struct twin *twin = &reference->twin;
    const struct tables *tables = twin->tables;
    if (tables->leg_bits)
        return step_by_leg(reference, gate);
    if (!driver_has_vertices(&tables->walked->driver))
        *finite = move(reference, twin_choose(twin, &reference->walker));
    else
        *finite = tables->walked->driver.turns ? step_one_vertex(reference)
                                               : step_all_vertices(reference);
    const uint32_t accepts = tables->setup.accepts + gate * ROW_WORDS(tables->state_bits);
    return !tables->focused ||
           twin_passes(twin, twin_table(twin, accepts)[reference->walker.state]);
}

static void start(struct reference *reference, const struct tables *tables,
                  const struct packet *packet, uint64_t id)
{
    const struct driver *driver = &tables->walked->driver;
    const struct twin *twin = &reference->twin;
    reference->twin = (struct twin){tables, (uint32_t)id, (uint32_t)(id >> 32) | packet->leaf << 8};
    twin_start(twin, packet->gate, &reference->walker);
    if (tables->leg_bits)
        reference->next_end = choose_end(reference, packet->gate, twin_word(twin, FOR_START, 2));
    for (uint32_t v = 0; driver_has_vertices(driver) && v < driver->state_count; v++)
        reference->old[v] = twin_start_in_state(twin, v);
}

static void splat(struct target *target, struct twin_particle seen, uint32_t weight)
{
    const struct tables *tables = &target->work->plan->tables;
    const struct packet *packet = target->packet;
    if (target->points) {
        target->points[target->point_count++] = seen;
        return;
    }
    const struct twin_view view = twin_look(tables->walked, &packet->lens, seen);
    if (signbit(view.x) || signbit(view.y) ||
        !(view.x < (float)packet->width && view.y >= (float)packet->first_row &&
          view.y < (float)packet->end_row))
        return;
    const uint32_t x = packet->left + (uint32_t)view.x, y = target->work->band.first * TILE +
                                                            packet->top + packet->end_row - 1 -
                                                            (uint32_t)view.y;
    const uint32_t color = tables->words.items[tables->setup.palette + view.tint];
    const unsigned channels = tables->walked->look.channels;
    uint64_t sum = checksum_weight(x, y, 0);
    for (unsigned channel = 1; channel < channels; channel++)
        sum += checksum_weight(x, y, channel) *
               (channels == CHANNELS_TINT ? view.tint : color >> 8 * channel & 255);
    target->checksum += sum * weight;
    target->tallies[TALLY_HITS] += weight;
}

/* Returns the particle after the camera. The walker keeps only what that did to its memory. */
static struct twin_particle look_at_point(struct reference *reference)
{
    const struct map *camera = &reference->twin.tables->walked->camera;
    const struct twin_particle own = reference->walker.particle;
    if (!camera->is_affine)
        twin_run_program(&reference->twin, &camera->program, 1, FOR_CAMERA, &reference->walker);
    const struct twin_particle seen = reference->walker.particle;
    reference->walker.particle = own;
    return seen;
}

static void offer(const struct reference *reference, struct target *target,
                  struct twin_particle seen, bool finite)
{
    const struct twin *twin = &reference->twin;
    target->tallies[TALLY_SAMPLES]++;
    if (!finite || !isfinite(seen.at[0]) || !isfinite(seen.at[1]))
        target->tallies[TALLY_BAD]++;
    else if (!twin_passes(twin, twin_column(twin, COLUMN_OPACITY, reference->walker.map)))
        target->tallies[TALLY_HIDDEN]++;
    else
        splat(target, seen, target->packet->weight);
}

static uint64_t crew_of(const struct packet *packet)
{
    return (uint64_t)packet->crew_high << 32 | packet->crew_low;
}

/*
 * Runs walker number `lane` of a packet that has one crew. `sample` is the number of its next point
 * within the crew, and is negative during the burn-in.
 */
static void walk_one(struct target *target, uint32_t lane)
{
    const struct tables *tables = &target->work->plan->tables;
    const struct packet *packet = target->packet;
    const int64_t first = packet->skip, end = packet->last;
    struct reference reference;
    start(&reference, tables, packet, crew_of(packet) * USUAL_CREW + lane);
    for (int64_t sample = lane - (int64_t)USUAL_CREW * tables->setup.burn_in;
         lane < end && sample < end; reference.twin.step++) {
        bool finite = true;
        if (!take_step(&reference, packet->gate, &finite))
            continue;
        const struct twin_particle seen = look_at_point(&reference);
        if (sample >= first)
            offer(&reference, target, seen, finite);
        sample += USUAL_CREW;
    }
}

static void offer_weighted(const struct population *population, uint32_t slot,
                           struct target *target)
{
    const struct guiding *guiding = &population->twin.tables->setup.guiding;
    const uint32_t shown = population_in_units(population, slot, guiding->hit_factors),
                   hidden = population_in_units(population, slot, guiding->hidden_factors);
    target->tallies[TALLY_SAMPLES]++;
    if (population->bad[slot]) {
        target->tallies[TALLY_BAD] += shown + hidden;
    } else {
        target->tallies[TALLY_HIDDEN] += hidden;
        splat(target, population->seen[slot], shown);
    }
}

static void walk_population(struct target *target)
{
    const struct tables *tables = &target->work->plan->tables;
    const int64_t first = target->packet->skip, end = target->packet->last;
    struct population *population = population_make(tables);
    population_start(population, crew_of(target->packet));
    for (int64_t sample = -(int64_t)POPULATION * tables->setup.burn_in; sample < end;) {
        population_step(population);
        for (uint32_t slot = 0; slot < POPULATION; slot++, sample++)
            if (sample >= first && sample < end)
                offer_weighted(population, slot, target);
    }
    population_free(population);
}

static void walk_crew(struct target *target)
{
    if (plan_has_population(target->work->plan))
        walk_population(target);
    else
        for (uint32_t lane = 0; lane < USUAL_CREW; lane++)
            walk_one(target, lane);
}

size_t reference_points(const struct plan *plan, uint32_t gate, struct twin_particle *points,
                        size_t count)
{
    uint64_t tallies[TALLIES] = {0};
    const struct packet packet = {.gate = gate, .crews = 1, .last = (uint32_t)count};
    struct target target = {&(struct work){plan}, &packet, tallies, .points = points};
    walk_crew(&target);
    return target.point_count;
}

uint64_t reference_walk(struct work *work, uint64_t tallies[TALLIES])
{
    struct packet packet;
    struct target target = {work, &packet, tallies};
    fenv_t before;
    system_flush_subnormals(&before);
    while (work_take(work, 1, &packet))
        walk_crew(&target);
    fesetenv(&before);
    return target.checksum;
}
