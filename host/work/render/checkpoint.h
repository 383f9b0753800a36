/*
 * A checkpoint is a .cwh file in which each strip is that of a finished render with fewer samples.
 * That number of samples is the strip's *level*. So a checkpoint needs no record of walkers, and
 * resuming a render is the same as extending a finished one.
 */
#pragma once

#include "engine/store/cwh.h"
#include "work/render/renderer.h"

/* Empty when zeroed. */
struct checkpoint {
    const char *path;
    struct lock lock;
    struct cwh_reader base; /* the file as it was when the band began; not open if there was none */
};

/*
 * Locks the file, and refuses one of another render, or with more samples than the record has
 * unless those are 0. Close it even if this fails.
 */
bool checkpoint_open(struct checkpoint *checkpoint, const char *path, const struct record *record,
                     struct error *error);
void checkpoint_close(struct checkpoint *checkpoint);

/* Opens the file again, so that what was saved last becomes the base. */
bool checkpoint_rebase(struct checkpoint *checkpoint, struct error *error);

/* The samples that a strip of the base has. */
uint64_t checkpoint_level(const struct checkpoint *checkpoint, uint32_t strip);

/* Replaces the file by the base plus the renderer's band. `record` is that of the render. */
bool checkpoint_save(const struct checkpoint *checkpoint, struct renderer *renderer,
                     struct record record, struct error *error);
