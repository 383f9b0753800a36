/*
 * A *plan* says which samples make up a render. It is a pure function of the scene, its size and
 * its seed, and under guided sampling of the guide.
 *
 * The samples are shared among *leaves*. A leaf is a part of the measure: the points that one gate
 * takes, mapped by a lens into a window of the canvas. Focused sampling has a leaf for each copy of
 * its tree. Plain sampling has one leaf, whose window is the canvas. A guided population may have
 * several such, for walkers of different ages.
 *
 * Within a leaf the samples are numbered. Sample n is the same point whichever device computes it,
 * and however many more are asked for.
 */
#pragma once

#include "base/warnings.h"
#include "engine/plan/sampler.h"
#include "engine/plan/tables.h"
#include "picture/tone/exposure.h"

/* A rectangle of cells. */
struct window {
    uint32_t left, top, width, height;
};

/* A part of the measure, as an affine image of the points of a gate. */
struct copy {
    double row[2][AXES + 1]; /* from the points of a gate to cells */
    struct tinting tinting;
    double mass; /* its share of the measure */
    uint32_t gate;
    struct window window; /* the cells that it can reach */
};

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

    const struct sampler *sampler;
    bool focused; /* as the sampler is */
    struct leaf *leaves;
    size_t leaf_count;
    double *masses, mass; /* each leaf's share of the measure, and the sum of those */
    uint32_t *weights;    /* of each leaf's hits, if the leaves are guided; otherwise NULL */
    double sample_cost;   /* if focused: the time for a given grain, where 1 is plain in a cache */

    const struct lifetime *lifetimes; /* of each leaf's walkers; NULL if all have the setup's */

    /* Entry i sums mass / weight over the leaves before i. Samples are shared out by this. */
    double *mass_before;

    struct guide guide; /* zero unless guided sampling was asked for */
    double hit_scale;   /* how many unweighted hits a count of 1 stands for */

    struct tables tables;
    struct identity identity;
    struct warnings warnings;
};

/* engine/samplers/planning.h makes a plan. */
void plan_free(struct plan *plan);

/* For samplers */

/* Replaces the leaves by one for each copy. */
void plan_set_leaves(struct plan *plan, const struct copy *copies, size_t count);

/* Takes over an array of weights. A leaf whose hits weigh more gets fewer samples. */
void plan_weigh_leaves(struct plan *plan, uint32_t *weights);

/* The whole measure on the whole canvas, through the camera if that is affine. */
struct copy plan_whole_copy(const struct scene *scene, const struct canvas *canvas);

/* Takes a copy of a guide for the present sampler. Returns false if it is for another scene. */
bool plan_load_guide(struct plan *plan, const struct guide *guide);

/* Whether a CPU's kernel can gather so many cells in a patch. */
static inline bool patch_holds(uint64_t cells, unsigned channels)
{
    return cells * channels * sizeof(uint32_t) <= CPU_PATCH_BYTES;
}

static inline bool plan_is_weighted(const struct plan *plan)
{
    return sampler_is_guided(plan->sampler->id);
}

static inline const struct setup *plan_setup(const struct plan *plan)
{
    return &plan->tables.setup;
}

static inline struct lifetime plan_lifetime(const struct plan *plan, size_t leaf)
{
    const struct setup *setup = plan_setup(plan);
    return plan->lifetimes ? plan->lifetimes[leaf]
                           : (struct lifetime){setup->burn_in, setup->length};
}

/* The most that a crew of any leaf makes. */
static inline uint64_t plan_crew_samples(const struct plan *plan)
{
    return (uint64_t)plan->sampler->crew * plan_setup(plan)->length;
}
