/* Where a render's guide comes from: a stored histogram, or else a pilot run. */
#pragma once

#include "base/input.h"
#include "engine/plan/plan.h"
#include "engine/store/record.h"

/* Any may be zero. With none, a guide is made for the render's own scene. */
struct guide_source {
    struct input file;   /* a .cwh that has the guide */
    struct input origin; /* the .cwh that the scene came from, whose guide is taken if it fits */
    const struct scene *scene; /* to make it for: the render's scene, but with another look */
};

/*
 * Gives a guide to a plan whose scene asks for guided sampling. If the checkpoint exists, the guide
 * comes from there, since a guide depends on the look and that may have changed since the last run.
 * `checkpoint` may be NULL.
 */
bool settle_guide(struct plan *plan, struct guide_source source, const char *checkpoint,
                  struct error *error);

/*
 * Gives the plan the record's guide, if it still needs one and that one fits. Returns whether so.
 */
bool take_stored_guide(struct plan *plan, const struct record *record);
