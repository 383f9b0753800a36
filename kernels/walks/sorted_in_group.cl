/*
 * A GPU's walk for maps of several shapes. A warp must run every shape that any of its lanes needs.
 * So a work-group goes in lockstep, and at each step its particles are sorted by the shapes of
 * their maps. Work-item k moves the k-th particle in that order, and the particle's *owner*, the
 * work-item whose walker it belongs to, then takes it back. The counts are those of unsorted.cl.
 */

/* The local memory. Even and odd steps count in different rows, which saves a barrier. */
struct exchange {
    uint shape_counts[2][SHAPE_COUNT];
    uint owners[GROUP_SIZE]; /* in sorted order */
    uint id_low[GROUP_SIZE], id_high[GROUP_SIZE], member[FAMILIES ? GROUP_SIZE : 1];
    uint particles[PARTICLE_WORDS][GROUP_SIZE];
};

enum { EXCHANGE_WORDS = sizeof(struct exchange) / sizeof(uint) };

INLINE void put_particle(local struct exchange *exchange, uint owner, struct particle *particle)
{
#pragma unroll
    for (int k = 0; k < PARTICLE_WORDS; k++)
        exchange->particles[k][owner] = word_of_particle(particle, k);
}

INLINE struct particle get_particle(local const struct exchange *exchange, uint owner)
{
    struct particle particle = {{0.0f}};
#pragma unroll
    for (int k = 0; k < PARTICLE_WORDS; k++)
        set_word_of_particle(&particle, k, exchange->particles[k][owner]);
    return particle;
}

/* A counting sort. Returns the owner of the point that this work-item is to move. */
INLINE uint sort_by_shape(local struct exchange *exchange, uint shape, uint step)
{
    local uint *counts = exchange->shape_counts[step % 2];
    uint rank = 0;
#define COUNT_EARLIER(number, function) rank += number < shape;
    EACH_SHAPE(COUNT_EARLIER)
    uint place = atomic_inc(&counts[rank]);
    barrier(CLK_LOCAL_MEM_FENCE);
    for (uint k = 0; k + 1 < SHAPE_COUNT; k++)
        place += k < rank ? counts[k] : 0;
    exchange->owners[place] = get_local_id(0);
    for (uint k = get_local_id(0); k < SHAPE_COUNT; k += get_local_size(0))
        exchange->shape_counts[1 - step % 2][k] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
    return exchange->owners[get_local_id(0)];
}

/* Applies the map to another work-item's particle, with the random numbers of that one's walker. */
INLINE void move_for_owner(local struct exchange *exchange, struct walker walker, uint owner)
{
    struct particle particle = get_particle(exchange, owner);
    walker.id_low = exchange->id_low[owner];
    walker.id_high = exchange->id_high[owner];
    run_shapes(&walker, &particle, particle.map, FAMILIES ? exchange->member[owner] : 1);
    put_particle(exchange, owner, &particle);
}

INLINE vmask take_sorted_step(struct walker *walker, local struct exchange *exchange, uint word)
{
    const uint self = get_local_id(0), map = choose_map(walker, word);
    walker->particle.map = map;
    put_particle(exchange, self, &walker->particle);
    if (FAMILIES)
        exchange->member[self] = choose_member(walker, map);
    move_for_owner(exchange, *walker,
                   sort_by_shape(exchange, column_of(walker, COLUMN_SHAPE, map), walker->step));
    barrier(CLK_LOCAL_MEM_FENCE);
    walker->particle = get_particle(exchange, self);
    return finish_move(walker, &walker->particle, walker->state);
}

INLINE void walk(struct walker walker, const struct packet *packet, uint first,
                 struct splatter *splatter, tally *tallies)
{
    local struct exchange *exchange = (local struct exchange *)walker.exchange;
    struct driver driver;
    struct quota quota = quota_of(packet, first);
    start_walker(&walker, &driver, packet, first);
    exchange->id_low[get_local_id(0)] = walker.id_low;
    exchange->id_high[get_local_id(0)] = walker.id_high;
    for (uint k = get_local_id(0); k < SHAPE_COUNT; k += get_local_size(0))
        exchange->shape_counts[0][k] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);

    /* All work-items must reach every barrier, so all take as many steps as the longest walk. */
    const uint steps = quota_of(packet, 0).to;
    for (uint step = 0; step < steps; step++) {
        if (step % 4 == 0) {
            walker.choice = draw(&walker, step / 4, FOR_CHOICE);
            draw_all_but_choices(&walker);
        }
        const uint word = next_word(&walker.choice);
        const vmask bad = take_sorted_step(&walker, exchange, word);
        splat(splatter, step % 4, take_samples(&walker, packet, &quota, word, bad));
    }
    tally_quota(&quota, tallies);
}
