#include "image/pixels.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { COLORS = 3 };

struct pixels_writer {
    struct writer writer;
    struct pixels *pixels;
    const struct look *look;
};

static size_t sample_bytes(const struct look *look)
{
    return look->depth == 32 ? sizeof(float) : sizeof(uint16_t);
}

uint64_t pixels_bytes(const struct look *look)
{
    const struct rectangle part = look_part(look);
    return (uint64_t)part.width * part.height * (COLORS + look->transparent) * sample_bytes(look);
}

/* Repeats each pixel's gray as red, green and blue. */
static void copy_gray(char *to, const char *from, size_t count, const struct look *look)
{
    const size_t sample = sample_bytes(look), pixel = sample * look_samples(look);
    for (size_t i = 0; i < count; i++, from += pixel) {
        to = mempcpy(to, from, sample);
        to = mempcpy(to, from, sample);
        to = mempcpy(to, from, pixel);
    }
}

/* Room for all rows was reserved at the start. */
static bool write_rows(struct writer *base, const struct rows *rows, struct error *error)
{
    const struct pixels_writer *writer = (struct pixels_writer *)base;
    struct memory_file *file = writer->pixels->samples;
    const void *from = writer->pixels->are_floats ? (void *)rows->linear : (void *)rows->samples;
    const size_t count = (size_t)rows->count * rows->width,
                 bytes = count * writer->pixels->channels * sample_bytes(writer->look);
    (void)error;
    if (look_colors(writer->look) == COLORS)
        memcpy(file->bytes + file->length, from, bytes);
    else
        copy_gray(file->bytes + file->length, from, count, writer->look);
    file->length += bytes;
    return true;
}

static bool commit(struct writer *writer, struct error *error)
{
    (void)writer, (void)error;
    return true;
}

static void close_writer(struct writer *writer)
{
    free(writer);
}

struct writer *pixels_writer_open(struct pixels *pixels, const struct look *look,
                                  struct error *error)
{
    const struct rectangle part = look_part(look);
    *pixels = (struct pixels){pixels->samples, part.width, part.height, COLORS + look->transparent,
                              look->depth == 32};
    pixels->samples->length = 0;
    if (!memory_file_reserve(pixels->samples, pixels_bytes(look), error))
        return NULL;
    struct pixels_writer *writer = NEW(struct pixels_writer, 1);
    *writer = (struct pixels_writer){{write_rows, commit, close_writer}, pixels, look};
    return &writer->writer;
}
