/* What the kernels of all the splatters share: their arguments, taking jobs, and reporting. */

#define PART_ARGUMENT(k) , global uint *part_##k
#define PART_NAME(k) part_##k,

/* host/device/launch.c sets them in this order. A splatter may add its own after them. */
#define WALK_ARGUMENTS                                                                             \
    struct setup setup, global const uint *restrict tables,                                        \
        NUMBER_SPACE const float *restrict numbers, global const struct job *restrict jobs,        \
        uint job_count, global uint *restrict totals, global struct carry *restrict carries,       \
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
/*
 * A CPU's cores take jobs from a shared counter as they come free. With a work-group for each job,
 * PoCL would give every core the same number of jobs, whatever their sizes.
 */
INLINE bool take_job(global const struct job *jobs, uint job_count, global uint *totals,
                     struct job *job)
{
    const uint number = atomic_inc(&totals[NEXT_JOB]);
    if (number < job_count)
        *job = jobs[number];
    return number < job_count;
}

INLINE void walk_whole_job(const struct walker *blank, const struct job *job,
                           struct splatter *splatter, tally *tallies)
{
    for (uint first = 0; first < job->crews * CREW; first += WALKERS_AT_ONCE)
        walk(*blank, job, first, splatter, tallies);
}
#else
/*
 * The jobs of one work-group, as host/device/groups.h packs them. Their walkers are numbered
 * through all the jobs, and work-item k runs number k, then k plus the group's size, and so on.
 */
struct group_jobs {
    global const struct job *first, *last;
    uint walkers; /* rounded up to a multiple of the group's size */
};

#define GROUP_ARGUMENTS global const uint *restrict group_starts

/* Plain sampling has one job a group. Saying so tells the compiler that all work-items share it. */
INLINE struct group_jobs jobs_of_group(global const struct job *jobs, GROUP_ARGUMENTS)
{
    global const uint *start = group_starts + get_group_id(0);
    global const struct job *first = jobs + start[0], *last = FOCUSED ? jobs + start[1] - 1 : first;
    const uint size = get_local_size(0), walkers = (last->crews_before + last->crews) * CREW;
    const struct group_jobs group = {first, last, (walkers + size - 1) / size * size};
    return group;
}

/*
 * The job of the group's walker number `place`. Spare places get the last job, and an empty quota.
 */
INLINE struct job job_at(struct group_jobs group, uint place)
{
    global const struct job *job = group.first;
    while (FOCUSED && job < group.last && job[1].crews_before <= place / CREW)
        job++;
    return *job;
}
#endif
