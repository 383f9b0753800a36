/* From walkers to samples: where they start, which of their points count, and where those land. */

/* Of the samples t * CREW + lane of a crew, how many this lane has among the first `count`. */
INLINE vuint share_of_lane(uint count, vuint lane)
{
    return (count + (CREW - 1) - lane) / CREW;
}

/* The crew of a job's walker number `first`, among those of its leaf. */
INLINE ulong crew_of(const struct job *job, uint first)
{
    return upsample(job->crew_high, job->crew_low) + (ulong)(first / CREW) * job->stride;
}

/* Names the walkers that come a few places `after` a job's walker number `first`. */
INLINE void name_walker(struct walker *walker, const struct job *job, uint first, vuint after)
{
    const ulong crew = crew_of(job, first);
    const uint low = (uint)crew * CREW + first % CREW,
               high = (uint)(crew * CREW >> 32) | job->leaf << 8;
    walker->id_low = low + after / CREW * (job->stride * CREW) + after % CREW;
    walker->id_high = walker->id_low < low ? (vuint)(high + 1) : (vuint)high;
}

/* Gives a walker that has its name a state and a point to start from. */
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

INLINE void start_walker(struct walker *walker, struct driver *driver, const struct job *job,
                         uint first)
{
    name_walker(walker, job, first, lane_numbers());
    place_walker(walker, driver, job->gate);
}

INLINE vfloat through_row(const float row[4], const struct particle *particle)
{
    vfloat value = row[3];
#pragma unroll
    for (int axis = 0; axis < LENS_AXES; axis++)
        value = FMA(row[axis], particle->at[axis], value);
    return value;
}

/* As unsigned numbers, floats from 0 up are in order, and negative ones and NaN come after them. */
INLINE struct hits through_lens(const struct job *job, const struct particle *particle,
                                vmask offered)
{
    const vfloat x = through_row(job->lens.row[0], particle),
                 y = through_row(job->lens.row[1], particle);
    const uint bottom = as_uint((float)job->first_row), top = as_uint((float)job->end_row);
    const vfloat tint = cw_min((float)((1 << TINT_BITS) - 1),
                               cw_max(0.0f, FMA(job->lens.keep, particle->tint, job->lens.add)));
    struct hits hits = {bits_of(convert(x, int)), bits_of(convert(y, int)),
                        bits_of(convert(tint, int))};
    hits.hit =
        offered && bits_of(x) < as_uint((float)job->width) && bits_of(y) - bottom < top - bottom;
    return hits;
}

/* Returns the lanes whose points the camera has no place for. */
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

/* The walker's point as the camera sees it. The camera may change the walker's memory. */
INLINE vmask look_at_point(struct walker *walker, struct particle *seen)
{
    *seen = walker->particle;
    const vmask bad = through_camera(walker, seen);
    for (int k = 0; k < MEMORY; k++)
        walker->particle.memory[k] = seen->memory[k];
    return bad;
}

/* A leaf takes the points of each state with the chance that makes them those of its gate. */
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

/* The points of a walker that count are those from `from` up to `to`; `made` are behind it. */
struct quota {
    vuint made, from, to, bad, hidden;
};

/* A walker beyond the job's last crew has an empty quota. */
INLINE struct quota quota_of(const struct setup *setup, const struct job *job, uint first)
{
    const uint crew = first / CREW;
    const vuint lane = first % CREW + lane_numbers();
    const uint from = crew == 0 ? job->skip : 0,
               to = crew + 1 == job->crews ? job->last : CREW * setup->length;
    const struct quota quota = {0U, setup->burn_in + share_of_lane(from, lane),
                                setup->burn_in + share_of_lane(to, lane)},
                       none = {0U};
    return crew < job->crews ? quota : none;
}

/* Ends a step. `word` is the one that chose the map, and `bad` are the lanes that went astray. */
INLINE struct hits take_samples(struct walker *walker, const struct job *job, struct quota *quota,
                                vuint word, vmask bad)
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
    return through_lens(job, &seen, offered);
}

/* Counted, not assumed: some drivers cut long loops short without a word. */
INLINE void tally_quota(const struct quota *quota, tally *tallies)
{
    tallies[TALLY_SAMPLES] += sum_of_lanes(min(quota->made, quota->to) - quota->from);
    tallies[TALLY_BAD] += sum_of_lanes(quota->bad);
    tallies[TALLY_HIDDEN] += sum_of_lanes(quota->hidden);
}
