/*
 * A group is the jobs of a sweep that differ only in their look. They share a histogram, which is
 * kept as a checkpoint: the first job walks and fills it, and the others find it finished. Under
 * --noise each look needs its own samples and its own guide, so each job is a group by itself.
 */
#pragma once

#include "work/sweep/sweep.h"

#define NO_JOB SIZE_MAX

/* A group goes by the number of its first job. Most groups have just that one. */
struct groups {
    size_t *first; /* for each job, the first of its group */
    size_t *next;  /* and the next one, or NO_JOB */
};

struct groups groups_find(const struct sweep *sweep);
void groups_free(struct groups *groups);

/* Where the group keeps its histograms. It may need a few, as for gray and for colour. */
const char *group_folder(const struct sweep *sweep, size_t group, struct arena *arena);

/* The file in there that serves this job's scene. */
const char *group_histogram(const struct sweep *sweep, size_t group, const struct scene *scene,
                            struct arena *arena);

/* Deletes the histograms, if every job of the group is done or has failed. */
void group_tidy(const struct sweep *sweep, const struct groups *groups, size_t group);
