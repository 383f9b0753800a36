/* A walker's whole life: it starts, burns in, and offers its samples to a splatter. */

/* Of the samples t * CREW + lane of a crew, how many this lane has among the first `count`. */
INLINE vuint share_of_lane(uint count, vuint lane)
{
    return (count + (CREW - 1) - lane) / CREW;
}

INLINE void start_walker(struct walker *walker, struct driver *driver, const struct job *job,
                         uint crew, vuint lane)
{
    const ulong first =
        (upsample(job->crew_high, job->crew_low) + (ulong)crew * job->stride) * CREW;
    walker->id_low = (uint)first + lane;
    walker->id_high = (uint)(first >> 32) | job->leaf << 8;
    walker->tick = 0;
    const struct block words = draw(walker, 0, FOR_START);
    walker->state = STATE_COUNT > 1 ? pick(walker->tables + walker->setup.starts, job->gate,
                                           STATE_BITS, words.word[0], 0)
                                    : (vuint)0;
    walker->mark = mark_from_pool(walker, pool_place(walker, walker->state, words.word[1]),
                                  draw(walker, 0, FOR_SCATTER));
    start_driver(walker, driver, words);
}

INLINE vfloat through_row(const float row[4], const struct mark *mark)
{
    vfloat value = row[3];
#pragma unroll
    for (int axis = 0; axis < LENS_AXES; axis++)
        value = FMA(row[axis], mark->at[axis], value);
    return value;
}

/* As unsigned numbers, floats from 0 up are in order, and negative ones and NaN come after them. */
INLINE struct hits through_lens(const struct job *job, const struct mark *mark, vmask offered)
{
    const vfloat x = through_row(job->lens.row[0], mark), y = through_row(job->lens.row[1], mark);
    const uint bottom = as_uint((float)job->first_row), top = as_uint((float)job->end_row);
    const vfloat tint = cw_min((float)((1 << TINT_BITS) - 1),
                               cw_max(0.0f, FMA(job->lens.keep, mark->tint, job->lens.add)));
    struct hits hits = {bits_of(convert(x, int)), bits_of(convert(y, int)),
                        bits_of(convert(tint, int))};
    hits.hit =
        offered && bits_of(x) < as_uint((float)job->width) && bits_of(y) - bottom < top - bottom;
    return hits;
}

/* Returns the lanes whose points the camera has no place for. */
INLINE vmask through_camera(const struct walker *walker, struct mark *mark)
{
#ifdef CAMERA
    const struct values in = inputs_of(mark, 1);
    struct values out;
    camera(walker, &in, &out);
    take_results(mark, &out);
    mark->at[1] = out.at[1];
    return is_astray(mark, 2, FLT_MAX);
#else
    return (vmask)0;
#endif
}

/* A leaf takes the points of each state with the chance that makes them those of its gate. */
INLINE vmask passes_gate(const struct walker *walker, const struct job *job, vuint word)
{
    const uint row_words = STATE_COUNT < 16 ? 16 : 1U << STATE_BITS;
    if (!FOCUSED || STATE_COUNT == 1)
        return (vuint)0 == 0U;
    return passes(word, look_up(walker->tables + walker->setup.accepts + job->gate * row_words,
                                walker->state, STATE_COUNT));
}

/* The points of a walker that count are those from `from` up to `to`; `made` are behind it. */
struct quota {
    vuint made, from, to, bad, hidden;
};

INLINE void tick(struct walker *walker, struct driver *driver, const struct job *job,
                 struct quota *quota, struct splatter *splatter)
{
    const vuint word = next_word(&walker->choice);
    vmask bad = take_step(walker, driver, word);
    const vmask passed = passes_gate(walker, job, word);
    vmask offered = passed && quota->made - quota->from < quota->to - quota->from;
    quota->made = passed ? quota->made + 1 : quota->made;

    struct mark seen = walker->mark;
    bad = through_camera(walker, &seen) || bad;
    quota->bad = offered && bad ? quota->bad + 1 : quota->bad;
    offered = offered && !bad;
    if (FADING) {
        const vmask shown = passes(word, column_of(walker, COLUMN_OPACITY, seen.map));
        quota->hidden = offered && !shown ? quota->hidden + 1 : quota->hidden;
        offered = offered && shown;
    }
    splat(splatter, walker->tick % 4, through_lens(job, &seen, offered));
    walker->tick++;
}

/*
 * A CPU's scalar units catch up with the last four ticks while its vector units draw for the next.
 * That nearly hides the one behind the other, but only if they alternate finely; without the pins
 * the compiler would sort them apart. The first rounds are left free, being partly constant.
 */
