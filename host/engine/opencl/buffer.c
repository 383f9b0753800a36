#include "engine/opencl/buffer.h"

#include "base/alias.h"

enum {
    FIRST_SIZE = 64 << 10,
    LARGEST_FILL = 256 << 20 /* one of 2 GiB has hung NVIDIA's cards */
};

static cl_int make_in_huge_pages(struct buffer *buffer, const struct device *device)
{
    cl_int status = CL_SUCCESS;
    buffer->pages = system_map_pages(buffer->bytes);
    if (!buffer->pages.start)
        return CL_OUT_OF_HOST_MEMORY;
    buffer->memory = clCreateBuffer(device->context, CL_MEM_READ_WRITE | CL_MEM_USE_HOST_PTR,
                                    buffer->bytes, buffer->pages.start, &status);
    return status;
}

static bool make(struct buffer *buffer, const struct device *device, size_t bytes,
                 const void *contents, struct error *error)
{
    cl_int status = CL_SUCCESS;
    buffer->bytes = bytes;
    if (!contents && bytes >= HUGE_PAGE && device->info.runs_native_code)
        return opencl_succeeded(make_in_huge_pages(buffer, device), &device->info,
                                "allocate memory", error);
    buffer->memory = clCreateBuffer(
        device->context, contents ? CL_MEM_READ_ONLY | CL_MEM_COPY_HOST_PTR : CL_MEM_READ_WRITE,
        bytes, (void *)contents, &status);
    if (!opencl_succeeded(status, &device->info, "allocate memory", error))
        return false;
    if (contents)
        return true;
    if (!buffer_zero(buffer, device, 0, bytes, error))
        return false;
    /* Drivers allocate lazily. Waiting for the zeros makes a lack of memory show now. */
    return opencl_succeeded(clFinish(device->queue), &device->info, "allocate memory", error);
}

bool buffer_make(struct buffer *buffer, const struct device *device, size_t bytes,
                 const void *contents, struct error *error)
{
    buffer_free(buffer);
    if (make(buffer, device, bytes, contents, error))
        return true;
    buffer_free(buffer);
    return false;
}

bool buffer_grow(struct buffer *buffer, const struct device *device, size_t bytes,
                 struct error *error)
{
    if (buffer->bytes >= bytes)
        return true;
    return buffer_make(buffer, device, bytes, NULL, error);
}

bool buffer_send(struct buffer *buffer, const struct device *device, const void *from, size_t bytes,
                 struct error *error)
{
    /* Growing waits for the queue to empty, so powers of two make it rare. */
    if (!buffer_grow(buffer, device, (size_t)1 << bits_for(MAX(bytes, FIRST_SIZE)), error))
        return false;
    return opencl_succeeded(clEnqueueWriteBuffer(device->queue, buffer->memory, CL_FALSE, 0, bytes,
                                                 from, 0, NULL, NULL),
                            &device->info, "send the packets", error);
}

bool buffer_zero(struct buffer *buffer, const struct device *device, size_t offset, size_t bytes,
                 struct error *error)
{
    return buffer_fill(buffer, device, offset, bytes, 0, error);
}

bool buffer_fill(struct buffer *buffer, const struct device *device, size_t offset, size_t bytes,
                 uint32_t word, struct error *error)
{
    const cl_uint4 pattern = {{word, word, word, word}};
    cl_int status = CL_SUCCESS;
    for (size_t done = 0; done < bytes && status == CL_SUCCESS; done += LARGEST_FILL) {
        cl_event filled = NULL; /* Apple's driver fails a fill that has no event */
        status =
            clEnqueueFillBuffer(device->queue, buffer->memory, &pattern, sizeof pattern,
                                offset + done, MIN(bytes - done, LARGEST_FILL), 0, NULL, &filled);
        if (status == CL_SUCCESS)
            clReleaseEvent(filled);
    }
    return opencl_succeeded(status, &device->info, "clear memory", error);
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
    system_unmap_pages(&buffer->pages);
    *buffer = (struct buffer){0};
}

cl_int kernel_set_arguments(cl_kernel kernel, const struct kernel_argument *arguments, size_t count)
{
    cl_int status = CL_SUCCESS;
    for (cl_uint k = 0; k < count && status == CL_SUCCESS; k++)
        status = clSetKernelArg(kernel, k, arguments[k].size, arguments[k].value);
    return status;
}
