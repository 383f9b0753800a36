#include "picture/formats/pixels.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "picture/formats/dither.h"

enum { COLORS = 3 };

struct pixels_writer {
    struct writer writer;
    struct pixels *pixels;
    const struct look *look;
};

static unsigned depth_of(const struct pixels *pixels, const struct look *look)
{
    return MAX(look->depth, pixels->least_depth);
}

uint64_t pixels_bytes(const struct pixels *pixels, const struct look *look)
{
    const struct rectangle part = look_part(look);
    return (uint64_t)part.width * part.height * (COLORS + look->transparent) *
           depth_of(pixels, look) / 8;
}

/* Repeats each pixel's gray as red, green and blue. */
static void copy_gray(char *to, const char *from, size_t count, const struct pixels_writer *writer)
{
    const size_t sample = writer->pixels->depth / 8, pixel = sample * look_samples(writer->look);
    for (size_t i = 0; i < count; i++, from += pixel) {
        to = mempcpy(to, from, sample);
        to = mempcpy(to, from, sample);
        to = mempcpy(to, from, pixel);
    }
}

/* The caller frees them. */
static uint8_t *dither_rows(const struct rows *rows, const struct look *look)
{
    const struct rectangle part = look_part(look);
    const size_t samples = look_samples(look);
    uint8_t *bytes = NEW(uint8_t, (samples * rows->count * rows->width));
    for (uint32_t y = 0; y < rows->count; y++) {
        for (uint32_t x = 0; x < rows->width; x++) {
            const uint32_t noise = dither_at(part.left + x, part.top + rows->top + y);
            const size_t first = ((size_t)y * rows->width + x) * samples;
            for (size_t i = first; i < first + samples; i++)
                bytes[i] = dithered(rows->samples[i], noise);
        }
    }
    return bytes;
}

/* Room for all rows was reserved at the start. */
static void append(const struct pixels_writer *writer, const void *samples, const struct rows *rows)
{
    struct memory_file *file = writer->pixels->samples;
    const size_t count = (size_t)rows->count * rows->width,
                 bytes = count * writer->pixels->channels * writer->pixels->depth / 8;
    if (look_colors(writer->look) == COLORS)
        memcpy(file->bytes + file->length, samples, bytes);
    else
        copy_gray(file->bytes + file->length, samples, count, writer);
    file->length += bytes;
}

static bool write_rows(struct writer *base, const struct rows *rows, struct error *error)
{
    const struct pixels_writer *writer = (struct pixels_writer *)base;
    (void)error;
    if (writer->pixels->depth == 32) {
        append(writer, rows->linear, rows);
    } else if (writer->pixels->depth == 16) {
        append(writer, rows->samples, rows);
    } else {
        uint8_t *bytes = dither_rows(rows, writer->look);
        append(writer, bytes, rows);
        free(bytes);
    }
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
    pixels->width = part.width;
    pixels->height = part.height;
    pixels->channels = COLORS + look->transparent;
    pixels->depth = depth_of(pixels, look);
    pixels->samples->length = 0;
    if (!memory_file_reserve(pixels->samples, pixels_bytes(pixels, look), error))
        return NULL;
    struct pixels_writer *writer = NEW(struct pixels_writer, 1);
    *writer = (struct pixels_writer){{write_rows, commit, close_writer}, pixels, look};
    return &writer->writer;
}
