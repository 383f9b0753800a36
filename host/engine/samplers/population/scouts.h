/*
 * The *scouts* are the pilot run of a guided population: a few populations that walk on the host,
 * and whose every step is recorded. The guide is learnt from those records.
 */
#pragma once

#include "engine/samplers/population/ages.h"
#include "engine/samplers/population/population.h"
#include "engine/samplers/sketch.h"

enum { SCOUTS = 4 };

/* One walker's step, from one cell of the guide's grid to another. */
struct step {
    float weight;        /* of its hit */
    uint32_t place : 24; /* of its hit, in the sketch */
    uint32_t branch : 8;
    uint16_t from_cell, to_cell, map, tint;
};

/*
 * The records, with a *row* for each step of each scout. All scouts live the same lives: the
 * longest first, and then short ones, so that there are records of many young walkers too.
 */
struct steps {
    struct step *items;
    size_t count, length; /* the records in all, and the rows of one scout */
    size_t longest_life;
    uint32_t *ages; /* at each of a scout's rows */

    /* A stage's share of the measure over its share of the records. */
    double emphasis[STAGES];
};

static inline struct step *steps_row(const struct steps *steps, size_t scout, size_t row)
{
    return steps->items + (scout * steps->length + row) * POPULATION;
}

/* The stage of record number `k`. */
static inline unsigned steps_stage(const struct steps *steps, size_t k)
{
    return stage_at_age(steps->ages[k / POPULATION % steps->length]);
}

void steps_free(struct steps *steps);

struct scouts {
    const struct plan *plan;
    struct population *populations[SCOUTS];
    uint64_t lives[SCOUTS];   /* how often each has been started, which goes into its id */
    float scale[2], shift[2]; /* of the grid */
};

/* Fits the grid to where plain walkers go. The plan is a population's, and must outlive them. */
void scouts_open(struct scouts *scouts, const struct plan *plan);
void scouts_close(struct scouts *scouts);

/*
 * Walks new lives of about so many steps in all, and adds their hits to the sketch. They follow the
 * guide that the plan has at the time, or walk plainly if it has none.
 */
struct steps scouts_walk(struct scouts *scouts, size_t length, struct sketch *sketch);
