#include "readers/files/png_flame.h"

#include <png.h>
#include <string.h>

#include "base/memory.h"

enum { SIGNATURE_BYTES = 8, MOST_CHUNKS = 64, LARGEST_CHUNK = 4 << 20 };

bool is_png(const struct text *bytes)
{
    return bytes->length >= SIGNATURE_BYTES &&
           png_sig_cmp((png_const_bytep)bytes->data, 0, SIGNATURE_BYTES) == 0;
}

struct unread {
    const char *at;
    size_t length;
};

static void give_bytes(png_structp png, png_bytep into, size_t length)
{
    struct unread *unread = png_get_io_ptr(png);
    if (length > unread->length)
        png_error(png, "cut short");
    memcpy(into, unread->at, length);
    *unread = (struct unread){unread->at + length, unread->length - length};
}

static void stop_quietly(png_structp png, png_const_charp message)
{
    (void)message;
    png_longjmp(png, 1);
}

static void go_on_quietly(png_structp png, png_const_charp message)
{
    (void)png, (void)message;
}

/* Text may follow the pixels, which are passed over. What was read before an error is kept. */
static void read_chunks(png_structp png, png_infop info)
{
    if (setjmp(png_jmpbuf(png)))
        return;
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, (png_const_bytep) "IDAT", 1);
    png_read_info(png, info);
    png_read_end(png, info);
}

bool png_find_flame(const struct text *bytes, struct text *flame)
{
    struct unread unread = {bytes->data, bytes->length};
    png_structp png =
        allocated(png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, stop_quietly, go_on_quietly));
    png_infop info = allocated(png_create_info_struct(png));
    png_textp chunks = NULL;
    png_set_read_fn(png, &unread, give_bytes);
    png_set_chunk_cache_max(png, MOST_CHUNKS);
    png_set_chunk_malloc_max(png, LARGEST_CHUNK);
    read_chunks(png, info);
    for (int k = png_get_text(png, info, &chunks, NULL); k-- && !flame->length;)
        if (chunks[k].text && strstr(chunks[k].text, "<xform"))
            text_add(flame, chunks[k].text);
    png_destroy_read_struct(&png, &info, NULL);
    return flame->length > 0;
}
