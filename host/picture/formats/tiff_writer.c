/* Writes a picture as a TIFF in strips, which are compressed on all cores. Only to a file. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/machine.h"
#include "base/parallel.h"
#include "base/quantity.h"
#include "base/version.h"
#include "picture/formats/ascii_yaml.h"
#include "picture/formats/deflate.h"
#include "picture/formats/dither.h"
#include "picture/formats/format.h"
#include "picture/formats/tiff_file.h"

enum { STRIP_BYTES = 256 << 10, WRITE_BACK_BYTES = 8 << 20 };

struct packed_strip {
    uint8_t *bytes;
    size_t length;
};

/* Working space for one thread. */
struct packer {
    struct deflater *deflater;
    uint8_t *plain;       /* a strip before it is compressed */
    uint16_t *multiplied; /* a row with its colours times alpha */
};

struct tiff_writer {
    struct row_sink sink;
    struct arena arena;
    struct draft draft;
    struct tiff_file file;
    const struct look *look;
    struct rectangle part;
    size_t pixel_samples, row_samples, row_bytes;
    uint32_t strip_rows;
    struct packed_strip *packed; /* enough for one `struct rows` */
    struct packer *packers;
    unsigned threads;
    const struct rows *rows; /* those being packed */
    size_t bytes_waiting;    /* since the disk was last told to start writing */
};

/* libtiff applies no predictor to a raw strip, so each sample becomes a difference here. */
static void store_8_bits(const struct tiff_writer *tiff, const uint16_t *row, uint32_t y,
                         uint8_t *stored)
{
    const size_t pixel = tiff->pixel_samples;
    for (uint32_t x = 0; x < tiff->part.width; x++) {
        const uint32_t noise = dither_at(tiff->part.left + x, tiff->part.top + y);
        for (size_t i = x * pixel; i < (x + 1) * pixel; i++)
            stored[i] = dithered(row[i], noise);
    }
    for (size_t i = tiff->row_samples; tiff->look->compressed && i-- > pixel;)
        stored[i] = (uint8_t)(stored[i] - stored[i - pixel]);
}

static void store_16_bits(const struct tiff_writer *tiff, const uint16_t *row,
                          uint16_t *restrict stored)
{
    const size_t count = tiff->row_samples, pixel = tiff->pixel_samples;
    const size_t unchanged = tiff->look->compressed ? pixel : count;
    memcpy(stored, row, unchanged * sizeof *row);
    for (size_t i = unchanged; i < count; i++)
        stored[i] = (uint16_t)(row[i] - row[i - pixel]);
}

static void store_floats(const struct tiff_writer *tiff, const float *row, float *stored)
{
    const size_t alpha = tiff->pixel_samples - 1;
    memcpy(stored, row, tiff->row_bytes);
    for (size_t i = 0; tiff->look->premultiplied && i < tiff->row_samples; i += alpha + 1)
        for (size_t c = 0; c < alpha; c++)
            stored[i + c] *= row[i + alpha];
}

static const uint16_t *premultiply(const struct tiff_writer *tiff, const uint16_t *row,
                                   uint16_t *multiplied)
{
    const size_t alpha = tiff->pixel_samples - 1;
    for (size_t i = 0; i < tiff->row_samples; i += alpha + 1) {
        for (size_t c = 0; c < alpha; c++)
            multiplied[i + c] = (uint16_t)(((uint32_t)row[i + c] * row[i + alpha] + 32767) / 65535);
        multiplied[i + alpha] = row[i + alpha];
    }
    return multiplied;
}

static void store_row(const struct tiff_writer *tiff, const struct packer *packer, uint32_t y,
                      void *stored)
{
    const struct rows *rows = tiff->rows;
    if (tiff->look->depth == 32) {
        store_floats(tiff, rows->linear + y * tiff->row_samples, stored);
        return;
    }
    const uint16_t *row = (rows->inks ? rows->inks : rows->samples) + y * tiff->row_samples;
    if (tiff->look->premultiplied)
        row = premultiply(tiff, row, packer->multiplied);
    if (tiff->look->depth == 16)
        store_16_bits(tiff, row, stored);
    else
        store_8_bits(tiff, row, rows->top + y, stored);
}

