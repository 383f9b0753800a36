/* Which kernel a plan gets on a device, and its source. */
#pragma once

#include "device/device.h"
#include "plan/plan.h"

enum kernel_kind { KERNEL_AUTO, KERNEL_PORTABLE, KERNEL_CPU };
extern const char *const KERNEL_NAMES[];

/* The benchmark's ceilings leave out one half of the work. */
enum kernel_part { WHOLE_KERNEL, WALK_ALONE, SCATTER_ALONE };

struct kernel_choice {
    enum kernel_kind kind;
    enum kernel_part part;
};

enum splat { SPLAT_PORTABLE, SPLAT_PATCH, SPLAT_BUCKETS, SPLAT_NOWHERE };

bool device_suits_cpu_kernel(const struct device_info *device);

/* Settles `auto`. Fails if the device cannot run the kind that was asked for. */
bool kernel_settle(enum kernel_kind *kind, const struct device_info *device, struct error *error);
enum splat kernel_splat(const struct plan *plan, struct kernel_choice choice);
void kernel_source(const struct plan *plan, struct kernel_choice choice, unsigned lanes,
                   struct text *source);

/* The part that every kernel begins with. */
void kernel_preamble(unsigned lanes, struct text *source);
