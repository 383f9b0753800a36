/* Device memory. On a CPU it is our own, in huge pages, which are far cheaper at first touch. */
#pragma once

#include "device/device.h"

struct buffer {
    cl_mem memory;
    void *mapping; /* ours, or NULL */
    size_t bytes;
};

/* Frees what the buffer held. `contents` may be NULL, and then the buffer is zeroed. */
bool buffer_make(struct buffer *buffer, const struct device *device, size_t bytes,
                 const void *contents, struct error *error);
bool buffer_zero(struct buffer *buffer, const struct device *device, size_t offset, size_t bytes,
                 struct error *error);
bool buffer_read(const struct buffer *buffer, const struct device *device, size_t offset,
                 size_t bytes, void *to, struct error *error);

/* The queue must be idle. Harmless on a buffer that is zeroed. */
void buffer_free(struct buffer *buffer);
