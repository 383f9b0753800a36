/* Walks in rounds, and saves the checkpoint between them when it is time or a stop is asked for. */
#pragma once

#include "work/render/checkpoint.h"

struct saver {
    struct checkpoint *checkpoint;
    const struct record *record; /* of the render */
    double interval;             /* seconds between two saves */
    double saved_at;
    uint64_t round; /* the samples of the next one */
};

struct saver saver_make(struct checkpoint *checkpoint, const struct record *record,
                        double interval);

/* Like `renderer_walk_to`. After a stop has been saved, it fails with STATUS_STOPPED. */
bool saver_walk_to(struct saver *saver, struct renderer *renderer, uint64_t samples,
                   struct error *error);

/* Saves the renderer's band now. */
bool saver_save(struct saver *saver, struct renderer *renderer, struct error *error);
