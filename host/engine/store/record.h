/*
 * A histogram's *record* is everything in a .cwh file but the counts: which render it is of, and
 * how far that has come.
 */
#pragma once

#include <jansson.h>

#include "engine/plan/guide.h"
#include "model/scene/canvas.h"
#include "picture/tone/exposure.h"
#include "picture/tone/hit_ratios.h"

enum { MOST_SHARDS = 1 << 20 };

/* How far the search for the samples of --noise has come (work/render/ladder.h). */
struct climb {
    uint64_t recipe;    /* a hash of the one that it is for */
    uint64_t goal;      /* the samples at which the grain is read next, or was found low enough */
    double least_grain; /* that the last reading leads to expect there */
    bool is_over;
};

struct record {
    const char *recipe; /* the scene with its options, as YAML */
    struct canvas canvas;
    unsigned channels;
    struct identity identity;
    struct exposure exposure; /* the automatic one; zero if the scene sets it, or in version 1 */
    double mass;              /* the share of the measure that the samples stand for */

    /* These two are zero unless guided sampling was asked for. */
    struct guide guide;
    double hit_scale; /* how many unweighted hits a count of 1 stands for */

    struct hit_ratios hit_ratios; /* zero unless hits are weighted, and in files that lack them */

    uint64_t samples; /* of the whole render */
    uint32_t shard_count;
    bool *has_shard;

    /*
     * What the shards in `has_shard` made: their samples, their walkers, and the tallies of
     * kernels/layout.h. Under guided sampling the three tallies are sums of weights.
     */
    uint64_t offered, walkers, hits, bad, hidden;

    struct climb climb; /* zero, but in the checkpoint of a render with --noise */
};

/* The JSON has the number of the guide's bytes. The bytes themselves are stored apart from it. */
json_t *record_to_json(const struct record *record);
bool record_from_json(struct record *record, json_t *json, struct arena *arena);

json_t *view_to_json(const struct canvas *canvas);

/* Whether their counts could be added, or the one extended into the other. */
bool records_share_plan(const struct record *a, const struct record *b);

/* Lists the shards that are absent, like "0, 4-7". Returns whether there are any. */
bool record_missing_shards(const struct record *record, struct text *list);

static inline bool record_is_guided(const struct record *record)
{
    return record->guide.sampler != 0;
}

static inline double record_hit_scale(const struct record *record)
{
    return record_is_guided(record) ? record->hit_scale : 1;
}

/*
 * What a count of 1 stands for in arrays and reports. Under guided sampling that is hits of plain
 * sampling, whose samples cover the whole measure and not only `mass` of it.
 */
static inline double record_plain_hit_scale(const struct record *record)
{
    return record_is_guided(record) ? record->hit_scale * record->mass : 1;
}

/* The share of the measure that one unweighted hit stands for. */
double record_hit_mass(const struct record *record);

/*
 * What became of the samples that were made; the four add up to `offered`. Under guided sampling
 * they are estimates of what would have become of plain samples.
 */
struct fates {
    uint64_t hits, bad, hidden, outside;
};
struct fates record_fates(const struct record *record);
