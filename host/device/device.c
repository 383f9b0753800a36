#include "device/device.h"

#include <stdlib.h>
#include <time.h>

#include "base/hash.h"
#include "device/cache.h"

static const char BUILD_OPTIONS[] = "-cl-std=CL1.2 -cl-denorms-are-zero -w";

uint64_t device_key(const struct device_info *info)
{
    const char *const parts[] = {info->platform_name, info->name, info->driver, info->version,
                                 BUILD_OPTIONS};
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

void device_close(struct device *device)
{
    for (size_t i = 0; i < device->programs.count; i++) {
        clReleaseProgram(device->programs.items[i]->program);
        free(device->programs.items[i]);
    }
    free(device->programs.items);
    if (device->queue)
        clReleaseCommandQueue(device->queue);
    if (device->context)
        clReleaseContext(device->context);
    *device = (struct device){0};
}

static cl_program build_from_cache(const struct device *device, uint64_t key)
{
    struct text binary = {0};
    cl_program program = NULL;
    if (cache_load("kernel", key, &binary)) {
        const unsigned char *bytes = (const unsigned char *)binary.data;
        program = clCreateProgramWithBinary(device->context, 1, &device->info.id, &binary.length,
                                            &bytes, NULL, NULL);
    }
    if (program &&
        clBuildProgram(program, 1, &device->info.id, BUILD_OPTIONS, NULL, NULL) != CL_SUCCESS) {
        clReleaseProgram(program);
        program = NULL;
    }
    text_free(&binary);
    return program;
}

static void show_failed_build(const struct device *device, cl_program program)
{
    size_t length = 0;
    clGetProgramBuildInfo(program, device->info.id, CL_PROGRAM_BUILD_LOG, 0, NULL, &length);
    char *log = NEW(char, length + 1);
    clGetProgramBuildInfo(program, device->info.id, CL_PROGRAM_BUILD_LOG, length, log, NULL);
    inform("%s", log);
    free(log);
}

static bool build_from_source(const struct device *device, const char *source, cl_program *program,
                              struct error *error)
{
    cl_int status = CL_SUCCESS;
    *program = clCreateProgramWithSource(device->context, 1, &source, NULL, &status);
    if (status == CL_SUCCESS)
        status = clBuildProgram(*program, 1, &device->info.id, BUILD_OPTIONS, NULL, NULL);
    if (status == CL_BUILD_PROGRAM_FAILURE)
        show_failed_build(device, *program);
    if (status != CL_SUCCESS && *program)
        clReleaseProgram(*program);
    return opencl_succeeded(status, &device->info, "compile the kernel", error);
}

struct built_program *device_build(struct device *device, const char *source, struct error *error)
{
    const uint64_t key = hash_string(device_key(&device->info), source);
    for (size_t i = 0; i < device->programs.count; i++)
        if (device->programs.items[i]->key == key)
            return device->programs.items[i];
    cl_program program = build_from_cache(device, key);
    const bool cached = program != NULL;
    if (!cached && !build_from_source(device, source, &program, error))
        return NULL;
    struct built_program *built = NEW(struct built_program, 1);
    *built = (struct built_program){key, program, cached};
    APPEND(device->programs, built);
    return built;
}

void device_cache_programs(struct device *device)
{
    for (size_t i = 0; i < device->programs.count; i++) {
        struct built_program *built = device->programs.items[i];
        size_t length = 0;
        if (built->cached || clGetProgramInfo(built->program, CL_PROGRAM_BINARY_SIZES,
                                              sizeof length, &length, NULL) != CL_SUCCESS)
            continue;
        unsigned char *binary = NEW(unsigned char, length);
        if (length && clGetProgramInfo(built->program, CL_PROGRAM_BINARIES, sizeof binary, &binary,
                                       NULL) == CL_SUCCESS)
            cache_store("kernel", built->key, binary, length);
        built->cached = true;
        free(binary);
    }
}

bool device_await(const struct device *device, cl_event event, struct error *error)
{
    /* NVIDIA's driver would spin a core in clWaitForEvents. */
    const struct timespec nap = {.tv_nsec = 200000};
    cl_int state = CL_QUEUED,
           status = device->info.is_gpu ? clFlush(device->queue) : clWaitForEvents(1, &event);
    while (status == CL_SUCCESS && state > CL_COMPLETE) {
        status =
            clGetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof state, &state, NULL);
        if (state > CL_COMPLETE)
            nanosleep(&nap, NULL);
    }
    return opencl_succeeded(status == CL_SUCCESS ? state : status, &device->info, "run the kernel",
                            error);
}
