/*
 * Walking with a checkpoint. The band is walked in short *rounds*. After each, all of its strips
 * are those of a finished render with fewer samples, and so can be saved.
 */
#pragma once

#include "work/render/checkpoint.h"

/*
 * Finishes the renderer's band. It saves about every `interval` seconds, at the end, and when it is
 * asked to stop. `record` is that of the render.
 */
bool walk_and_save(struct renderer *renderer, const struct checkpoint *checkpoint,
                   const struct record *record, double interval, struct grain_meter *grain_meter,
                   struct error *error);
