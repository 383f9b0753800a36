/*
 * What the two walks of a guided population share. host/engine/samplers/population/population.h
 * explains the method. Numbers that are the same for the whole population are kept in every lane.
 */

struct population {
    struct block key;
    vfloat claim_scale; /* keeps the claims at about CLAIM_UNIT a child */
};

INLINE global const uint *guide_table(const struct walker *walker, uint start)
{
    return walker->tables + start;
}

/* Words 0 and 1 are the keys of the step's random numbers, and word 2 is the resampling's. */
INLINE vuint word_of_population(const struct population *population, uint step, uint which)
{
    return scramble(4 * step + which, population->key.word[which % 2 * 2],
                    population->key.word[which % 2 * 2 + 1]);
}

INLINE void set_step(struct walker *walker, const struct population *population, uint step)
{
    walker->step = step;
    walker->keys[0] = word_of_population(population, step, 0);
    walker->keys[1] = word_of_population(population, step, 1);
}

/* A population is one crew. `first` is the number of any of its walkers within the packet. */
INLINE struct population start_population(const struct setup *setup, const struct packet *packet,
                                          uint first)
{
    const ulong crew = crew_of(packet, first);
    const struct block counter = {
        {(vuint)(uint)crew, (vuint)(uint)(crew >> 32), (vuint)0, (vuint)FOR_POPULATION}};
    const struct population population = {philox(counter, setup->key_low, setup->key_high),
                                          (vfloat)CLAIM_UNIT};
    return population;
}

/* The words that a child inherits: those of its point, and then these. */
enum { WORD_STATE = PARTICLE_WORDS, WORD_HOLD_LEFT, WORD_LETTER, WALKER_WORDS };

#ifdef CHAIN
enum { KEEPS_LETTER = true };
#else
enum { KEEPS_LETTER = false };
#endif

INLINE bool is_inherited(int k)
{
    return k == WORD_MAP         ? ADAPTIVE_MAPS > 0
           : k == WORD_STATE     ? STATE_COUNT > 1
           : k == WORD_HOLD_LEFT ? HOLDS
                                 : k != WORD_LETTER || KEEPS_LETTER;
}

INLINE vuint word_of_walker(const struct walker *walker, int k)
{
    return k == WORD_STATE       ? walker->state
           : k == WORD_HOLD_LEFT ? walker->hold_left
           : k == WORD_LETTER    ? walker->letter
                                 : word_of_particle(&walker->particle, k);
}

INLINE void set_word_of_walker(struct walker *walker, int k, vuint word)
{
    if (k == WORD_STATE)
        walker->state = word;
    else if (k == WORD_HOLD_LEFT)
        walker->hold_left = word;
    else if (k == WORD_LETTER)
        walker->letter = word;
    else
        set_word_of_particle(&walker->particle, k, word);
}

/* The bits of a float rise as its logarithm does, so cells get wider away from the middle. */
INLINE vuint place_on_axis(const struct walker *walker, int axis)
{
    const vfloat along = FMA(walker->particle.at[axis], walker->setup.guiding.scale[axis],
                             walker->setup.guiding.shift[axis]);
    const vuint cells = (bits_of(1.0f + cw_abs(along)) - as_uint(1.0f)) >> (23 - GRID_OCTAVE_BITS);
    const vuint out = min(cells, (vuint)(GRID_SIDE / 2 - 1));
    return along <= -0x1p-20f ? GRID_SIDE / 2 - 1 - out : GRID_SIDE / 2 + out;
}

INLINE vuint cell_of_grid(const struct walker *walker)
{
    return place_on_axis(walker, 1) * GRID_SIDE + place_on_axis(walker, 0);
}

/*
 * The chance that a plain walker would take a branch. The chances of branch `first` and of those
 * after it are looked up by `index`, which is below `size`.
 */
INLINE vfloat chance_at(const struct walker *walker, uint first, vuint index, uint size)
{
    const struct guiding *guiding = &walker->setup.guiding;
    const uint start = first * CHANCE_ROW(STATE_COUNT, STATE_BITS);
    const vuint chance = look_up(guide_table(walker, guiding->chances + start), index, size);
    if (!HOLDS)
        return float_from_bits(chance);
    const vuint held = look_up(guide_table(walker, guiding->held_chances + start), index, size);
    return float_from_bits(walker->hold_left > 0U ? held : chance);
}

