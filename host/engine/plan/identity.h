/*
 * A plan's *identity*, which files store. Two histograms can be added up, or one extended, only if
 * their plans' identities agree.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/*
 * The numbers of the samplers (engine/plan/sampler.h). A released sampler never changes: a new rule
 * gets a new number. tests/golden.json holds each to its counts.
 */
enum sampler_id {
    SAMPLER_PLAIN = 1,
    SAMPLER_FOCUSED = 2,
    SAMPLER_FIRST_POPULATION = 3, /* only for finishing what release 1.1 began */
    SAMPLER_GUIDED_LEAVES = 4,    /* guided sampling of an affine system */
    SAMPLER_POPULATION = 5,       /* guided sampling of any system */
    LAST_SAMPLER = SAMPLER_POPULATION
};

static inline bool sampler_is_guided(enum sampler_id sampler)
{
    return sampler > SAMPLER_FOCUSED;
}

struct identity {
    enum sampler_id sampler;
    uint64_t data;        /* a hash of the plan's data and of the arithmetic; 0 in a .cwh 1 */
    uint64_t fingerprint; /* the hash that a .cwh of version 1 has for the same plan */
};

static inline bool identities_agree(const struct identity *a, const struct identity *b)
{
    if (a->sampler != b->sampler)
        return false;
    return a->data && b->data ? a->data == b->data : a->fingerprint == b->fingerprint;
}

static inline const char *sampler_name(enum sampler_id sampler)
{
    return sampler_is_guided(sampler) ? "guided" : sampler == SAMPLER_FOCUSED ? "focused" : "plain";
}
