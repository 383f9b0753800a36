/*
 * The CPU's splatter for small windows. Each core gathers a packet's hits in a *patch*: a private
 * copy of the window, small enough to stay in the cache. At the end of the packet it adds the patch
 * to the band. The hits of four steps are queued, and `catch_up` adds them to the patch. If a
 * window is too large for a patch, its hits go from the queue straight to the band.
 */

#if CHANNELS == 1
typedef uint patch_cell;
#elif CHANNELS == 2
typedef ulong patch_cell; /* the count in the low PACKET_BITS, and the tints above */
#else
typedef uint4 patch_cell;
#endif

enum { WAITING = 4 * LANES, PATCH_CELLS = CPU_PATCH_BYTES / sizeof(patch_cell) - LANES };

struct splatter {
    struct band band;
    const struct packet *packet;
    global const uint *palette;
    local patch_cell *patch;
    /* The queue. Were it not volatile, the compiler would extract lanes, which is slower. */
    volatile int *cells;
    volatile uint *tints, *rows;
    /*
     * A queued cell is (row << row_bits) + column: rows are padded to a power of two, as a shift is
     * quicker than a product. For a window that does not fit, that could overflow. Then `row_bits`
     * is 0, and subtracting the entry of `rows` gives the column.
     */
    uint row_bits;
    bool fits;
    uint one; /* 1, in a register: on x86, adding that to memory is quicker than `inc` */
    uint hits;
};

/* A miss is added like a hit, to a spare cell before the patch: that costs less than a branch. */
INLINE vint spare_cells(void)
{
    return ~signed_of(lane_numbers());
}

/* Fills the queue with misses. */
INLINE void forget_waiting(struct splatter *splatter)
{
    for (int turn = 0; turn < 4; turn++)
        ((volatile vint *)splatter->cells)[turn] = spare_cells();
}

INLINE void splat(struct splatter *splatter, uint turn, struct hits hits)
{
    ((volatile vint *)splatter->cells)[turn] =
        hits.hit ? signed_of((hits.y << splatter->row_bits) + hits.x) : spare_cells();
    ((volatile vuint *)splatter->rows)[turn] = hits.y;
    if (CHANNELS > 1)
        ((volatile vuint *)splatter->tints)[turn] =
            CHANNELS == 2 ? hits.tint << PACKET_BITS | 1 : hits.tint;
}

INLINE patch_cell waiting_addend(const struct splatter *splatter, uint entry)
{
#if CHANNELS == 1
    return splatter->one;
#elif CHANNELS == 2
    return splatter->tints[entry];
#else
    return convert_uint4(((global const uchar4 *)splatter->palette)[splatter->tints[entry]]);
#endif
}

INLINE void catch_up(struct splatter *splatter, uint part)
{
#pragma unroll
    for (uint k = 0; k < WAITING / CATCH_UP_PARTS; k++) {
        const uint entry = part * (WAITING / CATCH_UP_PARTS) + k;
        splatter->patch[splatter->cells[entry]] += waiting_addend(splatter, entry);
    }
}

/* An atomic addition waits for its cell, so all the cells are prefetched first. */
INLINE void add_waiting_to_band(struct splatter *splatter)
{
    const struct packet *packet = splatter->packet;
    uint cells[WAITING], tints[WAITING], count = 0;
#pragma unroll 1
    for (uint entry = 0; entry < WAITING; entry++) {
        const uint cell = splatter->cells[entry], row = splatter->rows[entry];
        if (~cell < LANES) /* a spare cell */
            continue;
        cells[count] = cell_at(&splatter->band, packet->left + cell - row, base_row(packet) - row);
        tints[count] =
            CHANNELS == 1 ? 0 : splatter->tints[entry] >> (CHANNELS == 2 ? PACKET_BITS : 0);
        PREFETCH(sums_of(&splatter->band, cells[count]));
        count++;
    }
#pragma unroll 1
    for (uint k = 0; k < count; k++)
        add_and_carry(&splatter->band, cells[k],
                      addends_of_hit(splatter->palette, tints[k], weight_of_packet(packet)));
    splatter->hits += count;
    forget_waiting(splatter);
}

INLINE void after_four_steps(struct splatter *splatter)
{
    if (RARELY(!splatter->fits))
        add_waiting_to_band(splatter);
}

INLINE struct addends addends_of_cell(patch_cell cell)
{
#if CHANNELS == 1
    const struct addends addends = {{cell}};
#elif CHANNELS == 2
    const struct addends addends = {{cell % (1U << PACKET_BITS), cell >> PACKET_BITS}};
#else
    const struct addends addends = {{cell.x, cell.y, cell.z, cell.w}};
#endif
    return addends;
}

/* Adds the patch to the band, and counts its hits. */
INLINE void flush_patch(struct splatter *splatter)
{
    const struct packet *packet = splatter->packet;
    for (uint row = packet->first_row; row < packet->end_row; row++) {
        local const patch_cell *cell = splatter->patch + (row << splatter->row_bits);
        for (uint x = 0; x < packet->width; x++, cell++) {
            const uint count = *(local const uint *)cell % (1U << PACKET_BITS);
            if (count)
                add_gathered(&splatter->band,
                             cell_at(&splatter->band, packet->left + x, base_row(packet) - row),
                             addends_of_cell(*cell), packet->weight);
            splatter->hits += count;
        }
    }
}

ALREADY_IN_VECTORS kernel void walk_packets(WALK_ARGUMENTS)
{
    local patch_cell spares_and_patch[LANES + PATCH_CELLS];
    int cells[WAITING] __attribute__((aligned(64)));
    uint tints[WAITING] __attribute__((aligned(64))) = {0},
                        rows[WAITING] __attribute__((aligned(64)));
    const struct walker blank = BLANK_WALKER;
    for (struct packet packet; take_packet(packets, packet_count, totals, &packet);) {
        const uint row_bits = 32 - clz(packet.width - 1);
        const ulong area = (ulong)packet.end_row << row_bits;
        struct splatter splatter = {BAND,
                                    &packet,
                                    tables + setup.palette,
                                    spares_and_patch + LANES,
                                    cells,
                                    tints,
                                    rows,
                                    area <= PATCH_CELLS ? row_bits : 0,
                                    area <= PATCH_CELLS,
                                    1};
        PIN_SCALAR(splatter.one);
        tally tallies[TALLIES] = {0};
        for (uint cell = 0; splatter.fits && cell < area; cell++)
            splatter.patch[cell] = 0;
        forget_waiting(&splatter);
        walk_whole_packet(&blank, &packet, &splatter, tallies);
        catch_up_fully(&splatter);
        if (splatter.fits)
            flush_patch(&splatter);
        tallies[TALLY_HITS] = (tally)splatter.hits * weight_of_packet(&packet);
        report(totals, tallies);
    }
}
