/*
 * Every macro that the host gives a kernel is defined and explained in macros.c. The functions
 * append their definitions to `source`.
 */
#pragma once

#include "engine/kernel/design.h"

/* For any kernel. */
void macros_define_device(const struct device_info *device, unsigned lanes, enum caution caution,
                          struct text *source);

/* For a kernel that walks, besides. */
void macros_define_walk(const struct plan *plan, const struct kernel_design *design,
                        struct text *source);
