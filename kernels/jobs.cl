/* What the kernels of all the splatters share: they take jobs, walk them, and report. */

INLINE void walk_whole_job(global const uint *tables, const struct job *job,
                           struct splatter *splatter, uint *tallies)
{
    for (uint first = 0; first < job->crews * CREW; first += WALKERS_AT_ONCE)
        walk(tables, job, first, splatter, tallies);
}

INLINE void report(global uint *totals, const uint *tallies)
{
    for (int k = 0; k < TALLIES; k++)
        if (tallies[k])
            add_wide(totals + 2 * k, tallies[k]);
}

/* A CPU's cores take jobs as they come free; PoCL would deal them out evenly, large or small. */
INLINE bool take_job(global const struct job *jobs, uint job_count, global uint *totals,
                     struct job *job)
{
    const uint number = atomic_inc(&totals[NEXT_JOB]);
    if (number < job_count)
        *job = jobs[number];
    return number < job_count;
}

#define WALK_ARGUMENTS                                                                             \
    global const uint *restrict tables, global const struct job *restrict jobs, uint job_count,    \
        global uint *restrict totals, global uint *sums, global const uint *restrict directory,    \
        uint columns
