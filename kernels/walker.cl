/* A walker, and how it reads its tables and draws its random numbers. */

#define MAP_SLOTS (1U << MAP_BITS)
#define COLUMN_WORDS ROW_WORDS(MAP_BITS)

/* A moving point with all that it carries. Its *tint* is its colour coordinate, from 0 to 1. */
struct particle {
    vfloat at[3], tint;
    vuint map;                 /* the last one that was applied */
    vfloat memory[MEMORY + 1]; /* what variations keep between steps; +1 as C has no empty arrays */
};

/* Numbers the words of a particle that this scene uses, so that a walk can copy them in a loop. */
enum { WORD_MEMORY = DIMENSION, WORD_TINT = WORD_MEMORY + MEMORY, WORD_MAP, PARTICLE_WORDS };

INLINE vuint word_of_particle(const struct particle *particle, int k)
{
    if (k == WORD_MAP)
        return particle->map;
    return bits_of(k == WORD_TINT    ? particle->tint
                   : k < WORD_MEMORY ? particle->at[k]
                                     : particle->memory[k - WORD_MEMORY]);
}

INLINE void set_word_of_particle(struct particle *particle, int k, vuint word)
{
    if (k == WORD_MAP)
        particle->map = word;
    else if (k == WORD_TINT)
        particle->tint = float_from_bits(word);
    else if (k < WORD_MEMORY)
        particle->at[k] = float_from_bits(word);
    else
        particle->memory[k - WORD_MEMORY] = float_from_bits(word);
}

/* LANES walkers. A member that the scene does not use costs nothing, as the compiler drops it. */
struct walker {
    global const uint *restrict tables;
    NUMBER_SPACE const float *restrict numbers; /* of formulas that only one map has */
    struct setup setup;
    local uint *exchange; /* local memory, for a walk whose work-items go in lockstep */

    /* What its random numbers depend on. In a guided population `id_low` is the walker's slot. */
    vuint id_low, id_high;
    uint step, gate;
    vuint keys[2], branch;                         /* of this step, in a guided population */
    struct block choice, second, member, symmetry; /* drawn every fourth step: a word for each */

    struct particle particle;

    /* The driver's state. */
    vuint state, hold_left, letter;
    vulong numeral;                     /* of Champernowne's sequence, LETTER_BITS a letter */
    vuint numeral_length, letter_place; /* see drivers/letters.cl */
    vuint joint_choice;
};

/* The inputs or the results of a generated formula, in the order of host/model/expr/graph.h. */
enum { VALUE_MEMORY = 7, VALUES = VALUE_MEMORY + MEMORY };
struct values {
    vfloat at[VALUES];
};

INLINE struct block counter_of(const struct walker *walker, uint index, uint purpose)
{
    const struct block counter = {{walker->id_low, walker->id_high, (vuint)index, (vuint)purpose}};
    return counter;
}

#if GUIDED
/* A map's random number k, within the stratum of the walker's branch. layout.h explains it. */
INLINE vuint draw_in_stratum(const struct walker *walker, uint k)
{
    const vuint word = walker->id_low * LATTICE_STEP(k) + walker->keys[k];
    const vuint stratum = look_up(walker->tables + walker->setup.guiding.strata + k * MOST_BRANCHES,
                                  walker->branch, BRANCHES);
    return STRATA ? IN_STRATUM(word, stratum) : word;
}

/* The keys change at every step, so `index` is not needed. The compiler drops unused words. */
INLINE struct block draw(const struct walker *walker, uint index, uint purpose)
{
    struct block block;
#pragma unroll
    for (uint k = 0; k < 4; k++)
        block.word[k] = purpose == FOR_MAP && k < STRATIFIED_DRAWS
                            ? draw_in_stratum(walker, k)
                            : scramble((4 * purpose + k) * POPULATION + walker->id_low,
                                       walker->keys[0], walker->keys[1]);
    return block;
}
#else
/* Four random words, which depend only on the seed, the walker, `index` and `purpose`. */
INLINE struct block draw(const struct walker *walker, uint index, uint purpose)
{
    return philox(counter_of(walker, index, purpose), walker->setup.key_low,
                  walker->setup.key_high);
}
#endif

/* Draws the words of the next four steps, apart from those that choose their maps. */
INLINE void draw_all_but_choices(struct walker *walker)
{
    if (HOLDS || JOINT || UPDATE_ONE)
        walker->second = draw(walker, walker->step / 4, FOR_SECOND);
    if (FAMILIES)
        walker->member = draw(walker, walker->step / 4, FOR_MEMBER);
    if (SYMMETRIC)
        walker->symmetry = draw(walker, walker->step / 4, FOR_SYMMETRY);
}

