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
    vuint weights[VECTORS]; /* the bits of floats */
};

struct ensemble {
    struct generation generations[2];
    vmask bad[VECTORS];
    vuint from[VECTORS], to[VECTORS]; /* the steps that give samples */

    vuint claims[PAIR_VECTORS];
    vuint run_sums[BRANCHES]; /* of each lane */
    vuint pairs[VECTORS];     /* that each child comes from */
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

INLINE void start_walkers(struct ensemble *ensemble, struct walker walker,
                          const struct packet *packet, uint first)
{
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        const struct quota quota = quota_of(&walker.setup, packet, first + v * LANES);
        struct driver driver;
        walker.id_low = v * LANES + lane_numbers();
        place_walker(&walker, &driver, 0);
        store_walker(&ensemble->generations[0], v, &walker);
        ensemble->generations[0].weights[v] = as_uint(1.0f);
        ensemble->from[v] = quota.from;
        ensemble->to[v] = quota.to;
    }
}

/*
 * For the claims, each lane takes a run of VECTORS neighbouring walkers, one a turn. A running sum
 * along the row of claims is then one addition a vector, with no shuffling between lanes.
 */
INLINE vuint slots_of_turn(uint turn)
{
    return lane_numbers() * VECTORS + turn;
}

/* A byte for each branch, from a cell of the grid. */
struct worths {
    vuint word[MOST_BRANCHES / 4];
};

INLINE struct worths worths_at(const struct walker *walker, vuint cell)
{
    enum { WORDS = GRID_CELL_WORDS(BRANCHES) };
    global const uint *table = guide_table(walker, walker->setup.guiding.worths);
    const vuint start = cell * WORDS;
    struct worths worths;
    if (WORDS == 4)
        gather_four(table, start, worths.word);
    for (int k = 0; WORDS < 4 && k < WORDS; k++)
        worths.word[k] = gather(table + k, start);
    return worths;
}

/* What the claims are made from, in that order. */
struct claimants {
    vuint worths[MOST_BRANCHES / 4][VECTORS], states[VECTORS], holds_left[VECTORS];
    vfloat scaled_weights[VECTORS];
};

/* In two short loops, so that many loads from the grid are under way at once. */
INLINE void fetch_claimants(const struct generation *parents, const struct population *population,
                            struct walker walker, struct claimants *claimants)
{
    vuint cells[VECTORS];
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        load_walker(parents, v, &walker);
        cells[v] = cell_of_grid(&walker);
    }
#pragma unroll 1
    for (uint turn = 0; turn < VECTORS; turn++) {
        const struct worths worths = worths_at(&walker, gather_strided(cells, turn, VECTORS));
        for (int k = 0; k < (BRANCHES + 3) / 4; k++)
            claimants->worths[k][turn] = worths.word[k];
        claimants->scaled_weights[turn] =
            float_from_bits(gather_strided(parents->weights, turn, VECTORS)) *
            population->claim_scale;
        if (STATE_COUNT > 1)
            claimants->states[turn] = gather_strided(parents->words[WORD_STATE], turn, VECTORS);
        if (HOLDS)
            claimants->holds_left[turn] =
                gather_strided(parents->words[WORD_HOLD_LEFT], turn, VECTORS);
    }
}

INLINE void make_claims(struct ensemble *ensemble, const struct generation *parents,
                        const struct population *population, struct walker walker)
{
    struct claimants claimants;
    fetch_claimants(parents, population, walker, &claimants);
#pragma unroll 1
    for (uint branch = 0; branch < BRANCHES; branch++) {
        vuint sums = 0;
#pragma unroll 2
        for (uint turn = 0; turn < VECTORS; turn++) {
            walker.state = STATE_COUNT > 1 ? claimants.states[turn] : (vuint)0;
            walker.hold_left = HOLDS ? claimants.holds_left[turn] : (vuint)0;
            sums += ensemble->claims[branch * VECTORS + turn] =
                claim_of(&walker, claimants.scaled_weights[turn],
                         claimants.worths[branch / 4][turn], branch);
        }
        ensemble->run_sums[branch] = sums;
    }
}

INLINE uint sum_of_weights(const struct generation *generation)
{
    vuint sums = 0;
    for (uint v = 0; v < VECTORS; v++)
        sums += weight_for_sum(float_from_bits(generation->weights[v]));
    return sum_of_lanes(sums);
}

INLINE uint sum_of_claims(const struct ensemble *ensemble)
{
    vuint sums = 0;
    for (uint branch = 0; branch < BRANCHES; branch++)
        sums += ensemble->run_sums[branch];
    return sum_of_lanes(sums);
}

