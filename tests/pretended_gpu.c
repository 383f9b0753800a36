/*
 * Preloaded into chaoswalk, this makes PoCL's devices look like GPUs, and writes what is asked of
 * them to the file `gpu.log`. Its settings are in the environment:
 *
 *   GPU_MEMORY   bytes, of which one buffer may have a quarter
 *   GPU_UNIFIED  devices with this in their name share the host's memory
 *   GPU_NARROW   if set, there are no atomics of 64 bits
 *   GPU_FUSES    if set, the compiler fuses a*b + c whatever the source says
 */
#include <CL/cl.h>
#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REAL(name) (__extension__(__typeof__(name) *) dlsym(RTLD_NEXT, #name))

static void note(const char *call, size_t amount)
{
    FILE *log = fopen("gpu.log", "a");
    if (!log)
        abort();
    fprintf(log, "%s %zu\n", call, amount);
    fclose(log);
}

static bool is_unified(cl_device_id device)
{
    const char *wanted = getenv("GPU_UNIFIED");
    char name[256] = "";
    REAL(clGetDeviceInfo)(device, CL_DEVICE_NAME, sizeof name, name, NULL);
    return wanted && strstr(name, wanted);
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t room, void *value,
                       size_t *size)
{
    const cl_int status = REAL(clGetDeviceInfo)(device, what, room, value, size);
    const char *given = getenv("GPU_MEMORY");
    const cl_ulong memory = given ? strtoull(given, NULL, 10) : UINT64_C(8) << 30;
    if (!value)
        return status;
    if (what == CL_DEVICE_TYPE)
        *(cl_device_type *)value = CL_DEVICE_TYPE_GPU;
    else if (what == CL_DEVICE_HOST_UNIFIED_MEMORY)
        *(cl_bool *)value = is_unified(device);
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

cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *host,
                      cl_int *status)
{
    note("buffer", size);
    return REAL(clCreateBuffer)(context, flags, size, host, status);
}

cl_int clEnqueueFillBuffer(cl_command_queue queue, cl_mem buffer, const void *pattern,
                           size_t pattern_size, size_t offset, size_t size, cl_uint waits,
                           const cl_event *wait_list, cl_event *event)
{
    note("fill", size);
    return REAL(clEnqueueFillBuffer)(queue, buffer, pattern, pattern_size, offset, size, waits,
                                     wait_list, event);
}

cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint rank,
                              const size_t *offset, const size_t *items, const size_t *group,
                              cl_uint waits, const cl_event *wait_list, cl_event *event)
{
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
