/*
 * A splatter for the benchmark, to time a walk alone. It folds the hits into a checksum, and
 * touches no histogram.
 */

struct splatter {
    vuint checksum;
};

INLINE void splat(struct splatter *splatter, uint turn, struct hits hits)
{
    const vuint place = hits.x ^ hits.y ^ (CHANNELS > 1 ? hits.tint : (vuint)0) ^ hits.weight;
    splatter->checksum = hits.hit ? splatter->checksum + place : splatter->checksum;
}

INLINE void catch_up(struct splatter *splatter, uint part)
{
}

INLINE void after_four_steps(struct splatter *splatter)
{
}

#if LANES == 1
kernel void walk_packets(WALK_ARGUMENTS, GROUP_ARGUMENTS)
#else
kernel void walk_packets(WALK_ARGUMENTS)
#endif
{
    struct walker blank = BLANK_WALKER;
    struct splatter splatter = {0U};
    tally tallies[TALLIES] = {0};
#if LANES == 1
    local uint exchange[EXCHANGE_WORDS];
    blank.exchange = exchange;
    const struct group_packets group = packets_of_group(packets, group_starts);
    for (uint turn = 0; turn < group.walkers; turn += get_local_size(0)) {
        const uint place = turn + get_local_id(0);
        const struct packet packet = packet_at(group, place);
        walk(blank, &packet, place - packet.crews_before * CREW, &splatter, tallies);
    }
#else
    for (struct packet packet; take_packet(packets, packet_count, totals, &packet);)
        walk_whole_packet(&blank, &packet, &splatter, tallies);
#endif
    /* The sum must go somewhere, or the compiler would drop the walk. */
    tallies[TALLY_HIDDEN] = sum_of_lanes(splatter.checksum) == 0x5EED;
    report(totals, tallies);
}
