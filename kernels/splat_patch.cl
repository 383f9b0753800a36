/*
 * The CPU's kernel for small windows. Hits queue up, and are added to a private patch that stays
 * in the cache. The additions trail the walk by a few ticks, so that the scalar units do them
 * while the vector units walk on. A window too large for the patch goes straight to the band.
 */

enum { QUEUE = 1024, LAG = 2 * LANES };

/* A gate refuses many points, which are worth squeezing out of the queue. Mere misses are not. */
#define SQUEEZES (FOCUSED && STATE_COUNT > 1)

#if CHANNELS == 1
typedef uint patch_cell;
#elif CHANNELS == 2
typedef ulong patch_cell; /* the count in the low JOB_BITS, and the tints above */
#else
typedef uint4 patch_cell;
#endif
#define PATCH_CELLS                                                                                \
    (CPU_PATCH_BYTES / sizeof(patch_cell) - LANES) /* the rest are for the misses                  \
                                                    */

struct splatter {
    struct band band;
    const struct job *job;
    global const uint *palette;
    local patch_cell *restrict patch;
    uint *restrict cells, *restrict tints; /* the queue; a cell is numbered within the window */
    size_t head, tail;
    uint row_bits, area,
        hits; /* a row is padded to a power of two, since a product is slow to come */
    bool fits;
    uint one; /* hidden from the compiler, which would pick a slower instruction for a constant */
};

INLINE void add_to_patch(struct splatter *splatter, size_t entry)
{
#if CHANNELS == 1
    splatter->patch[splatter->cells[entry]] += splatter->one;
#elif CHANNELS == 2
    splatter->patch[splatter->cells[entry]] += splatter->tints[entry];
#else
    splatter->patch[splatter->cells[entry]] +=
        convert_uint4(((global const uchar4 *)splatter->palette)[splatter->tints[entry]]);
#endif
}

INLINE void add_to_band(struct splatter *splatter, size_t entry)
{
    const struct job *job = splatter->job;
    const uint cell = splatter->cells[entry], tint = CHANNELS == 1 ? 0 : splatter->tints[entry];
    if (cell < splatter->area) {
        add_hit(splatter->band.sums,
                cell_at(splatter->band, job->left + cell % (1U << splatter->row_bits),
                        job->top + (cell >> splatter->row_bits)),
                splatter->palette, CHANNELS == 2 ? tint >> JOB_BITS : tint);
        splatter->hits++;
    }
}

INLINE void empty_queue(struct splatter *splatter)
{
#pragma unroll 1
    for (size_t entry = splatter->head; entry < splatter->tail; entry++) {
        if (splatter->fits)
            add_to_patch(splatter, entry);
        else
            add_to_band(splatter, entry);
    }
    splatter->head = splatter->tail = 0;
}

INLINE void splat(struct splatter *splatter, struct hits hits)
{
    const vuint cells = (hits.y << splatter->row_bits) + hits.x,
                tints = CHANNELS == 2 ? hits.tint << JOB_BITS | 1 : hits.tint;
    if (SQUEEZES) {
        if (CHANNELS > 1)
            store_chosen(tints, hits.hit, splatter->tints + splatter->tail);
        splatter->tail += store_chosen(cells, hits.hit, splatter->cells + splatter->tail);
    } else {
        if (CHANNELS > 1)
            *(vuint *)(splatter->tints + splatter->tail) = tints;
        *(vuint *)(splatter->cells + splatter->tail) =
            hits.hit ? cells : splatter->area + lane_numbers();
        splatter->tail += LANES;
    }
    if (splatter->fits && splatter->tail >= splatter->head + LANES + LAG) {
#pragma unroll
        for (int k = 0; k < LANES; k++)
            add_to_patch(splatter, splatter->head + k);
        splatter->head += LANES;
    }
}

INLINE void after_four_ticks(struct splatter *splatter)
{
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

INLINE void flush_patch(struct splatter *splatter)
{
    const struct job *job = splatter->job;
    for (uint row = 0; row < job->end_row - job->first_row; row++) {
        local const patch_cell *cell = splatter->patch + (row << splatter->row_bits);
        for (uint x = 0; x < job->width; x++, cell++) {
            const uint count = *(local const uint *)cell % (1U << JOB_BITS);
            if (count)
                flush_cell(sums_of(splatter->band.sums,
                                   cell_at(splatter->band, job->left + x, job->top + row)),
                           *cell);
            splatter->hits += count;
        }
    }
}

kernel void walk_jobs(WALK_ARGUMENTS)
{
    local patch_cell patch[PATCH_CELLS + LANES];
    uint cells[QUEUE + 4 * LANES] __attribute__((aligned(64))),
        tints[QUEUE + 4 * LANES] __attribute__((aligned(64)));
    for (struct job job; take_job(jobs, job_count, totals, &job);) {
        const uint row_bits = 32 - clz(job.width - 1), area = (job.end_row - job.first_row)
                                                              << row_bits;
        struct splatter splatter = {{sums, directory, columns},
                                    &job,
                                    palette_of(tables),
                                    patch,
                                    cells,
                                    tints,
                                    0,
                                    0,
                                    row_bits,
                                    area,
                                    0,
                                    area <= PATCH_CELLS,
                                    min(job_count, 1U)};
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
