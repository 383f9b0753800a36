/*
 * The drivers that choose each map at random: independent, Markov, semi-Markov, recurrent and
 * adaptive.
 *
 * Like every file of drivers/, this one defines `struct driver`, `start_driver` and `take_step`.
 * `start_driver` gets the walker's FOR_START words, of which the third is its own. `take_step` gets
 * a random word to choose by, leaves the new point in walker->particle, and returns the lanes that
 * went bad.
 */

struct driver {
    char unused;
};

/*
 * A walker starts at a random moment, and so in the middle of a hold. Law number STATE_COUNT + s is
 * that of the steps that are left of a hold in state s.
 */
INLINE void start_driver(struct walker *walker, struct driver *driver, struct block words)
{
    if (HOLDS)
        walker->hold_left = draw_by_law(walker, walker->state + STATE_COUNT, words.word[2], 2) - 1;
}

#if ADAPTIVE_MAPS
/*
 * The maps' odds are formulas of the point. Each map gets the least chance, `floor`, and what is
 * left is shared in proportion to how far each map's own chance lies above that.
 */
INLINE vuint choose_anew(struct walker *walker, vuint word)
{
    struct values in = inputs_of(&walker->particle, 0), out;
    in.at[4] = convert((vuint)(walker->step + 1), float);
    in.at[5] = convert(walker->particle.map + 1, float);
    vfloat odds[ADAPTIVE_MAPS], total = 0.0f, above = 0.0f;
#define WEIGH(m, function)                                                                         \
    function(walker, &in, &out);                                                                   \
    odds[m] = cw_min(cw_max(0.0f, out.at[0]), 1e30f);                                              \
    total += odds[m];
    EACH_ODDS(WEIGH)
    for (int m = 0; m < ADAPTIVE_MAPS; m++) {
        odds[m] = cw_max(0.0f, FMA(-walker->setup.floor, total, odds[m]));
        above += odds[m];
    }
    const vfloat least =
        above >= TINY ? (vfloat)walker->setup.floor : cw_divide(1.0f, (float)ADAPTIVE_MAPS);
    const vfloat scale =
        above >= TINY ? cw_divide(FMA(least, (float)-ADAPTIVE_MAPS, 1.0f), above) : (vfloat)0.0f;
    vfloat left = uniform_of(word);
    vuint map = 0;
    for (int m = 0; m + 1 < ADAPTIVE_MAPS; m++) {
        left -= FMA(odds[m], scale, least);
        map = left >= 0.0f ? map + 1 : map;
    }
    return map;
}
#elif GUIDED
/* Resampling has chosen the branch. That settles the map, unless the branch has several. */
INLINE vuint choose_anew(struct walker *walker, vuint word)
{
    const struct guiding *guiding = &walker->setup.guiding;
    global const uint *maps = walker->tables + guiding->branch_maps;
    if (MAPS_A_BRANCH == 1)
        return look_up(maps, walker->branch, BRANCHES);
    const vuint row = (STATE_COUNT > 1 ? walker->state : (vuint)0) * BRANCHES + walker->branch;
    return gather(maps,
                  walker->branch * MAPS_A_BRANCH +
                      pick(walker->tables + guiding->branch_choices, row, BRANCH_BITS, word, 0));
}
#else
INLINE vuint choose_anew(struct walker *walker, vuint word)
{
    const vuint row = STATE_COUNT > 1 ? walker->state : (vuint)0;
    return pick(walker->tables + walker->setup.choices, row, MAP_BITS, word,
                STATE_COUNT << MAP_BITS);
}
#endif

/* Keeps the last map during a hold, and otherwise chooses anew. Updates the state. */
INLINE vuint choose_map(struct walker *walker, vuint word)
{
    vuint map = choose_anew(walker, word);
    if (HOLDS) {
        const vmask holding = walker->hold_left > 0U;
        map = holding ? walker->state : map;
        const vuint hold = draw_by_law(walker, map, next_word(&walker->second), 1);
        walker->hold_left = (holding ? walker->hold_left : hold) - 1;
    }
    if (STATE_COUNT > 1)
        walker->state = column_of(walker, COLUMN_STATE, map);
    return map;
}

INLINE vmask take_step(struct walker *walker, struct driver *driver, vuint word)
{
    const vuint map = choose_map(walker, word);
    return move(walker, map, choose_member(walker, map), walker->state);
}
