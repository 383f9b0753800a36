#include "device/groups.h"

#include <stdlib.h>

/* Cuts a job in two. It keeps its first `crews`, and the rest are returned as a new job. */
static struct job split(struct job *job, uint32_t crews, uint32_t crew_samples)
{
    const uint64_t next =
        ((uint64_t)job->crew_high << 32 | job->crew_low) + (uint64_t)crews * job->stride;
    struct job rest = *job;
    rest.crew_low = (uint32_t)next;
    rest.crew_high = (uint32_t)(next >> 32);
    rest.crews -= crews;
    rest.skip = 0;
    job->crews = crews;
    job->last = crew_samples;
    return rest;
}

/*
 * By the samples of a crew, and then by gate: leaves with the same gate refuse the same share of
 * their points, and so take about as many steps.
 */
static int longest_first(const void *first, const void *second)
{
    const struct job *a = first, *b = second;
    if (a->last != b->last)
        return a->last > b->last ? -1 : 1;
    if (a->gate != b->gate)
        return a->gate < b->gate ? -1 : 1;
    return (a->leaf > b->leaf) - (a->leaf < b->leaf);
}

/* A last crew that is cut short becomes a job of its own, so that each job has one length. */
static void sort_by_length(job_list *jobs, uint32_t crew_samples)
{
    for (size_t k = jobs->count; k--;) {
        struct job *job = &jobs->items[k];
        if (job->crews > 1 && job->last < crew_samples) {
            const struct job rest = split(job, job->crews - 1, crew_samples);
            APPEND(*jobs, rest);
        }
    }
    qsort(jobs->items, jobs->count, sizeof *jobs->items, longest_first);
}

/*
 * Gives the job a patch if there is room. Each cell of a patch must be cleared and then added to
 * the band, so it pays only if the job has at least as many samples as cells.
 */
static void offer_patch(struct job *job, const struct kernel_data *data, uint32_t *words_in_use)
{
    const uint64_t cells = (uint64_t)job->width * (job->end_row - job->first_row),
                   words = cells * data->channels;
    if (*words_in_use + words > GROUP_PATCH_WORDS || (uint64_t)job->crews * job->last < cells)
        return;
    job->patch = *words_in_use;
    *words_in_use += (uint32_t)words;
}

void groups_pack(job_list *jobs, group_starts *starts, const struct kernel_data *data,
                 struct group_shape shape)
{
    const uint32_t crew_samples = (uint32_t)kernel_crew_samples(data);
    job_list packed = {0};
    uint32_t crews = shape.crews, patch_words = 0; /* in use in the present group */
    if (data->focused)
        sort_by_length(jobs, crew_samples);
    starts->count = 0;
    for (size_t k = 0; k < jobs->count;) {
        if (crews == shape.crews || !data->focused) {
            APPEND(*starts, (uint32_t)packed.count);
            crews = patch_words = 0;
        }
        struct job job = jobs->items[k];
        if (job.crews > shape.crews - crews)
            jobs->items[k] = split(&job, shape.crews - crews, crew_samples);
        else
            k++;
        job.crews_before = crews;
        job.patch = NO_PATCH;
        if (shape.patched)
            offer_patch(&job, data, &patch_words);
        crews += job.crews;
        APPEND(packed, job);
    }
    APPEND(*starts, (uint32_t)packed.count);
    free(jobs->items);
    *jobs = packed;
}
