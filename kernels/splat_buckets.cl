/*
 * The CPU's kernels for a window far larger than the cache. `walk_jobs` sorts its hits into
 * buckets, each for one stretch of the band; then `empty_buckets` adds each bucket to its own
 * stretch, which stays in the cache meanwhile and needs no atomics. A bucket is a list of chunks.
 */

enum { QUEUE = 1024, NO_CHUNK = 0, AHEAD = 24 };

struct chunk_link {
    uint next, count;
};

struct buckets {
    global uint *restrict entries; /* the cell within the stretch, then the tint */
    global struct chunk_link *links;
    global uint *heads; /* of each bucket's list */
    global uint *chunks_in_use;
    uint stretch_bits;
};

struct splatter {
    struct band band;
    struct buckets buckets;
    uint *restrict cursors; /* each bucket's next entry; a multiple of CHUNK if it is full */
    uint *restrict queued_buckets, *restrict queued_entries;
    uint base_row, tail, hits;
};

INLINE uint open_chunk(struct buckets buckets, uint bucket)
{
    const uint chunk = atomic_inc(buckets.chunks_in_use) + 1;
    const struct chunk_link link = {atomic_xchg(&buckets.heads[bucket], chunk), CHUNK};
    buckets.links[chunk] = link;
    return chunk * CHUNK;
}

/* Stops at a hit whose bucket has no room. Not inlined: amid the walk it would get no registers. */
static __attribute__((noinline)) size_t sort_hits(global uint *entries, uint *cursors,
                                                  const uint *buckets, const uint *queued,
                                                  size_t hit, size_t end)
{
    for (; hit < end && cursors[buckets[hit]] % CHUNK; hit++) {
        const size_t cursor = cursors[buckets[hit]]++;
        entries[cursor] = queued[hit];
        PREFETCH(entries + cursor + AHEAD);
    }
    return hit;
}

INLINE void empty_queue(struct splatter *splatter)
{
    global uint *entries = splatter->buckets.entries;
    for (size_t hit = 0;
         (hit = sort_hits(entries, splatter->cursors, splatter->queued_buckets,
                          splatter->queued_entries, hit, splatter->tail)) < splatter->tail;
         hit++) {
        const uint bucket = splatter->queued_buckets[hit],
                   cursor = open_chunk(splatter->buckets, bucket);
        entries[cursor] = splatter->queued_entries[hit];
        splatter->cursors[bucket] = cursor + 1;
    }
    splatter->hits += splatter->tail;
    splatter->tail = 0;
}

INLINE void splat(struct splatter *splatter, uint turn, struct hits hits)
{
    const uint bits = splatter->buckets.stretch_bits;
    const vuint x = hits.x, y = splatter->base_row - hits.y;
    const vuint cells =
        ((y >> TILE_BITS) * splatter->band.columns + (x >> TILE_BITS)) * TILE_CELLS +
        (y % TILE << TILE_BITS) + x % TILE;
    const vuint entries =
        (cells & ((1U << bits) - 1)) << TINT_BITS | (CHANNELS > 1 ? hits.tint : (vuint)0);
    store_chosen(cells >> bits, hits.hit, splatter->queued_buckets + splatter->tail);
    splatter->tail += store_chosen(entries, hits.hit, splatter->queued_entries + splatter->tail);
}

INLINE void catch_up(struct splatter *splatter, uint part)
{
}

INLINE void after_four_ticks(struct splatter *splatter)
{
    if (RARELY(splatter->tail >= QUEUE))
        empty_queue(splatter);
}

#define BUCKET_ARGUMENTS                                                                           \
    global uint *entries, global struct chunk_link *links, global uint *heads, uint stretch_bits

kernel void walk_jobs(WALK_ARGUMENTS, BUCKET_ARGUMENTS)
{
    uint cursors[MOST_BUCKETS] = {0}, tallies[TALLIES] = {0};
    uint queued_buckets[QUEUE + 4 * LANES] __attribute__((aligned(64))),
        queued_entries[QUEUE + 4 * LANES] __attribute__((aligned(64)));
    struct splatter splatter = {{sums, directory, columns},
                                {entries, links, heads, totals + CHUNKS_IN_USE, stretch_bits},
                                cursors,
                                queued_buckets,
                                queued_entries};
    for (struct job job; take_job(jobs, job_count, totals, &job);) {
        splatter.base_row = base_row(&job);
        walk_whole_job(tables, &job, &splatter, tallies);
    }
    empty_queue(&splatter);
    for (uint bucket = 0; bucket < MOST_BUCKETS; bucket++)
        if (cursors[bucket] % CHUNK)
            links[cursors[bucket] / CHUNK].count = cursors[bucket] % CHUNK;
    tallies[TALLY_HITS] = splatter.hits;
    report(totals, tallies);
}

INLINE void add_entry(global ulong *stretch, global const uint *palette, uint entry)
{
    const uint cell = entry >> TINT_BITS, tint = entry % (1U << TINT_BITS);
#if CHANNELS == 1
    stretch[cell]++;
#elif CHANNELS == 2
    stretch[2 * (size_t)cell]++;
    stretch[2 * (size_t)cell + 1] += tint;
#else
    ((global ulong4 *)stretch)[cell] += convert_ulong4(((global const uchar4 *)palette)[tint]);
#endif
}

kernel void empty_buckets(WALK_ARGUMENTS, BUCKET_ARGUMENTS)
{
    global const uint *palette = palette_of(tables);
    for (size_t bucket; (bucket = atomic_inc(&totals[NEXT_BUCKET])) < MOST_BUCKETS;
         heads[bucket] = NO_CHUNK) {
        global ulong *stretch = (global ulong *)sums + (bucket << stretch_bits) * CHANNELS;
        for (uint chunk = heads[bucket]; chunk != NO_CHUNK; chunk = links[chunk].next) {
            global const uint *entry = entries + (size_t)chunk * CHUNK,
                              *end = entry + links[chunk].count;
            for (int line = 0; line < CHUNK; line += 16)
                PREFETCH(entries + (size_t)links[chunk].next * CHUNK + line);
            for (; entry + AHEAD < end; entry++) {
                PREFETCH(stretch + (entry[AHEAD] >> TINT_BITS) * CHANNELS);
                add_entry(stretch, palette, *entry);
            }
            for (; entry < end; entry++)
                add_entry(stretch, palette, *entry);
        }
    }
}