/* `worths` is the word that has the branch's byte. Every pair claims at least 1. */
INLINE vuint claim_of(const struct walker *walker, vfloat scaled_weight, vuint worths, uint branch)
{
    const vfloat chance = chance_at(walker, branch, walker->state, STATE_COUNT),
                 worth = float_from_bits(WORTH_BITS(worths >> branch % 4 * 8 & 255)),
                 cap = as_float(guide_table(walker, walker->setup.guiding.claim_caps)[branch]);
    return bits_of(convert(cw_min(FMA(scaled_weight * chance, worth, 1.0f), cap), int));
}

INLINE vuint weight_for_sum(vfloat weight)
{
    return bits_of(convert(weight * (float)WEIGHT_SUM_UNIT + 0.5f, int));
}

/* The claims lie in a row, and the children stand at even spaces along it. */
struct comb {
    vfloat per_claim, offset;
    vfloat spacing; /* between two children, corrected for the drift of the total weight */
};

INLINE struct comb lay_comb(struct population *population, uint step, uint claim_sum,
                            uint weight_sum)
{
    const vfloat total = (float)claim_sum, per_claim = cw_divide((float)POPULATION, total);
    const vfloat shortfall =
        cw_divide((float)POPULATION * WEIGHT_SUM_UNIT, (float)(weight_sum + 1)) - 1.0f;
    const vint place = signed_of(word_of_population(population, step, 2) >> 21);
    const struct comb comb = {per_claim, (convert(place, float) + 0.5f) * 0x1p-11f,
                              total * (1.0f / POPULATION) * FMA(RELAXATION, shortfall, 1.0f)};
    population->claim_scale = cw_min(
        cw_max(population->claim_scale * (per_claim * (float)CLAIM_UNIT), 0x1p-20f), 0x1p40f);
    return comb;
}

/* How many children stand before this place in the row of claims. */
INLINE vuint children_before(const struct comb *comb, vuint place)
{
    return bits_of(
        convert(FMA(convert(signed_of(place), float), comb->per_claim, comb->offset), int));
}

/* The walker is still its parent, but has its own branch. */
INLINE vfloat weight_of_child(const struct walker *walker, const struct comb *comb,
                              vfloat parent_weight, vuint claim)
{
    enum { ROW = CHANCE_ROW(STATE_COUNT, STATE_BITS) };
    const vuint state = STATE_COUNT > 1 ? walker->state : (vuint)0;
    const vfloat chance = chance_at(walker, 0, walker->branch * ROW + state, BRANCHES * ROW);
    const vfloat weight =
        parent_weight * chance * cw_divide(comb->spacing, convert(signed_of(claim), float));
    return cw_min(cw_max(weight, LEAST_WEIGHT), MOST_WEIGHT);
}

/* Moves a child, whose branch has been set. Returns the lanes that went bad. */
INLINE vmask take_guided_step(struct walker *walker)
{
    struct driver driver;
    draw_all_but_choices(walker);
    return take_step(walker, &driver, draw(walker, 0, FOR_CHOICE).word[0]);
}

/* A weight times one of the map's factors, in whole units: rounded up or down at random. */
INLINE vuint in_units(const struct walker *walker, vfloat weight, uint factors)
{
    const vfloat factor =
        float_from_bits(look_up(guide_table(walker, factors), walker->particle.map, MAP_SLOTS));
    const vfloat units = FMA(FADING ? weight * factor : weight, walker->setup.guiding.unit,
                             uniform_of(draw(walker, 0, FOR_CHOICE).word[1]));
    return bits_of(convert(cw_min(units, (float)MOST_HIT_WEIGHT), int));
}

/* Ends a step, as take_samples does. Bad and hidden points are tallied by their weights. */
INLINE struct hits take_weighted_samples(struct walker *walker, const struct packet *packet,
                                         vmask offered, vfloat weight, vmask bad, tally *tallies)
{
    const struct guiding *guiding = &walker->setup.guiding;
    struct particle seen;
    bad = look_at_point(walker, &seen) || bad;
    const vuint shown = in_units(walker, weight, guiding->hit_factors),
                hidden = FADING ? in_units(walker, weight, guiding->hidden_factors) : (vuint)0;
    if (RARELY(any_lane(bad)))
        tallies[TALLY_BAD] += sum_of_lanes(offered && bad ? shown + hidden : (vuint)0);
    offered = offered && !bad;
    if (FADING)
        tallies[TALLY_HIDDEN] += sum_of_lanes(offered ? hidden : (vuint)0);
    struct hits hits = through_lens(packet, &seen, offered && shown > 0U);
    hits.weight = shown;
    return hits;
}
