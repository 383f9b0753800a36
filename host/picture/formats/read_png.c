#include <errno.h>
#include <png.h>
#include <string.h>

#include "base/memory.h"
#include "base/quantity.h"
#include "picture/formats/png_writer.h"
#include "picture/formats/reading.h"
#include "system/file.h"

enum { LARGEST_CHUNK = 256 << 20, RGBA_BYTES = 8 };

struct png_reader {
    struct reading *reading;
    struct error *error;
    struct arena arena;
    png_structp png;
    png_infop info;
};

static void on_error(png_structp png, const char *message)
{
    const struct png_reader *reader = png_get_error_ptr(png);
    error_set(reader->error, STATUS_INPUT, "%s cannot be read as a PNG: %s", reader->reading->path,
              message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, const char *message)
{
    (void)png;
    (void)message;
}

static void on_read(png_structp png, uint8_t *bytes, size_t length)
{
    struct reading *reading = png_get_io_ptr(png);
    for (size_t done = 0; done < length;) {
        const int64_t got = system_read(reading->descriptor, bytes + done, length - done);
        if (got < 0)
            reading->failure = errno;
        if (got <= 0)
            png_error(png, "it is cut short");
        done += (size_t)got;
    }
}

static void read_description(const struct png_reader *reader)
{
    png_textp texts = NULL;
    const int count = png_get_text(reader->png, reader->info, &texts, NULL);
    for (int k = 0; k < count; k++)
        if (strcmp(texts[k].key, PNG_RECIPE_KEYWORD) == 0)
            text_add(reader->reading->description, texts[k].text);
}

static void read_profile(const struct png_reader *reader)
{
    png_charp name = NULL;
    png_bytep bytes = NULL;
    png_uint_32 length = 0;
    int compression = 0;
    if (png_get_iCCP(reader->png, reader->info, &name, &compression, &bytes, &length))
        text_append(reader->reading->profile, bytes, length);
}

/* From four big-endian samples of 16 bits. */
static struct gray_pixel gray_of(const uint8_t *rgba)
{
    const int sum = ((rgba[0] + rgba[2] + rgba[4]) << 8) + rgba[1] + rgba[3] + rgba[5];
    return (struct gray_pixel){(float)sum / (3 * 65535), (float)(rgba[6] << 8 | rgba[7]) / 65535};
}

/* libpng expands every kind of PNG to RGBA, which is then reduced to gray in the same buffer. */
static bool read_pixels(struct png_reader *reader)
{
    _Static_assert(sizeof(struct gray_pixel) == RGBA_BYTES, "a pixel is converted in place");
    const uint32_t width = png_get_image_width(reader->png, reader->info),
                   height = png_get_image_height(reader->png, reader->info);
    if (!reading_make_pixels(reader->reading, width, height, reader->error))
        return false;
    struct gray_pixel *pixels = reader->reading->picture->pixels;
    png_bytep *rows = ARENA_NEW(&reader->arena, png_bytep, height);
    for (size_t y = 0; y < height; y++)
        rows[y] = (png_bytep)(pixels + y * width);
    png_set_expand_16(reader->png);
    png_set_gray_to_rgb(reader->png);
    png_set_add_alpha(reader->png, UINT16_MAX, PNG_FILLER_AFTER);
    png_read_image(reader->png, rows);
    for (size_t i = 0; i < (size_t)width * height; i++)
        pixels[i] = gray_of((const uint8_t *)&pixels[i]);
    return true;
}

static bool read_parts(struct png_reader *reader)
{
    if (setjmp(png_jmpbuf(reader->png)))
        return false;
    png_set_read_fn(reader->png, reader->reading, on_read);
    png_set_user_limits(reader->png, LONGEST_SIDE, LONGEST_SIDE);
    png_set_chunk_malloc_max(reader->png, LARGEST_CHUNK);
    png_read_info(reader->png, reader->info);
    if (reader->reading->description)
        read_description(reader);
    if (reader->reading->profile)
        read_profile(reader);
    return !reader->reading->picture || read_pixels(reader);
}

bool read_png(struct reading *reading, struct error *error)
{
    struct png_reader reader = {reading, error};
    reader.png =
        allocated(png_create_read_struct(PNG_LIBPNG_VER_STRING, &reader, on_error, on_warning));
    reader.info = allocated(png_create_info_struct(reader.png));
    const bool ok = read_parts(&reader);
    png_destroy_read_struct(&reader.png, &reader.info, NULL);
    arena_free(&reader.arena);
    return ok;
}
