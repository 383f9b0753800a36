/*
 * A GPU's walk for a guided population: a work-group, with a walker for each work-item. Children
 * come in the order of their branches, so the lanes of a warp mostly have one shape.
 */

enum { RUN = 16 }; /* a sum over the group is taken in so many runs of so many */

/* The local memory. */
struct exchange {
    uint claims[BRANCHES * POPULATION]; /* branch by branch; then their running sums */
    uint parents[WALKER_WORDS][POPULATION];
    float weights[POPULATION];
    uint terms[POPULATION], run_sums[RUN];
    uint weight_sum; /* of all steps so far, modulo 2^32, which saves clearing it */
};

enum { EXCHANGE_WORDS = sizeof(struct exchange) / sizeof(uint) };

INLINE void make_claims(local struct exchange *exchange, const struct population *population,
                        const struct walker *walker, float weight)
{
    const uint slot = get_local_id(0);
    global const uint *worths = guide_table(walker, walker->setup.guiding.worths) +
                                cell_of_grid(walker) * GRID_CELL_WORDS(BRANCHES);
    /* Unrolled, this keeps every branch's chance and cap in registers for the whole walk. */
#pragma unroll 1
    for (uint branch = 0; branch < BRANCHES; branch++)
        exchange->claims[branch * POPULATION + slot] =
            claim_of(walker, weight * population->claim_scale, worths[branch / 4], branch);
#pragma unroll
    for (int k = 0; k < WALKER_WORDS; k++)
        if (is_inherited(k))
            exchange->parents[k][slot] = word_of_walker(walker, k);
    exchange->weights[slot] = weight;
    atomic_add(&exchange->weight_sum, weight_for_sum(weight));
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

/* Turns the claims into their running sums. Each work-item takes BRANCHES neighbours. */
INLINE void sum_claims(local struct exchange *exchange)
{
    local uint *own = exchange->claims + get_local_id(0) * BRANCHES;
    uint sum = 0;
    for (uint k = 0; k < BRANCHES; k++)
        sum += own[k];
    sum = sum_before(exchange, sum);
    for (uint k = 0; k < BRANCHES; k++)
        own[k] = sum += own[k];
    barrier(CLK_LOCAL_MEM_FENCE);
}

/* By bisection, the first pair whose claim ends beyond this work-item's child. */
INLINE uint find_pair(local const struct exchange *exchange, const struct comb *comb)
{
    uint pair = 0;
#pragma unroll
    for (uint left = BRANCHES * POPULATION; left > 1; left -= left / 2)
        if (children_before(comb, exchange->claims[pair + left / 2 - 1]) <= get_local_id(0))
            pair += left / 2;
    return pair;
}

/* Makes the walker a child of the pair, and returns its weight. */
INLINE float bear_child(local const struct exchange *exchange, const struct comb *comb, uint pair,
                        struct walker *walker)
{
    const uint claim = exchange->claims[pair] - (pair ? exchange->claims[pair - 1] : 0);
    const float weight = exchange->weights[pair % POPULATION];
#pragma unroll
    for (int k = 0; k < WALKER_WORDS; k++)
        if (is_inherited(k))
            set_word_of_walker(walker, k, exchange->parents[k][pair % POPULATION]);
    barrier(CLK_LOCAL_MEM_FENCE);
    walker->branch = pair / POPULATION;
    return weight_of_child(walker, comb, weight, claim);
}

INLINE void walk(struct walker walker, const struct packet *packet, uint first,
                 struct splatter *splatter, tally *tallies)
{
    local struct exchange *exchange = (local struct exchange *)walker.exchange;
    struct population population = start_population(&walker.setup, packet, first);
    const struct quota quota = quota_of(&walker.setup, packet, first);
    struct driver driver;
    float weight = 1.0f;
    walker.id_low = get_local_id(0);
    set_step(&walker, &population, 0);
    place_walker(&walker, &driver, 0);
    if (get_local_id(0) == 0)
        exchange->weight_sum = 0;
    barrier(CLK_LOCAL_MEM_FENCE);

    /* All must reach every barrier, so all go on for as long as the population's first walker. */
    const uint steps = quota_of(&walker.setup, packet, first - first % POPULATION).to;
    uint step = 0;
    for (uint summed = 0; step < steps; step++) {
        set_step(&walker, &population, step);
        make_claims(exchange, &population, &walker, weight);
        sum_claims(exchange);
        const uint weight_sum = exchange->weight_sum - summed;
        const struct comb comb =
            lay_comb(&population, step, exchange->claims[BRANCHES * POPULATION - 1], weight_sum);
        summed += weight_sum;
        weight = bear_child(exchange, &comb, find_pair(exchange, &comb), &walker);
        const vmask bad = take_guided_step(&walker),
                    offered = step >= quota.from && step < quota.to;
        splat(splatter, 0, take_weighted_samples(&walker, packet, offered, weight, bad, tallies));
    }
    tallies[TALLY_SAMPLES] += min(step, quota.to) - quota.from;
}
