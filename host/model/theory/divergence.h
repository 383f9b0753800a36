/* Whether walkers fly apart, and whether `walk.escape` changes what is drawn. */
#pragma once

#include "model/theory/pilot.h"

/*
 * A sentence that says why the walkers have no measure to draw, or NULL if they have one. An escape
 * below the usual one asks for restarts, so then the maps may expand.
 */
const char *divergence_of(const struct scene *scene, const struct states *states,
                          const struct pilot *pilot, struct arena *arena);

/*
 * NULL, or a clause that says that walkers on the attractor pass the escape and start again. The
 * measure then no longer solves the equation of model/theory/recursion.h. `gates` may be NULL.
 */
const char *escape_obstacle(const struct scene *scene, const struct recursion *recursion,
                            const struct box *gates, const struct pilot *pilot);
