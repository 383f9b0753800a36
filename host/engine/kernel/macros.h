/*
 * Every macro that the host gives a kernel is defined and explained in macros.c, or by its sampler.
 * The functions append their definitions to `source`.
 */
#pragma once

#include "engine/kernel/design.h"

struct macro {
    const char *name;
    size_t value;
};

void macros_define(const struct macro *macros, size_t count, struct text *source);

/* For any kernel. */
void macros_define_device(const struct device_info *device, unsigned lanes, enum caution caution,
                          struct text *source);

/* For a kernel that walks, besides. */
void macros_define_walk(const struct plan *plan, const struct kernel_design *design,
                        struct text *source);
