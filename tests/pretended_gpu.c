/*
 * Preloaded into chaoswalk, this makes PoCL's devices look like GPUs, and writes what is asked of
 * them to the file `gpu.log`. Its settings are in the environment:
 *
 *   GPU_MEMORY   bytes, of which one buffer may have a quarter
 *   GPU_UNIFIED  devices with this in their name share the host's memory
 *   GPU_NARROW   if set, there are no atomics of 64 bits
 *   GPU_FUSES    if set, the compiler fuses a*b + c whatever the source says
 *   GPU_FREE     the bytes that other programs leave; a launch fails if our buffers have more
 *   GPU_TAKEN_AT the number of the launch from which that holds
 *   GPU_APPLE    if set, events are timed in ticks of 125/3 ns, and a fill needs an event
 *   GPU_SLOW     the milliseconds for each work-group that sending a launch takes
 *   GPU_OTHER    devices with this in their name are accelerators, and the rest CPUs
 *   GPU_TIRES    devices with this in their name misplace hits, from a kernel's fourth launch on.
 *                All devices then keep their own kind and size
 */
#include <CL/cl.h>
#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define REAL(name) (__extension__(__typeof__(name) *) dlsym(RTLD_NEXT, #name))

static void note(const char *call, size_t amount)
{
    FILE *log = fopen("gpu.log", "a");
    if (!log)
        abort();
    fprintf(log, "%s %zu\n", call, amount);
    fclose(log);
}

static bool is_named_by(cl_device_id device, const char *setting)
{
    const char *wanted = getenv(setting);
    char name[256] = "";
    REAL(clGetDeviceInfo)(device, CL_DEVICE_NAME, sizeof name, name, NULL);
    return wanted && strstr(name, wanted);
}

static size_t figure(const char *setting, size_t otherwise)
{
    const char *given = getenv(setting);
    return given ? strtoull(given, NULL, 10) : otherwise;
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t room, void *value,
                       size_t *size)
{
    const cl_int status = REAL(clGetDeviceInfo)(device, what, room, value, size);
    const cl_ulong memory = figure("GPU_MEMORY", UINT64_C(8) << 30);
    if (!value || getenv("GPU_TIRES"))
        return status;
    if (what == CL_DEVICE_TYPE)
        *(cl_device_type *)value = !getenv("GPU_OTHER")               ? CL_DEVICE_TYPE_GPU
                                   : is_named_by(device, "GPU_OTHER") ? CL_DEVICE_TYPE_ACCELERATOR
                                                                      : CL_DEVICE_TYPE_CPU;
    else if (what == CL_DEVICE_HOST_UNIFIED_MEMORY)
        *(cl_bool *)value = is_named_by(device, "GPU_UNIFIED");
    else if (what == CL_DEVICE_MAX_COMPUTE_UNITS)
        *(cl_uint *)value = 96;
    else if (what == CL_DEVICE_GLOBAL_MEM_SIZE)
        *(cl_ulong *)value = memory;
    else if (what == CL_DEVICE_MAX_MEM_ALLOC_SIZE)
        *(cl_ulong *)value = memory / 4;
    else if (what == CL_DEVICE_EXTENSIONS && getenv("GPU_NARROW"))
        *(char *)value = '\0';
    return status;
}

static _Atomic size_t bytes_held;

cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *host,
                      cl_int *status)
{
    note("buffer", size);
    bytes_held += size;
    note("held", bytes_held);
    return REAL(clCreateBuffer)(context, flags, size, host, status);
}

cl_int clReleaseMemObject(cl_mem buffer)
{
    size_t size = 0;
    clGetMemObjectInfo(buffer, CL_MEM_SIZE, sizeof size, &size, NULL);
    bytes_held -= size;
    return REAL(clReleaseMemObject)(buffer);
}

