/*
 * Guided sampling of an affine system needs no population. Each leaf of its tree gets samples in
 * proportion to its mass times the root mean square of its hits' worths, and a weight to match.
 */
#pragma once

#include "engine/plan/plan.h"

extern const struct sampler GUIDED_LEAVES_SAMPLER;
