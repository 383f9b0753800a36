#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "picture/formats/reading.h"
#include "picture/formats/tiff_file.h"

enum { MOST_SAMPLES = 8, LARGEST_BLOCK = 1 << 30 };

/* How the samples are stored. A block is a tile or a strip. */
struct layout {
    uint16_t photometric, bits, format, samples, planar;
    unsigned colors;
    int alpha; /* the number of its sample, or -1 */
    bool premultiplied;
    uint32_t block_width, block_height;
    tmsize_t block_bytes;
};

static struct layout layout_of(TIFF *tiff, uint32_t width, uint32_t height)
{
    struct layout layout = {.alpha = -1, .block_width = width};
    uint16_t extras = 0, *kinds = NULL;
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &layout.photometric);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &layout.bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &layout.format);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &layout.samples);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &layout.planar);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    layout.colors = (unsigned)(layout.samples - extras);
    for (int k = extras; k--;) {
        if (kinds[k] != EXTRASAMPLE_UNSPECIFIED) {
            layout.alpha = (int)layout.colors + k;
            layout.premultiplied = kinds[k] == EXTRASAMPLE_ASSOCALPHA;
        }
    }
    if (TIFFIsTiled(tiff)) {
        TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &layout.block_width);
        TIFFGetField(tiff, TIFFTAG_TILELENGTH, &layout.block_height);
        layout.block_bytes = TIFFTileSize(tiff);
    } else {
        TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &layout.block_height);
        layout.block_height = MIN(layout.block_height, height);
        layout.block_bytes = TIFFStripSize(tiff);
    }
    return layout;
}

static uint16_t planes_of(const struct layout *layout)
{
    return layout->planar == PLANARCONFIG_SEPARATE ? layout->samples : 1;
}

/* Gray, RGB or CMYK in whole bytes. libtiff's own conversion would drop or misread their alpha. */
static bool has_plain_samples(const struct layout *layout)
{
    const bool known_numbers =
        layout->format == SAMPLEFORMAT_IEEEFP
            ? layout->bits == 32
            : layout->format == SAMPLEFORMAT_UINT && (layout->bits == 8 || layout->bits == 16);
    const bool known_colors =
        (layout->photometric <= PHOTOMETRIC_MINISBLACK && layout->colors == 1) ||
        (layout->photometric == PHOTOMETRIC_RGB && layout->colors == 3) ||
        (layout->photometric == PHOTOMETRIC_SEPARATED && layout->colors == 4);
    return known_numbers && known_colors && layout->samples <= MOST_SAMPLES &&
           layout->block_bytes > 0 && layout->block_bytes <= LARGEST_BLOCK / planes_of(layout);
}

/* From 0 to 1. `blocks` has the block of each plane, one after another. */
static float sample_at(const struct layout *layout, const void *blocks, size_t pixel, size_t sample)
{
    const size_t plane_samples = (size_t)layout->block_bytes / (layout->bits / 8);
    const size_t index = layout->planar == PLANARCONFIG_SEPARATE ? sample * plane_samples + pixel
                                                                 : pixel * layout->samples + sample;
    if (layout->bits == 8)
        return (float)((const uint8_t *)blocks)[index] / UINT8_MAX;
    if (layout->bits == 16)
        return (float)((const uint16_t *)blocks)[index] / UINT16_MAX;
    return fminf(fmaxf(((const float *)blocks)[index], 0), 1);
}

static struct gray_pixel pixel_at(const struct layout *layout, const void *blocks, size_t pixel)
{
    const float alpha =
        layout->alpha < 0 ? 1 : sample_at(layout, blocks, pixel, (size_t)layout->alpha);
    const float divisor = layout->premultiplied && alpha > 0 ? alpha : 1;
    float colors[4] = {0};
    for (unsigned c = 0; c < layout->colors; c++)
        colors[c] = fminf(sample_at(layout, blocks, pixel, c) / divisor, 1);
    const float mean = layout->colors == 1 ? colors[0] : (colors[0] + colors[1] + colors[2]) / 3;
    const bool inked = layout->photometric == PHOTOMETRIC_MINISWHITE ||
                       layout->photometric == PHOTOMETRIC_SEPARATED;
    return (struct gray_pixel){inked ? (1 - mean) * (1 - colors[3]) : mean, alpha};
}

