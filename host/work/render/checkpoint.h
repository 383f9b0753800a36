/*
 * A checkpoint is a .cwh file in which each strip is that of a finished render with fewer samples.
 * That number of samples is the strip's *level*. So a checkpoint needs no record of walkers, and
 * resuming a render is the same as extending a finished one.
 */
#pragma once

#include "engine/plan/work.h"
#include "engine/store/cwh.h"

/* Empty when zeroed. */
struct checkpoint {
    const char *path;
    struct lock lock;
    struct cwh_reader base; /* the file as it was when the band began; not open if there was none */
};

/* Locks the file, and refuses one of another render. Close it even if this fails. */
bool checkpoint_open(struct checkpoint *checkpoint, const char *path, const struct record *record,
                     struct error *error);
void checkpoint_close(struct checkpoint *checkpoint);

/* Opens the file again, so that what was saved last becomes the base. */
bool checkpoint_rebase(struct checkpoint *checkpoint, struct error *error);

/* The samples that a strip of the base has. */
uint64_t checkpoint_level(const struct checkpoint *checkpoint, uint32_t strip);

/* Adds what has been walked since the base to one strip of the band. */
typedef bool strip_source(void *context, struct strip *strip, struct error *error);

/*
 * Replaces the file by the base plus what `source` gives for the band, which brings the band to
 * `level` samples. The record must describe the first strip.
 */
bool checkpoint_save(const struct checkpoint *checkpoint, const struct record *record,
                     struct band band, uint64_t level, strip_source *source, void *context,
                     struct error *error);