static void pack_strip(void *context, size_t index, unsigned thread)
{
    const struct tiff_writer *tiff = context;
    const struct packer *packer = &tiff->packers[thread];
    struct packed_strip *packed = &tiff->packed[index];
    const uint32_t first = (uint32_t)index * tiff->strip_rows,
                   count = MIN(tiff->strip_rows, tiff->rows->count - first);
    uint8_t *plain = tiff->look->compressed ? packer->plain : packed->bytes;
    for (uint32_t row = 0; row < count; row++)
        store_row(tiff, packer, first + row, plain + row * tiff->row_bytes);
    packed->length = count * tiff->row_bytes;
    if (tiff->look->compressed)
        packed->length = deflate_whole(packer->deflater, plain, packed->length, packed->bytes);
}

static bool write_failed(const struct tiff_writer *tiff, struct error *error)
{
    errno = tiff->file.failure ? tiff->file.failure : EIO;
    return fail_errno(error, "write", tiff->draft.path);
}

/* Asks the system to start writing to disk now, so that the final sync has little to wait for. */
static void start_writing_back(struct tiff_writer *tiff)
{
    if (tiff->bytes_waiting < WRITE_BACK_BYTES)
        return;
    system_begin_sync(tiff->draft.descriptor);
    tiff->bytes_waiting = 0;
}

static bool write_rows(struct row_sink *sink, const struct rows *rows, struct error *error)
{
    struct tiff_writer *tiff = (struct tiff_writer *)sink;
    const uint32_t strips = DIVIDE_UP(rows->count, tiff->strip_rows);
    tiff->rows = rows;
    parallel_for(strips, tiff->threads, pack_strip, tiff);
    for (uint32_t k = 0; k < strips; k++) {
        if (TIFFWriteRawStrip(tiff->file.tiff, rows->top / tiff->strip_rows + k,
                              tiff->packed[k].bytes, (tmsize_t)tiff->packed[k].length) < 0)
            return write_failed(tiff, error);
        tiff->bytes_waiting += tiff->packed[k].length;
    }
    start_writing_back(tiff);
    return true;
}

static bool commit(struct row_sink *sink, struct error *error)
{
    struct tiff_writer *tiff = (struct tiff_writer *)sink;
    const bool flushed = TIFFFlush(tiff->file.tiff);
    tiff_file_close(&tiff->file);
    if (!flushed || tiff->file.failure)
        return write_failed(tiff, error);
    return draft_commit(&tiff->draft, error);
}

static void close_writer(struct row_sink *sink)
{
    struct tiff_writer *tiff = (struct tiff_writer *)sink;
    tiff_file_close(&tiff->file);
    draft_discard(&tiff->draft);
    arena_free(&tiff->arena);
    free(tiff);
}

/* Floats get no predictor, since many readers lack the one that is made for them. */
static void set_layout(const struct tiff_writer *writer, bool cmyk)
{
    const struct look *look = writer->look;
    TIFF *tiff = writer->file.tiff;
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, writer->part.width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, writer->part.height);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, look->depth);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, (int)writer->pixel_samples);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
                 cmyk                     ? PHOTOMETRIC_SEPARATED
                 : look_colors(look) == 1 ? PHOTOMETRIC_MINISBLACK
                                          : PHOTOMETRIC_RGB);
    if (cmyk)
        TIFFSetField(tiff, TIFFTAG_INKSET, INKSET_CMYK);
    if (look->depth == 32)
        TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
    if (look->transparent)
        TIFFSetField(
            tiff, TIFFTAG_EXTRASAMPLES, 1,
            (uint16_t[]){look->premultiplied ? EXTRASAMPLE_ASSOCALPHA : EXTRASAMPLE_UNASSALPHA});
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, writer->strip_rows);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION,
                 look->compressed ? COMPRESSION_ADOBE_DEFLATE : COMPRESSION_NONE);
    if (look->compressed && look->depth != 32)
        TIFFSetField(tiff, TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
}

static void set_description(struct tiff_writer *writer, const struct picture *picture)
{
    const double dpi = picture->look->dpi > 0 ? picture->look->dpi : PRINT_DPI;
    TIFF *tiff = writer->file.tiff;
    TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    TIFFSetField(tiff, TIFFTAG_XRESOLUTION, dpi);
    TIFFSetField(tiff, TIFFTAG_YRESOLUTION, dpi);
    TIFFSetField(tiff, TIFFTAG_ICCPROFILE, (uint32_t)picture->profile->length,
                 picture->profile->data);
    TIFFSetField(tiff, TIFFTAG_SOFTWARE, "chaoswalk " CHAOSWALK_VERSION);
    TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, picture_description(picture, &writer->arena));
}

