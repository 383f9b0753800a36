/*
 * The rule by which --noise adds samples. The grain is measured only at certain numbers of
 * samples, the *rungs*: a unit times 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20 and so on. Each
 * measurement says at which rung the next is made. Nothing else does, so every device, memory cap
 * and shard climbs the same way.
 */
#pragma once

#include "engine/plan/plan.h"
#include "engine/store/record.h"

struct ladder {
    uint64_t unit;
    double wanted; /* the grain */
    bool averages; /* whether a low reading is averaged with the last */
};

/* A grain, and the number of pixels that it was measured on. */
struct reading {
    double grain;
    size_t pixels;
};

struct ladder ladder_make(const struct plan *plan);

/* The lowest rung that has at least so many samples. */
uint64_t ladder_rung_from(const struct ladder *ladder, double samples);

/* Below the first rung, this is one unit. */
uint64_t ladder_rung_below(const struct ladder *ladder, uint64_t rung);

/*
 * Takes the reading at the climb's goal, and either ends the climb or gives it a higher goal.
 * Returns the grain that it went by.
 */
double ladder_climb(const struct ladder *ladder, struct climb *climb, struct reading reading);
