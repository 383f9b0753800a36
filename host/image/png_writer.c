#include "image/png_writer.h"

#include <math.h>
#include <stdlib.h>

#include "base/quantity.h"

static void on_error(png_structp png, const char *message)
{
    const struct png_writer *writer = png_get_error_ptr(png);
    error_set(writer->error, STATUS_FAILURE, "cannot write %s: %s", writer->draft.path, message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, const char *message)
{
    (void)png;
    (void)message;
}

static void on_write(png_structp png, uint8_t *bytes, size_t length)
{
    struct png_writer *writer = png_get_io_ptr(png);
    if (!draft_write(&writer->draft, bytes, length, writer->error))
        png_longjmp(png, 1);
}

static void on_flush(png_structp png)
{
    (void)png;
}

static void write_header(const struct png_writer *writer, const struct text *profile)
{
    const struct look *look = writer->look;
    const int type = (look_colors(look) == 1 ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB) |
                     (look->transparent ? PNG_COLOR_MASK_ALPHA : 0);
    const png_uint_32 per_metre = (png_uint_32)lround(look->dpi / 0.0254 / writer->shrink);
    png_set_user_limits(writer->png, LONGEST_SIDE, LONGEST_SIDE);
    png_set_IHDR(writer->png, writer->info, DIVIDE_UP(look->width, writer->shrink),
                 DIVIDE_UP(look->height, writer->shrink), 8, type, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (look->profile)
        png_set_iCCP(writer->png, writer->info, "ICC profile", PNG_COMPRESSION_TYPE_BASE,
                     (png_const_bytep)profile->data, (png_uint_32)profile->length);
    else
        png_set_sRGB(writer->png, writer->info, PNG_sRGB_INTENT_RELATIVE);
    if (per_metre)
        png_set_pHYs(writer->png, writer->info, per_metre, per_metre, PNG_RESOLUTION_METER);
    png_set_filter(writer->png, 0, PNG_FILTER_SUB);
    png_set_compression_level(writer->png, 3);
    png_write_info(writer->png, writer->info);
}

bool png_begin(struct png_writer *writer, const char *path, const struct look *look,
               const struct text *profile, uint32_t shrink, struct error *error)
{
    const size_t samples = (size_t)look->width * MOST_SAMPLES_A_PIXEL;
    *writer = (struct png_writer){.error = error,
                                  .look = look,
                                  .shrink = shrink,
                                  .sums = NEW(uint64_t, samples),
                                  .row = NEW(uint8_t, samples)};
    if (!draft_open(&writer->draft, path, error))
        return false;
    writer->png =
        allocated(png_create_write_struct(PNG_LIBPNG_VER_STRING, writer, on_error, on_warning));
    writer->info = allocated(png_create_info_struct(writer->png));
    if (setjmp(png_jmpbuf(writer->png)))
        return false;
    png_set_write_fn(writer->png, writer, on_write, on_flush);
    write_header(writer, profile);
    return true;
}

static void shrink_row(struct png_writer *writer, const uint16_t *row, size_t samples, uint32_t y)
{
    const uint32_t width = writer->look->width, shrink = writer->shrink;
    for (uint32_t x = 0; x < width; x++)
        for (size_t k = 0; k < samples; k++)
            writer->sums[x / shrink * samples + k] += row[x * samples + k];
    if ((y + 1) % shrink && y + 1 < writer->look->height)
        return;
    for (size_t i = 0; i < DIVIDE_UP(width, shrink) * samples; i++) {
        const uint64_t pixels = MIN(shrink, width - i / samples * shrink) * (y % shrink + 1);
        writer->row[i] = (uint8_t)(writer->sums[i] / MAX(pixels, 1) >> 8);
        writer->sums[i] = 0;
    }
    png_write_row(writer->png, writer->row);
}

static void write_rows(struct png_writer *writer, const struct rows *rows)
{
    const size_t samples = look_colors(writer->look) + writer->look->transparent,
                 count = writer->look->width * samples;
    for (uint32_t y = 0; y < rows->count; y++) {
        const uint16_t *row = rows->samples + y * count;
        if (writer->shrink > 1) {
            shrink_row(writer, row, samples, rows->top + y);
            continue;
        }
        for (size_t i = 0; i < count; i++)
            writer->row[i] = (uint8_t)(row[i] >> 8);
        png_write_row(writer->png, writer->row);
    }
}

bool png_write(struct png_writer *writer, const struct rows *rows, struct error *error)
{
    writer->error = error;
    if (setjmp(png_jmpbuf(writer->png)))
        return false;
    write_rows(writer, rows);
    return true;
}

bool png_finish(struct png_writer *writer, struct error *error)
{
    writer->error = error;
    if (setjmp(png_jmpbuf(writer->png)))
        return false;
    png_write_end(writer->png, NULL);
    return true;
}

void png_discard(struct png_writer *writer)
{
    png_destroy_write_struct(&writer->png, &writer->info);
    draft_discard(&writer->draft);
    free(writer->sums);
    free(writer->row);
    *writer = (struct png_writer){0};
}
