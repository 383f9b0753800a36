/* An open device, with the programs that have been built for it. */
#pragma once

#include "base/text.h"
#include "device/devices.h"

/* How work is cut up for a device. None of it changes a count. */
struct tuning {
    uint32_t lanes;          /* cpu kernel: walkers side by side */
    uint32_t bucket_samples; /* cpu kernel: samples sorted before they are added */
    uint32_t group_size;     /* portable kernel: work-items in a group */
    uint32_t batch;          /* portable kernel: walkers that a work-item runs in turn */
};

struct built_program {
    uint64_t key;
    cl_program program;
    bool cached;             /* whether its binary is in the cache on disk */
    uint64_t launch_samples; /* the size of its last launches; 0 if it has had none */
};

struct device {
    struct device_info info;
    cl_context context;
    cl_command_queue queue;
    struct tuning tuning;
    bool is_tuned;  /* by measurement, and not by guess */
    bool is_vetted; /* see device/arithmetic.h */
    LIST(struct built_program *) programs;
};

/* Close the device whether or not this succeeds. */
bool device_open(struct device *device, const struct device_info *info, struct error *error);
void device_close(struct device *device);

/*
 * Finds the program among those already built or in the cache, or else compiles it. The device owns
 * the result, which is NULL on failure.
 */
struct built_program *device_build(struct device *device, const char *source, struct error *error);

/* A hash of the device, its driver and our options to its compiler, for keys in the cache. */
uint64_t device_key(const struct device_info *info);

/* Stores new programs in the cache. Call it after they have run, as some drivers compile late. */
void device_cache_programs(struct device *device);

void device_remember_tuning(struct device *device);

/* Waits without spinning. */
bool device_await(const struct device *device, cl_event event, struct error *error);
