/*
 * The *scouts* are the pilot run of a guided population: a few populations that walk on the host,
 * and whose every step is recorded. The guide is learnt from those records.
 */
#pragma once

#include "engine/samplers/population/drift.h"
#include "engine/samplers/sketch.h"

/* One walker's step, from one cell of the guide's grid to another. */
struct step {
    float weight;        /* of its hit */
    uint32_t place : 24; /* of its hit, in the sketch */
    uint32_t branch : 8;
    uint16_t from_cell, to_cell, map, tint;
};

/* The records, in the order of population, then step, then slot. */
struct steps {
    struct step *items;
    size_t count, length; /* the records in all, and the steps of one walker */
    struct drift drift;
};

struct scouts {
    const struct plan *plan;
    struct population *populations[SCOUTS];
    uint64_t lives[SCOUTS];   /* how often each has been started, which goes into its id */
    float scale[2], shift[2]; /* of the grid */
};

/* Fits the grid to where plain walkers go. The plan is a population's, and must outlive them. */
void scouts_open(struct scouts *scouts, const struct plan *plan);
void scouts_close(struct scouts *scouts);

/* Replaces each population by a new one. */
void scouts_restart(struct scouts *scouts);

/*
 * Walks on for a multiple of DRIFT_BATCH steps, and adds the hits to the sketch. They follow the
 * guide that the plan has at the time, or walk plainly if it has none. The caller frees the steps'
 * items.
 */
struct steps scouts_walk(struct scouts *scouts, size_t length, struct sketch *sketch);
