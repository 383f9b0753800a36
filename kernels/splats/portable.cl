/*
 * The splatter for any device, with a walker for each work-item. A small window is gathered in a
 * *patch* of local memory, so that the histogram gets one atomic addition a cell and not one a hit.
 * The host says which of a group's packets have a patch. Other hits go straight to the histogram.
 */

struct splatter {
    struct band band;
    const struct packet *packet;
    global const uint *palette;
    local uint *patches;
    tally hits;
    /*
     * A cheap random generator that picks one step in 64 at which to check for carries (see
     * add_without_waiting). All lanes of a warp have the same, so that they branch together.
     */
    uint lottery;
};

INLINE void add_to_patch(const struct splatter *splatter, struct hits hits, struct addends addends)
{
    const struct packet *packet = splatter->packet;
    local uint *sums = splatter->patches + packet->patch +
                       ((packet->end_row - 1 - hits.y) * packet->width + hits.x) * CHANNELS;
#pragma unroll
    for (int sum = 0; sum < CHANNELS; sum++)
        atomic_add(sums + sum, addends.of[sum]);
}

INLINE void splat(struct splatter *splatter, uint turn, struct hits hits)
{
    const struct packet *packet = splatter->packet;
    splatter->lottery = splatter->lottery * 1664525U + 1013904223U;
    if (!hits.hit)
        return;
    const uint weight = GUIDED ? hits.weight : weight_of_packet(packet);
    splatter->hits += weight;
    if (PATCHED && packet->patch != NO_PATCH) {
        add_to_patch(splatter, hits, addends_of_hit(splatter->palette, hits.tint, 1));
        return;
    }
    const struct addends addends = addends_of_hit(splatter->palette, hits.tint, weight);
    const uint cell = cell_at(&splatter->band, packet->left + hits.x, base_row(packet) - hits.y);
    if (PATCHED || WEIGHTED) {
        add_and_carry(&splatter->band, cell, addends);
        return;
    }
    add_without_waiting(&splatter->band, cell, addends);
    if (RARELY(splatter->lottery < UINT_MAX / 64))
        carry_top_bits(&splatter->band, cell);
}

INLINE void catch_up(struct splatter *splatter, uint part)
{
}

INLINE void after_four_steps(struct splatter *splatter)
{
}

INLINE uint patch_cells(global const struct packet *packet)
{
    return packet->patch == NO_PATCH ? 0 : packet->width * (packet->end_row - packet->first_row);
}

INLINE void clear_patch(local uint *patches, global const struct packet *packet)
{
    for (uint k = get_local_id(0); k < patch_cells(packet) * CHANNELS; k += get_local_size(0))
        patches[packet->patch + k] = 0;
}

/* Adds a packet's patch to the band. Neighbouring work-items take neighbouring cells. */
INLINE void flush_patch(const struct band *band, local const uint *patches,
                        global const struct packet *packet)
{
    for (uint k = get_local_id(0); k < patch_cells(packet); k += get_local_size(0)) {
        struct addends addends;
#pragma unroll
        for (int sum = 0; sum < CHANNELS; sum++)
            addends.of[sum] = patches[packet->patch + k * CHANNELS + sum];
        if (addends.of[0])
            add_gathered(
                band,
                cell_at(band, packet->left + k % packet->width, packet->top + k / packet->width),
                addends, packet->weight);
    }
}

/* Runs the group's walker number `place`. */
INLINE void walk_at(const struct walker *blank, struct group_packets group, uint place,
                    struct splatter *splatter, tally *tallies)
{
    const struct packet packet = packet_at(group, place);
    splatter->packet = &packet;
    splatter->lottery = (packet.crew_low + place / 64) * 0x9E3779B9U;
    walk(*blank, &packet, place - packet.crews_before * CREW, splatter, tallies);
}

kernel void walk_packets(WALK_ARGUMENTS, GROUP_ARGUMENTS)
{
    /* Without patches, more groups fit on a compute unit. */
    local uint patches[PATCHED ? GROUP_PATCH_WORDS : 1], group_tallies[TALLIES];
    local uint exchange[EXCHANGE_WORDS];
    const struct group_packets group = packets_of_group(packets, group_starts);
    for (global const struct packet *packet = group.first; PATCHED && packet <= group.last;
         packet++)
        clear_patch(patches, packet);
    for (uint k = get_local_id(0); k < TALLIES; k += get_local_size(0))
        group_tallies[k] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);

    struct walker blank = BLANK_WALKER;
    blank.exchange = exchange;
    struct splatter splatter = {BAND, 0, tables + setup.palette, patches};
    tally tallies[TALLIES] = {0};
#if SORTED
    /* These walks have barriers, and PoCL 7.1 misplaces hits if a loop is put around them. */
    walk_at(&blank, group, get_local_id(0), &splatter, tallies);
#else
    for (uint turn = 0; turn < group.walkers; turn += get_local_size(0))
        walk_at(&blank, group, turn + get_local_id(0), &splatter, tallies);
#endif
    tallies[TALLY_HITS] = splatter.hits;
    for (int k = 0; k < TALLIES; k++) {
        if (WEIGHTED) /* too wide for local memory's atomics */
            add_to_total(totals, k, tallies[k]);
        else
            atomic_add(&group_tallies[k], (uint)tallies[k]);
    }
    barrier(CLK_LOCAL_MEM_FENCE);

    for (global const struct packet *packet = group.first; PATCHED && packet <= group.last;
         packet++)
        flush_patch(&splatter.band, patches, packet);
    for (uint k = get_local_id(0); k < TALLIES; k += get_local_size(0))
        add_to_total(totals, k, group_tallies[k]);
}
