/*
 * Which samples make up a render: a pure function of the scene, its size and its seed.
 *
 * The samples are shared among leaves. Within a leaf they are numbered, and sample n is the same
 * point whoever computes it and however many more are asked for. Plain sampling has one leaf, and
 * so has a guided population. A guided plan depends on its guide too.
 */
#pragma once

#include "plan/exposure.h"
#include "plan/guide.h"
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

    enum sampler sampler;
    bool focused; /* whether the leaves are those of a tree */
    struct leaf *leaves;
    size_t leaf_count;
    double *masses, mass; /* the shares of the measure that each leaf has, and that all have */
    uint32_t *weights;    /* of each leaf's hits, if the leaves are guided; otherwise NULL */

    /* The sum of mass / weight before each leaf, and then of all. Samples are shared by this. */
    double *mass_before;

    struct guide guide; /* zero unless guided sampling was asked for */
    double hit_scale;   /* the unweighted hits that 1 in a count stands for */

    struct tables tables;
    struct identity identity;
};

/*
 * The scene must outlive the plan. Free the plan whether or not this succeeds. A scene that asks
 * for guided sampling gets the plan of `auto`, which guide/guiding.h then takes further.
 */
bool plan_make(struct plan *plan, const struct scene *scene, struct error *error);
void plan_free(struct plan *plan);

/* Makes the leaves and the tables anew. A guided sampler then lacks its guide. */
void plan_set_sampler(struct plan *plan, enum sampler sampler);

/* Takes a copy of a guide for the present sampler. Returns false if it is for another scene. */
bool plan_load_guide(struct plan *plan, const struct guide *guide);

static inline bool plan_has_population(const struct plan *plan)
{
    return plan->sampler == SAMPLER_POPULATION;
}

static inline bool plan_is_weighted(const struct plan *plan)
{
    return sampler_is_guided(plan->sampler);
}

static inline const struct setup *plan_setup(const struct plan *plan)
{
    return &plan->tables.setup;
}

/* The walkers of a crew. */
static inline uint32_t plan_crew(const struct plan *plan)
{
    return plan_has_population(plan) ? POPULATION : USUAL_CREW;
}

static inline uint64_t plan_crew_samples(const struct plan *plan)
{
    return (uint64_t)plan_crew(plan) * plan_setup(plan)->length;
}
