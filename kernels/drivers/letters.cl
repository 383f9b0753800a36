/*
 * The drivers that choose a *letter*. Letters number the members of all the maps, from 1. There are
 * three such drivers: a chain whose next letter is a formula, Champernowne's sequence, and a
 * periodic sequence.
 *
 * The last two are fixed sequences. Each walker follows its own *passage* of the sequence, which
 * begins where the passage of the walker before it ends.
 */

struct driver {
    char unused;
};

INLINE vulong start_of_passage(const struct walker *walker)
{
    return (convert(walker->id_high, ulong) << 32 | convert(walker->id_low, ulong)) *
           walker->setup.length;
}

#if defined(CHAIN)

INLINE void start_driver(struct walker *walker, struct driver *driver, struct block words)
{
    walker->letter = gather(pool_of(walker, POOL_LETTER), pool_place(walker, 0, words.word[1]));
}

INLINE vuint next_letter(struct walker *walker)
{
    const struct values in = inputs_of(&walker->particle, walker->letter);
    struct values out;
    next_of_chain(walker, &in, &out);
    const vuint letter = convert(cw_min(cw_max(1.0f, cw_round(out.at[0])), 0x1p31f), uint);
    return walker->letter = min(letter, (vuint)walker->setup.letter_count);
}

#elif defined(CHAMPERNOWNE)

/*
 * Champernowne's sequence is all the *numerals* of one letter in order, then all of two, and so on.
 * With an infinite family, the numerals of length L use only the first L letters. No render reaches
 * a length above 14, so four bits are then enough for a letter.
 */
#define ENDLESS (walker->setup.letter_count == 1U << 31)
#define LETTER_BITS (ENDLESS ? 4 : 32 - clz(walker->setup.letter_count - 1))

/*
 * Returns the numeral that a position of the sequence lies in, and sets its length. `place` is set
 * to the number of its letters that are still to come.
 */
static ulong seek_numeral(const struct walker *walker, ulong position, uint *length, uint *place)
{
    uint base = 1;
    for (*length = 1;; ++*length) {
        base = ENDLESS ? *length : walker->setup.letter_count;
        ulong letters = *length;
        for (uint k = 0; k < *length && letters <= position; k++)
            letters = mul_hi(letters, (ulong)base) ? ULONG_MAX : letters * base;
        if (position < letters)
            break;
        position -= letters;
    }
    *place = *length - (uint)(position % *length);
    ulong numeral = 0;
    for (ulong number = position / *length, shift = 0; number; number /= base, shift += LETTER_BITS)
        numeral |= number % base << shift;
    return numeral;
}

INLINE void start_driver(struct walker *walker, struct driver *driver, struct block words)
{
    ulong numeral[LANES];
    uint length[LANES], place[LANES];
    store_lanes(start_of_passage(walker), numeral);
    for (int lane = 0; lane < LANES; lane++)
        numeral[lane] = seek_numeral(walker, numeral[lane], &length[lane], &place[lane]);
    walker->numeral = load_lanes(numeral);
    walker->numeral_length = load_lanes(length);
    walker->letter_place = load_lanes(place);
}

INLINE vuint digit_of(const struct walker *walker, vuint place)
{
    const vuint shift = place * LETTER_BITS;
    const vuint digit =
        convert(walker->numeral >> convert(shift, ulong), uint) & ((1U << LETTER_BITS) - 1);
    return shift < 64U ? digit : (vuint)0;
}

/*
 * Adds 1 to the numerals of the lanes in `carry`. The last of one length becomes the first of the
 * next.
 */
INLINE void next_numeral(struct walker *walker, vmask carry)
{
    const vuint top = (ENDLESS ? walker->numeral_length : (vuint)walker->setup.letter_count) - 1;
    for (uint place = 0; any_lane(carry); place++) {
        const vmask longer = carry && walker->numeral_length == place, counting = carry && !longer;
        walker->numeral_length = longer ? walker->numeral_length + 1 : walker->numeral_length;
        carry = counting && digit_of(walker, place) == top;
        walker->numeral -= convert(carry ? top : (vuint)0, ulong) << place * LETTER_BITS;
        walker->numeral += convert(counting && !carry ? (vuint)1 : (vuint)0, ulong)
                           << place * LETTER_BITS;
    }
}

INLINE vuint next_letter(struct walker *walker)
{
    walker->letter_place -= 1;
    const vuint letter = digit_of(walker, walker->letter_place) + 1;
    const vmask ended = walker->letter_place == 0U;
    next_numeral(walker, ended);
    walker->letter_place = ended ? walker->numeral_length : walker->letter_place;
    return letter;
}

#else

INLINE void start_driver(struct walker *walker, struct driver *driver, struct block words)
{
    walker->letter_place = convert(start_of_passage(walker) % walker->setup.period, uint);
}

INLINE vuint next_letter(struct walker *walker)
{
    const vuint place = walker->letter_place;
    walker->letter_place = place + 1 == walker->setup.period ? (vuint)0 : place + 1;
    return gather(walker->tables + walker->setup.period_letters, place);
}

#endif

INLINE vmask take_step(struct walker *walker, struct driver *driver, vuint word)
{
    const vuint letter = next_letter(walker);
    vuint map = letter - 1, member = 1;
    if (FAMILIES) {
        global const uint *first_letters =
            walker->tables + walker->setup.columns + COLUMN_FIRST_LETTER * COLUMN_WORDS;
        map = 0;
        for (uint m = 1; m < walker->setup.map_count; m++)
            map = letter >= first_letters[m] ? (vuint)m : map;
        member = letter - column_of(walker, COLUMN_FIRST_LETTER, map) + 1;
    }
    return move(walker, map, member, 0);
}
