/*
 * A walk for the benchmark, to time a splatter alone. It runs no maps: its hits come from a
 * generator that costs next to nothing, and are spread evenly over the window.
 */

enum { WALKERS_AT_ONCE = LANES, EXCHANGE_WORDS = 1 };

INLINE void walk(struct walker walker, const struct packet *packet, uint first,
                 struct splatter *splatter, tally *tallies)
{
    const struct quota quota = quota_of(packet, first);
    const vuint count = quota.to - quota.from;
    vuint x = (packet->crew_low * CREW + first + lane_numbers()) * 0x9E3779B9U, y = x * 0x2C9277B5U;
    for (uint t = 0; any_lane(t < count);) {
        catch_up_fully(splatter);
#pragma unroll
        for (uint k = 0; k < 4; k++, t++) {
            x += 0xC13FA9A9U;
            y += 0x91E10DA5U;
            const struct hits hits = {(x >> 20) * packet->width >> 12,
                                      packet->first_row +
                                          ((y >> 20) * (packet->end_row - packet->first_row) >> 12),
                                      x % 1024, t < count};
            splat(splatter, k, hits);
        }
        after_four_steps(splatter);
    }
    tallies[TALLY_SAMPLES] += sum_of_lanes(count);
}
