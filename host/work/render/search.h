/*
 * The *search* for the samples that leave a scene's `noise`: it climbs the ladder
 * (work/render/ladder.h) by the readings of a gauge (work/render/gauge.h).
 */
#pragma once

#include "work/render/render.h"
#include "work/render/saving.h"

struct finding {
    uint64_t samples;
    double grain;   /* that they leave; NaN if that was not measured */
    bool is_walked; /* whether the renderer is still open, and its band is the finished render */
};

/*
 * `renderer` is a new one for all shards; close it in any case. The record's climb is kept up to
 * date, so that a checkpoint has it. The saver's checkpoint may be empty.
 */
bool search_samples(const struct request *request, struct renderer *renderer, struct record *record,
                    struct saver *saver, struct finding *finding, struct error *error);
