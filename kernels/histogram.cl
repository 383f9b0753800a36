/*
 * The device's part of the histogram: a *band* of rows, in tiles. Under focused sampling only the
 * tiles that can be hit have memory, and a directory says where each is.
 *
 * A cell is CHANNELS sums of 32 bits, the count first. When a sum overflows, the amount that it
 * lost is appended to a list of *carries*. The host adds those back, so its sums of 64 bits are
 * exact.
 */

struct band {
    global uint *parts[PARTS]; /* several buffers, as one may be limited to a quarter of memory */
    uint part_bits;            /* a part has 2^part_bits cells */
    global const uint *directory;
    uint columns; /* of tiles */
    global struct carry *carries;
    global uint *carry_count;
};

/* The number of the cell in column x and row y of the band. */
INLINE uint cell_at(const struct band *band, uint x, uint y)
{
    const uint tile = (y >> TILE_BITS) * band->columns + (x >> TILE_BITS);
    return (FOCUSED ? band->directory[tile] : tile) * TILE_CELLS + (y % TILE << TILE_BITS) +
           x % TILE;
}

INLINE global uint *sums_of(const struct band *band, uint cell)
{
    global uint *part = band->parts[0];
#pragma unroll
    for (uint k = 1; k < PARTS; k++)
        part = cell >> band->part_bits == k ? band->parts[k] : part;
    return part + (size_t)(PARTS > 1 ? cell & ((1U << band->part_bits) - 1) : cell) * CHANNELS;
}

/* If the list is full the count still grows, and the host fails the render. */
INLINE void note_carry(const struct band *band, uint cell, uint sum, long amount)
{
    const struct carry carry = {cell, sum, (uint)amount, (uint)(amount >> 32)};
    const uint place = atomic_inc(band->carry_count);
    if (place < MOST_CARRIES(WEIGHTED))
        band->carries[place] = carry;
}

/* A *bundle* is as many neighbouring sums as one atomic operation can add to. */
#if WIDE_ATOMICS && CHANNELS > 1 && defined(cl_khr_int64_base_atomics) &&                          \
    defined(cl_khr_int64_extended_atomics)
#pragma OPENCL EXTENSION cl_khr_int64_base_atomics : enable
#pragma OPENCL EXTENSION cl_khr_int64_extended_atomics : enable
typedef ulong bundle;
#define bundle_of(sums) upsample((sums)[1], (sums)[0])
#define add_to_bundle atom_add
#define mask_bundle atom_and
#else
typedef uint bundle;
#define bundle_of(sums) (sums)[0]
#define add_to_bundle atomic_add
#define mask_bundle atomic_and
#endif
enum { BUNDLED = sizeof(bundle) / sizeof(uint), BUNDLES = CHANNELS / BUNDLED };

#define SUM_WRAP 0x100000000L
#define TOP_BIT 0x80000000U

/* What is added to each sum of a cell. */
struct addends {
    uint of[CHANNELS];
};

/* A palette entry is the bytes 1, red, green and blue. */
INLINE struct addends addends_of_hit(global const uint *palette, uint tint, uint weight)
{
    struct addends addends = {{weight}};
#pragma unroll
    for (int sum = 1; sum < CHANNELS; sum++)
        addends.of[sum] = weight * (CHANNELS == 2 ? tint : palette[tint] >> 8 * sum & 255);
    return addends;
}

/*
 * Adds any amounts to a cell. The old values show which sums wrapped round, and each gets a carry.
 */
