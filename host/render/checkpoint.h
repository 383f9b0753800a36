/*
 * A checkpoint is a .cwh file in which each strip is that of a finished render with fewer samples.
 * So it needs no record of walkers, and to resume it is the same as to extend it.
 */
#pragma once

#include "histogram/cwh.h"
#include "plan/work.h"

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

/* Makes what was saved last the base. */
bool checkpoint_rebase(struct checkpoint *checkpoint, struct error *error);

/* The samples that a strip of the base has. */
uint64_t checkpoint_level(const struct checkpoint *checkpoint, uint32_t strip);

/* Adds what has been walked since the base to one strip of the band. */
typedef bool strip_source(void *context, struct strip *strip, struct error *error);

/* Saves the base with the band brought up to `level` samples. The record is the first strip's. */
bool checkpoint_save(const struct checkpoint *checkpoint, const struct record *record,
                     struct band band, uint64_t level, strip_source *source, void *context,
                     struct error *error);
