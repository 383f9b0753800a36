/*
 * The CPU's splatter for a window far larger than the cache, where adding each hit at once would
 * miss the cache every time. The band is cut into *segments*, and each has a *bucket*: a linked
 * list of chunks of hits. There are two kernels. `walk_packets` appends each hit to the bucket of
 * its segment. Then `empty_buckets` gives each bucket to one core, which adds it to the segment;
 * that stays in the cache meanwhile, and needs no atomics.
 *
 * `splat` drops the misses, which in a close view are nearly all samples, and queues the hits.
 * `catch_up` moves them from the queue to the buckets.
 */

enum {
    NO_CHUNK = 0, /* ends a list; chunk 0 exists and stays zero, so it may be read */
    LINE_ENTRIES = GUIDED ? 8 : 16,         /* in a line of the cache */
    PART_HITS = 4 * LANES / CATCH_UP_PARTS, /* that one call of `catch_up` takes */
    /* The hits of four steps and fewer than PART_HITS left over, in whole lines of the cache. */
    MOST_WAITING = 4 * LANES + 16
};

/* A hit is cell << TINT_BITS | tint, with the cell counted in its segment; a weight goes above. */
#if GUIDED
typedef ulong bucket_entry;
#else
typedef uint bucket_entry;
#endif

struct chunk_link {
    uint next, count;
};

struct buckets {
    global bucket_entry *restrict entries;
    global struct chunk_link *links;
    global uint *heads; /* of each bucket's list */
    global uint *chunks_in_use;
    uint segment_bits; /* a segment has 2^segment_bits cells */
};

struct splatter {
    struct band band;
    struct buckets buckets;
    uint *restrict cursors; /* each bucket's next entry; a multiple of CHUNK if it is full */
    /* A stack, since order does not matter. */
    uint *restrict waiting_buckets, *restrict waiting_entries, *restrict waiting_weights;
    size_t waiting;
    uint base_row;
    tally hits;
};

/* Puts a fresh chunk at the head of a bucket, and returns the index of its first entry. */
INLINE uint open_chunk(struct buckets buckets, uint bucket)
{
    const uint chunk = atomic_inc(buckets.chunks_in_use) + 1;
    const struct chunk_link link = {atomic_xchg(&buckets.heads[bucket], chunk), CHUNK};
    buckets.links[chunk] = link;
    return chunk * CHUNK;
}

INLINE void sort_hit(struct splatter *splatter, size_t hit)
{
    global bucket_entry *entries = splatter->buckets.entries;
    const uint bucket = splatter->waiting_buckets[hit];
    size_t cursor = splatter->cursors[bucket];
    if (RARELY(cursor % CHUNK == 0))
        cursor = open_chunk(splatter->buckets, bucket);
    splatter->cursors[bucket] = cursor + 1;
    const uint weight = GUIDED ? splatter->waiting_weights[hit] : 0;
    entries[cursor] = (bucket_entry)((ulong)weight << 32 | splatter->waiting_entries[hit]);
    splatter->hits += weight;
    PREFETCH(entries + cursor + LINE_ENTRIES / 2);
}

INLINE void splat(struct splatter *splatter, uint turn, struct hits hits)
{
    const uint bits = splatter->buckets.segment_bits;
    const vuint x = hits.x, y = splatter->base_row - hits.y;
    const vuint cells =
        ((y >> TILE_BITS) * splatter->band.columns + (x >> TILE_BITS)) * TILE_CELLS +
        (y % TILE << TILE_BITS) + x % TILE;
    const vuint entries =
        (cells & ((1U << bits) - 1)) << TINT_BITS | (CHANNELS > 1 ? hits.tint : (vuint)0);
    store_chosen(cells >> bits, hits.hit, splatter->waiting_buckets + splatter->waiting);
    if (GUIDED)
        store_chosen(hits.weight, hits.hit, splatter->waiting_weights + splatter->waiting);
    const uint count =
        store_chosen(entries, hits.hit, splatter->waiting_entries + splatter->waiting);
    splatter->waiting += count;
    splatter->hits += GUIDED ? 0 : count;
}

INLINE void catch_up(struct splatter *splatter, uint part)
{
    if (splatter->waiting < PART_HITS)
        return;
    splatter->waiting -= PART_HITS;
#pragma unroll 1
    for (uint k = 0; k < PART_HITS; k++)
        sort_hit(splatter, splatter->waiting + k);
}

INLINE void after_four_steps(struct splatter *splatter)
{
}

#define BUCKET_ARGUMENTS                                                                           \
    global bucket_entry *entries, global struct chunk_link *links, global uint *heads,             \
        uint segment_bits

