/*
 * A CPU's walk for maps of several shapes. Lanes that run together pay for every shape that any of
 * them has. So a squad of many vectors goes in step, and at each tick its points are sorted by the
 * shapes of their maps: then nearly every vector has only one. The counts are those of unsorted.cl.
 */

enum { WALKERS_AT_ONCE = SQUAD_CREWS * CREW, SQUAD_VECTORS = WALKERS_AT_ONCE / LANES };

/* The coordinates are sorted, and these. A label is a point's map and its place in the squad. */
enum {
    ROW_MEMORY = DIMENSION,
    ROW_TINT = ROW_MEMORY + MEMORY,
    ROW_LABEL,
    ROW_MEMBER,
    ROWS = ROW_MEMBER + FAMILIES
};

/* The last vector of a row takes the rubbish that `store_chosen` leaves. */
struct rows {
    vuint row[ROW_MEMBER + 1][SQUAD_VECTORS + 1];
};

struct squad {
    struct walker walkers[SQUAD_VECTORS];
    struct quota quotas[SQUAD_VECTORS];
    vuint words[SQUAD_VECTORS], shapes[SQUAD_VECTORS];
    struct rows in_place, sorted;
};

#define LANES_OF(rows, number) ((uint *)(rows).row[number])

INLINE void put_mark(struct rows *rows, uint v, const struct mark *mark)
{
    for (int axis = 0; axis < DIMENSION; axis++)
        rows->row[axis][v] = bits_of(mark->at[axis]);
    for (int k = 0; k < MEMORY; k++)
        rows->row[ROW_MEMORY + k][v] = bits_of(mark->memory[k]);
    rows->row[ROW_TINT][v] = bits_of(mark->tint);
}

INLINE struct mark get_mark(const struct rows *rows, uint v)
{
    struct mark mark = {{0.0f, 0.0f, 0.0f},
                        float_from_bits(rows->row[ROW_TINT][v]),
                        rows->row[ROW_LABEL][v] / WALKERS_AT_ONCE};
    for (int axis = 0; axis < DIMENSION; axis++)
        mark.at[axis] = float_from_bits(rows->row[axis][v]);
    for (int k = 0; k < MEMORY; k++)
        mark.memory[k] = float_from_bits(rows->row[ROW_MEMORY + k][v]);
    return mark;
}

INLINE void start_squad(struct squad *squad, const struct walker *blank, const struct job *job,
                        uint first)
{
#pragma unroll 1
    for (uint v = 0; v < SQUAD_VECTORS; v++, first += LANES) {
        struct walker walker = *blank;
        struct driver driver;
        start_walker(&walker, &driver, job, first);
        squad->walkers[v] = walker;
        squad->quotas[v] = quota_of(&blank->setup, job, first);
        put_mark(&squad->in_place, v, &walker.mark);
    }
}

INLINE bool has_work_left(const struct squad *squad)
{
    vmask left = (vmask)0;
    for (uint v = 0; v < SQUAD_VECTORS; v++)
        left = left || squad->quotas[v].made < squad->quotas[v].to;
    return any_lane(left);
}

INLINE void choose_maps(struct squad *squad, uint turn)
{
#pragma unroll 1
    for (uint v = 0; v < SQUAD_VECTORS; v++) {
        struct walker *walker = &squad->walkers[v];
        if (turn == 0) {
            walker->choice = draw(walker, walker->tick / 4, FOR_CHOICE);
            draw_all_but_choices(walker);
        }
        squad->words[v] = walker->choice.word[turn];
        const vuint map = choose_map(walker, squad->words[v]);
        squad->shapes[v] = column_of(walker, COLUMN_SHAPE, map);
        squad->in_place.row[ROW_LABEL][v] = map * WALKERS_AT_ONCE + v * LANES + lane_numbers();
        squad->in_place.row[ROW_MEMBER][v] = choose_member(walker, map);
    }
}

#define SHAPE_NUMBER(number, function) number,
constant uint SHAPE_NUMBERS[] = {EACH_SHAPE(SHAPE_NUMBER)};

INLINE void sort_by_shape(struct squad *squad)
{
    size_t count = 0;
#pragma unroll 1
    for (uint shape = 0; shape < SHAPE_COUNT; shape++) {
#pragma unroll 1
        for (uint v = 0; v < SQUAD_VECTORS; v++) {
            const vmask chosen = squad->shapes[v] == SHAPE_NUMBERS[shape];
            uint taken = 0;
#pragma unroll
            for (int row = 0; row < ROWS; row++)
                taken = store_chosen(squad->in_place.row[row][v], chosen,
                                     LANES_OF(squad->sorted, row) + count);
            count += taken;
        }
    }
}

INLINE void run_sorted(struct rows *sorted, struct walker walker, const struct job *job, uint first)
{
#pragma unroll 1
    for (uint v = 0; v < SQUAD_VECTORS; v++) {
        struct mark mark = get_mark(sorted, v);
        name_walker(&walker, job, first, sorted->row[ROW_LABEL][v] % WALKERS_AT_ONCE);
        run_shapes(&walker, &mark, mark.map, FAMILIES ? sorted->row[ROW_MEMBER][v] : (vuint)1);
        put_mark(sorted, v, &mark);
    }
}

INLINE void put_back(struct squad *squad)
{
#pragma unroll 4
    for (uint k = 0; k < WALKERS_AT_ONCE; k++) {
        const uint place = LANES_OF(squad->sorted, ROW_LABEL)[k] % WALKERS_AT_ONCE;
#pragma unroll
        for (int row = 0; row <= ROW_TINT; row++)
            LANES_OF(squad->in_place, row)[place] = LANES_OF(squad->sorted, row)[k];
    }
}

/* To a splatter, four vectors are as good as four ticks. */
INLINE void take_all_samples(struct squad *squad, const struct job *job, struct splatter *splatter)
{
#pragma unroll 1
    for (uint v = 0; v < SQUAD_VECTORS; v++) {
        struct walker *walker = &squad->walkers[v];
        walker->mark = get_mark(&squad->in_place, v);
        const vmask bad = finish_move(walker, &walker->mark, walker->state);
        if (v % 4 == 0)
            catch_up_fully(splatter);
        splat(splatter, v % 4, take_samples(walker, job, &squad->quotas[v], squad->words[v], bad));
        put_mark(&squad->in_place, v, &walker->mark);
        if (v % 4 == 3)
            after_four_ticks(splatter);
    }
}

INLINE void walk(struct walker blank, const struct job *job, uint first, struct splatter *splatter,
                 tally *tallies)
{
    struct squad squad;
    start_squad(&squad, &blank, job, first);
    for (; blank.tick % 4 || has_work_left(&squad); blank.tick++) {
        choose_maps(&squad, blank.tick % 4);
        sort_by_shape(&squad);
        run_sorted(&squad.sorted, blank, job, first);
        put_back(&squad);
        take_all_samples(&squad, job, splatter);
    }
    for (uint v = 0; v < SQUAD_VECTORS; v++)
        tally_quota(&squad.quotas[v], tallies);
}