static uint32_t rows_in_a_strip(size_t row_bytes)
{
    uint32_t rows = ROWS_AT_ONCE;
    while (rows > 1 && rows * row_bytes > STRIP_BYTES)
        rows /= 2;
    return rows;
}

static void make_buffers(struct tiff_writer *tiff)
{
    const size_t bytes = tiff->strip_rows * tiff->row_bytes,
                 strips = ROWS_AT_ONCE / tiff->strip_rows;
    struct arena *arena = &tiff->arena;
    tiff->threads = (unsigned)MIN(machine_cores(), strips);
    tiff->packed = ARENA_NEW(arena, struct packed_strip, strips);
    tiff->packers = ARENA_NEW(arena, struct packer, tiff->threads);
    for (size_t k = 0; k < strips; k++)
        tiff->packed[k].bytes = ARENA_NEW(arena, uint8_t, deflate_bound(bytes));
    for (unsigned thread = 0; thread < tiff->threads; thread++)
        tiff->packers[thread] =
            (struct packer){deflater_make(arena), ARENA_NEW(arena, uint8_t, bytes),
                            ARENA_NEW(arena, uint16_t, tiff->row_samples)};
}

static bool could_pass_4_gib(const struct tiff_writer *tiff, const struct picture *picture)
{
    const uint64_t strip = deflate_bound(tiff->strip_rows * tiff->row_bytes) + 2 * sizeof(uint64_t);
    const uint64_t tags = picture->profile->length + strlen(picture->recipe) + 4096;
    return DIVIDE_UP(tiff->part.height, tiff->strip_rows) * strip + tags > UINT32_MAX;
}

static bool begin_file(struct tiff_writer *tiff, const char *path, const struct picture *picture,
                       struct error *error)
{
    if (!draft_open(&tiff->draft, path, error))
        return false;
    if (!tiff_file_open(&tiff->file, tiff->draft.descriptor,
                        could_pass_4_gib(tiff, picture) ? "w8" : "w"))
        return write_failed(tiff, error);
    set_layout(tiff, picture->cmyk);
    set_description(tiff, picture);
    return true;
}

/* TIFF's text is ASCII, and other programs garble or refuse anything else. */
static bool escape_recipe(struct picture *picture, const char *path, struct arena *arena,
                          struct error *error)
{
    struct text ascii = {0};
    const bool ok = yaml_in_ascii(picture->recipe, &ascii);
    picture->recipe = arena_format(arena, "%s", text_string(&ascii));
    text_free(&ascii);
    return ok || fail(error, STATUS_INPUT, "cannot write %s: its recipe is not YAML", path);
}

static struct row_sink *open_writer(const struct target *target, const struct picture *picture,
                                    struct error *error)
{
    const struct look *look = picture->look;
    struct tiff_writer *tiff = NEW(struct tiff_writer, 1);
    *tiff = (struct tiff_writer){.sink = {write_rows, commit, close_writer},
                                 .look = look,
                                 .part = look_part(look),
                                 .pixel_samples = look_samples(look) + picture->cmyk};
    tiff->row_samples = tiff->part.width * tiff->pixel_samples;
    tiff->row_bytes = tiff->row_samples * look->depth / 8;
    tiff->strip_rows = rows_in_a_strip(tiff->row_bytes);
    make_buffers(tiff);
    struct picture escaped = *picture;
    if (escape_recipe(&escaped, target->path, &tiff->arena, error) &&
        begin_file(tiff, target->path, &escaped, error))
        return &tiff->sink;
    close_writer(&tiff->sink);
    return NULL;
}

static uint64_t memory_of(const struct look *look)
{
    const uint64_t samples = look_samples(look) + (look->profile != NULL);
    const uint64_t row_bytes = look_part(look).width * samples * MAX(look->depth, 16) / 8;
    const uint64_t strip_rows = rows_in_a_strip(row_bytes);
    const uint64_t threads = MIN(machine_cores(), ROWS_AT_ONCE / strip_rows);
    return deflate_bound(ROWS_AT_ONCE * row_bytes) +
           threads * ((strip_rows + 1) * row_bytes + deflater_bytes());
}

static struct needs needs_of(const struct extent *extent)
{
    const struct look *look = extent->look;
    const struct rectangle part = look_part(look);
    const uint64_t samples =
        (uint64_t)part.width * part.height * (look_samples(look) + extent->cmyk);
    return (struct needs){memory_of(look), samples * look->depth / 8, look->compressed};
}

const struct format TIFF_FORMAT = {{".tif", ".tiff"}, .open_rows = open_writer, .needs = needs_of};
