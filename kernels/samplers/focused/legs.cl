/*
 * Focused sampling by legs, which host/engine/samplers/focused/legs.h explains. A step applies one
 * leg. A walker's `state` is the *end* of its last leg, as layout.h packs it.
 */

struct driver {
    vuint next_end; /* chosen a step ahead, so that loading a leg need not wait for the choice */
};

/*
 * Chooses the next leg, and returns its end. Each choice depends on the state that the last one led
 * to. That state is in the alias table itself, so that choices need not wait for legs to load.
 */
INLINE vuint choose_end(const struct walker *walker, vuint word)
{
    global const uint *rows = walker->tables + walker->setup.choices +
                              (walker->gate * STATE_COUNT << LEG_BITS) * LEG_COLUMN_WORDS;
    const vuint row = STATE_COUNT > 1 ? walker->state % END_TAKEN : (vuint)0;
    vuint column[LEG_COLUMN_WORDS];
    gather_four(rows, (row << LEG_BITS | word >> (32 - LEG_BITS)) * LEG_COLUMN_WORDS, column);
    /* A word and its column's limit have the same first bit, and a signed comparison is quicker. */
    return signed_of(word) < signed_of(column[LEG_LIMIT]) ? column[LEG_OWN_END]
                                                          : column[LEG_ALIAS_END];
}

INLINE void start_driver(struct walker *walker, struct driver *driver, struct block words)
{
    driver->next_end = choose_end(walker, words.word[2]);
}

INLINE vmask take_step(struct walker *walker, struct driver *driver, vuint word)
{
    enum { WORDS = LEG_WORDS(DIMENSION) };
    global const uint *legs = walker->tables + walker->setup.choices +
                              (STATE_COUNT * STATE_COUNT << LEG_BITS) * LEG_COLUMN_WORDS;
    walker->state = driver->next_end;
    driver->next_end = choose_end(walker, word);
    vuint words[WORDS];
#pragma unroll
    for (int k = 0; k < WORDS; k += 4)
        gather_four(legs + k, walker->state / END_LEG_UNIT * WORDS, words + k);

    const struct particle old = walker->particle;
    const vuint *next = words;
#pragma unroll
    for (int row = 0; row < DIMENSION; row++, next += DIMENSION + 1) {
        vfloat sum = float_from_bits(next[DIMENSION]);
#pragma unroll
        for (int axis = 0; axis < DIMENSION; axis++)
            sum = FMA(float_from_bits(next[axis]), old.at[axis], sum);
        walker->particle.at[row] = sum;
    }
    walker->particle.tint = FMA(float_from_bits(next[0]), old.tint, float_from_bits(next[1]));
    return (vmask)0;
}
