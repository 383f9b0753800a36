/* The text of a program for a device, joined from the files of kernels/. Both functions append. */
#pragma once

#include "engine/kernel/design.h"

void source_of_walk(const struct device_info *device, const struct plan *plan,
                    const struct kernel_design *design, struct text *source);
void source_of_probe(const struct device_info *device, unsigned lanes, struct text *source);
