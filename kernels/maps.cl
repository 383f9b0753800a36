/*
 * Applying a map to a point. Maps whose formulas differ only in their numbers have the same
 * *shape*, and one function runs them all, each lane with its own numbers. The affine shape is
 * here; host/engine/plan/formulas.c generates the others.
 */

INLINE void affine_shape(const struct walker *walker, vuint map, struct block uniforms,
                         const struct values *in, struct values *out)
{
#pragma unroll
    for (int row = 0; row < DIMENSION; row++) {
        out->at[row] = number_of(walker, 4 * row + 3, map);
#pragma unroll
        for (int axis = 0; axis < DIMENSION; axis++)
            out->at[row] = FMA(number_of(walker, 4 * row + axis, map), in->at[axis], out->at[row]);
    }
    out->at[3] = number_of(walker, NUMBER_KEEP, map);
    out->at[4] = number_of(walker, NUMBER_ADD, map);
}

INLINE struct values inputs_of(const struct particle *particle, vuint member)
{
    struct values in = {{particle->at[0], particle->at[1], particle->at[2], convert(member, float),
                         0.0f, 0.0f, particle->tint}};
    for (int k = 0; k < MEMORY; k++)
        in.at[VALUE_MEMORY + k] = particle->memory[k];
    return in;
}

/* A tinting that is not finite is ignored, or the tint would stay NaN for the rest of the walk. */
INLINE void take_results(struct particle *particle, const struct values *out)
{
    for (int axis = 0; axis < DIMENSION; axis++)
        particle->at[axis] = out->at[axis];
    for (int k = 0; k < MEMORY; k++)
        particle->memory[k] = out->at[VALUE_MEMORY + k];
    const vfloat tint = FMA(out->at[3], particle->tint, out->at[4]);
    if (COMPUTED_COLORS)
        particle->tint = cw_abs(out->at[3]) + cw_abs(out->at[4]) <= FLT_MAX ? tint : particle->tint;
    else
        particle->tint = tint;
}

/*
 * The random numbers of one shape. Unsorted lanes run most shapes at every step, so all shapes
 * share one draw. Sorted lanes mostly run one shape, which may need none, so each shape draws for
 * itself; the pin keeps the compiler from merging those draws.
 */
INLINE struct block uniforms_for_shape(struct walker walker, struct block shared)
{
    if (!SORTED)
        return shared;
    PIN_SCALAR(walker.step);
    return draw(&walker, walker.step, FOR_MAP);
}

/* Applies each lane's map. Every shape that some lane needs runs for all lanes. */
INLINE void run_shapes(const struct walker *walker, struct particle *particle, vuint map,
                       vuint member)
{
    const struct values in = inputs_of(particle, member);
    const struct block uniforms = draw(walker, walker->step, FOR_MAP);
    const vuint shape = column_of(walker, COLUMN_SHAPE, map);
    struct values out = in;
#define RUN(number, function)                                                                      \
    if (SHAPE_COUNT == 1) {                                                                        \
        function(walker, map, uniforms, &in, &out);                                                \
    } else if (any_lane(shape == number)) {                                                        \
        struct values own = in;                                                                    \
        function(walker, map, uniforms_for_shape(*walker, uniforms), &in, &own);                   \
        _Pragma("unroll") for (int r = 0; r < VALUES; r++) out.at[r] =                             \
            shape == number ? own.at[r] : out.at[r];                                               \
    }
    EACH_SHAPE(RUN)
    take_results(particle, &out);
}

/*
 * Applies a random element of the symmetry group. An element is a 2 x 2 matrix and a shift, which
 * is zero unless the walkers measure from an origin of their own.
 */
INLINE void follow_with_symmetry(struct walker *walker, struct particle *particle)
{
    const vuint element = mul_hi(next_word(&walker->symmetry), (vuint)walker->setup.symmetry_count);
    const vfloat x = particle->at[0], y = particle->at[1];
#pragma unroll
    for (int row = 0; row < (DIMENSION > 1 ? 2 : 1); row++) {
        global const uint *numbers =
            walker->tables + walker->setup.symmetries + 3 * row * SYMMETRY_SLOTS;
#define ENTRY(k) float_from_bits(look_up(numbers + (k)*SYMMETRY_SLOTS, element, SYMMETRY_SLOTS))
        particle->at[row] = FMA(ENTRY(1), y, FMA(ENTRY(0), x, ENTRY(2)));
    }
}

/* The lanes in which one of the first `axes` coordinates is NaN, or beyond the limit. */
INLINE vmask is_astray(const struct particle *particle, int axes, float limit)
{
    vmask astray = !(cw_abs(particle->at[0]) <= limit);
    for (int axis = 1; axis < axes; axis++)
        astray = astray || !(cw_abs(particle->at[axis]) <= limit);
    return astray;
}

/* Gives a new starting point to each lane whose point has gone bad, and returns those lanes. */
INLINE vmask guard(const struct walker *walker, struct particle *particle, vuint state)
{
    const vmask bad = is_astray(particle, DIMENSION, walker->setup.escape);
    if (RARELY(any_lane(bad))) {
        const struct block words = draw(walker, walker->step, FOR_RESTART);
        const struct particle fresh =
            particle_from_pool(walker, pool_place(walker, state, words.word[3]), words);
        for (int axis = 0; axis < DIMENSION; axis++)
            particle->at[axis] = bad ? fresh.at[axis] : particle->at[axis];
    }
    /* Tiny coordinates become 0 before they get subnormal, since devices differ on subnormals. */
    for (int axis = 0; axis < DIMENSION; axis++)
        particle->at[axis] =
            cw_abs(particle->at[axis]) < 0x1p-100f ? (vfloat)0.0f : particle->at[axis];
    return bad;
}

/*
 * What follows every map. Returns the lanes that went bad, which under focused sampling none can,
 * as its maps contract. `state` is the one that the map led to.
 */
INLINE vmask finish_move(struct walker *walker, struct particle *particle, vuint state)
{
    if (SYMMETRIC)
        follow_with_symmetry(walker, particle);
    return FOCUSED ? (vmask)0 : guard(walker, particle, state);
}

/* Applies a map to the walker's point. */
INLINE vmask move(struct walker *walker, vuint map, vuint member, vuint state)
{
    run_shapes(walker, &walker->particle, map, member);
    walker->particle.map = map;
    return finish_move(walker, &walker->particle, state);
}

/* Draws a member of the map's family by the members' weights. A single map has only member 1. */
INLINE vuint choose_member(struct walker *walker, vuint map)
{
    if (!FAMILIES)
        return 1;
    return draw_by_law(walker, column_of(walker, COLUMN_MEMBER_LAW, map),
                       next_word(&walker->member), 0);
}
