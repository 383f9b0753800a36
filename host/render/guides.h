/* Where a render's guide comes from: a stored histogram, or else a pilot run. */
#pragma once

#include "histogram/record.h"
#include "plan/plan.h"

/* Either may be NULL. With neither, a guide is made for the render's own scene. */
struct guide_source {
    const char *path;          /* of a .cwh that has the guide */
    const struct scene *scene; /* the same with another look, for which to make it */
};

/*
 * Gives a guide to a plan whose scene asks for guided sampling. A checkpoint that exists has its
 * own, so that the look may change between runs. Its path may be NULL.
 */
bool settle_guide(struct plan *plan, struct guide_source source, const char *checkpoint,
                  struct error *error);

/* Gives the plan the record's guide, if the scene asks for one and has none, and that one fits. */
bool take_stored_guide(struct plan *plan, const struct record *record);
