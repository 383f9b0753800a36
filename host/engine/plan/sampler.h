/*
 * A *sampler* is a rule that turns a plan's data into counts. Each has a folder in
 * host/engine/samplers, and any kernel code of its own in kernels/samplers.
 */
#pragma once

#include "engine/plan/guide.h"

struct plan;
struct sample_sink;

/* A file of kernels/ that defines `walk`. */
struct walk {
    const char *file;
    bool is_sorted;         /* whether the points that run together mostly have one shape */
    uint32_t crews_at_once; /* a packet should have a multiple of so many */
    uint32_t group_size;    /* of the work-group that it needs, or 0 for any */
};

/* What a guide would bring. */
struct guide_outlook {
    double gain;          /* how many times sooner the picture is clean than without it */
    const char *obstacle; /* NULL, or why there can be no guide */
};

struct sampler {
    enum sampler_id id;
    bool is_focused;      /* whether its leaves have small windows, and gates */
    bool weighs_each_hit; /* and not only each leaf */
    uint32_t crew;        /* the walkers whose samples are numbered together */

    /* Sets the plan's leaves. Returns NULL, or why it cannot sample this scene. */
    const char *(*lay_leaves)(struct plan *plan);
    void (*build_tables)(struct plan *plan);

    /*
     * For a guided sampler, and otherwise NULL. The first makes a guide and loads it. The second
     * returns false if the guide is for another scene.
     */
    struct guide_outlook (*make_guide)(struct plan *plan);
    bool (*load_guide)(struct plan *plan, const struct guide *guide);

    /* May be NULL. Corrects tables on which stored identities depend, once the identity is taken.
     */
    void (*mend_tables)(struct plan *plan);

    /* The definition of its counts, in plain C. */
    void (*walk_packet)(const struct plan *plan, const struct packet *packet,
                        struct sample_sink *sink);

    /*
     * Its kernel, if the usual walks do not serve: its own macros, a file that goes before
     * kernels/walker.cl, two that go before the walk, and the walks for a CPU and for a GPU.
     */
    void (*define_macros)(const struct plan *plan, struct text *source);
    const char *early_file, *late_files[2];
    const struct walk *cpu_walk, *group_walk;
};
