/*
 * The kernel for any device: a job a work-group, a walker a work-item, and 32-bit atomics.
 * A window that fits is gathered in local memory, so that the histogram gets one addition a cell
 * and not one a hit.
 */

struct splatter {
    struct band band;
    const struct job *job;
    global const uint *palette;
    local uint *patch;
    bool fits;
    uint hits;
};

INLINE void splat(struct splatter *splatter, uint turn, struct hits hits)
{
    const struct job *job = splatter->job;

    if (!hits.hit)
        return;
    splatter->hits++;
    if (!splatter->fits) {
        add_hit(splatter->band.sums,
                cell_at(splatter->band, job->left + hits.x, base_row(job) - hits.y),
                splatter->palette, hits.tint);
        return;
    }
    for (int channel = 0; channel < CHANNELS; channel++)
        atomic_add(&splatter->patch[((job->end_row - 1 - hits.y) * job->width + hits.x) * CHANNELS +
                                    channel],
                   addend_of(splatter->palette, hits.tint, channel));
}

INLINE void catch_up(struct splatter *splatter, uint part)
{
}

INLINE void after_four_ticks(struct splatter *splatter)
{
}

/* Neighbouring work-items take neighbouring sums. */
INLINE void flush_patch(const struct splatter *splatter, uint words)
{
    const struct job *job = splatter->job;
    for (uint word = get_local_id(0); word < words; word += get_local_size(0)) {
        const uint cell = word / CHANNELS, amount = splatter->patch[word];
        if (amount)
            add_wide(
                sums_of(splatter->band.sums, cell_at(splatter->band, job->left + cell % job->width,
                                                     job->top + cell / job->width)) +
                    2 * (word % CHANNELS),
                amount);
    }
}

kernel void walk_jobs(WALK_ARGUMENTS)
{
    /* Without a patch, more groups fit on a compute unit. */
    local uint patch[PATCHED ? GROUP_PATCH_WORDS : 1], group_tallies[TALLIES];
    const struct job job = jobs[get_group_id(0)];
    const ulong area = (ulong)job.width * (job.end_row - job.first_row);
    struct splatter splatter = {{sums, directory, columns},
                                &job,
                                palette_of(tables),
                                patch,
                                PATCHED && area * CHANNELS <= GROUP_PATCH_WORDS,
                                0};
    const uint words = splatter.fits ? (uint)area * CHANNELS : 0;
    for (uint word = get_local_id(0); word < words; word += get_local_size(0))
        patch[word] = 0;
    for (uint k = get_local_id(0); k < TALLIES; k += get_local_size(0))
        group_tallies[k] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);

    uint tallies[TALLIES] = {0};
    for (uint first = get_local_id(0); first < job.crews * CREW; first += get_local_size(0))
        walk(tables, &job, first, &splatter, tallies);
    tallies[TALLY_HITS] = splatter.hits;
    for (int k = 0; k < TALLIES; k++)
        atomic_add(&group_tallies[k], tallies[k]);
    barrier(CLK_LOCAL_MEM_FENCE);

    flush_patch(&splatter, words);
    for (uint k = get_local_id(0); k < TALLIES; k += get_local_size(0))
        if (group_tallies[k])
            add_wide(totals + 2 * k, group_tallies[k]);
}