ALREADY_IN_VECTORS kernel void walk_packets(WALK_ARGUMENTS, BUCKET_ARGUMENTS)
{
    uint cursors[MOST_BUCKETS] = {0};
    tally tallies[TALLIES] = {0};
    uint waiting_buckets[MOST_WAITING] __attribute__((aligned(64))),
        waiting_entries[MOST_WAITING] __attribute__((aligned(64))),
        waiting_weights[MOST_WAITING] __attribute__((aligned(64)));
    struct splatter splatter = {BAND,
                                {entries, links, heads, totals + CHUNKS_IN_USE, segment_bits},
                                cursors,
                                waiting_buckets,
                                waiting_entries,
                                waiting_weights};
    const struct walker blank = BLANK_WALKER;
    for (struct packet packet; take_packet(packets, packet_count, totals, &packet);) {
        splatter.base_row = base_row(&packet);
        walk_whole_packet(&blank, &packet, &splatter, tallies);
    }
    while (splatter.waiting)
        sort_hit(&splatter, --splatter.waiting);
    for (uint bucket = 0; bucket < MOST_BUCKETS; bucket++)
        if (cursors[bucket] % CHUNK)
            links[cursors[bucket] / CHUNK].count = cursors[bucket] % CHUNK;
    tallies[TALLY_HITS] = splatter.hits;
    report(totals, tallies);
}

#if CHANNELS == 1
typedef uint cell_sums;
#define any_top_bit(sums) ((sums) >= TOP_BIT)
#elif CHANNELS == 2
typedef uint2 cell_sums;
#define any_top_bit(sums) ((as_ulong(sums) & upsample(TOP_BIT, TOP_BIT)) != 0)
#else
typedef uint4 cell_sums;
#define any_top_bit any_top_bit_of_four
#endif

/* The part of the band that one bucket is for. */
struct segment {
    const struct band *band;
    uint first_cell;
    global cell_sums *sums;
    global const uint *palette;
};

/*
 * Returns the cell's new sums, for the caller to check their top bits. A weighted hit may add
 * nearly 2^31, so it is checked here at once, and the caller gets 0.
 */
INLINE cell_sums add_entry(const struct segment *segment, bucket_entry entry)
{
    const uint cell = (uint)entry >> TINT_BITS, tint = (uint)entry % (1U << TINT_BITS);
    const uint weight = GUIDED ? (uint)((ulong)entry >> 32) : 1;
#if CHANNELS == 1
    const cell_sums sums = segment->sums[cell] += weight;
#elif CHANNELS == 2
    /* As one number, since neither sum can wrap. */
    const cell_sums sums =
        as_uint2(((global ulong *)segment->sums)[cell] += upsample(tint * weight, weight));
#else
    const cell_sums sums = segment->sums[cell] +=
        convert_uint4(((global const uchar4 *)segment->palette)[tint]) * weight;
#endif
    if (GUIDED && RARELY(any_top_bit(sums)))
        carry_top_bits(segment->band, segment->first_cell + cell);
    return GUIDED ? (cell_sums)0 : sums;
}

/*
 * Adds one chunk, while it prefetches the cells that the next chunk hits and the entries of the one
 * after. Returns whether some sum has its top bit set, which the caller must then carry. One chunk
 * adds too little for a sum to wrap before that.
 */
INLINE bool add_chunk(const struct segment *segment, global const bucket_entry *entries,
                      global const struct chunk_link *links, size_t chunk)
{
    const size_t next = links[chunk].next, after_next = links[next].next,
                 count = links[chunk].count;
    cell_sums seen = 0;
    size_t done = 0;
    for (; done + LINE_ENTRIES <= count; done += LINE_ENTRIES) {
        PREFETCH(entries + after_next * CHUNK + done);
#pragma unroll
        for (size_t k = 0; k < LINE_ENTRIES; k++) {
            PREFETCH(segment->sums + ((uint)entries[next * CHUNK + done + k] >> TINT_BITS));
            seen |= add_entry(segment, entries[chunk * CHUNK + done + k]);
        }
    }
    for (; done < count; done++)
        seen |= add_entry(segment, entries[chunk * CHUNK + done]);
    return any_top_bit(seen);
}

kernel void empty_buckets(WALK_ARGUMENTS, BUCKET_ARGUMENTS)
{
    const struct band band = BAND;
    for (size_t bucket; (bucket = atomic_inc(&totals[NEXT_BUCKET])) < MOST_BUCKETS;
         heads[bucket] = NO_CHUNK) {
        const uint first_cell = bucket << segment_bits;
        const struct segment segment = {&band, first_cell,
                                        (global cell_sums *)sums_of(&band, first_cell),
                                        tables + setup.palette};
        for (uint chunk = heads[bucket]; chunk != NO_CHUNK; chunk = links[chunk].next)
            if (RARELY(add_chunk(&segment, entries, links, chunk)))
                for (uint k = 0; k < links[chunk].count; k++)
                    carry_top_bits(&band,
                                   first_cell + ((uint)entries[chunk * CHUNK + k] >> TINT_BITS));
    }
}
