/* libpng writes the chunks, but deflate.h compresses the pixels, far faster than zlib. */
#include "picture/formats/png_writer.h"

#include <math.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"
#include "picture/formats/deflate.h"

enum { CHUNK_BYTES = 1 << 18 };

struct png_writer {
    struct row_sink sink;
    struct arena arena;
    struct stream stream;
    png_structp png;
    png_infop info;
    struct error *error; /* of the call in progress */
    char warning[256];   /* libpng's latest */
    struct rectangle part;
    size_t pixel_samples, row_samples; /* of the PNG */
    uint32_t shrink;
    uint32_t *sums;   /* of the rows that make up the next one of a thumbnail */
    uint16_t *shrunk; /* that row */
    uint8_t *line;    /* a row as it is stored, after the number of its filter */
    struct deflater *deflater;
    struct text packed; /* what waits for the next chunk */
};

static void on_error(png_structp png, const char *message)
{
    const struct png_writer *writer = png_get_error_ptr(png);
    error_set(writer->error, STATUS_FAILURE, "cannot write %s: %s", writer->stream.path, message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, const char *message)
{
    struct png_writer *writer = png_get_error_ptr(png);
    snprintf(writer->warning, sizeof writer->warning, "%s", message);
}

static void on_write(png_structp png, uint8_t *bytes, size_t length)
{
    struct png_writer *writer = png_get_io_ptr(png);
    if (!stream_write(&writer->stream, bytes, length, writer->error))
        png_longjmp(png, 1);
}

static void on_flush(png_structp png)
{
    (void)png;
}

/*
 * libpng objects to harmless flaws of common profiles, such as the white point of HP's and
 * Microsoft's sRGB. With those objections off, it drops a profile that is really unfit in silence.
 */
static void set_profile(struct png_writer *writer, const struct picture *picture)
{
    png_set_benign_errors(writer->png, 1);
    png_set_iCCP(writer->png, writer->info, "ICC profile", PNG_COMPRESSION_TYPE_BASE,
                 (png_const_bytep)picture->profile->data, (png_uint_32)picture->profile->length);
    if (png_get_valid(writer->png, writer->info, PNG_INFO_iCCP))
        return;
    error_set(writer->error, STATUS_INPUT, "cannot write %s: a PNG cannot hold the profile %s (%s)",
              writer->stream.path, picture->look->profile, writer->warning);
    png_longjmp(writer->png, 1);
}

/* A PNG cannot hold CMYK, and stays in sRGB then. */
static void write_header(struct png_writer *writer, const struct picture *picture, bool has_recipe)
{
    const struct look *look = picture->look;
    const int type = (look_colors(look) == 1 ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB) |
                     (look->transparent ? PNG_COLOR_MASK_ALPHA : 0);
    const double dpi = look->dpi > 0 ? look->dpi : PRINT_DPI;
    const png_uint_32 per_metre = (png_uint_32)lround(fmax(dpi / 0.0254 / writer->shrink, 1));
    png_set_user_limits(writer->png, LONGEST_SIDE, LONGEST_SIDE);
    png_set_IHDR(writer->png, writer->info, DIVIDE_UP(writer->part.width, writer->shrink),
                 DIVIDE_UP(writer->part.height, writer->shrink), 8, type, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (look->profile && !picture->cmyk)
        set_profile(writer, picture);
    else
        png_set_sRGB(writer->png, writer->info, PNG_sRGB_INTENT_RELATIVE);
    png_set_pHYs(writer->png, writer->info, per_metre, per_metre, PNG_RESOLUTION_METER);
    if (has_recipe) {
        const png_text text = {.compression = PNG_ITXT_COMPRESSION_NONE,
                               .key = PNG_RECIPE_KEYWORD,
                               .text = picture_description(picture, &writer->arena)};
        png_set_text(writer->png, writer->info, &text, 1);
    }
    png_write_info(writer->png, writer->info);
}

static void write_packed(struct png_writer *writer)
{
    png_write_chunk(writer->png, (png_const_bytep) "IDAT", (png_const_bytep)writer->packed.data,
                    writer->packed.length);
    writer->packed.length = 0;
}

/* Each sample is stored as its difference from that of the pixel to its left. */
static void write_row(struct png_writer *writer, const uint16_t *row)
{
    const size_t pixel = writer->pixel_samples, count = writer->row_samples;
    uint8_t *restrict stored = writer->line + 1;
    writer->line[0] = PNG_FILTER_VALUE_SUB;
    for (size_t i = 0; i < pixel; i++)
        stored[i] = (uint8_t)(row[i] >> 8);
    for (size_t i = pixel; i < count; i++)
        stored[i] = (uint8_t)((row[i] >> 8) - (row[i - pixel] >> 8));
    deflate_more(writer->deflater, writer->line, 1 + count, false, &writer->packed);
    if (writer->packed.length >= CHUNK_BYTES)
        write_packed(writer);
}

/* Adds a row to a thumbnail. Rows are summed before columns, because that vectorises. */
static void shrink_row(struct png_writer *writer, const uint16_t *row, uint32_t y)
{
    const size_t width = writer->part.width, shrink = writer->shrink,
                 samples = writer->pixel_samples;
    uint32_t *sums = writer->sums;
    for (size_t i = 0; i < width * samples; i++)
        sums[i] += row[i];
    if ((y + 1) % shrink && y + 1 < writer->part.height)
        return;
    uint16_t *mean = writer->shrunk;
    for (size_t left = 0; left < width; left += shrink) {
        const size_t columns = MIN(shrink, width - left);
        const double pixels = (double)(columns * (y % shrink + 1));
        for (size_t k = 0; k < samples; k++) {
            uint64_t sum = 0;
            for (size_t x = left; x < left + columns; x++)
                sum += sums[x * samples + k];
            *mean++ = (uint16_t)((double)sum / pixels);
        }
    }
    memset(sums, 0, width * samples * sizeof *sums);
    write_row(writer, writer->shrunk);
}

static void write_all(struct png_writer *writer, const struct rows *rows)
{
    for (uint32_t y = 0; y < rows->count; y++) {
        const uint16_t *row = rows->samples + y * writer->pixel_samples * rows->width;
        if (writer->shrink > 1)
            shrink_row(writer, row, rows->top + y);
        else
            write_row(writer, row);
    }
}

static bool write_rows(struct row_sink *sink, const struct rows *rows, struct error *error)
{
    struct png_writer *writer = (struct png_writer *)sink;
    writer->error = error;
    if (setjmp(png_jmpbuf(writer->png)))
        return false;
    write_all(writer, rows);
    return true;
}

static bool commit(struct row_sink *sink, struct error *error)
{
    struct png_writer *writer = (struct png_writer *)sink;
    writer->error = error;
    if (setjmp(png_jmpbuf(writer->png)))
        return false;
    deflate_more(writer->deflater, writer->line, 0, true, &writer->packed);
    write_packed(writer);
    png_write_chunk(writer->png, (png_const_bytep) "IEND", NULL, 0);
    return stream_commit(&writer->stream, error);
}

static void close_writer(struct row_sink *sink)
{
    struct png_writer *writer = (struct png_writer *)sink;
    png_destroy_write_struct(&writer->png, &writer->info);
    stream_discard(&writer->stream);
    text_free(&writer->packed);
    arena_free(&writer->arena);
    free(writer);
}

static bool begin_file(struct png_writer *writer, const struct target *target,
                       const struct picture *picture)
{
    if (!stream_open(&writer->stream, target, writer->error))
        return false;
    writer->png =
        allocated(png_create_write_struct(PNG_LIBPNG_VER_STRING, writer, on_error, on_warning));
    writer->info = allocated(png_create_info_struct(writer->png));
    if (setjmp(png_jmpbuf(writer->png)))
        return false;
    png_set_write_fn(writer->png, writer, on_write, on_flush);
    write_header(writer, picture, !target->longest_side);
    return true;
}

static struct row_sink *open_writer(const struct target *target, const struct picture *picture,
                                    struct error *error)
{
    const struct rectangle part = look_part(picture->look);
    const uint32_t shrink =
        target->longest_side ? DIVIDE_UP(MAX(part.width, part.height), target->longest_side) : 1;
    struct png_writer *writer = NEW(struct png_writer, 1);
    struct arena *arena = &writer->arena;
    *writer = (struct png_writer){.sink = {write_rows, commit, close_writer},
                                  .error = error,
                                  .part = part,
                                  .pixel_samples = look_samples(picture->look),
                                  .shrink = shrink};
    writer->row_samples = DIVIDE_UP(writer->part.width, shrink) * writer->pixel_samples;
    writer->sums = ARENA_NEW(arena, uint32_t, (writer->part.width * writer->pixel_samples));
    writer->shrunk = ARENA_NEW(arena, uint16_t, writer->row_samples);
    writer->line = ARENA_NEW(arena, uint8_t, 1 + writer->row_samples);
    writer->deflater = deflater_make(arena);
    if (begin_file(writer, target, picture))
        return &writer->sink;
    close_writer(&writer->sink);
    return NULL;
}

static struct needs needs_of(const struct extent *extent)
{
    const struct rectangle part = look_part(extent->look);
    const uint64_t row_samples = (uint64_t)part.width * look_samples(extent->look);
    return (struct needs){.memory = 10 * row_samples + deflater_bytes() + 2 * (uint64_t)CHUNK_BYTES,
                          .bytes = row_samples * part.height,
                          .deflated = true};
}

const struct format PNG_FORMAT = {{".png"}, .open_rows = open_writer, .needs = needs_of};
