/*
 * A *gauge* walks the samples of the grain meter's tiles, and reads the grain that a render has at
 * a rung (work/render/ladder.h). It compares the picture with a second one.
 *
 * Under focused sampling the second has as many samples from other walkers. Only the leaves that
 * reach the meter's tiles are walked, so on a poster that costs a small part of the render.
 *
 * Otherwise every sample must be walked, and the second picture is the same render at the rung
 * below. If the histogram fits in one band, the gauge's samples are the render's own.
 */
#pragma once

#include "picture/grain/meter.h"
#include "work/render/ladder.h"
#include "work/render/saving.h"

/* The meter's tiles as they are in a render of so many samples. */
struct tile_copy {
    struct small_histogram sums;
    uint64_t samples, bad;
};

struct gauge {
    struct renderer *renderer;
    struct grain_meter meter;
    double cost; /* the samples that it walks for each of the render's */
    struct tile_copy own, second;

    bool keeps_band;         /* whether the renderer's band is the whole render so far */
    struct tile_copy stored; /* what that band began from; without sums if from nothing */
    struct saver *saver;     /* NULL, unless the band goes into a checkpoint */
};

/* Chooses the tiles, and narrows a focused renderer to them. That must be of all shards. */
struct gauge gauge_make(struct renderer *renderer);
uint64_t gauge_bytes(const struct gauge *gauge);
void gauge_free(struct gauge *gauge);

/*
 * Begins, or begins again, on a renderer that has reserved its room. It goes on from the
 * checkpoint's samples if it can, and if the band can be kept it adds to them. Without
 * `may_keep_band` it leaves the checkpoint as it is.
 */
bool gauge_begin(struct gauge *gauge, bool may_keep_band, struct saver *saver, struct error *error);

/* `rung` is no lower than the samples so far, and `below` is the rung below it. */
bool gauge_walk_to(struct gauge *gauge, uint64_t below, uint64_t rung, struct error *error);

/* The grain at the last rung, if the picture is developed with this look. */
struct reading gauge_read(const struct gauge *gauge, const struct look *look,
                          struct hit_ratios hit_ratios);
