/*
 * A CPU's walk for a guided population, which one work-item runs, a vector at a time. Children come
 * in the order of their branches, so nearly every vector has one shape, with no sorting.
 */

enum {
    WALKERS_AT_ONCE = POPULATION,
    VECTORS = POPULATION / LANES,
    PAIR_VECTORS = BRANCHES * VECTORS /* pairs of a branch and a walker, branch by branch */
};

struct generation {
    vuint words[WALKER_WORDS][VECTORS];
};

struct ensemble {
    struct generation generations[2];
    vfloat weights[VECTORS];
    vmask bad[VECTORS];
    vuint from[VECTORS], to[VECTORS]; /* the steps that give samples */

    vuint flows[PAIR_VECTORS], claims[PAIR_VECTORS];
    vuint weight_sums;
    vuint pairs[VECTORS]; /* that each child comes from */
};

INLINE void store_walker(struct generation *generation, uint v, const struct walker *walker)
{
#pragma unroll
    for (int k = 0; k < WALKER_WORDS; k++)
        if (is_inherited(k) || k == WORD_MAP)
            generation->words[k][v] = word_of_walker(walker, k);
}

INLINE void load_walker(const struct generation *generation, uint v, struct walker *walker)
{
    walker->id_low = v * LANES + lane_numbers();
#pragma unroll
    for (int k = 0; k < WALKER_WORDS; k++)
        if (is_inherited(k) || k == WORD_MAP)
            set_word_of_walker(walker, k, generation->words[k][v]);
}

INLINE void start_walkers(struct ensemble *ensemble, struct walker walker, const struct job *job,
                          uint first)
{
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        const struct quota quota = quota_of(&walker.setup, job, first + v * LANES);
        struct driver driver;
        walker.id_low = v * LANES + lane_numbers();
        place_walker(&walker, &driver, 0);
        store_walker(&ensemble->generations[0], v, &walker);
        ensemble->weights[v] = 1.0f;
        ensemble->from[v] = quota.from;
        ensemble->to[v] = quota.to;
    }
}

INLINE void make_claims(struct ensemble *ensemble, const struct generation *parents,
                        const struct population *population, struct walker walker)
{
    struct worths worths[VECTORS];
    /* A loop of its own, so that many loads from the grid are under way at once. */
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        load_walker(parents, v, &walker);
        worths[v] = worths_at(&walker);
    }
    ensemble->weight_sums = 0;
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        load_walker(parents, v, &walker);
        ensemble->weight_sums += weight_for_sum(ensemble->weights[v]);
#pragma unroll
        for (uint branch = 0; branch < BRANCHES; branch++) {
            const vfloat flow = ensemble->weights[v] * chance_of_branch(&walker, branch);
            ensemble->flows[branch * VECTORS + v] = bits_of(flow);
            ensemble->claims[branch * VECTORS + v] =
                claim_of(&walker, population, &worths[v], branch, flow);
        }
    }
}

INLINE uint sum_of_claims(const struct ensemble *ensemble)
{
    vuint sums = 0;
    for (uint v = 0; v < PAIR_VECTORS; v++)
        sums += ensemble->claims[v];
    return sum_of_lanes(sums);
}

/*
 * Each pair that has children writes its number in the slot of its first child. Pairs and slots
 * rise together, so a running maximum then fills in the other children.
 */
INLINE void find_parents(struct ensemble *ensemble, const struct comb *comb)
{
    uint fertile[POPULATION + LANES], count = 0; /* a pair, and below it its first child's slot */
    vuint reached = 0, pairs = lane_numbers() * POPULATION;
#pragma unroll 2
    for (uint v = 0; v < PAIR_VECTORS; v++, pairs += LANES * POPULATION) {
        const vuint sums = running_sums(ensemble->claims[v]), ends = reached + sums;
        const vuint first = children_before(comb, ends - ensemble->claims[v]);
        count +=
            store_chosen(pairs + first, signed_of(children_before(comb, ends)) > signed_of(first),
                         fertile + count);
        reached += last_lane(sums);
    }
    for (uint v = 0; v < VECTORS; v++)
        ensemble->pairs[v] = 0;
#pragma unroll 4
    for (uint k = 0; k < count; k++)
        ((uint *)ensemble->pairs)[fertile[k] % POPULATION] = fertile[k];
    vuint highest = 0;
    for (uint v = 0; v < VECTORS; v++) {
        const vuint maxima = running_maxima(ensemble->pairs[v] / POPULATION);
        ensemble->pairs[v] = max(highest, maxima);
        highest = max(highest, last_lane(maxima));
    }
}

INLINE void bear_children(struct ensemble *ensemble, const struct generation *parents,
                          struct generation *children, const struct comb *comb)
{
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        const vuint pairs = ensemble->pairs[v];
        ensemble->weights[v] =
            weight_of_child(comb, float_from_bits(gather_own(ensemble->flows, pairs)),
                            gather_own(ensemble->claims, pairs));
#pragma unroll
        for (int k = 0; k < WALKER_WORDS; k++)
            if (is_inherited(k))
                children->words[k][v] = gather_own(parents->words[k], pairs % POPULATION);
    }
}

INLINE void move_children(struct ensemble *ensemble, struct generation *children,
                          struct walker walker)
{
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        load_walker(children, v, &walker);
        walker.branch = ensemble->pairs[v] / POPULATION;
        ensemble->bad[v] = take_guided_step(&walker);
        store_walker(children, v, &walker);
    }
}

/* To a splatter, four vectors are as good as four steps. */
INLINE void take_all_samples(struct ensemble *ensemble, struct generation *children,
                             struct walker walker, const struct job *job, struct splatter *splatter,
                             tally *tallies)
{
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        const vmask offered = walker.step - ensemble->from[v] < ensemble->to[v] - ensemble->from[v];
        load_walker(children, v, &walker);
        if (v % 4 == 0)
            catch_up_fully(splatter);
        splat(splatter, v % 4,
              take_weighted_samples(&walker, job, offered, ensemble->weights[v], ensemble->bad[v],
                                    tallies));
        if (MEMORY)
            store_walker(children, v, &walker);
    }
}

INLINE void walk(struct walker blank, const struct job *job, uint first, struct splatter *splatter,
                 tally *tallies)
{
    struct ensemble ensemble;
    struct population population = start_population(&blank.setup, job, first);
    set_step(&blank, &population, 0);
    start_walkers(&ensemble, blank, job, first);
    const uint steps = ((uint *)ensemble.to)[0]; /* no walker has more than the first */
    uint step = 0;
    for (; step < steps; step++) {
        const struct generation *parents = &ensemble.generations[step % 2];
        struct generation *children = &ensemble.generations[1 - step % 2];
        set_step(&blank, &population, step);
        make_claims(&ensemble, parents, &population, blank);
        const struct comb comb = lay_comb(&population, step, sum_of_claims(&ensemble),
                                          sum_of_lanes(ensemble.weight_sums));
        find_parents(&ensemble, &comb);
        bear_children(&ensemble, parents, children, &comb);
        move_children(&ensemble, children, blank);
        take_all_samples(&ensemble, children, blank, job, splatter, tallies);
    }
    for (uint v = 0; v < VECTORS; v++)
        tallies[TALLY_SAMPLES] += sum_of_lanes(min((vuint)step, ensemble.to[v]) - ensemble.from[v]);
}
