/*
 * A GPU's walk for maps of several shapes. The lanes of a warp pay for every shape that any of them
 * has. So a work-group goes in step, and at each tick its points are sorted by the shapes of their
 * maps. Each work-item moves the point that is sorted to its place, and the point's owner then
 * takes it back. The counts are those of unsorted.cl.
 */

/* The local memory. Even and odd ticks count in different rows, which saves a barrier. */
struct exchange {
    uint shape_counts[2][SHAPE_COUNT];
    uint owners[GROUP_SIZE]; /* in sorted order */
    uint id_low[GROUP_SIZE], id_high[GROUP_SIZE], member[FAMILIES ? GROUP_SIZE : 1];
    uint marks[MARK_WORDS][GROUP_SIZE];
};

enum { EXCHANGE_WORDS = sizeof(struct exchange) / sizeof(uint) };

INLINE void put_mark(local struct exchange *exchange, uint owner, struct mark *mark)
{
#pragma unroll
    for (int k = 0; k < MARK_WORDS; k++)
        exchange->marks[k][owner] = word_of_mark(mark, k);
}

INLINE struct mark get_mark(local const struct exchange *exchange, uint owner)
{
    struct mark mark = {{0.0f}};
#pragma unroll
    for (int k = 0; k < MARK_WORDS; k++)
        set_word_of_mark(&mark, k, exchange->marks[k][owner]);
    return mark;
}

/* A counting sort. Returns the owner of the point that this work-item is to move. */
INLINE uint sort_by_shape(local struct exchange *exchange, uint shape, uint tick)
{
    local uint *counts = exchange->shape_counts[tick % 2];
    uint rank = 0;
#define COUNT_EARLIER(number, function) rank += number < shape;
    EACH_SHAPE(COUNT_EARLIER)
    uint place = atomic_inc(&counts[rank]);
    barrier(CLK_LOCAL_MEM_FENCE);
    for (uint k = 0; k + 1 < SHAPE_COUNT; k++)
        place += k < rank ? counts[k] : 0;
    exchange->owners[place] = get_local_id(0);
    for (uint k = get_local_id(0); k < SHAPE_COUNT; k += get_local_size(0))
        exchange->shape_counts[1 - tick % 2][k] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    return exchange->owners[get_local_id(0)];
}

/* The point's random numbers are its owner's. */
INLINE void move_for_owner(local struct exchange *exchange, struct walker walker, uint owner)
{
    struct mark mark = get_mark(exchange, owner);
    walker.id_low = exchange->id_low[owner];
    walker.id_high = exchange->id_high[owner];
    run_shapes(&walker, &mark, mark.map, FAMILIES ? exchange->member[owner] : 1);
    put_mark(exchange, owner, &mark);
}

INLINE vmask take_sorted_step(struct walker *walker, local struct exchange *exchange, uint word)
{
    const uint self = get_local_id(0), map = choose_map(walker, word);
    walker->mark.map = map;
    put_mark(exchange, self, &walker->mark);
    if (FAMILIES)
        exchange->member[self] = choose_member(walker, map);
    move_for_owner(exchange, *walker,
                   sort_by_shape(exchange, column_of(walker, COLUMN_SHAPE, map), walker->tick));
    barrier(CLK_LOCAL_MEM_FENCE);
    walker->mark = get_mark(exchange, self);
    return finish_move(walker, &walker->mark, walker->state);
}

INLINE void walk(struct walker walker, const struct job *job, uint first, struct splatter *splatter,
                 tally *tallies)
{
    local struct exchange *exchange = (local struct exchange *)walker.exchange;
    struct driver driver;
    struct quota quota = quota_of(&walker.setup, job, first);
    start_walker(&walker, &driver, job, first);
    exchange->id_low[get_local_id(0)] = walker.id_low;
    exchange->id_high[get_local_id(0)] = walker.id_high;
    for (uint k = get_local_id(0); k < SHAPE_COUNT; k += get_local_size(0))
        exchange->shape_counts[0][k] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);

    /* All must reach every barrier, so all go on for as long as the job's first walker. */
    const uint ticks = quota_of(&walker.setup, job, 0).to;
    for (uint tick = 0; tick < ticks; tick++) {
        if (tick % 4 == 0) {
            walker.choice = draw(&walker, tick / 4, FOR_CHOICE);
            draw_all_but_choices(&walker);
        }
        const uint word = next_word(&walker.choice);
        const vmask bad = take_sorted_step(&walker, exchange, word);
        splat(splatter, tick % 4, take_samples(&walker, job, &quota, word, bad));
    }
    tally_quota(&quota, tallies);
}
