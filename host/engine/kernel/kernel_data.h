/*
 * All that running a walking kernel needs to know of a plan. It is plain data, so that it can be
 * sent to another process.
 */
#pragma once

#include "engine/plan/plan.h"

struct kernel_data {
    struct setup setup;
    uint32_t channels, columns; /* the sums of a cell, and the tiles of a strip */
    uint32_t crew, most_crews;  /* the walkers of a crew, and the crews of a packet */
    bool focused, weighted, weighs_each_hit;

    const uint32_t *words; /* the tables */
    const float *numbers;  /* of the formulas */
    size_t word_count, number_count;
};

/* It points into the plan and the arena. */
struct kernel_data kernel_data_of(const struct plan *plan, struct arena *arena);

static inline uint64_t kernel_crew_samples(const struct kernel_data *data)
{
    return (uint64_t)data->crew * data->setup.length;
}
