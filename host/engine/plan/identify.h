/* Works out a plan's identity. No text of a kernel enters into it, so kernels may be rewritten. */
#pragma once

#include "engine/plan/plan.h"

struct identity plan_identify(const struct plan *plan);

/* The hash with which a fingerprint of version 1 begins. See fingerprint_1.c. */
uint64_t fingerprint_1_of_structure(const struct tables *tables);
