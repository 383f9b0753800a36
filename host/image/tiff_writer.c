#include "image/tiff_writer.h"

#include <errno.h>
#include <libdeflate.h>
#include <string.h>
#include <tiffio.h>
#include <unistd.h>

#include "base/machine.h"
#include "base/parallel.h"
#include "base/quantity.h"
#include "base/version.h"

enum { STRIP_BYTES = 128 << 10 };

struct packed_strip {
    uint8_t *bytes;
    size_t length, room;
};

struct packer {
    struct libdeflate_compressor *compressor;
    void *plain;
};

struct packing {
    struct tiff_writer *writer;
    const struct rows *rows;
};

/* Interleaved gradient noise (Jimenez), from 0 to 256. A colour that 8 bits can hold stays flat. */
static uint8_t dithered(uint16_t value, size_t x, size_t y)
{
    const uint32_t ramp = (uint32_t)(x * 4398 + y * 383) & 0xFFFF,
                   noise = (ramp * 13564 >> 8 & 0xFFFF) * 257 >> 16;
    return (uint8_t)((value + noise) / 257);
}

/* libtiff applies no predictor to a raw strip, so each sample becomes a difference here. */
static void prepare_row(const struct tiff_writer *writer, const uint16_t *row, size_t y,
                        void *plain)
{
    const size_t count = writer->row_samples, pixel = count / writer->look->width,
                 first = writer->look->compressed ? pixel : count;
    uint16_t *wide = plain;
    uint8_t *narrow = plain;
    if (writer->look->depth == 16) {
        memcpy(wide, row, first * sizeof *row);
        for (size_t i = first; i < count; i++)
            wide[i] = (uint16_t)(row[i] - row[i - pixel]);
        return;
    }
    for (size_t i = 0; i < count; i++)
        narrow[i] = dithered(row[i], i / pixel, y);
    for (size_t i = count; i-- > first;)
        narrow[i] = (uint8_t)(narrow[i] - narrow[i - pixel]);
}

static void pack_strip(void *context, size_t index, unsigned thread)
{
    const struct packing *packing = context;
    const struct tiff_writer *writer = packing->writer;
    const struct packer *packer = &writer->packers[thread];
    struct packed_strip *packed = &writer->packed[index];
    const size_t first = index * writer->strip_rows,
                 count = MIN(writer->strip_rows, packing->rows->count - first);
    const size_t row_bytes = writer->row_samples * writer->look->depth / 8;
    uint8_t *plain = writer->look->compressed ? packer->plain : packed->bytes;
    for (size_t row = 0; row < count; row++)
        prepare_row(writer, packing->rows->samples + (first + row) * writer->row_samples,
                    packing->rows->top + first + row, plain + row * row_bytes);
    packed->length = count * row_bytes;
    if (writer->look->compressed)
        packed->length = libdeflate_zlib_compress(packer->compressor, plain, packed->length,
                                                  packed->bytes, packed->room);
}

static bool write_failed(const struct tiff_writer *writer, struct error *error)
{
    errno = errno ? errno : EIO;
    return fail_errno(error, "write", writer->draft.path);
}

bool tiff_write(struct tiff_writer *writer, const struct rows *rows, struct error *error)
{
    const uint32_t strips = DIVIDE_UP(rows->count, writer->strip_rows);
    parallel_for(strips, writer->threads, pack_strip, &(struct packing){writer, rows});
    errno = 0;
    for (uint32_t k = 0; k < strips; k++)
        if (TIFFWriteRawStrip(writer->tiff, rows->top / writer->strip_rows + k,
                              writer->packed[k].bytes, (tmsize_t)writer->packed[k].length) < 0)
            return write_failed(writer, error);
    return true;
}

