#include "device/buffer.h"

#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20 };

static cl_int make_in_huge_pages(struct buffer *buffer, const struct device *device)
{
    cl_int status = CL_SUCCESS;
    void *mapping = mmap(NULL, buffer->bytes + HUGE_PAGE, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        return CL_OUT_OF_HOST_MEMORY;
    char *aligned = (char *)mapping + -(uintptr_t)mapping % HUGE_PAGE;
    madvise(aligned, buffer->bytes, MADV_HUGEPAGE);
    buffer->mapping = mapping;
    buffer->memory = clCreateBuffer(device->context, CL_MEM_READ_WRITE | CL_MEM_USE_HOST_PTR,
                                    buffer->bytes, aligned, &status);
    return status;
}

bool buffer_make(struct buffer *buffer, const struct device *device, size_t bytes,
                 const void *contents, struct error *error)
{
    cl_int status = CL_SUCCESS;
    buffer_free(buffer);
    buffer->bytes = bytes;
    if (!contents && bytes >= HUGE_PAGE && device->info.runs_native_code)
        return opencl_succeeded(make_in_huge_pages(buffer, device), &device->info,
                                "allocate memory", error);
    buffer->memory = clCreateBuffer(
        device->context, contents ? CL_MEM_READ_ONLY | CL_MEM_COPY_HOST_PTR : CL_MEM_READ_WRITE,
        bytes, (void *)contents, &status);
    if (!opencl_succeeded(status, &device->info, "allocate memory", error))
        return false;
    /* Drivers allocate lazily; this makes a failure show now. */
    return contents ||
           (buffer_zero(buffer, device, 0, bytes, error) &&
            opencl_succeeded(clFinish(device->queue), &device->info, "allocate memory", error));
}

bool buffer_zero(struct buffer *buffer, const struct device *device, size_t offset, size_t bytes,
                 struct error *error)
{
    static const cl_uint4 ZERO = {{0}};
    return opencl_succeeded(clEnqueueFillBuffer(device->queue, buffer->memory, &ZERO, sizeof ZERO,
                                                offset, bytes, 0, NULL, NULL),
                            &device->info, "clear memory", error);
}

bool buffer_read(const struct buffer *buffer, const struct device *device, size_t offset,
                 size_t bytes, void *to, struct error *error)
{
    return opencl_succeeded(clEnqueueReadBuffer(device->queue, buffer->memory, CL_TRUE, offset,
                                                bytes, to, 0, NULL, NULL),
                            &device->info, "read the results", error);
}

void buffer_free(struct buffer *buffer)
{
    if (buffer->memory)
        clReleaseMemObject(buffer->memory);
    if (buffer->mapping)
        munmap(buffer->mapping, buffer->bytes + HUGE_PAGE);
    *buffer = (struct buffer){0};
}
