/*
 * The simplest walk: each lane starts a walker, burns it in, and gives its samples to the splatter.
 *
 * Like every file of walks/, this one defines `walk`. That runs WALKERS_AT_ONCE of a packet's
 * walkers, from number `first`, given a blank walker (packets.cl). On a GPU its work-group has
 * EXCHANGE_WORDS of local memory for it.
 */

enum { WALKERS_AT_ONCE = LANES, EXCHANGE_WORDS = 1 };

/*
 * Draws the words that choose the next four maps, and lets the splatter catch up between the rounds
 * of Philox. On a CPU the first is work for the vector units and the second for the scalar ones, so
 * the two overlap if their instructions alternate finely. The pins stop the compiler from
 * separating them. The first rounds have no pins, so that their constant parts can be folded.
 */
INLINE struct block draw_choices(const struct walker *walker, struct splatter *splatter)
{
    struct philox state = philox_begin(counter_of(walker, walker->step / 4, FOR_CHOICE));
#pragma unroll
    for (int round = 0; round < PHILOX_ROUNDS; round++) {
        const int part = round - (PHILOX_ROUNDS - CATCH_UP_PARTS);
        philox_round(&state, round, walker->setup.key_low, walker->setup.key_high);
        if (part >= 0) {
            PIN_VECTOR(state.even[0]);
            PIN_VECTOR(state.even[2]);
            PIN_VECTOR(state.odd[0]);
            PIN_VECTOR(state.odd[2]);
            catch_up(splatter, part);
        }
    }
    return philox_end(&state);
}

INLINE void walk(struct walker walker, const struct packet *packet, uint first,
                 struct splatter *splatter, tally *tallies)
{
    struct driver driver;
    struct quota quota = quota_of(packet, first);
    start_walker(&walker, &driver, packet, first);
    while (any_lane(quota.made < quota.to)) {
        walker.choice = draw_choices(&walker, splatter);
        draw_all_but_choices(&walker);
#if SHORT_STEP
#pragma unroll
#else
#pragma unroll 1
#endif
        for (int turn = 0; turn < 4; turn++) {
            const vuint word = next_word(&walker.choice);
            const vmask bad = take_step(&walker, &driver, word);
            splat(splatter, turn, take_samples(&walker, packet, &quota, word, bad));
        }
        after_four_steps(splatter);
    }
    tally_quota(&quota, tallies);
}
