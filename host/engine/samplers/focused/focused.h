/* Focused sampling of an affine system: a leaf for each copy of a tree. */
#pragma once

#include "engine/samplers/focused/tree.h"

extern const struct sampler FOCUSED_SAMPLER;

/* Its two steps of planning, for a sampler that grows the tree in another order. */
const char *focused_lay_leaves(struct plan *plan, enum tree_order order);
void focused_build_tables(struct plan *plan);