cl_int clGetEventProfilingInfo(cl_event event, cl_profiling_info what, size_t room, void *value,
                               size_t *size)
{
    const cl_int status = REAL(clGetEventProfilingInfo)(event, what, room, value, size);
    if (value && getenv("GPU_APPLE"))
        *(cl_ulong *)value = *(cl_ulong *)value / 125 * 3;
    return status;
}

cl_int clEnqueueFillBuffer(cl_command_queue queue, cl_mem buffer, const void *pattern,
                           size_t pattern_size, size_t offset, size_t size, cl_uint waits,
                           const cl_event *wait_list, cl_event *event)
{
    note("fill", size);
    if (!event && getenv("GPU_APPLE"))
        return CL_INVALID_VALUE;
    return REAL(clEnqueueFillBuffer)(queue, buffer, pattern, pattern_size, offset, size, waits,
                                     wait_list, event);
}

static _Atomic size_t tiring_launches;

static bool tires(cl_command_queue queue)
{
    cl_device_id device = NULL;
    clGetCommandQueueInfo(queue, CL_QUEUE_DEVICE, sizeof(cl_device_id), &device, NULL);
    return is_named_by(device, "GPU_TIRES");
}

cl_kernel clCreateKernel(cl_program program, const char *name, cl_int *status)
{
    cl_device_id device = NULL;
    clGetProgramInfo(program, CL_PROGRAM_DEVICES, sizeof(cl_device_id), &device, NULL);
    if (is_named_by(device, "GPU_TIRES"))
        tiring_launches = 0;
    return REAL(clCreateKernel)(program, name, status);
}

/* A tired device's tiles come back moved by a whole number of cells, which keeps their totals. */
cl_int clEnqueueReadBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                           size_t size, void *to, cl_uint waits, const cl_event *wait_list,
                           cl_event *event)
{
    enum { LEAST_TILE_BYTES = 16384, SHIFT = 16 };
    const cl_int status = REAL(clEnqueueReadBuffer)(queue, buffer, blocking, offset, size, to,
                                                    waits, wait_list, event);
    if (size >= LEAST_TILE_BYTES && tiring_launches >= 4 && tires(queue)) {
        char *bytes = to, first[SHIFT];
        clFinish(queue);
        memcpy(first, bytes, SHIFT);
        memmove(bytes, bytes + SHIFT, size - SHIFT);
        memcpy(bytes + size - SHIFT, first, SHIFT);
    }
    return status;
}

cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint rank,
                              const size_t *offset, const size_t *items, const size_t *group,
                              cl_uint waits, const cl_event *wait_list, cl_event *event)
{
    static _Atomic size_t launches;
    if (++launches >= figure("GPU_TAKEN_AT", 0) && bytes_held > figure("GPU_FREE", SIZE_MAX))
        return CL_MEM_OBJECT_ALLOCATION_FAILURE;
    tiring_launches += tires(queue);
    usleep((useconds_t)(*items / *group * figure("GPU_SLOW", 0) * 1000));
    if (*group > 1)
        note("groups", *items / *group);
    return REAL(clEnqueueNDRangeKernel)(queue, kernel, rank, offset, items, group, waits, wait_list,
                                        event);
}

/* chaoswalk gives its source as one string. The new pragma is as long as the old. */
cl_program clCreateProgramWithSource(cl_context context, cl_uint count, const char **sources,
                                     const size_t *lengths, cl_int *status)
{
    static const char FORBIDS[] = "OPENCL FP_CONTRACT OFF\n", ALLOWS[] = "OPENCL FP_CONTRACT ON \n";
    char *source = strdup(sources[0]), *pragma = source ? strstr(source, FORBIDS) : NULL;
    if (pragma && getenv("GPU_FUSES"))
        memcpy(pragma, ALLOWS, sizeof ALLOWS - 1);
    cl_program program =
        REAL(clCreateProgramWithSource)(context, count, (const char **)&source, lengths, status);
    free(source);
    return program;
}
