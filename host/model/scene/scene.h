/* The model of a system. Every reader produces one; nothing after them knows the file's format. */
#pragma once

#include "base/error.h"
#include "base/memory.h"
#include "model/scene/law.h"
#include "model/scene/look.h"

enum {
    SCENE_VERSION = 1,
    MOST_MAPS = 4096,
    MOST_STATES = 1024,
    MOST_VERTICES = 64,
    MOST_SYMMETRIES = 1024
};

struct map {
    const char *name;
    bool is_affine;
    struct affine affine; /* if is_affine, with `tinting` */
    struct tinting tinting;
    struct program program; /* otherwise */

    unsigned from, to; /* states of the driver, or vertices */
    unsigned label;    /* its group for --state and for colouring by state */
    double opacity;    /* the share of its points that count */

    uint32_t members;      /* 1, or the size of a family; LAW_LAST if that has no end */
    uint32_t first_letter; /* of its first member; all members of all maps are numbered from 1 */
    struct law member_law; /* of a family whose members are drawn by weight; else it has no bins */
    struct program odds;   /* under the adaptive driver */
};

/* The numbers of these are part of a plan's identity, so a new one goes last. */
enum driver_kind {
    DRIVER_INDEPENDENT,
    DRIVER_ADAPTIVE,
    DRIVER_MARKOV,
    DRIVER_SEMI_MARKOV,
    DRIVER_RECURRENT,
    DRIVER_GRAPH,
    DRIVER_CHAIN,
    DRIVER_CHAMPERNOWNE,
    DRIVER_DE_BRUIJN,
    DRIVER_WORD
};
extern const char *const DRIVER_NAMES[];

struct hold {
    struct law law;
    enum { HOLD_LISTED, HOLD_GEOMETRIC, HOLD_WEIGHTED } form;
    double stay; /* if geometric */
};

struct driver {
    enum driver_kind kind;

    /*
     * Row s has the chance of each map in state s; for a graph, of each edge into vertex s.
     * Drivers that do not choose this way have one state and no rows.
     */
    size_t state_count;
    const double *odds;

    const struct hold *holds; /* semi-markov: one a map */
    double floor;             /* adaptive */

    const double *turns; /* graph, update one: the chance that each vertex moves */
    size_t joint_count;  /* graph: choices of one edge a vertex, made together */
    const unsigned *joint_maps;
    const double *joint_odds;

    uint32_t first; /* chain */
    struct program next;

    const uint32_t *period_letters; /* de-bruijn and word: the letters of one period */
    size_t period;
};

struct view {
    double x[2], y[2];
};

enum sampling { SAMPLING_AUTO, SAMPLING_PLAIN, SAMPLING_FOCUSED, SAMPLING_GUIDED };
extern const char *const SAMPLING_NAMES[];

#define USUAL_ESCAPE 1e30

/* The `walk` section, which overrides how walkers start and end, as flames need. */
struct walk_rules {
    int64_t burn_in; /* negative: by the contraction rate */
    uint32_t length; /* 0: by the burn-in */
    double scatter;  /* if positive, walkers start anywhere this near to `start`, in any colour */
    unsigned scatter_axes; /* how many of the coordinates are scattered */
    double escape;         /* a larger coordinate counts as not finite */
};

struct scene {
    struct arena arena;
    const char *name, *origin;
    unsigned dimension; /* of the points */
    unsigned
        memory;     /* how many numbers a walker keeps for the variations: see model/expr/graph.h */
    unsigned shown; /* of the picture: 1 or 2 */

    struct map *maps;
    size_t map_count;
    struct driver driver;
    const char **labels;
    size_t label_count;
    const struct affine *symmetries; /* the whole group, the identity first */
    size_t symmetry_count;
    struct map camera; /* `final`, then `plot`: from a point to its place in the view */

    struct point start;
    struct walk_rules walk;
    bool has_view;
    struct view view;
    struct look look;

    uint64_t samples, seed;
    double noise; /* if positive, the grain that is wanted; work/render/forecast.h then sets
                     `samples` */
    enum sampling sampling;
};

void scene_free(struct scene *scene);

static inline const double *scene_odds(const struct scene *scene, size_t state)
{
    return &scene->driver.odds[state * scene->map_count];
}

static inline uint32_t scene_letter_count(const struct scene *scene)
{
    const struct map *last = &scene->maps[scene->map_count - 1];
    return last->members == LAW_LAST ? LAW_LAST : last->first_letter + last->members - 1;
}

static inline bool scene_is_affine(const struct scene *scene)
{
    for (size_t m = 0; m < scene->map_count; m++)
        if (!scene->maps[m].is_affine)
            return false;
    return true;
}
