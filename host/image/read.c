#include "image/read.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

#include "image/tiff_writer.h"

static TIFF *open_tiff(const char *path, struct error *error)
{
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    TIFF *tiff = TIFFOpen(path, "rm");
    if (!tiff)
        error_set(error, STATUS_INPUT, "%s %s", path,
                  file_exists(path) ? "cannot be read as a TIFF" : "does not exist");
    return tiff;
}

bool tiff_read_recipe(const char *path, struct text *recipe, struct error *error)
{
    TIFF *tiff = open_tiff(path, error);
    const char *description = NULL;
    if (!tiff)
        return false;
    const bool found = TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &description) &&
                       strncmp(description, RECIPE_HEADING, strlen(RECIPE_HEADING)) == 0;
    if (found)
        text_add(recipe, description);
    TIFFClose(tiff);
    return found ||
           fail(error, STATUS_INPUT,
                "%s carries no scene: chaoswalk did not write it, or an editor has saved it since",
                path);
}

bool tiff_read_profile(const char *path, struct text *profile, struct error *error)
{
    TIFF *tiff = open_tiff(path, error);
    const void *bytes = NULL;
    uint32_t length = 0;
    if (!tiff)
        return false;
    const bool found = TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &length, &bytes);
    if (found)
        text_append(profile, bytes, length);
    TIFFClose(tiff);
    return found || fail(error, STATUS_INPUT, "%s has no ICC profile", path);
}

static bool check_size(const char *path, uint32_t width, uint32_t height, size_t most_pixels,
                       struct error *error)
{
    return (uint64_t)width * height <= most_pixels ||
           fail(error, STATUS_INPUT, "%s has %ux%u pixels, and the limit here is %zu", path, width,
                height, most_pixels);
}

/* Both give four bytes a pixel, red first. libtiff has multiplied by alpha, and libpng has not. */
static uint32_t *read_tiff_pixels(const char *path, size_t most_pixels, uint32_t *width,
                                  uint32_t *height, struct error *error)
{
    TIFF *tiff = open_tiff(path, error);
    uint32_t *pixels = NULL;
    if (!tiff)
        return NULL;
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, height);
    if (check_size(path, *width, *height, most_pixels, error))
        pixels = NEW(uint32_t, (size_t)*width * *height);
    if (pixels &&
        !TIFFReadRGBAImageOriented(tiff, *width, *height, pixels, ORIENTATION_TOPLEFT, 1)) {
        error_set(error, STATUS_INPUT, "%s is damaged, or of a kind of TIFF that cannot be read",
                  path);
        free(pixels);
        pixels = NULL;
    }
    TIFFClose(tiff);
    return pixels;
}

static uint32_t *read_png_pixels(const char *path, size_t most_pixels, uint32_t *width,
                                 uint32_t *height, struct error *error)
{
    png_image image = {.version = PNG_IMAGE_VERSION};
    uint32_t *pixels = NULL;
    if (png_image_begin_read_from_file(&image, path) &&
        check_size(path, image.width, image.height, most_pixels, error)) {
        image.format = PNG_FORMAT_RGBA;
        image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
        pixels = NEW(uint32_t, (size_t)image.width * image.height);
        png_image_finish_read(&image, NULL, pixels, 0, NULL);
    }
    *width = image.width;
    *height = image.height;
    if (PNG_IMAGE_FAILED(image)) {
        error_set(error, STATUS_INPUT, "%s cannot be read as a PNG: %s", path, image.message);
        free(pixels);
        pixels = NULL;
    }
    png_image_free(&image);
    return pixels;
}

bool picture_read_gray(const char *path, size_t most_pixels, double **levels, uint32_t *width,
                       uint32_t *height, struct error *error)
{
    const bool tiff = is_tiff_path(path);
    uint32_t *pixels =
        (tiff ? read_tiff_pixels : read_png_pixels)(path, most_pixels, width, height, error);
    if (!pixels)
        return false;
    *levels = NEW(double, (size_t)*width **height);
    for (size_t i = 0; i < (size_t)*width * *height; i++)
        (*levels)[i] = (TIFFGetR(pixels[i]) + TIFFGetG(pixels[i]) + TIFFGetB(pixels[i])) / 3.0 *
                       (tiff ? 1 : TIFFGetA(pixels[i]) / 255.0);
    free(pixels);
    return true;
}
