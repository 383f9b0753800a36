/* Plain sampling: independent walkers, each of whose points is one sample of the whole canvas. */
#pragma once

#include "engine/plan/plan.h"

extern const struct sampler PLAIN_SAMPLER;

/* `round` is the number of steps in which each of a walker's points gives one sample. */
struct lifetime plain_lifetime(const struct plan *plan, uint32_t round);
