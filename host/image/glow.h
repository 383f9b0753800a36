/*
 * Line weight. A thin set covers an ever smaller share of the pixels as a picture grows, and they
 * cannot be brighter than full, so the picture fades. The light that each patch lacks, beside the
 * picture at the default size, is given back as a glow about two patches wide. The set itself is
 * drawn on that as sharply as ever. Solid parts lack nothing, and their edges get no glow.
 *
 * Thickening the lines keeps the light too, but hides all detail that is finer than a patch.
 */
#pragma once

#include "image/enlarger.h"
#include "image/patches.h"

/* Empty when zeroed, and `side` stays 0 if the look has no glow. It must stay where it is. */
struct glow {
    const struct cells *cells;
    struct visibility visibility;
    int side; /* of a patch, in pixels */
    float strength;
    int columns, rows;    /* the patches of the whole picture */
    struct region needed; /* those of them that bear on what is written */
    struct patch *ring;   /* the rows of these that were measured last */
    int ring_rows, next_row;
    unsigned threads;
    struct patch_meter *meters; /* one a thread */
    light **nodes;              /* likewise: the glow at the middle of each patch around a block */
};

void glow_open(struct glow *glow, const struct cells *cells, unsigned threads, struct arena *arena);

/* Measures what has arrived of the patches that these pixels need. Returns whether that is all. */
bool glow_measure(struct glow *glow, struct region pixels);

/* The first row of cells that is still to be measured. */
int glow_first_row_needed(const struct glow *glow);

/* Works out the glow on a block, in this thread's space. Returns false if there is none. */
bool glow_find(const struct glow *glow, struct region block, unsigned thread);

/* Adds what `glow_find` found. */
void glow_add(const struct glow *glow, struct region block, unsigned thread,
              const struct light_grid *pixels);

/* How many pixels beyond some others bear on their glow, at most. */
int glow_margin(const struct look *look);
uint64_t glow_bytes(const struct look *look, unsigned threads);
