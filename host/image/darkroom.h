/*
 * Develops strips into rows of pixels. The picture is made in fixed square blocks, each from the
 * cells around it, so no pixel depends on how the histogram or the threads were arranged.
 */
#pragma once

#include "histogram/strip.h"
#include "image/filter.h"
#include "image/smoothing.h"
#include "image/tone.h"

/* Up to TILE rows of the picture. */
struct rows {
    uint16_t *samples;
    uint32_t top, count;
};

struct darkroom {
    struct arena arena;
    const struct look *look;
    struct canvas canvas;
    struct tone tone;
    struct filter filter;
    struct smoothing smoothing;
    int margin; /* the cells beyond a block that bear on it */

    struct strip *strips; /* by index; only those that are still needed have tiles */
    uint32_t arrived, released;
    struct rows rows;
    unsigned threads;
    light **scratch; /* for each thread */
};

/* The darkroom must stay where it is. */
void darkroom_open(struct darkroom *darkroom, const struct look *look, const struct canvas *canvas,
                   unsigned channels, struct exposure exposure, double hit_mass);
void darkroom_close(struct darkroom *darkroom);

/* Takes over the next strip, and zeroes the caller's. */
void darkroom_take(struct darkroom *darkroom, struct strip *strip);

/* The next rows, or NULL until more strips have come. */
struct rows *darkroom_develop(struct darkroom *darkroom);

/* The most memory that it will need, if a strip has that many bytes. */
uint64_t darkroom_bytes(const struct look *look, uint64_t strip_bytes);
