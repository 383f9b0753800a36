/*
 * A GPU's walk for a guided population: a work-group, with a walker for each work-item. Children
 * come in the order of their branches, so the lanes of a warp mostly have one shape.
 */

enum {
    RUN = 16, /* a sum over the group is taken in so many runs of so many */

    /*
     * The row of pairs is cut into *stretches*, each of which one work-item goes along. With one
     * for every work-item, their sums would not fit in local memory.
     */
    STRETCHES = POPULATION / 2,
    STRETCH = BRANCHES * POPULATION / STRETCHES
};

/* The local memory. */
struct exchange {
    /* As `claim_of` packs them; then the children so far, times LEVELS, plus the pair's level. */
    uint pairs[BRANCHES * POPULATION];
    union {
        /* The claims of each class in each stretch; then the sum of all entries before. */
        uint sums[CLASSES * STRETCHES + 1];
        uint parents[WALKER_WORDS][POPULATION];
    };
    uint terms[POPULATION], run_sums[RUN];
    uint starts[CLASSES], all; /* the claims before each class, and of all classes */
    struct comb combs[CLASSES];
};

enum { EXCHANGE_WORDS = sizeof(struct exchange) / sizeof(uint) };

INLINE void make_claims(local struct exchange *exchange, const struct population *population,
                        const struct walker *walker, float weight)
{
    global const uint *worths = guide_table(walker, walker->setup.guiding.worths) +
                                cell_of_grid(walker) * GRID_CELL_WORDS(BRANCHES);
    /* Unrolled, this keeps every branch's chance and cap in registers for the whole walk. */
#pragma unroll 1
    for (uint branch = 0; branch < BRANCHES; branch++)
        exchange->pairs[branch * POPULATION + get_local_id(0)] =
            claim_of(walker, population, weight, worths[branch / 4], branch);
    for (uint k = 0; k < CLASSES * STRETCHES; k += POPULATION)
        exchange->sums[k + get_local_id(0)] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);
}

/* The sum of the terms of all earlier work-items. */
INLINE uint sum_before(local struct exchange *exchange, uint term)
{
    const uint run = get_local_id(0) / RUN, place = get_local_id(0) % RUN;
    uint sum = 0;
    exchange->terms[get_local_id(0)] = term;
    barrier(CLK_LOCAL_MEM_FENCE);
#pragma unroll 4
    for (uint k = 0; k < RUN; k++)
        sum += k < place ? exchange->terms[run * RUN + k] : 0;
    if (place == RUN - 1)
        exchange->run_sums[run] = sum + term;
    barrier(CLK_LOCAL_MEM_FENCE);
#pragma unroll 4
    for (uint k = 0; k < RUN; k++)
        sum += k < run ? exchange->run_sums[k] : 0;
    return sum;
}

