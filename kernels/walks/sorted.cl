/*
 * A CPU's walk for maps of several shapes. A vector must run every shape that any of its lanes
 * needs. So many vectors go in lockstep, and at each step their particles are sorted by the shapes
 * of their maps; then nearly every vector needs only one. The counts are those of unsorted.cl.
 */

enum { WALKERS_AT_ONCE = SORTED_CREWS * CREW, VECTORS = WALKERS_AT_ONCE / LANES };

/*
 * Particles are sorted as *rows*, each of which holds one word of every walker: the coordinates,
 * and then these. A label is map * WALKERS_AT_ONCE + the walker's number, which says where to put
 * it back.
 */
enum {
    ROW_MEMORY = DIMENSION,
    ROW_TINT = ROW_MEMORY + MEMORY,
    ROW_LABEL,
    ROW_MEMBER,
    ROWS = ROW_MEMBER + FAMILIES
};

/* Each row has a spare vector, since `store_chosen` may write beyond the chosen lanes. */
struct rows {
    vuint row[ROW_MEMBER + 1][VECTORS + 1];
};

/* The walkers that are sorted together. */
struct sorter {
    struct walker walkers[VECTORS];
    struct quota quotas[VECTORS];
    vuint words[VECTORS],
        shapes[VECTORS]; /* that chose this step's maps; and the shapes of those */
    struct rows in_place, sorted;
};

#define LANES_OF(rows, number) ((uint *)(rows).row[number])

INLINE void put_particle(struct rows *rows, uint v, const struct particle *particle)
{
    for (int axis = 0; axis < DIMENSION; axis++)
        rows->row[axis][v] = bits_of(particle->at[axis]);
    for (int k = 0; k < MEMORY; k++)
        rows->row[ROW_MEMORY + k][v] = bits_of(particle->memory[k]);
    rows->row[ROW_TINT][v] = bits_of(particle->tint);
}

INLINE struct particle get_particle(const struct rows *rows, uint v)
{
    struct particle particle = {{0.0f, 0.0f, 0.0f},
                                float_from_bits(rows->row[ROW_TINT][v]),
                                rows->row[ROW_LABEL][v] / WALKERS_AT_ONCE};
    for (int axis = 0; axis < DIMENSION; axis++)
        particle.at[axis] = float_from_bits(rows->row[axis][v]);
    for (int k = 0; k < MEMORY; k++)
        particle.memory[k] = float_from_bits(rows->row[ROW_MEMORY + k][v]);
    return particle;
}

INLINE void start_sorter(struct sorter *sorter, const struct walker *blank,
                         const struct packet *packet, uint first)
{
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++, first += LANES) {
        struct walker walker = *blank;
        struct driver driver;
        start_walker(&walker, &driver, packet, first);
        sorter->walkers[v] = walker;
        sorter->quotas[v] = quota_of(packet, first);
        put_particle(&sorter->in_place, v, &walker.particle);
    }
}

INLINE bool has_work_left(const struct sorter *sorter)
{
    vmask left = (vmask)0;
    for (uint v = 0; v < VECTORS; v++)
        left = left || sorter->quotas[v].made < sorter->quotas[v].to;
    return any_lane(left);
}

INLINE void choose_maps(struct sorter *sorter, uint turn)
{
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        struct walker *walker = &sorter->walkers[v];
        if (turn == 0) {
            walker->choice = draw(walker, walker->step / 4, FOR_CHOICE);
            draw_all_but_choices(walker);
        }
        sorter->words[v] = walker->choice.word[turn];
        const vuint map = choose_map(walker, sorter->words[v]);
        sorter->shapes[v] = column_of(walker, COLUMN_SHAPE, map);
        sorter->in_place.row[ROW_LABEL][v] = map * WALKERS_AT_ONCE + v * LANES + lane_numbers();
        sorter->in_place.row[ROW_MEMBER][v] = choose_member(walker, map);
    }
}

#define SHAPE_NUMBER(number, function) number,
constant uint SHAPE_NUMBERS[] = {EACH_SHAPE(SHAPE_NUMBER)};

/* One pass for each shape, which appends the lanes of that shape to the sorted rows. */
INLINE void sort_by_shape(struct sorter *sorter)
{
    size_t count = 0;
#pragma unroll 1
    for (uint shape = 0; shape < SHAPE_COUNT; shape++) {
#pragma unroll 1
        for (uint v = 0; v < VECTORS; v++) {
            const vmask chosen = sorter->shapes[v] == SHAPE_NUMBERS[shape];
            uint taken = 0;
#pragma unroll
            for (int row = 0; row < ROWS; row++)
                taken = store_chosen(sorter->in_place.row[row][v], chosen,
                                     LANES_OF(sorter->sorted, row) + count);
            count += taken;
        }
    }
}

/* Applies the maps. Each lane takes the id of its particle's walker, to get its random numbers. */
INLINE void run_sorted(struct rows *sorted, struct walker walker, const struct packet *packet,
                       uint first)
{
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        struct particle particle = get_particle(sorted, v);
        name_walker(&walker, packet, first, sorted->row[ROW_LABEL][v] % WALKERS_AT_ONCE);
        run_shapes(&walker, &particle, particle.map,
                   FAMILIES ? sorted->row[ROW_MEMBER][v] : (vuint)1);
        put_particle(sorted, v, &particle);
    }
}

INLINE void put_back(struct sorter *sorter)
{
#pragma unroll 4
    for (uint k = 0; k < WALKERS_AT_ONCE; k++) {
        const uint place = LANES_OF(sorter->sorted, ROW_LABEL)[k] % WALKERS_AT_ONCE;
#pragma unroll
        for (int row = 0; row <= ROW_TINT; row++)
            LANES_OF(sorter->in_place, row)[place] = LANES_OF(sorter->sorted, row)[k];
    }
}

/* A splatter expects four steps of one vector, and gets one step of four vectors instead. */
INLINE void take_all_samples(struct sorter *sorter, const struct packet *packet,
                             struct splatter *splatter)
{
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        struct walker *walker = &sorter->walkers[v];
        walker->particle = get_particle(&sorter->in_place, v);
        const vmask bad = finish_move(walker, &walker->particle, walker->state);
        if (v % 4 == 0)
            catch_up_fully(splatter);
        splat(splatter, v % 4,
              take_samples(walker, packet, &sorter->quotas[v], sorter->words[v], bad));
        put_particle(&sorter->in_place, v, &walker->particle);
        if (v % 4 == 3)
            after_four_steps(splatter);
    }
}

INLINE void walk(struct walker blank, const struct packet *packet, uint first,
                 struct splatter *splatter, tally *tallies)
{
    struct sorter sorter;
    start_sorter(&sorter, &blank, packet, first);
    for (; blank.step % 4 || has_work_left(&sorter); blank.step++) {
        choose_maps(&sorter, blank.step % 4);
        sort_by_shape(&sorter);
        run_sorted(&sorter.sorted, blank, packet, first);
        put_back(&sorter);
        take_all_samples(&sorter, packet, splatter);
    }
    for (uint v = 0; v < VECTORS; v++)
        tally_quota(&sorter.quotas[v], tallies);
}
