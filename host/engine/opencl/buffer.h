/*
 * Device memory. For a CPU we map large buffers ourselves, in huge pages, which take far fewer page
 * faults to fill.
 */
#pragma once

#include "engine/opencl/device.h"
#include "system/memory.h"

struct buffer {
    cl_mem memory;
    struct pages pages; /* if the memory is ours */
    size_t bytes;
};

/* Frees what the buffer held. `contents` may be NULL, and then the buffer is zeroed. */
bool buffer_make(struct buffer *buffer, const struct device *device, size_t bytes,
                 const void *contents, struct error *error);

/* Replaces the buffer by a zeroed one if it is too small, and otherwise leaves it alone. */
bool buffer_grow(struct buffer *buffer, const struct device *device, size_t bytes,
                 struct error *error);

/* Grows it, and queues a copy into it. Neither it nor `from` may be in use until that is done. */
bool buffer_send(struct buffer *buffer, const struct device *device, const void *from, size_t bytes,
                 struct error *error);

/* Offset and size are multiples of 16. */
bool buffer_zero(struct buffer *buffer, const struct device *device, size_t offset, size_t bytes,
                 struct error *error);
bool buffer_fill(struct buffer *buffer, const struct device *device, size_t offset, size_t bytes,
                 uint32_t word, struct error *error);
bool buffer_read(const struct buffer *buffer, const struct device *device, size_t offset,
                 size_t bytes, void *to, struct error *error);

/* The queue must be idle. Harmless on a buffer that is zeroed. */
void buffer_free(struct buffer *buffer);

struct kernel_argument {
    size_t size;
    const void *value;
};
#define VALUE_ARGUMENT(variable) ((struct kernel_argument){sizeof(variable), &(variable)})
#define BUFFER_ARGUMENT(buffer) ((struct kernel_argument){sizeof(cl_mem), &(buffer).memory})

cl_int kernel_set_arguments(cl_kernel kernel, const struct kernel_argument *arguments,
                            size_t count);
