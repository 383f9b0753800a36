/* From walkers to samples: where they start, which of their points count, and where those land. */

/* How many of a crew's first `count` samples are made by its walker number `lane`. */
INLINE vuint share_of_lane(uint count, vuint lane)
{
    return (count + (CREW - 1) - lane) / CREW;
}

/* The number, within its leaf, of the crew that has the packet's walker number `first`. */
INLINE ulong crew_of(const struct packet *packet, uint first)
{
    return upsample(packet->crew_high, packet->crew_low) + (ulong)(first / CREW) * packet->stride;
}

/*
 * Sets each lane's id to that of the packet's walker number `first + after`. An id has the walker's
 * number within its leaf in the low 40 bits, and the leaf's number above them.
 */
INLINE void name_walker(struct walker *walker, const struct packet *packet, uint first, vuint after)
{
    const ulong crew = crew_of(packet, first);
    const uint low = (uint)crew * CREW + first % CREW,
               high = (uint)(crew * CREW >> 32) | packet->leaf << 8;
    walker->id_low = low + after / CREW * (packet->stride * CREW) + after % CREW;
    walker->id_high = walker->id_low < low ? (vuint)(high + 1) : (vuint)high;
}

/* Draws the first state and the starting point of a walker whose id is set. */
INLINE void place_walker(struct walker *walker, struct driver *driver, uint gate)
{
    walker->gate = gate;
    walker->step = 0;
    const struct block words = draw(walker, 0, FOR_START);
    walker->state = STATE_COUNT > 1 ? pick(walker->tables + walker->setup.starts, gate, STATE_BITS,
                                           words.word[0], 0)
                                    : (vuint)0;
    walker->particle = particle_from_pool(walker, pool_place(walker, walker->state, words.word[1]),
                                          draw(walker, 0, FOR_SCATTER));
    start_driver(walker, driver, words);
}

INLINE void start_walker(struct walker *walker, struct driver *driver, const struct packet *packet,
                         uint first)
{
    name_walker(walker, packet, first, lane_numbers());
    place_walker(walker, driver, packet->gate);
}

INLINE vfloat through_row(const float row[4], const struct particle *particle)
{
    vfloat value = row[3];
#pragma unroll
    for (int axis = 0; axis < LENS_AXES; axis++)
        value = FMA(row[axis], particle->at[axis], value);
    return value;
}

/*
 * Finds the cells and palette indices of the points; `offered` lanes that land in the window are
 * hits. The bounds are tested on the floats' bits: as unsigned integers, floats from 0 up are in
 * order, and negative ones and NaN are larger than all of those.
 */
INLINE struct hits through_lens(const struct packet *packet, const struct particle *particle,
                                vmask offered)
{
    const vfloat x = through_row(packet->lens.row[0], particle),
                 y = through_row(packet->lens.row[1], particle);
    const uint bottom = as_uint((float)packet->first_row), top = as_uint((float)packet->end_row);
    const vfloat tint =
        cw_min((float)((1 << TINT_BITS) - 1),
               cw_max(0.0f, FMA(packet->lens.keep, particle->tint, packet->lens.add)));
    struct hits hits = {bits_of(convert(x, int)), bits_of(convert(y, int)),
                        bits_of(convert(tint, int))};
    hits.hit =
        offered && bits_of(x) < as_uint((float)packet->width) && bits_of(y) - bottom < top - bottom;
    return hits;
}

/*
 * Applies a camera that is not affine; an affine one is part of the lens. Returns the lanes whose
 * results are not finite.
 */
INLINE vmask through_camera(const struct walker *walker, struct particle *particle)
{
#if CAMERA
    const struct values in = inputs_of(particle, 1);
    struct values out = in;
    camera(walker, &in, &out);
    take_results(particle, &out);
    particle->at[1] = out.at[1];
    return is_astray(particle, 2, FLT_MAX);
#else
    return (vmask)0;
#endif
}

/*
 * Sets `seen` to the walker's particle after the camera, and returns the lanes where that is bad.
 * The walker keeps its own point, but takes over what the camera did to its memory.
 */
INLINE vmask look_at_point(struct walker *walker, struct particle *seen)
{
    *seen = walker->particle;
    const vmask bad = through_camera(walker, seen);
    for (int k = 0; k < MEMORY; k++)
        walker->particle.memory[k] = seen->memory[k];
    return bad;
}

/*
 * Whether a point counts for the walker's leaf. A focused leaf needs its states in the proportions
 * of its gate (host/model/theory/recursion.h), so it takes the points of each state with a chance
 * of their own. A walker that goes by legs has decided that already, in choosing the leg.
 */
INLINE vmask passes_gate(const struct walker *walker, vuint word)
{
#if LEG_BITS
    return (STATE_COUNT > 1 ? ~walker->state & (uint)END_TAKEN : (vuint)0) == 0U;
#else
    const uint row_words = ROW_WORDS(STATE_BITS);
    if (!FOCUSED || STATE_COUNT == 1)
        return (vuint)0 == 0U;
    return passes(word, look_up(walker->tables + walker->setup.accepts + walker->gate * row_words,
                                walker->state, STATE_COUNT));
#endif
}

/*
 * Which of a walker's points are samples. Of those that pass the gate, `made` have been made, and
 * numbers `from` to `to` - 1 count. `bad` and `hidden` are tallies among them.
 */
struct quota {
    vuint made, from, to, bad, hidden;
};

/* A walker beyond the packet's last crew has an empty quota. */
INLINE struct quota quota_of(const struct packet *packet, uint first)
{
    const uint crew = first / CREW;
    const vuint lane = first % CREW + lane_numbers();
    const uint from = crew == 0 ? packet->skip : 0,
               to = crew + 1 == packet->crews ? packet->last : CREW * packet->length;
    const struct quota quota = {0U, packet->burn_in + share_of_lane(from, lane),
                                packet->burn_in + share_of_lane(to, lane)},
                       none = {0U};
    return crew < packet->crews ? quota : none;
}

/*
 * Ends a step: counts the new points, and returns those that are hits. `word` is the one that chose
 * the map, and `bad` are the lanes whose move went bad.
 */
INLINE struct hits take_samples(struct walker *walker, const struct packet *packet,
                                struct quota *quota, vuint word, vmask bad)
{
    const vmask passed = passes_gate(walker, word);
    vmask offered = passed && quota->made - quota->from < quota->to - quota->from;
    quota->made = passed ? quota->made + 1 : quota->made;

    struct particle seen;
    bad = look_at_point(walker, &seen) || bad;
    quota->bad = offered && bad ? quota->bad + 1 : quota->bad;
    offered = offered && !bad;
    if (FADING) {
        const vmask shown = passes(word, column_of(walker, COLUMN_OPACITY, seen.map));
        quota->hidden = offered && !shown ? quota->hidden + 1 : quota->hidden;
        offered = offered && shown;
    }
    walker->step++;
    return through_lens(packet, &seen, offered);
}

/*
 * The samples are counted here and checked by the host, because some OpenCL drivers silently cut
 * long loops short.
 */
INLINE void tally_quota(const struct quota *quota, tally *tallies)
{
    tallies[TALLY_SAMPLES] += sum_of_lanes(min(quota->made, quota->to) - quota->from);
    tallies[TALLY_BAD] += sum_of_lanes(quota->bad);
    tallies[TALLY_HIDDEN] += sum_of_lanes(quota->hidden);
}
