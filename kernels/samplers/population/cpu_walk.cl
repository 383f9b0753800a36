/*
 * A CPU's walk for a guided population, which one work-item runs, a vector at a time. Children come
 * in the order of their branches, so nearly every vector has one shape, with no sorting.
 */

enum {
    WALKERS_AT_ONCE = POPULATION,
    VECTORS = POPULATION / LANES,
    CLASS_VECTORS = CLASSES / LANES,
    PAIR_VECTORS = BRANCHES * VECTORS /* pairs of a branch and a walker, branch by branch */
};

struct generation {
    vuint words[WALKER_WORDS][VECTORS];
    vuint weights[VECTORS]; /* the bits of floats */
};

struct ensemble {
    struct generation generations[2];
    vmask bad[VECTORS];
    vuint samples; /* made so far */

    vuint claims[PAIR_VECTORS]; /* as `claim_of` packs them */
    vuint pairs[VECTORS];       /* that each child comes from, times LEVELS, plus its level */
};

/* The sums of the claims of one step, and the comb of each class. */
struct classes {
    vuint reached[PAIR_VECTORS];             /* with each pair, within its branch and its class */
    vuint sums[BRANCHES + 1][CLASS_VECTORS]; /* of each class, before each branch and at the end */
    vuint totals[CLASS_VECTORS], children[CLASS_VECTORS], offsets[CLASS_VECTORS];
    vuint per_totals[CLASS_VECTORS], spacings[CLASS_VECTORS]; /* the bits of floats */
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

INLINE void start_walkers(struct ensemble *ensemble, struct walker walker)
{
    ensemble->samples = 0;
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        struct driver driver;
        walker.id_low = v * LANES + lane_numbers();
        place_walker(&walker, &driver, 0);
        store_walker(&ensemble->generations[0], v, &walker);
        ensemble->generations[0].weights[v] = as_uint(1.0f);
    }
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

/* In short loops, so that many loads from the grid are under way at once. */
INLINE void make_claims(struct ensemble *ensemble, const struct generation *parents,
                        const struct population *population, struct walker walker)
{
    vuint cells[VECTORS];
    struct worths worths[VECTORS];
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        load_walker(parents, v, &walker);
        cells[v] = cell_of_grid(&walker);
    }
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++)
        worths[v] = worths_at(&walker, cells[v]);
#pragma unroll 1
    for (uint branch = 0; branch < BRANCHES; branch++) {
#pragma unroll 2
        for (uint v = 0; v < VECTORS; v++) {
            load_walker(parents, v, &walker);
            ensemble->claims[branch * VECTORS + v] =
                claim_of(&walker, population, float_from_bits(parents->weights[v]),
                         worths[v].word[branch / 4], branch);
        }
    }
}

/*
 * A pair at a time, since neighbours add to the same sums. Each branch has sums of its own, so
 * that one addition seldom waits for the one before.
 */
INLINE void sum_claims(const struct ensemble *ensemble, struct classes *classes)
{
    for (uint k = 0; k < (BRANCHES + 1) * CLASS_VECTORS; k++)
        classes->sums[k / CLASS_VECTORS][k % CLASS_VECTORS] = 0;
#pragma unroll 1
    for (size_t slot = 0; slot < POPULATION; slot += 2) {
#pragma unroll
        for (size_t k = 0; k < 2 * BRANCHES; k++) {
            const size_t branch = k / 2, pair = branch * POPULATION + slot + k % 2;
            const uint word = ((const uint *)ensemble->claims)[pair];
            ((uint *)classes->reached)[pair] =
                ((uint *)classes->sums[branch + 1])[CLASS_IN(word)] += CLAIM_IN(word);
        }
    }
    for (uint branch = 0; branch < BRANCHES; branch++)
        for (uint v = 0; v < CLASS_VECTORS; v++)
            classes->sums[branch + 1][v] += classes->sums[branch][v];
}

/* Returns the total of all claims. */
INLINE uint lay_combs(struct classes *classes, const struct population *population)
{
    uint all = 0;
#pragma unroll 1
    for (uint v = 0; v < CLASS_VECTORS; v++) {
        struct census census = {v * LANES + lane_numbers()};
        for (uint k = 0; k < CLASSES; k++)
            count_class(&census, k, ((const uint *)classes->sums[BRANCHES])[k]);
        const struct comb comb = comb_of_class(&census, population);
        classes->totals[v] = comb.total;
        classes->children[v] = comb.children;
        classes->offsets[v] = comb.offset;
        classes->per_totals[v] = bits_of(comb.per_total);
        classes->spacings[v] = bits_of(spacing_of(comb));
        all = census.all;
    }
    return all;
}

INLINE vuint children_of_pairs(const struct classes *classes, uint v, vuint words)
{
    const vuint class_of = CLASS_IN(words);
    const struct comb comb = {pick_of_16(classes->totals, class_of),
                              pick_of_16(classes->children, class_of),
                              pick_of_16(classes->offsets, class_of),
                              float_from_bits(pick_of_16(classes->per_totals, class_of))};
    const vuint end = pick_of_16(classes->sums[v / VECTORS], class_of) + classes->reached[v];
    return children_before(comb, end) - children_before(comb, end - CLAIM_IN(words));
}