static void set_tags(struct tiff_writer *writer, const struct text *profile, const char *recipe)
{
    const struct look *look = writer->look;
    TIFF *tiff = writer->tiff;
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, look->width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, look->height);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, look->depth);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, look_colors(look) + look->transparent);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
                 look_colors(look) == 1 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, writer->strip_rows);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION,
                 look->compressed ? COMPRESSION_ADOBE_DEFLATE : COMPRESSION_NONE);
    if (look->compressed)
        TIFFSetField(tiff, TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
    if (look->transparent)
        TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, (uint16_t[]){EXTRASAMPLE_UNASSALPHA});
    TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    TIFFSetField(tiff, TIFFTAG_XRESOLUTION, look->dpi > 0 ? look->dpi : PRINT_DPI);
    TIFFSetField(tiff, TIFFTAG_YRESOLUTION, look->dpi > 0 ? look->dpi : PRINT_DPI);
    TIFFSetField(tiff, TIFFTAG_ICCPROFILE, (uint32_t)profile->length, profile->data);
    TIFFSetField(tiff, TIFFTAG_SOFTWARE, "chaoswalk " CHAOSWALK_VERSION);
    TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION,
                 arena_format(&writer->arena, RECIPE_HEADING "%s", recipe));
}

/* Returns the most that all strips can come to. */
static uint64_t make_buffers(struct tiff_writer *writer)
{
    const size_t row_bytes = writer->row_samples * writer->look->depth / 8;
    writer->strip_rows = TILE;
    while (writer->strip_rows > 1 && writer->strip_rows * row_bytes > STRIP_BYTES)
        writer->strip_rows /= 2;
    const size_t bytes = writer->strip_rows * row_bytes, strips = TILE / writer->strip_rows;
    const size_t room =
        writer->look->compressed ? libdeflate_zlib_compress_bound(NULL, bytes) : bytes;
    writer->threads = (unsigned)MIN(machine_cores(), strips);
    writer->packed = ARENA_NEW(&writer->arena, struct packed_strip, strips);
    writer->packers = ARENA_NEW(&writer->arena, struct packer, writer->threads);
    for (size_t k = 0; k < strips; k++)
        writer->packed[k] =
            (struct packed_strip){ARENA_NEW(&writer->arena, uint8_t, room), 0, room};
    /* The low bits of a picture are noise, and higher levels gain little on it. */
    for (unsigned thread = 0; thread < writer->threads; thread++)
        writer->packers[thread] = (struct packer){allocated(libdeflate_alloc_compressor(1)),
                                                  ARENA_NEW(&writer->arena, uint8_t, bytes)};
    return (uint64_t)DIVIDE_UP(writer->look->height, writer->strip_rows) * (room + 16);
}

bool tiff_begin(struct tiff_writer *writer, const char *path, const struct look *look,
                const struct text *profile, const char *recipe, struct error *error)
{
    *writer = (struct tiff_writer){
        .look = look, .row_samples = (size_t)look->width * (look_colors(look) + look->transparent)};
    const bool big = make_buffers(writer) + profile->length + strlen(recipe) + 4096 > UINT32_MAX;
    if (!draft_open(&writer->draft, path, error))
        return false;
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    errno = 0;
    writer->tiff = TIFFFdOpen(writer->draft.descriptor, path, big ? "w8" : "w");
    if (!writer->tiff)
        return write_failed(writer, error);
    set_tags(writer, profile, recipe);
    return true;
}

bool tiff_finish(struct tiff_writer *writer, struct error *error)
{
    errno = 0;
    if (!TIFFFlush(writer->tiff))
        return write_failed(writer, error);
    /* Unlike TIFFClose, this leaves the descriptor to the draft. */
    TIFFCleanup(writer->tiff);
    writer->tiff = NULL;
    return true;
}

void tiff_discard(struct tiff_writer *writer)
{
    if (writer->tiff)
        TIFFCleanup(writer->tiff);
    for (unsigned thread = 0; thread < writer->threads; thread++)
        libdeflate_free_compressor(writer->packers[thread].compressor);
    draft_discard(&writer->draft);
    arena_free(&writer->arena);
    *writer = (struct tiff_writer){0};
}
