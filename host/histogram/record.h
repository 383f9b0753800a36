/* What a histogram is of: everything in a .cwh file but the counts. */
#pragma once

#include <jansson.h>

#include "plan/exposure.h"
#include "plan/guide.h"

enum { MOST_SHARDS = 1 << 20 };

struct record {
    const char *recipe; /* the scene with its options, as YAML */
    struct canvas canvas;
    unsigned channels;
    struct identity identity;
    struct exposure
        exposure; /* the automatic one; zero if the scene sets its own, or in version 1 */
    double mass;  /* the share of the measure that the samples stand for */

    /* These two are zero unless guided sampling was asked for. */
    struct guide guide;
    double hit_scale; /* the unweighted hits that 1 in a count stands for */

    uint64_t samples; /* of the whole render */
    uint32_t shard_count;
    bool *has_shard;

    /* These count what the shards in `has_shard` made. The last three are sums of any weights. */
    uint64_t offered, walkers, hits, bad, hidden;
};

/* Both leave out the bytes of the guide, but not their number. */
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

/* The share of the measure that one unweighted hit stands for. */
double record_hit_mass(const struct record *record);

/*
 * What became of the samples that were offered. Under guided sampling these are estimates of what
 * would have become of unweighted ones. They always add up to those offered.
 */
struct fates {
    uint64_t hits, bad, hidden, outside;
};
struct fates record_fates(const struct record *record);