INLINE struct block draw_choices(const struct walker *walker, struct splatter *splatter)
{
    struct philox state = philox_begin(counter_of(walker, walker->tick / 4, FOR_CHOICE));
#pragma unroll
    for (int round = 0; round < PHILOX_ROUNDS; round++) {
        const int part = round - (PHILOX_ROUNDS - CATCH_UP_PARTS);
        philox_round(&state, round, walker->setup.key_low, walker->setup.key_high);
        if (part >= 0) {
            PIN_VECTOR(state.even[0]);
            PIN_VECTOR(state.even[2]);
            PIN_VECTOR(state.odd[0]);
            PIN_VECTOR(state.odd[2]);
            catch_up(splatter, part);
        }
    }
    return philox_end(&state);
}

INLINE void draw_for_four_ticks(struct walker *walker, struct splatter *splatter)
{
    walker->choice = draw_choices(walker, splatter);
    walker->second = draw(walker, walker->tick / 4, FOR_SECOND);
    walker->member = draw(walker, walker->tick / 4, FOR_MEMBER);
    walker->symmetry = draw(walker, walker->tick / 4, FOR_SYMMETRY);
}

#ifndef SCATTER_ALONE
/* Runs the walkers of a job from number `first`, one in each lane, and adds to the tallies. */
INLINE void walk(global const uint *tables, const struct job *job, uint first,
                 struct splatter *splatter, uint *tallies)
{
    const uint crew = first / CREW;
    const vuint lane = first % CREW + lane_numbers();
    struct walker walker = {tables, *(global const struct setup *)tables};
    struct driver driver;
    start_walker(&walker, &driver, job, crew, lane);

    struct quota quota = {0U};
    quota.from = walker.setup.burn_in + share_of_lane(crew == 0 ? job->skip : 0, lane);
    quota.to = walker.setup.burn_in +
               share_of_lane(crew + 1 == job->crews ? job->last : CREW * walker.setup.length, lane);
    while (any_lane(quota.made < quota.to)) {
        draw_for_four_ticks(&walker, splatter);
#if SHORT_STEP
#pragma unroll
#else
#pragma unroll 1
#endif
        for (int k = 0; k < 4; k++)
            tick(&walker, &driver, job, &quota, splatter);
        after_four_ticks(splatter);
    }
    /* Counted, not assumed: some drivers cut long loops short without a word. */
    tallies[TALLY_SAMPLES] += sum_of_lanes(min(quota.made, quota.to) - quota.from);
    tallies[TALLY_BAD] += sum_of_lanes(quota.bad);
    tallies[TALLY_HIDDEN] += sum_of_lanes(quota.hidden);
}
#else
/* For the benchmark's ceiling: the same splats from a generator that costs next to nothing. */
INLINE void walk(global const uint *tables, const struct job *job, uint first,
                 struct splatter *splatter, uint *tallies)
{
    const uint crew = first / CREW, length = ((global const struct setup *)tables)->length;
    const vuint lane = first % CREW + lane_numbers();
    const vuint count = share_of_lane(crew + 1 == job->crews ? job->last : CREW * length, lane) -
                        share_of_lane(crew == 0 ? job->skip : 0, lane);
    vuint x = (job->crew_low * CREW + first + lane_numbers()) * 0x9E3779B9U, y = x * 0x2C9277B5U;
    for (uint t = 0; any_lane(t < count);) {
        catch_up_fully(splatter);
#pragma unroll
        for (uint k = 0; k < 4; k++, t++) {
            x += 0xC13FA9A9U;
            y += 0x91E10DA5U;
            const struct hits hits = {(x >> 20) * job->width >> 12,
                                      job->first_row +
                                          ((y >> 20) * (job->end_row - job->first_row) >> 12),
                                      x % 1024, t < count};
            splat(splatter, k, hits);
        }
        after_four_ticks(splatter);
    }
    tallies[TALLY_SAMPLES] += sum_of_lanes(count);
}
#endif

INLINE void walk_whole_job(global const uint *tables, const struct job *job,
                           struct splatter *splatter, uint *tallies)
{
    for (uint first = 0; first < job->crews * CREW; first += LANES)
        walk(tables, job, first, splatter, tallies);
}

INLINE void report(global uint *totals, const uint *tallies)
{
    for (int k = 0; k < TALLIES; k++)
        if (tallies[k])
            add_wide(totals + 2 * k, tallies[k]);
}

/* A CPU's cores take jobs as they come free: PoCL would deal them out evenly, whatever their sizes.
 */
INLINE bool take_job(global const struct job *jobs, uint job_count, global uint *totals,
                     struct job *job)
{
    const uint number = atomic_inc(&totals[NEXT_JOB]);
    if (number < job_count)
        *job = jobs[number];
    return number < job_count;
}

#define WALK_ARGUMENTS                                                                             \
    global const uint *restrict tables, global const struct job *restrict jobs, uint job_count,    \
        global uint *restrict totals, global uint *sums, global const uint *restrict directory,    \
        uint columns
