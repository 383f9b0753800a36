/* What the kernels of all the splatters share: their arguments, taking packets, and reporting. */

#define PART_ARGUMENT(k) , global uint *part_##k
#define PART_NAME(k) part_##k,

/* host/engine/device/launch.c sets them in this order. A splatter may add its own after them. */
#define WALK_ARGUMENTS                                                                             \
    struct setup setup, global const uint *restrict tables,                                        \
        NUMBER_SPACE const float *restrict numbers, global const struct packet *restrict packets,  \
        uint packet_count, global uint *restrict totals, global struct carry *restrict carries,    \
        global const uint *restrict directory, uint columns,                                       \
        uint part_bits EACH_PART(PART_ARGUMENT)

/*
 * Initialisers of a `struct walker` and a `struct band` from those arguments. A blank walker has
 * its tables, but no id or point yet.
 */
#define BLANK_WALKER                                                                               \
    {                                                                                              \
        tables, numbers, setup                                                                     \
    }
#define BAND                                                                                       \
    {                                                                                              \
        {EACH_PART(PART_NAME)}, part_bits, directory, columns, carries, totals + CARRY_COUNT       \
    }

/* Adds to a tally of 64 bits with atomics of 32. The addition that wraps the low word carries 1. */
INLINE void add_to_total(global uint *totals, uint which, tally amount)
{
    const uint low = (uint)amount;
    const bool wraps = low && atomic_add(totals + 2 * which, low) > ~low;
    const uint high = (uint)((ulong)amount >> 32) + wraps;
    if (high)
        atomic_add(totals + 2 * which + 1, high);
}

INLINE void report(global uint *totals, const tally *tallies)
{
    for (uint k = 0; k < TALLIES; k++)
        add_to_total(totals, k, tallies[k]);
}

#if LANES > 1
/* Without this, Intel's compiler takes minutes to widen a kernel that has only one work-item a
 * group. */
#define ALREADY_IN_VECTORS __attribute__((vec_type_hint(vfloat)))

/*
 * A CPU's cores take packets from a shared counter as they come free. With a work-group for each
 * packet, PoCL would give every core the same number of packets, whatever their sizes.
 */
INLINE bool take_packet(global const struct packet *packets, uint packet_count, global uint *totals,
                        struct packet *packet)
{
    const uint number = atomic_inc(&totals[NEXT_PACKET]);
    if (number < packet_count)
        *packet = packets[number];
    return number < packet_count;
}

INLINE void walk_whole_packet(const struct walker *blank, const struct packet *packet,
                              struct splatter *splatter, tally *tallies)
{
    for (uint first = 0; first < packet->crews * CREW; first += WALKERS_AT_ONCE)
        walk(*blank, packet, first, splatter, tallies);
}
#else
/*
 * The packets of one work-group, as host/engine/device/groups.h packs them. Their walkers are
 * numbered through all the packets, and work-item k runs number k, then k plus the group's size,
 * and so on.
 */
struct group_packets {
    global const struct packet *first, *last;
    uint walkers; /* rounded up to a multiple of the group's size */
};

#define GROUP_ARGUMENTS global const uint *restrict group_starts

/* Plain sampling has one packet a group. Saying so tells the compiler that all work-items share it.
 */
INLINE struct group_packets packets_of_group(global const struct packet *packets, GROUP_ARGUMENTS)
{
    global const uint *start = group_starts + get_group_id(0);
    global const struct packet *first = packets + start[0],
                               *last = FOCUSED ? packets + start[1] - 1 : first;
    const uint size = get_local_size(0), walkers = (last->crews_before + last->crews) * CREW;
    const struct group_packets group = {first, last, (walkers + size - 1) / size * size};
    return group;
}

/*
 * The packet of the group's walker number `place`. Spare places get the last packet, and an empty
 * quota.
 */
INLINE struct packet packet_at(struct group_packets group, uint place)
{
    global const struct packet *packet = group.first;
    while (FOCUSED && packet < group.last && packet[1].crews_before <= place / CREW)
        packet++;
    return *packet;
}
#endif
