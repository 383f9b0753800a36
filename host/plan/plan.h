/*
 * Which samples make up a render: a pure function of the scene, its size and its seed.
 *
 * The samples are shared among leaves. Within a leaf they are numbered, and sample n is the same
 * point whoever computes it and however many more are asked for. Plain sampling has one leaf.
 */
#pragma once

#include "plan/exposure.h"
#include "plan/identity.h"
#include "plan/tables.h"
#include "plan/tree.h"

struct leaf {
    struct lens lens;
    uint32_t gate;
    struct window window;
};

struct plan {
    struct arena arena;
    const struct scene *scene;
    struct survey survey;
    struct canvas canvas;
    struct exposure exposure;
    struct rectangle wanted; /* for a crop, the only cells that must be complete; else no width */

    bool focused;
    const struct leaf *leaves;
    const double *mass_before; /* each leaf, and then that of them all: the share that is sampled */
    size_t leaf_count;

    struct tables tables;
    struct identity identity;
};

/* The scene must outlive the plan. Free the plan whether or not this succeeds. */
bool plan_make(struct plan *plan, const struct scene *scene, struct error *error);
void plan_free(struct plan *plan);

static inline double plan_mass(const struct plan *plan)
{
    return plan->mass_before[plan->leaf_count];
}

static inline const struct setup *plan_setup(const struct plan *plan)
{
    return &plan->tables.setup;
}

static inline uint64_t plan_crew_samples(const struct plan *plan)
{
    return (uint64_t)CREW * plan_setup(plan)->length;
}
