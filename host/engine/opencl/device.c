#include "engine/opencl/device.h"

#include <stdlib.h>

#include "base/hash.h"
#include "engine/opencl/cache.h"
#include "system/clock.h"

uint64_t device_key(const struct device_info *info)
{
    const char *const parts[] = {info->platform_name, info->name, info->driver, info->version};
    uint64_t key = HASH_START;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        key = hash_string(key, parts[i]);
    return key;
}

static void recall_tuning(struct device *device)
{
    struct text stored = {0};
    device->tuning = (struct tuning){.lanes = device->info.vector_width >= 16  ? 16
                                              : device->info.vector_width >= 8 ? 8
                                                                               : 4,
                                     .bucket_samples = 1 << 23,
                                     .group_size = device->info.is_gpu ? 256 : 64,
                                     .batch = 1};
    device->is_tuned = cache_load("tuning", device_key(&device->info), &stored) &&
                       stored.length == sizeof device->tuning;
    if (device->is_tuned)
        memcpy(&device->tuning, stored.data, stored.length);
    text_free(&stored);
}

void device_remember_tuning(struct device *device)
{
    cache_store("tuning", device_key(&device->info), &device->tuning, sizeof device->tuning);
    device->is_tuned = true;
}

bool device_open(struct device *device, const struct device_info *info, struct error *error)
{
    const cl_context_properties properties[] = {CL_CONTEXT_PLATFORM,
                                                (cl_context_properties)info->platform, 0};
    cl_int status = CL_SUCCESS;
    *device = (struct device){.info = *info};
    recall_tuning(device);
    device->context = clCreateContext(properties, 1, &info->id, NULL, NULL, &status);
    if (status == CL_SUCCESS)
        device->queue =
            clCreateCommandQueue(device->context, info->id, CL_QUEUE_PROFILING_ENABLE, &status);
    return opencl_succeeded(status, info, "open the device", error);
}

void built_program_free(struct built_program *program)
{
    if (program)
        clReleaseProgram(program->program);
    free(program);
}

void device_close(struct device *device)
{
    coprocess_stop(&device->compiler);
    for (size_t i = 0; i < device->programs.count; i++)
        built_program_free(device->programs.items[i]);
    free(device->programs.items);
    free(device->failed_programs.items);
    if (device->queue)
        clReleaseCommandQueue(device->queue);
    if (device->context)
        clReleaseContext(device->context);
    *device = (struct device){0};
}

cl_int device_await(const struct device *device, cl_event event)
{
    /* NVIDIA's driver would spin a core in clWaitForEvents. */
    cl_int state = CL_QUEUED,
           status = device->info.is_gpu ? clFlush(device->queue) : clWaitForEvents(1, &event);
    while (status == CL_SUCCESS && state > CL_COMPLETE) {
        status =
            clGetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof state, &state, NULL);
        if (state > CL_COMPLETE)
            system_sleep(200e-6);
    }
    return status == CL_SUCCESS ? state : status;
}
