/*
 * Preloaded into chaoswalk, this appends the source of each kernel that is compiled to the file
 * `compiled.cl`, so that a test can tell which files of kernels/ it has reached.
 *
 * With OBSERVED_AS=cpu or gpu, any device but an accelerator claims to be of that type alone, and
 * so gets the kernels that are meant for such a device.
 */
#include <CL/cl.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REAL(name) (__extension__(__typeof__(name) *) dlsym(RTLD_NEXT, #name))

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t room, void *value,
                       size_t *size)
{
    const cl_int status = REAL(clGetDeviceInfo)(device, what, room, value, size);
    const char *disguise = getenv("OBSERVED_AS");
    cl_device_type *type = what == CL_DEVICE_TYPE && status == CL_SUCCESS ? value : NULL;
    if (disguise && type && *type != CL_DEVICE_TYPE_ACCELERATOR)
        *type = strcmp(disguise, "gpu") == 0 ? CL_DEVICE_TYPE_GPU : CL_DEVICE_TYPE_CPU;
    return status;
}

/*
 * Oclgrind's race detector takes many bytes for each byte of a buffer, and the cpu kernel's buckets
 * would cost it gigabytes. A short render uses only their start; Oclgrind reports it if not.
 */
static size_t affordable(size_t bytes)
{
    enum { MOST_SIMULATED_BYTES = 2 << 20 };
    return bytes > MOST_SIMULATED_BYTES && getenv("OCLGRIND_DATA_RACES") ? MOST_SIMULATED_BYTES
                                                                         : bytes;
}

cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *host,
                      cl_int *status)
{
    return REAL(clCreateBuffer)(context, flags, affordable(size), host, status);
}

cl_int clEnqueueFillBuffer(cl_command_queue queue, cl_mem buffer, const void *pattern,
                           size_t pattern_size, size_t offset, size_t size, cl_uint waits,
                           const cl_event *wait_list, cl_event *event)
{
    return REAL(clEnqueueFillBuffer)(queue, buffer, pattern, pattern_size, offset, affordable(size),
                                     waits, wait_list, event);
}

/* chaoswalk gives its source as one string. */
cl_program clCreateProgramWithSource(cl_context context, cl_uint count, const char **sources,
                                     const size_t *lengths, cl_int *status)
{
    FILE *log = fopen("compiled.cl", "a");
    if (!log || fputs(sources[0], log) == EOF || fclose(log) != 0)
        abort();
    return REAL(clCreateProgramWithSource)(context, count, sources, lengths, status);
}
