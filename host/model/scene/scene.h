/* The model of a system. Every reader produces one; nothing after them knows the file's format. */
#pragma once

#include "base/error.h"
#include "base/memory.h"
#include "model/scene/driver.h"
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
    double escape; /* a point with a larger coordinate is bad, as one that is not finite is */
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
    double noise; /* if positive, the grain that is wanted; work/render/search.h then sets
                     `samples` */
    enum sampling sampling;
};

void scene_free(struct scene *scene);

/* What has happened to bad points, for a message. The walkers do not tell the two causes apart. */
static inline const char *scene_fate_of_bad_points(const struct scene *scene)
{
    return scene->walk.escape == USUAL_ESCAPE ? "were not finite"
                                              : "went beyond walk.escape or were not finite";
}

static inline const double *scene_odds(const struct scene *scene, size_t state)
{
    return &scene->driver.odds[state * scene->map_count];
}

/* Where a map leads the chain of states. That of a graph runs against its edges. */
static inline unsigned scene_state_after(const struct scene *scene, const struct map *map)
{
    return driver_has_vertices(&scene->driver) ? map->from : map->to;
}

/* The coordinates of a point that a lens reads, after any camera that is not affine. */
static inline unsigned scene_lens_axes(const struct scene *scene)
{
    return scene->camera.is_affine ? scene->dimension : 2;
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
