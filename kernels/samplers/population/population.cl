/*
 * What the two walks of a guided population share. host/engine/samplers/population/population.h
 * explains the method. Numbers that are the same for the whole population are kept in every lane.
 */

struct population {
    struct block key;
    vfloat claim_scale;           /* keeps the claims at about one child for each slot */
    vuint rounding_key, comb_key; /* this step's random words for the resampling */
};

INLINE global const uint *guide_table(const struct walker *walker, uint start)
{
    return walker->tables + start;
}

INLINE vuint word_of_population(const struct population *population, uint step, uint which)
{
    return scramble(4 * step + which, population->key.word[which % 2 * 2],
                    population->key.word[which % 2 * 2 + 1]);
}

INLINE void set_step(struct walker *walker, struct population *population, uint step)
{
    walker->step = step;
    walker->keys[0] = word_of_population(population, step, 0);
    walker->keys[1] = word_of_population(population, step, 1);
    population->rounding_key = word_of_population(population, step, 2);
    population->comb_key = word_of_population(population, step, 3);
}

/* A population is one crew. `first` is the number of any of its walkers within the packet. */
INLINE struct population start_population(const struct setup *setup, const struct packet *packet,
                                          uint first)
{
    const ulong crew = crew_of(packet, first);
    const struct block counter = {
        {(vuint)(uint)crew, (vuint)(uint)(crew >> 32), (vuint)packet->leaf, (vuint)FOR_POPULATION}};
    const struct population population = {philox(counter, setup->key_low, setup->key_high),
                                          (vfloat)CLAIM_A_CHILD};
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

/* Moves a child, whose branch has been set. Returns the lanes that went bad. */
INLINE vmask take_guided_step(struct walker *walker)
{
    struct driver driver;
    draw_all_but_choices(walker);
    return take_step(walker, &driver, draw(walker, 0, FOR_CHOICE).word[0]);
}

/* A weight times one of the map's factors, in whole units: rounded up or down at random. */
INLINE vuint in_units(const struct walker *walker, const struct packet *packet, vfloat weight,
                      uint factors)
{
    const vfloat factor =
        float_from_bits(look_up(guide_table(walker, factors), walker->particle.map, MAP_SLOTS));
    const vfloat units = FMA(weight * factor, walker->setup.guiding.unit * (float)packet->weight,
                             uniform_of(draw(walker, 0, FOR_CHOICE).word[1]));
    return bits_of(convert(cw_min(units, (float)MOST_HIT_WEIGHT), int));
}

/* The number of the sample after a population's last. */
INLINE uint end_of_samples(const struct packet *packet, uint first)
{
    return first / CREW + 1 == packet->crews ? packet->last : CREW * packet->length;
}

INLINE uint steps_to_walk(const struct packet *packet, uint first)
{
    return packet->burn_in + min(end_of_samples(packet, first), packet->length);
}

/* Whether a walker's new point is one of the packet's samples. layout.h explains their numbers. */
INLINE vmask is_sample(const struct walker *walker, const struct packet *packet, uint first)
{
    const uint age = walker->step - packet->burn_in, from = first < CREW ? packet->skip : 0,
               to = end_of_samples(packet, first);
    const vuint turn = scramble(TURN_COUNTER, walker->keys[0], walker->keys[1]),
                number = (walker->id_low + turn) % POPULATION * packet->length + age;
    return number - from < (walker->step >= packet->burn_in ? to - from : 0U);
}

/* Ends a step, as take_samples does. Bad and hidden points are tallied by their weights. */
INLINE struct hits take_weighted_samples(struct walker *walker, const struct packet *packet,
                                         vmask offered, vfloat weight, vmask bad, tally *tallies)
{
    const struct guiding *guiding = &walker->setup.guiding;
    struct particle seen;
    bad = look_at_point(walker, &seen) || bad;
    const vuint shown = in_units(walker, packet, weight, guiding->hit_factors),
                hidden =
                    FADING ? in_units(walker, packet, weight, guiding->hidden_factors) : (vuint)0;
    if (RARELY(any_lane(bad)))
        tallies[TALLY_BAD] += sum_of_lanes(offered && bad ? shown + hidden : (vuint)0);
    offered = offered && !bad;
    if (FADING)
        tallies[TALLY_HIDDEN] += sum_of_lanes(offered ? hidden : (vuint)0);
    struct hits hits = through_lens(packet, &seen, offered && shown > 0U);
    hits.weight = shown;
    return hits;
}