INLINE void add_and_carry(const struct band *band, uint cell, struct addends addends)
{
    global bundle *sums = (global bundle *)sums_of(band, cell);
    bundle old[BUNDLES];
#pragma unroll
    for (uint k = 0; k < BUNDLES; k++)
        old[k] = add_to_bundle(sums + k, bundle_of(addends.of + k * BUNDLED));
#pragma unroll
    for (uint k = 0; k < BUNDLES; k++) {
        const bundle room = ~bundle_of(addends.of + k * BUNDLED);
        if (RARELY(old[k] > room))
            note_carry(band, cell, (k + 1) * BUNDLED - 1, SUM_WRAP);
        /* When the low sum of a pair wraps, it also adds a stray 1 to the high one. */
        if (BUNDLED == 2 && RARELY((uint)old[k] > (uint)room)) {
            note_carry(band, cell, k * BUNDLED, SUM_WRAP);
            note_carry(band, cell, k * BUNDLED + 1, -1);
        }
    }
}

/* Adds what a patch has gathered for a cell, from hits that all have this weight. */
INLINE void add_gathered(const struct band *band, uint cell, struct addends addends, uint weight)
{
#pragma unroll
    for (uint sum = 0; WEIGHTED && sum < CHANNELS; sum++) {
        const uint high = mul_hi(addends.of[sum], weight);
        if (RARELY(high))
            note_carry(band, cell, sum, high * SUM_WRAP);
        addends.of[sum] *= weight;
    }
    add_and_carry(band, cell, addends);
}

/*
 * Adds one hit without asking for the old value, so a GPU's work-item does not wait for it. A
 * kernel that adds this way must never use add_and_carry, and must call carry_top_bits for a random
 * share of its hits. A sum needs two million more hits to wrap once its top bit is set, and with
 * one hit in 64 checked, the chance that none of those is checked is below 10^-10000.
 */
INLINE void add_without_waiting(const struct band *band, uint cell, struct addends addends)
{
    global bundle *sums = (global bundle *)sums_of(band, cell);
#pragma unroll
    for (uint k = 0; k < BUNDLES; k++)
        add_to_bundle(sums + k, bundle_of(addends.of + k * BUNDLED));
}

/* Moves the top bit of each of the cell's sums to the list of carries, so that none can wrap. */
INLINE void carry_top_bits(const struct band *band, uint cell)
{
    global bundle *sums = (global bundle *)sums_of(band, cell);
#pragma unroll 1
    for (uint k = 0; k < BUNDLES; k++) {
        const bundle old = mask_bundle(sums + k, (bundle)0x7FFFFFFF7FFFFFFFUL);
        for (uint sum = 0; sum < BUNDLED; sum++)
            if ((uint)(old >> 32 * sum) & TOP_BIT)
                note_carry(band, cell, k * BUNDLED + sum, TOP_BIT);
    }
}

/* One step's samples, counted from the lower left corner of the packet's window. */
struct hits {
    vuint x, y, tint;
    vmask hit;    /* the other lanes mean nothing */
    vuint weight; /* in a guided population */
};

/* One of a work-item's TALLIES. Sums of weights need the wider type. */
#if WEIGHTED
typedef ulong tally;
#else
typedef uint tally;
#endif

INLINE uint weight_of_packet(const struct packet *packet)
{
    return WEIGHTED ? packet->weight : 1;
}

/* The band counts its rows downwards. This is the one that a window's row 0 would be. */
INLINE uint base_row(const struct packet *packet)
{
    return packet->top + packet->end_row - 1;
}

/*
 * A *splatter* adds hits to the histogram. Each file of splats/ defines one, by these functions.
 *
 * Steps come in fours, since one block of Philox serves four. A walk calls `splat` at each step,
 * with `turn` from 0 to 3, and then `after_four_steps`. A splatter may just queue the hits. Before
 * the next four steps the walk calls `catch_up` once for each of its parts, to add a share of the
 * queue.
 */
enum { CATCH_UP_PARTS = 8 };
struct splatter;
INLINE void splat(struct splatter *splatter, uint turn, struct hits hits);
INLINE void after_four_steps(struct splatter *splatter);
INLINE void catch_up(struct splatter *splatter, uint part);

INLINE void catch_up_fully(struct splatter *splatter)
{
#pragma unroll
    for (uint part = 0; part < CATCH_UP_PARTS; part++)
        catch_up(splatter, part);
}
