/* A kernel's source: the files in kernels/, around the plan's own formulas. */
#pragma once

#include "device/design.h"

void kernel_source(const struct plan *plan, const struct kernel_design *design,
                   struct text *source);

/* The part that every kernel begins with. */
void kernel_preamble(unsigned lanes, struct text *source);