/* Lists the pairs that have children: each with the slot of its first child in the low bits. */
INLINE uint list_fertile_pairs(const struct ensemble *ensemble, const struct comb *comb, uint *list)
{
    size_t count = 0;
    vuint before_branch = 0;
#pragma unroll 1
    for (uint branch = 0; branch < BRANCHES; branch++) {
        const vuint sums = running_sums(ensemble->run_sums[branch]);
        vuint reached = before_branch + sums - ensemble->run_sums[branch],
              first = children_before(comb, reached),
              pairs = (branch * POPULATION + slots_of_turn(0)) * POPULATION;
#pragma unroll 2
        for (uint turn = 0; turn < VECTORS; turn++, pairs += POPULATION) {
            reached += ensemble->claims[branch * VECTORS + turn];
            const vuint end = children_before(comb, reached);
            /* The sign bit, which is all that `store_chosen` reads, says that first < end. */
            count += store_chosen(pairs + first, signed_of(first - end), list + count);
            first = end;
        }
        before_branch += last_lane(sums);
    }
    return count;
}

/*
 * Each pair that has children writes its number in the slot of its first child. Pairs and slots
 * rise together, so a running maximum then fills in the other children.
 */
INLINE void find_parents(struct ensemble *ensemble, const struct comb *comb)
{
    uint fertile[POPULATION + LANES];
    const uint count = list_fertile_pairs(ensemble, comb, fertile);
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

/* Where a pair's claim is among those that `make_claims` has stored. */
INLINE vuint place_of_claim(vuint pair)
{
    return pair / POPULATION * POPULATION + pair % VECTORS * LANES + pair % POPULATION / VECTORS;
}

/* Plain copies take a CPU fewer instructions than gathering each row into vectors would. */
INLINE void bear_children(const struct ensemble *ensemble, const struct generation *parents,
                          struct generation *children, const struct comb *comb,
                          struct walker walker)
{
    vuint places[VECTORS], claims[VECTORS];
    for (uint v = 0; v < VECTORS; v++)
        places[v] = place_of_claim(ensemble->pairs[v]);
#pragma unroll 4
    for (size_t slot = 0; slot < POPULATION; slot++) {
        const size_t parent = ((const uint *)ensemble->pairs)[slot] % POPULATION;
#pragma unroll
        for (int k = 0; k < WALKER_WORDS; k++)
            if (is_inherited(k))
                ((uint *)children->words[k])[slot] = ((const uint *)parents->words[k])[parent];
        ((uint *)children->weights)[slot] = ((const uint *)parents->weights)[parent];
        ((uint *)claims)[slot] = ((const uint *)ensemble->claims)[((uint *)places)[slot]];
    }
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        load_walker(children, v, &walker);
        walker.branch = ensemble->pairs[v] / POPULATION;
        children->weights[v] = bits_of(
            weight_of_child(&walker, comb, float_from_bits(children->weights[v]), claims[v]));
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
                             struct walker walker, const struct packet *packet,
                             struct splatter *splatter, tally *tallies)
{
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        const vmask offered = walker.step - ensemble->from[v] < ensemble->to[v] - ensemble->from[v];
        load_walker(children, v, &walker);
        if (v % 4 == 0)
            catch_up_fully(splatter);
        splat(splatter, v % 4,
              take_weighted_samples(&walker, packet, offered, float_from_bits(children->weights[v]),
                                    ensemble->bad[v], tallies));
        if (MEMORY)
            store_walker(children, v, &walker);
    }
}

INLINE void walk(struct walker blank, const struct packet *packet, uint first,
                 struct splatter *splatter, tally *tallies)
{
    struct ensemble ensemble;
    struct population population = start_population(&blank.setup, packet, first);
    set_step(&blank, &population, 0);
    start_walkers(&ensemble, blank, packet, first);
    const uint steps = ((uint *)ensemble.to)[0]; /* no walker has more than the first */
    uint step = 0;
    for (; step < steps; step++) {
        const struct generation *parents = &ensemble.generations[step % 2];
        struct generation *children = &ensemble.generations[1 - step % 2];
        set_step(&blank, &population, step);
        make_claims(&ensemble, parents, &population, blank);
        const struct comb comb =
            lay_comb(&population, step, sum_of_claims(&ensemble), sum_of_weights(parents));
        find_parents(&ensemble, &comb);
        bear_children(&ensemble, parents, children, &comb, blank);
        move_children(&ensemble, children, blank);
        take_all_samples(&ensemble, children, blank, packet, splatter, tallies);
    }
    for (uint v = 0; v < VECTORS; v++)
        tallies[TALLY_SAMPLES] += sum_of_lanes(min((vuint)step, ensemble.to[v]) - ensemble.from[v]);
}
