/* The one list of the macros that the host gives a walking kernel. */
#pragma once

#include "device/design.h"

void macros_define(const struct plan *plan, const struct kernel_design *design,
                   struct text *source);
