/*
 * The arithmetic of resampling, which both walks share. host/engine/samplers/population/
 * resampling.h explains the method and its terms.
 */

/* A pair's claim, level and class in one word, with the class in the low byte. */
enum { LEVEL_PLACE = 8, CLAIM_PLACE = 13 };
#define CLASS_IN(word) ((word)&255)
#define LEVEL_IN(word) ((word) >> LEVEL_PLACE & (LEVELS - 1))
#define CLAIM_IN(word) ((word) >> CLAIM_PLACE)

/* The chance that a plain walker would take a branch. */
INLINE vfloat chance_of_branch(const struct walker *walker, uint branch)
{
    const struct guiding *guiding = &walker->setup.guiding;
    const uint row = branch * CHANCE_ROW(STATE_COUNT, STATE_BITS);
    const vuint chance =
        look_up(guide_table(walker, guiding->chances + row), walker->state, STATE_COUNT);
    if (!HOLDS)
        return float_from_bits(chance);
    const vuint held =
        look_up(guide_table(walker, guiding->held_chances + row), walker->state, STATE_COUNT);
    return float_from_bits(walker->hold_left > 0U ? held : chance);
}

/* The bits of a float have its exponent at the top, and the bits of a quotient are a difference. */
INLINE vuint level_of(vfloat mass, vfloat wanted_claim_a_mass, float cap)
{
    const vuint most = as_uint(cap) + as_uint(1.0f) - bits_of(mass),
                exponent = min(bits_of(wanted_claim_a_mass), most) >> 23;
    return min(max(exponent, (vuint)LEVEL_0_EXPONENT) - LEVEL_0_EXPONENT, (vuint)(LEVELS - 1));
}

/* The word of a walker's pair with a branch. `worths` is the word that has the branch's byte. */
INLINE vuint claim_of(const struct walker *walker, const struct population *population,
                      vfloat weight, vuint worths, uint branch)
{
    const float cap = as_float(guide_table(walker, walker->setup.guiding.claim_caps)[branch]);
    const vfloat mass = weight * chance_of_branch(walker, branch),
                 worth = float_from_bits(WORTH_BITS(worths >> branch % 4 * 8 & 255)),
                 rounding = uniform_of(walker->id_low * LATTICE_STEP(0) + population->rounding_key +
                                       branch * POPULATION * LATTICE_STEP(0));
    const vuint level = level_of(mass, worth * population->claim_scale,
                                 min(cap * CLAIM_OF_CAP, MOST_CLAIM)),
                claim = bits_of(
                    convert(FMA(mass, float_from_bits(CLAIM_A_MASS_BITS(level)), rounding), int));
    return claim << CLAIM_PLACE | level << LEVEL_PLACE | min(level, (vuint)(CLASSES - 1));
}

/* So many children stand at even spaces along a row of claims. `offset` is less than `total`. */
struct comb {
    vuint total, children, offset;
    vfloat per_total;
};

INLINE vfloat float_of(vuint whole)
{
    return convert(signed_of(whole), float);
}

/* An empty row is given a length of 1, so that nothing is divided by 0. */
INLINE struct comb comb_of(vuint total, vuint children, vuint offset)
{
    const vuint length = max(total, (vuint)1);
    const struct comb comb = {length, children, offset, cw_divide(1.0f, float_of(length))};
    return comb;
}

/*
 * (place * children + offset) / total: how many children stand before a place in the row. Floats
 * give that or one less. The remainder, which fits in 32 bits though the product may not, says
 * which.
 */
INLINE vuint children_before(struct comb comb, vuint place)
{
    const vfloat dividend = FMA(float_of(place), float_of(comb.children), float_of(comb.offset));
    const vuint guess = bits_of(convert(FMA(dividend, comb.per_total, -0x1p-8f), int)),
                remainder = place * comb.children + comb.offset - guess * comb.total;
    /* By a sign bit, since Oclgrind miscounts when a comparison of vectors is added to them. */
    return guess + 1 - ((remainder - comb.total) >> 31);
}

/* What is needed to share the children out, for the class in each lane. */
struct census {
    vuint number, own, before; /* its number, its claims, and those of the classes before it */
    uint all, classes;         /* all claims, and how many classes have any */
};

INLINE void count_class(struct census *census, uint number, uint total)
{
    census->own = census->number == number ? (vuint)total : census->own;
    census->before += census->number > number ? (vuint)total : (vuint)0;
    census->all += total;
    census->classes += total > 0;
}

INLINE struct comb comb_of_class(const struct census *census, const struct population *population)
{
    const struct comb spare = comb_of(census->all, POPULATION - census->classes, census->all / 2);
    const vuint children = children_before(spare, census->before + census->own) -
                           children_before(spare, census->before) + min(census->own, (vuint)1);
    return comb_of(census->own, children,
                   mul_hi(census->number * LATTICE_STEP(1) + population->comb_key, census->own));
}

/* The claim that one child stands for, or 0 if there are none. */
INLINE vfloat spacing_of(struct comb comb)
{
    const vfloat spacing = cw_divide(float_of(comb.total), float_of(comb.children));
    return comb.children > 0U ? spacing : (vfloat)0.0f;
}

INLINE vfloat weight_of_child(vfloat spacing, vuint level)
{
    return cw_min(spacing * float_from_bits(MASS_A_CLAIM_BITS(level)), MOST_WEIGHT);
}

/* Makes the next step's claims come to about one child for each slot. */
INLINE void rescale_claims(struct population *population, uint all)
{
    const vfloat wanted = cw_divide((float)POPULATION * CLAIM_A_CHILD, (float)max(all, 1U)),
                 scale = population->claim_scale * cw_min(wanted, MOST_SCALE_GROWTH);
    population->claim_scale = cw_min(cw_max(scale, LEAST_CLAIM_SCALE), MOST_CLAIM_SCALE);
}