static bool read_block(TIFF *tiff, const struct layout *layout, uint32_t left, uint32_t top,
                       uint8_t *blocks)
{
    for (uint16_t plane = 0; plane < planes_of(layout); plane++) {
        uint8_t *block = blocks + plane * layout->block_bytes;
        const tmsize_t got =
            TIFFIsTiled(tiff)
                ? TIFFReadTile(tiff, block, left, top, 0, plane)
                : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), block, -1);
        if (got < 0)
            return false;
    }
    return true;
}

/* Like libtiff's conversion, this honours a mirrored orientation, but does not transpose. */
static struct gray_pixel *place_of(const struct gray_picture *picture, int orientation, size_t x,
                                   size_t y)
{
    const int corner = (orientation - 1) % 4 + 1;
    if (corner == ORIENTATION_TOPRIGHT || corner == ORIENTATION_BOTRIGHT)
        x = picture->width - 1 - x;
    if (corner == ORIENTATION_BOTRIGHT || corner == ORIENTATION_BOTLEFT)
        y = picture->height - 1 - y;
    return &picture->pixels[y * picture->width + x];
}

static bool read_plain_samples(TIFF *tiff, const struct layout *layout,
                               const struct gray_picture *picture)
{
    uint8_t *blocks = NEW(uint8_t, (size_t)layout->block_bytes * planes_of(layout));
    uint16_t orientation = ORIENTATION_TOPLEFT;
    bool ok = true;
    TIFFGetField(tiff, TIFFTAG_ORIENTATION, &orientation);
    for (size_t top = 0; ok && top < picture->height; top += layout->block_height) {
        for (size_t left = 0; ok && left < picture->width; left += layout->block_width) {
            ok = read_block(tiff, layout, (uint32_t)left, (uint32_t)top, blocks);
            for (size_t y = 0; y < MIN(layout->block_height, picture->height - top); y++)
                for (size_t x = 0; x < MIN(layout->block_width, picture->width - left); x++)
                    *place_of(picture, orientation, left + x, top + y) =
                        pixel_at(layout, blocks, y * layout->block_width + x);
        }
    }
    free(blocks);
    return ok;
}

/* Palettes, bitmaps, YCbCr and the like. libtiff gives them premultiplied. */
static bool read_converted(TIFF *tiff, const struct gray_picture *picture)
{
    const size_t count = (size_t)picture->width * picture->height;
    uint32_t *rgba = NEW(uint32_t, count);
    const bool ok = TIFFReadRGBAImageOriented(tiff, picture->width, picture->height, rgba,
                                              ORIENTATION_TOPLEFT, 1);
    for (size_t i = 0; i < count; i++) {
        const float sum = (float)(TIFFGetR(rgba[i]) + TIFFGetG(rgba[i]) + TIFFGetB(rgba[i])),
                    alpha = (float)TIFFGetA(rgba[i]);
        picture->pixels[i] = (struct gray_pixel){fminf(sum / fmaxf(3 * alpha, 1), 1), alpha / 255};
    }
    free(rgba);
    return ok;
}

static bool read_pixels(TIFF *tiff, const struct reading *reading, struct error *error)
{
    uint32_t width = 0, height = 0;
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &height);
    if (!reading_make_pixels(reading, width, height, error))
        return false;
    const struct layout layout = layout_of(tiff, width, height);
    const bool plain = has_plain_samples(&layout);
    if (!plain && layout.alpha >= 0)
        return fail(error, STATUS_INPUT,
                    "the alpha of %s cannot be read; save it as gray or RGB with 8 or 16 bits",
                    reading->path);
    const bool ok = plain ? read_plain_samples(tiff, &layout, reading->picture)
                          : read_converted(tiff, reading->picture);
    return ok || fail(error, STATUS_INPUT,
                      "%s is damaged, or of a kind of TIFF that cannot be read", reading->path);
}

static void read_tags(TIFF *tiff, const struct reading *reading)
{
    const char *description = NULL;
    const void *profile = NULL;
    uint32_t length = 0;
    TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &description);
    TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &length, &profile);
    if (reading->description && description)
        text_add(reading->description, description);
    if (reading->profile && profile)
        text_append(reading->profile, profile, length);
}

bool read_tiff(struct reading *reading, struct error *error)
{
    struct tiff_file file;
    bool ok = tiff_file_open(&file, reading->descriptor, "rm");
    if (ok)
        read_tags(file.tiff, reading);
    else
        error_set(error, STATUS_INPUT, "%s cannot be read as a TIFF", reading->path);
    if (ok && reading->picture)
        ok = read_pixels(file.tiff, reading, error);
    tiff_file_close(&file);
    reading->failure = file.failure;
    return ok;
}
