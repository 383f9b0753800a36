/*
 * The CPU's kernel for small windows. Hits queue up, and are added to a private patch that stays
 * in the cache. The additions trail the walk by a few ticks, so that the scalar units do them
 * while the vector units walk on. A window too large for the patch goes straight to the band.
 */

enum { QUEUE = 1024, LAG = 32 };

#if CHANNELS == 1
typedef uint patch_cell;
#elif CHANNELS == 2
typedef ulong patch_cell; /* the count in the low JOB_BITS, and the tints above */
#else
typedef uint4 patch_cell;
#endif
#define PATCH_CELLS (CPU_PATCH_BYTES / sizeof(patch_cell))

struct splatter {
    struct band band;
    const struct job *job;
    global const uint *palette;
    local patch_cell *RESTRICT patch;
    uint *RESTRICT cells, *RESTRICT tints;
    size_t head, tail;
    bool fits;
    uint hits;
};

INLINE void add_to_patch(struct splatter *splatter, size_t entry)
{
#if CHANNELS == 1
    splatter->patch[splatter->cells[entry]]++;
#elif CHANNELS == 2
    splatter->patch[splatter->cells[entry]] += splatter->tints[entry];
#else
    splatter->patch[splatter->cells[entry]] +=
        convert_uint4(((global const uchar4 *)splatter->palette)[splatter->tints[entry]]);
#endif
}

static __attribute__((noinline)) void add_to_band(global uint *sums, global const uint *palette,
                                                  const uint *cells, const uint *tints,
                                                  size_t count)
{
    for (size_t entry = 0; entry < count; entry++)
        add_hit(sums, cells[entry], palette,
                CHANNELS == 2   ? tints[entry] >> JOB_BITS
                : CHANNELS == 4 ? tints[entry]
                                : 0);
}

INLINE void empty_queue(struct splatter *splatter)
{
    if (!splatter->fits)
        add_to_band(splatter->band.sums, splatter->palette, splatter->cells, splatter->tints,
                    splatter->tail);
#pragma unroll 1
    for (size_t entry = splatter->head; splatter->fits && entry < splatter->tail; entry++)
        add_to_patch(splatter, entry);
    splatter->hits += splatter->tail;
    splatter->head = splatter->tail = 0;
}

INLINE void splat(struct splatter *splatter, struct hits hits)
{
    const struct job *job = splatter->job;
    vuint cells = hits.y * job->width + hits.x;
    if (RARELY(!splatter->fits))
        cells = cells_at(splatter->band, job->left + (hits.hit ? hits.x : 0U),
                         job->top + (hits.hit ? hits.y : 0U));
    if (CHANNELS > 1)
        store_chosen(CHANNELS == 2 ? hits.tint << JOB_BITS | 1 : hits.tint, hits.hit,
                     splatter->tints + splatter->tail);
    splatter->tail += store_chosen(cells, hits.hit, splatter->cells + splatter->tail);

    if (splatter->fits && splatter->tail >= splatter->head + LANES + LAG) {
#pragma unroll
        for (int k = 0; k < LANES; k++)
            add_to_patch(splatter, splatter->head + k);
        splatter->head += LANES;
    }
    if (RARELY(splatter->tail >= QUEUE))
        empty_queue(splatter);
}

INLINE void flush_cell(global uint *sums, patch_cell cell)
{
#if CHANNELS == 1
    add_wide(sums, cell);
#elif CHANNELS == 2
    add_wide(sums, cell % (1U << JOB_BITS));
    add_wide(sums + 2, cell >> JOB_BITS);
#else
    add_wide(sums, cell.x);
    add_wide(sums + 2, cell.y);
    add_wide(sums + 4, cell.z);
    add_wide(sums + 6, cell.w);
#endif
}

INLINE void flush_patch(const struct splatter *splatter)
{
    const struct job *job = splatter->job;
    local const patch_cell *cell = splatter->patch;
    for (uint row = 0; row < job->end_row - job->first_row; row++)
        for (uint x = 0; x < job->width; x++, cell++)
            if (*(local const uint *)cell)
                flush_cell(sums_of(splatter->band.sums,
                                   cell_at(splatter->band, job->left + x, job->top + row)),
                           *cell);
}

kernel void walk_jobs(WALK_ARGUMENTS)
{
    local patch_cell patch[PATCH_CELLS];
    uint cells[QUEUE + LANES] __attribute__((aligned(64))),
        tints[QUEUE + LANES] __attribute__((aligned(64)));
    for (struct job job; take_job(jobs, job_count, totals, &job);) {
        const ulong area = (ulong)job.width * (job.end_row - job.first_row);
        struct splatter splatter = {
            {sums, directory, columns}, &job, palette_of(tables), patch, cells, tints, 0, 0,
            area <= PATCH_CELLS,        0};
        uint tallies[TALLIES] = {0};
        for (uint cell = 0; splatter.fits && cell < area; cell++)
            patch[cell] = 0;
        walk_whole_job(tables, &job, &splatter, tallies);
        empty_queue(&splatter);
        if (splatter.fits)
            flush_patch(&splatter);
        tallies[TALLY_HITS] = splatter.hits;
        report(totals, tallies);
    }
}
