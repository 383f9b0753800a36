#include "picture/formats/pixels.h"

#include <stdlib.h>
#include <string.h>

#include "picture/formats/dither.h"

enum { COLORS = 3 };

struct pixels_sink {
    struct row_sink sink;
    const struct look *look;
    unsigned depth;
    struct array *array;                 /* with room for all rows that will be appended */
    const struct row_receiver *receiver; /* or NULL */
    struct array batch;                  /* the array, if there is a receiver */
};

static unsigned deep_depth(const struct look *look)
{
    return MAX(look->depth, 16);
}

static struct array_shape shape_of(const struct look *look, unsigned depth, uint32_t rows)
{
    const enum element element = depth == 32 ? ELEMENT_F32 : depth == 16 ? ELEMENT_U16 : ELEMENT_U8;
    return (struct array_shape){element, rows, look_part(look).width, COLORS + look->transparent};
}

/* Repeats each pixel's gray as red, green and blue. */
static void copy_gray(char *to, const char *from, size_t count, const struct pixels_sink *pixels)
{
    const size_t sample = pixels->depth / 8, pixel = sample * look_samples(pixels->look);
    for (size_t i = 0; i < count; i++, from += pixel, to += 2 * sample + pixel) {
        memcpy(to, from, sample);
        memcpy(to + sample, from, sample);
        memcpy(to + 2 * sample, from, pixel);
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

static void append(const struct pixels_sink *pixels, const void *samples, const struct rows *rows)
{
    struct array *array = pixels->array;
    const size_t count = (size_t)rows->count * rows->width,
                 bytes = count * array->shape.channels * pixels->depth / 8;
    if (look_colors(pixels->look) == COLORS)
        memcpy(array->bytes + array->length, samples, bytes);
    else
        copy_gray(array->bytes + array->length, samples, count, pixels);
    array->length += bytes;
}

static bool keep_rows(struct row_sink *sink, const struct rows *rows, struct error *error)
{
    const struct pixels_sink *pixels = (struct pixels_sink *)sink;
    (void)error;
    if (pixels->depth == 32) {
        append(pixels, rows->linear, rows);
    } else if (pixels->depth == 16) {
        append(pixels, rows->samples, rows);
    } else {
        uint8_t *bytes = dither_rows(rows, pixels->look);
        append(pixels, bytes, rows);
        free(bytes);
    }
    return true;
}

static bool hand_on_rows(struct row_sink *sink, const struct rows *rows, struct error *error)
{
    struct pixels_sink *pixels = (struct pixels_sink *)sink;
    return array_begin(&pixels->batch, shape_of(pixels->look, pixels->depth, rows->count), error) &&
           keep_rows(sink, rows, error) &&
           pixels->receiver->receive(pixels->receiver->context, &pixels->batch, rows->top,
                                     look_part(pixels->look).height, error);
}

static void close_sink(struct row_sink *sink)
{
    struct pixels_sink *pixels = (struct pixels_sink *)sink;
    free(pixels->batch.bytes);
    free(pixels);
}

static struct row_sink *open_array(struct array *array, const struct look *look, unsigned depth,
                                   struct error *error)
{
    if (!array_begin(array, shape_of(look, depth, look_part(look).height), error))
        return NULL;
    struct pixels_sink *pixels = NEW(struct pixels_sink, 1);
    *pixels = (struct pixels_sink){{keep_rows, .close = close_sink}, look, depth, array};
    return &pixels->sink;
}

static struct row_sink *open_pixels(const struct target *target, const struct picture *picture,
                                    struct error *error)
{
    return open_array(target->array, picture->look, picture->look->depth, error);
}

static struct row_sink *open_deep_pixels(const struct target *target, const struct picture *picture,
                                         struct error *error)
{
    return open_array(target->array, picture->look, deep_depth(picture->look), error);
}

static struct row_sink *open_pixel_rows(const struct target *target, const struct picture *picture,
                                        struct error *error)
{
    struct pixels_sink *pixels = NEW(struct pixels_sink, 1);
    (void)error;
    *pixels = (struct pixels_sink){.sink = {hand_on_rows, .close = close_sink},
                                   .look = picture->look,
                                   .depth = picture->look->depth,
                                   .array = &pixels->batch,
                                   .receiver = target->context};
    return &pixels->sink;
}

static struct needs needs_of_array(const struct look *look, unsigned depth)
{
    return (struct needs){.bytes =
                              array_shape_bytes(shape_of(look, depth, look_part(look).height))};
}

static struct needs needs_of_pixels(const struct extent *extent)
{
    return needs_of_array(extent->look, extent->look->depth);
}

static struct needs needs_of_deep_pixels(const struct extent *extent)
{
    return needs_of_array(extent->look, deep_depth(extent->look));
}

/* A batch of rows, and as much again for dithering it. */
static struct needs needs_of_pixel_rows(const struct extent *extent)
{
    const struct array_shape batch = shape_of(extent->look, extent->look->depth, ROWS_AT_ONCE);
    return (struct needs){.memory = 2 * array_shape_bytes(batch)};
}

const struct format PIXELS_FORMAT = {.open_rows = open_pixels, .needs = needs_of_pixels};
const struct format DEEP_PIXELS_FORMAT = {.open_rows = open_deep_pixels,
                                          .needs = needs_of_deep_pixels};
const struct format PIXEL_ROWS_FORMAT = {.open_rows = open_pixel_rows,
                                         .needs = needs_of_pixel_rows};