/* Leaves, for each class and stretch, where its claims begin if all are laid out class by class. */
INLINE void sum_claims(local struct exchange *exchange)
{
    enum { EACH = CLASSES * STRETCHES / POPULATION };
    const uint id = get_local_id(0);
#pragma unroll 1
    for (uint k = 0; k < (id < STRETCHES ? STRETCH : 0); k++) {
        const uint word = exchange->pairs[id * STRETCH + k];
        exchange->sums[CLASS_IN(word) * STRETCHES + id] += CLAIM_IN(word);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    local uint *own = exchange->sums + id * EACH;
    uint sum = 0;
    for (uint k = 0; k < EACH; k++)
        sum += own[k];
    sum = sum_before(exchange, sum);
    for (uint k = 0; k < EACH; k++) {
        const uint term = own[k];
        own[k] = sum;
        sum += term;
    }
    if (id == POPULATION - 1)
        exchange->all = own[EACH] = sum;
    barrier(CLK_LOCAL_MEM_FENCE);
}

INLINE void lay_combs(local struct exchange *exchange, const struct population *population)
{
    struct census census = {get_local_id(0)};
    if (census.number < CLASSES) {
#pragma unroll 1
        for (uint k = 0; k < CLASSES; k++)
            count_class(&census, k,
                        exchange->sums[(k + 1) * STRETCHES] - exchange->sums[k * STRETCHES]);
        exchange->starts[census.number] = census.before;
        exchange->combs[census.number] = comb_of_class(&census, population);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
}

/* Replaces each pair's claim by its number of children. */
INLINE void count_children(local struct exchange *exchange)
{
    const uint id = get_local_id(0);
#pragma unroll 1
    for (uint k = 0; k < (id < STRETCHES ? STRETCH : 0); k++) {
        const uint word = exchange->pairs[id * STRETCH + k], number = CLASS_IN(word);
        const struct comb comb = exchange->combs[number];
        const uint end =
            (exchange->sums[number * STRETCHES + id] += CLAIM_IN(word)) - exchange->starts[number];
        exchange->pairs[id * STRETCH + k] =
            (children_before(comb, end) - children_before(comb, end - CLAIM_IN(word))) * LEVELS +
            LEVEL_IN(word);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
}

/* Turns those into running sums. Each work-item takes BRANCHES neighbours. */
INLINE void sum_children(local struct exchange *exchange)
{
    local uint *own = exchange->pairs + get_local_id(0) * BRANCHES;
    uint sum = 0;
#pragma unroll 4
    for (uint k = 0; k < BRANCHES; k++)
        sum += own[k] / LEVELS;
    sum = sum_before(exchange, sum);
#pragma unroll 4
    for (uint k = 0; k < BRANCHES; k++)
        sum = (own[k] += sum * LEVELS) / LEVELS;
}

INLINE void offer_parent(local struct exchange *exchange, const struct walker *walker)
{
#pragma unroll
    for (int k = 0; k < WALKER_WORDS; k++)
        if (is_inherited(k))
            exchange->parents[k][get_local_id(0)] = word_of_walker(walker, k);
    barrier(CLK_LOCAL_MEM_FENCE);
}

/* By bisection, the first pair whose children reach beyond this work-item's slot. */
INLINE uint find_pair(local const struct exchange *exchange)
{
    uint pair = 0;
#pragma unroll
    for (uint left = BRANCHES * POPULATION; left > 1; left -= left / 2)
        if (exchange->pairs[pair + left / 2 - 1] / LEVELS <= get_local_id(0))
            pair += left / 2;
    return pair;
}

/* Makes the walker a child of the pair, and returns its weight. */
INLINE float bear_child(local const struct exchange *exchange, uint pair, struct walker *walker)
{
    const uint level = exchange->pairs[pair] % LEVELS;
    const float spacing = spacing_of(exchange->combs[min(level, CLASSES - 1U)]);
#pragma unroll
    for (int k = 0; k < WALKER_WORDS; k++)
        if (is_inherited(k))
            set_word_of_walker(walker, k, exchange->parents[k][pair % POPULATION]);
    barrier(CLK_LOCAL_MEM_FENCE);
    walker->branch = pair / POPULATION;
    return weight_of_child(spacing, level);
}

INLINE float resample(local struct exchange *exchange, struct population *population,
                      struct walker *walker, float weight)
{
    make_claims(exchange, population, walker, weight);
    sum_claims(exchange);
    lay_combs(exchange, population);
    rescale_claims(population, exchange->all);
    count_children(exchange);
    sum_children(exchange);
    offer_parent(exchange, walker);
    return bear_child(exchange, find_pair(exchange), walker);
}

INLINE void walk(struct walker walker, const struct packet *packet, uint first,
                 struct splatter *splatter, tally *tallies)
{
    local struct exchange *exchange = (local struct exchange *)walker.exchange;
    struct population population = start_population(&walker.setup, packet, first);
    struct driver driver;
    float weight = 1.0f;
    walker.id_low = get_local_id(0);
    set_step(&walker, &population, 0);
    place_walker(&walker, &driver, 0);
    for (uint step = 0; step < steps_to_walk(packet, first); step++) {
        set_step(&walker, &population, step);
        weight = resample(exchange, &population, &walker, weight);
        const vmask bad = take_guided_step(&walker), offered = is_sample(&walker, packet, first);
        tallies[TALLY_SAMPLES] += offered;
        splat(splatter, 0, take_weighted_samples(&walker, packet, offered, weight, bad, tallies));
    }
}
