/*
 * A *plan* says which samples make up a render. It is a pure function of the scene, its size and
 * its seed, and under guided sampling of the guide.
 *
 * The samples are shared among *leaves*. A leaf is a part of the measure: the points that one gate
 * takes, mapped by a lens into a window of the canvas. Focused sampling has a leaf for each copy of
 * engine/plan/tree.h. Plain sampling and a guided population have one leaf, whose
 * window is the canvas.
 *
 * Within a leaf the samples are numbered. Sample n is the same point whichever device computes it,
 * and however many more are asked for.
 */
#pragma once

#include "base/warnings.h"
#include "engine/plan/exposure.h"
#include "engine/plan/guide.h"
#include "engine/plan/tree.h"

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
    struct exposure exposure; /* zero until plan_exposure has found it */
    struct rectangle wanted;  /* the only cells that a crop needs; width 0 if all are */

    enum sampler_id sampler;
    bool focused; /* whether the leaves are those of a tree */
    struct leaf *leaves;
    size_t leaf_count;
    double *masses, mass; /* each leaf's share of the measure, and the sum of those */
    uint32_t *weights;    /* of each leaf's hits, if the leaves are guided; otherwise NULL */

    /* Entry i sums mass / weight over the leaves before i. Samples are shared out by this. */
    double *mass_before;

    struct guide guide; /* zero unless guided sampling was asked for */
    double hit_scale;   /* how many unweighted hits a count of 1 stands for */

    struct tables tables;
    struct identity identity;
    struct warnings warnings;
};

void plan_free(struct plan *plan);

/* It is found when first asked for, since counts need none. */
struct exposure plan_exposure(struct plan *plan);

/* Makes the leaves and the tables anew. A guided sampler then needs plan_load_guide. */
void plan_set_sampler(struct plan *plan, enum sampler_id sampler);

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

/* The number of walkers in a crew; see `struct packet` in kernels/layout.h. */
static inline uint32_t plan_crew(const struct plan *plan)
{
    return plan_has_population(plan) ? POPULATION : USUAL_CREW;
}

static inline uint64_t plan_crew_samples(const struct plan *plan)
{
    return (uint64_t)plan_crew(plan) * plan_setup(plan)->length;
}