enum { BROOD_BITS = 9 }; /* for the number of one pair's children */

/* Lists the pairs that have children: each with its level, and below that with their number. */
INLINE uint list_fertile_pairs(const struct ensemble *ensemble, struct classes *classes, uint *list)
{
    size_t count = 0;
#pragma unroll 2
    for (uint v = 0; v < PAIR_VECTORS; v++) {
        const vuint words = ensemble->claims[v],
                    pairs = (v * LANES + lane_numbers()) * LEVELS + LEVEL_IN(words);
        classes->reached[v] = pairs << BROOD_BITS | children_of_pairs(classes, v, words);
    }
    /* In a loop of its own, since each store waits for the count of the one before. */
#pragma unroll 4
    for (uint v = 0; v < PAIR_VECTORS; v++)
        count += store_chosen(classes->reached[v], classes->reached[v] % (1 << BROOD_BITS) > 0U,
                              list + count);
    return count;
}

/*
 * Each pair that has children writes its number in the slot of its first child. Pairs and slots
 * rise together, so a running maximum then fills in the other children.
 */
INLINE void find_parents(struct ensemble *ensemble, struct classes *classes)
{
    uint fertile[POPULATION + LANES];
    const uint count = list_fertile_pairs(ensemble, classes, fertile);
    for (uint v = 0; v < VECTORS; v++)
        ensemble->pairs[v] = 0;
#pragma unroll 4
    for (size_t k = 0, slot = 0; k < count; k++) {
        ((uint *)ensemble->pairs)[slot] = fertile[k];
        slot += fertile[k] % (1 << BROOD_BITS);
    }
    vuint highest = 0;
    for (uint v = 0; v < VECTORS; v++) {
        const vuint maxima = running_maxima(ensemble->pairs[v] >> BROOD_BITS);
        ensemble->pairs[v] = max(highest, maxima);
        highest = max(highest, last_lane(maxima));
    }
}

/* Plain copies take a CPU fewer instructions than gathering each row into vectors would. */
INLINE void bear_children(const struct ensemble *ensemble, const struct classes *classes,
                          const struct generation *parents, struct generation *children)
{
    vuint parent_slots[VECTORS];
    for (uint v = 0; v < VECTORS; v++) {
        const vuint level = ensemble->pairs[v] % LEVELS,
                    spacing = pick_of_16(classes->spacings, min(level, (vuint)(CLASSES - 1)));
        children->weights[v] = bits_of(weight_of_child(float_from_bits(spacing), level));
        parent_slots[v] = ensemble->pairs[v] / LEVELS % POPULATION;
    }
#pragma unroll 4
    for (size_t slot = 0; slot < POPULATION; slot++) {
        const size_t parent = ((const uint *)parent_slots)[slot];
#pragma unroll
        for (int k = 0; k < WALKER_WORDS; k++)
            if (is_inherited(k))
                ((uint *)children->words[k])[slot] = ((const uint *)parents->words[k])[parent];
    }
}

INLINE void resample(struct ensemble *ensemble, struct population *population,
                     const struct generation *parents, struct generation *children)
{
    struct classes classes;
    sum_claims(ensemble, &classes);
    rescale_claims(population, lay_combs(&classes, population));
    find_parents(ensemble, &classes);
    bear_children(ensemble, &classes, parents, children);
}

INLINE void move_children(struct ensemble *ensemble, struct generation *children,
                          struct walker walker)
{
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        load_walker(children, v, &walker);
        walker.branch = ensemble->pairs[v] / (LEVELS * POPULATION);
        ensemble->bad[v] = take_guided_step(&walker);
        store_walker(children, v, &walker);
    }
}

/* To a splatter, four vectors are as good as four steps. */
INLINE void take_all_samples(struct ensemble *ensemble, struct generation *children,
                             struct walker walker, const struct packet *packet, uint first,
                             struct splatter *splatter, tally *tallies)
{
#pragma unroll 1
    for (uint v = 0; v < VECTORS; v++) {
        load_walker(children, v, &walker);
        const vmask offered = is_sample(&walker, packet, first);
        ensemble->samples += offered ? (vuint)1 : (vuint)0;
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
    start_walkers(&ensemble, blank);
    for (uint step = 0; step < steps_to_walk(packet, first); step++) {
        const struct generation *parents = &ensemble.generations[step % 2];
        struct generation *children = &ensemble.generations[1 - step % 2];
        set_step(&blank, &population, step);
        make_claims(&ensemble, parents, &population, blank);
        resample(&ensemble, &population, parents, children);
        move_children(&ensemble, children, blank);
        take_all_samples(&ensemble, children, blank, packet, first, splatter, tallies);
    }
    tallies[TALLY_SAMPLES] += sum_of_lanes(ensemble.samples);
}
