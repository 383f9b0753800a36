/* One walker in double precision, for pilot runs, orbits and exponents. */
#pragma once

#include "theory/states.h"

/* A point, and how a small error in it has grown. A graph's walker has one for each vertex. */
struct mark {
    struct point point, tangent;
    double tint, growth; /* growth is in nats */
    double memory[MOST_MEMORY];
    unsigned map; /* that made it */
};

struct walker {
    const struct scene *scene;
    struct random random;
    bool tracks_growth;

    struct mark marks[MOST_VERTICES];
    size_t mark_count;
    uint64_t step, bad, escaped; /* `escaped` counts those of the bad that were merely too large */
    unsigned state;
    uint32_t letter, hold_left;
    uint32_t word[64], word_length, word_place; /* Champernowne's */
};

/* Starts at the scene's `start`, in a state drawn from the stationary law. */
void walker_start(struct walker *walker, const struct scene *scene, const struct states *states,
                  uint64_t name);

/* A point that stops being finite is put back at the start; then this returns false. */
bool walker_step(struct walker *walker);

/* The state that a mark is in: its vertex, or the driver's. */
unsigned walker_state_of(const struct walker *walker, size_t mark);

/* The mean growth of a small error, in nats a step. It needs `tracks_growth`. */
double walker_exponent(const struct walker *walker);

/* Where the camera puts a point. `tint` is updated, and may be NULL. */
struct point camera_apply(const struct scene *scene, struct point point, double *tint,
                          struct random *random);
