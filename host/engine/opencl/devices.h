/* Finding OpenCL devices, and choosing among them. */
#pragma once

#include <CL/cl.h>
#include <stdint.h>

#include "base/memory.h"

struct device_info {
    cl_platform_id platform;
    cl_device_id id;
    unsigned number; /* in the list */
    char name[256], platform_name[256], driver[128], version[128];
    bool is_gpu;
    bool is_accelerator;   /* neither a GPU nor a CPU: an FPGA, or more often its emulator */
    bool runs_native_code; /* a CPU, and not by way of a GPU's driver or a simulator */
    bool is_simulated;     /* by Oclgrind */
    bool shares_host_memory;
    bool has_wide_atomics; /* of 64 bits */
    uint32_t vendor;       /* its PCI number */
    uint32_t bus_address;  /* 0 if the driver does not tell */
    const char *unusable;  /* why, or NULL */
    uint32_t units, megahertz, vector_width;
    uint64_t memory, largest_buffer, local_memory;
    uint64_t memory_cap; /* the most that the user lets us take of it, or 0 */
};

struct device_list {
    LIST(struct device_info) all; /* the owner frees `items` */
};

/* Fails, with advice on what to install, if there is none. */
bool devices_find(struct device_list *list, struct error *error);

/* "gpu", "cpu" or "accelerator". */
const char *device_type_name(const struct device_info *device);

/* Keeps those that --device names: numbers, `all`, or parts of names. NULL picks the best one. */
bool devices_choose(struct device_list *list, const char *wanted, struct error *error);

/*
 * Turns an OpenCL status into an error, and returns whether it was a success. The error's cause is
 * ENOMEM if the device may be full.
 */
bool opencl_succeeded(cl_int status, const struct device_info *device, const char *action,
                      struct error *error);
