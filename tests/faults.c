/*
 * Preloaded into chaoswalk, this makes the machine let it down. FAULT names how, and FAULT_AT when:
 *
 *   launch   launches fail from that one on, on the device whose name has FAULT_DEVICE
 *   skip     that launch does nothing, and says that it worked
 *   corrupt  reads of at least so many bytes come back with one count too high
 *   buffer   buffers of at least so many bytes cannot be made
 *   small    the device's largest buffer is so many bytes
 *   calloc   allocations of at least so many bytes fail
 *   compile  compiling from source fails, from that time on
 */
#include <CL/cl.h>
#include <dlfcn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define REAL(name) (__extension__(__typeof__(name) *) dlsym(RTLD_NEXT, #name))

/* 0 unless that is the fault. */
static size_t fault_at(const char *name)
{
    const char *fault = getenv("FAULT"), *at = getenv("FAULT_AT");
    return fault && at && strcmp(fault, name) == 0 ? strtoul(at, NULL, 10) : 0;
}

static bool reaches(const char *name, size_t amount)
{
    return fault_at(name) && amount >= fault_at(name);
}

static bool is_faulty(cl_command_queue queue)
{
    const char *wanted = getenv("FAULT_DEVICE");
    cl_device_id device = NULL;
    char name[256] = "";
    clGetCommandQueueInfo(queue, CL_QUEUE_DEVICE, sizeof(cl_device_id), &device, NULL);
    clGetDeviceInfo(device, CL_DEVICE_NAME, sizeof name, name, NULL);
    return !wanted || strstr(name, wanted);
}

cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint rank,
                              const size_t *offset, const size_t *items, const size_t *group,
                              cl_uint waits, const cl_event *wait_list, cl_event *event)
{
    static _Atomic size_t launches;
    const size_t number = is_faulty(queue) ? ++launches : 0;
    if (reaches("launch", number))
        return CL_OUT_OF_RESOURCES;
    if (number && number == fault_at("skip"))
        return clEnqueueMarkerWithWaitList(queue, waits, wait_list, event);
    return REAL(clEnqueueNDRangeKernel)(queue, kernel, rank, offset, items, group, waits, wait_list,
                                        event);
}

cl_int clEnqueueReadBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                           size_t size, void *to, cl_uint waits, const cl_event *wait_list,
                           cl_event *event)
{
    const cl_int status = REAL(clEnqueueReadBuffer)(queue, buffer, blocking, offset, size, to,
                                                    waits, wait_list, event);
    if (reaches("corrupt", size))
        ++*(cl_ulong *)to;
    return status;
}

cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *host,
                      cl_int *status)
{
    if (!reaches("buffer", size))
        return REAL(clCreateBuffer)(context, flags, size, host, status);
    *status = CL_MEM_OBJECT_ALLOCATION_FAILURE;
    return NULL;
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t room, void *value,
                       size_t *size)
{
    const cl_int status = REAL(clGetDeviceInfo)(device, what, room, value, size);
    if (what == CL_DEVICE_MAX_MEM_ALLOC_SIZE && value && fault_at("small"))
        *(cl_ulong *)value = fault_at("small");
    return status;
}

cl_program clCreateProgramWithSource(cl_context context, cl_uint count, const char **sources,
                                     const size_t *lengths, cl_int *status)
{
    static _Atomic size_t compiles;
    if (!reaches("compile", ++compiles))
        return REAL(clCreateProgramWithSource)(context, count, sources, lengths, status);
    *status = CL_OUT_OF_RESOURCES;
    return NULL;
}

void *calloc(size_t count, size_t size)
{
    static void *(*real)(size_t, size_t);
    if (!real)
        real = REAL(calloc);
    return reaches("calloc", count * size) ? NULL : real(count, size);
}