/*
 * True with the given chance. To save a draw it reuses the word that chose the map, which is no
 * longer uniform once the map is known: it lies in one of a few intervals. Multiplying by 2^32 over
 * the golden ratio (Fibonacci hashing) spreads any such interval evenly over all words.
 */
INLINE vmask passes(vuint word, vuint chance_in_31_bits)
{
    return word * 0x9E3779B9U >> 1 < chance_in_31_bits;
}

/*
 * Draws from one row of alias tables (host/base/alias.h), each of which has 2^bits entries. `size`
 * is the number of entries in all rows if that is a constant, which allows a quicker lookup; else
 * 0.
 */
INLINE vuint pick(global const uint *rows, vuint row, uint bits, vuint word, uint size)
{
    const uint mask = (1U << bits) - 1;
    const vuint column = word >> (32 - bits), index = row << bits | column;
    const vuint entry = size ? look_up(rows, index, size) : gather(rows, index);
    return (word << bits | mask) < entry ? column : entry & mask;
}

/*
 * Draws a whole number from 1 up, by one of the laws of host/model/scene/law.h. `word` picks a bin.
 * The first 4096 bins have one value each. Later ones are wider, and word `spare_word` of another
 * draw picks the value within them.
 */
INLINE vuint draw_by_law(const struct walker *walker, vuint law, vuint word, uint spare_word)
{
    const vuint bin =
        pick(walker->tables + walker->setup.laws, law, walker->setup.law_bits, word, 0);
    const vmask wide = bin >= 4096U;
    if (!any_lane(wide))
        return bin + 1;
    const vuint width = (vuint)32 << ((bin - 4096) / 128 & 31), before = (128 + bin % 128) * width;
    const vuint room = gather(walker->tables + walker->setup.law_lasts, law) - before;
    const vuint within =
        mul_hi(draw(walker, walker->step, FOR_WITHIN_BIN).word[spare_word], min(width, room));
    return (wide ? before + within : bin) + 1;
}

INLINE vuint column_of(const struct walker *walker, uint column, vuint map)
{
    return look_up(walker->tables + walker->setup.columns + column * COLUMN_WORDS, map, MAP_SLOTS);
}

/* Number k of each lane's map. */
INLINE vfloat number_of(const struct walker *walker, uint k, vuint map)
{
    return float_from_bits(column_of(walker, COLUMN_NUMBERS + k, map));
}

/* `first ? a : b`, lane by lane. The memory is always that of `b`. */
INLINE struct particle choose_particle(vmask first, struct particle a, struct particle b)
{
    for (int axis = 0; axis < DIMENSION; axis++)
        b.at[axis] = first ? a.at[axis] : b.at[axis];
    b.tint = first ? a.tint : b.tint;
    b.map = first ? a.map : b.map;
    return b;
}

/* One word of the pool's first starting point. Index it by `pool_place` for that of another. */
INLINE global const uint *pool_of(const struct walker *walker, uint word)
{
    return walker->tables + walker->setup.pool + word;
}

/* Picks one of the state's starting points by a random word. */
INLINE vuint pool_place(const struct walker *walker, vuint state, vuint word)
{
    return (state << walker->setup.pool_bits | word >> (32 - walker->setup.pool_bits)) * POOL_WORDS;
}

/*
 * The starting point at a place in the pool. If the scene scatters its walkers, the words of
 * `scattered` move each coordinate and choose the tint.
 */
INLINE struct particle particle_from_pool(const struct walker *walker, vuint place,
                                          struct block scattered)
{
    struct particle particle = {{0.0f, 0.0f, 0.0f},
                                float_from_bits(gather(pool_of(walker, POOL_TINT), place)),
                                gather(pool_of(walker, POOL_MAP), place)};
    for (int axis = 0; axis < DIMENSION; axis++) {
        particle.at[axis] = float_from_bits(gather(pool_of(walker, axis), place));
        if (SCATTERED && axis < SCATTER_AXES)
            particle.at[axis] = FMA(FMA(uniform_of(scattered.word[axis]), 2.0f, -1.0f),
                                    walker->setup.scatter, particle.at[axis]);
    }
    if (SCATTERED)
        particle.tint = uniform_of(scattered.word[3]);
    return particle;
}
