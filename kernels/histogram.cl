/*
 * The device's part of the histogram: a band of rows, in tiles. A cell is CHANNELS sums of 64
 * bits, the count first. Under focused sampling only the tiles that can be hit exist, and a
 * directory gives their places.
 */

struct band {
    global uint *sums; /* the low word, then the high one */
    global const uint *directory;
    uint columns; /* of tiles */
};

/* Exact without 64-bit atomics: whichever addition wraps the low word carries. */
INLINE void add_wide(global uint *sum, uint amount)
{
    if (atomic_add(sum, amount) > ~amount)
        atomic_inc(sum + 1);
}

INLINE global uint *sums_of(global uint *sums, uint cell)
{
    return sums + (size_t)cell * (2 * CHANNELS);
}

INLINE uint cell_at(struct band band, uint x, uint y)
{
    const uint tile = (y >> TILE_BITS) * band.columns + (x >> TILE_BITS);
    return (FOCUSED ? band.directory[tile] : tile) * TILE_CELLS + (y % TILE << TILE_BITS) +
           x % TILE;
}

/* What a hit adds to each sum of its cell. A palette entry is the bytes 1, red, green and blue. */
INLINE uint addend_of(global const uint *palette, uint tint, int channel)
{
    return channel == 0 ? 1 : CHANNELS == 2 ? tint : palette[tint] >> 8 * channel & 255;
}

INLINE void add_hit(global uint *sums, uint cell, global const uint *palette, uint tint)
{
    for (int channel = 0; channel < CHANNELS; channel++)
        add_wide(sums_of(sums, cell) + 2 * channel, addend_of(palette, tint, channel));
}

INLINE global const uint *palette_of(global const uint *tables)
{
    return tables + ((global const struct setup *)tables)->palette;
}

/* One tick's samples, counted from the lower left corner of the job's window. */
struct hits {
    vuint x, y, tint;
    vmask hit; /* the other lanes mean nothing */
};

/* The band counts its rows downwards. This is the one that a window's row 0 would be. */
INLINE uint base_row(const struct job *job)
{
    return job->top + job->end_row - 1;
}

/*
 * Each way of splatting defines these. Ticks come in fours, and `turn` is a tick's place among
 * them. Between two fours a splatter may do what it has put off, a part at a time.
 */
enum { CATCH_UP_PARTS = 8 };
struct splatter;
INLINE void splat(struct splatter *splatter, uint turn, struct hits hits);
INLINE void after_four_ticks(struct splatter *splatter);
INLINE void catch_up(struct splatter *splatter, uint part);

INLINE void catch_up_fully(struct splatter *splatter)
{
#pragma unroll
    for (uint part = 0; part < CATCH_UP_PARTS; part++)
        catch_up(splatter, part);
}
