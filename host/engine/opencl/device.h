/* An open device, with the programs that have been built for it. */
#pragma once

#include "base/coprocess.h"
#include "engine/opencl/devices.h"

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
    uint64_t launch_samples; /* the size of its last launches; 0 if it has had none */
};

struct device {
    struct device_info info;
    cl_context context;
    cl_command_queue queue;
    struct tuning tuning;
    bool is_tuned;         /* by measurement, and not by guess */
    bool is_probed, fuses; /* see engine/device/arithmetic.h */
    LIST(struct built_program *) programs;
    LIST(uint64_t) failed_programs; /* the keys of those that the user has been warned of */
    struct child compiler;          /* see engine/opencl/compiler.h */
};

/* Close the device whether or not this succeeds. */
bool device_open(struct device *device, const struct device_info *info, struct error *error);
void device_close(struct device *device);

/* Harmless on NULL. */
void built_program_free(struct built_program *program);

/* A hash of the device and its driver, for keys in the cache. */
uint64_t device_key(const struct device_info *info);

void device_remember_tuning(struct device *device);

/* Waits without spinning, and returns how the event's command ended. */
cl_int device_await(const struct device *device, cl_event event);
