/* Which kernel a plan gets on a device. All of them give the same counts. */
#pragma once

#include "engine/opencl/device.h"
#include "engine/plan/plan.h"

enum kernel_kind { KERNEL_AUTO, KERNEL_PORTABLE, KERNEL_CPU };
extern const char *const KERNEL_NAMES[];

/* To find what limits a kernel, the benchmark also times its walk and its splatter alone. */
enum kernel_part { WHOLE_KERNEL, WALK_ALONE, SCATTER_ALONE };

struct kernel_choice {
    enum kernel_kind kind;
    enum kernel_part part;
    bool is_strict; /* whether to fail, and not fall back on a simpler kernel */
};

/* How much speed a kernel gives up, to get past a compiler that fails on the usual one. */
enum caution {
    FULL_SPEED,
    SIMPLIFIED, /* no sorting, and neither the processor's own instructions nor wide atomics */
    UNOPTIMISED /* the same, with the optimiser off */
};

/* Each of these is a file in kernels/splats/. */
enum splat { SPLAT_PORTABLE, SPLAT_PATCH, SPLAT_BUCKETS, SPLAT_NOWHERE };

struct kernel_design {
    enum kernel_kind kind;
    enum caution caution;
    enum kernel_part part;
    enum splat splat;
    struct walk walk;
    unsigned lanes;
    unsigned group_size;
    unsigned parts;     /* the buffers that hold a band */
    uint32_t part_bits; /* log2 of the cells in each */
    bool patched;       /* whether the windows can be expected to fit in a patch */
    bool wide_atomics;
};

enum { MOST_PARTS = 16, MOST_DESIGNS = 5 };

static inline size_t device_tile_bytes(unsigned channels)
{
    return (size_t)TILE_CELLS * channels * sizeof(uint32_t);
}

/* The tiles that a device has memory for. */
uint64_t device_most_tiles(const struct device_info *device, unsigned channels);

bool device_suits_cpu_kernel(const struct device_info *device);

/* Fails if the device cannot run that kind of kernel. */
bool kernel_check_kind(enum kernel_kind kind, const struct device_info *device,
                       struct error *error);

/* Lists the designs that may be tried, the fastest first, and returns their number. */
size_t kernel_designs(const struct plan *plan, struct kernel_choice choice,
                      const struct device *device, struct kernel_design designs[MOST_DESIGNS]);

/* Such as "cpu" or "simplified portable". */
const char *design_name(const struct kernel_design *design);
