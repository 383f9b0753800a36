#include "picture/formats/npy.h"

#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"

#define NPY_MAGIC "\223NUMPY"
enum { MAGIC_BYTES = 6, HEADER_BYTES = 128 };

struct npy_sink {
    struct strip_sink sink;
    struct stream stream;
    struct histogram histogram;
    struct rectangle part; /* of the pixels */
    uint64_t *counts;      /* the row of pixels that is being summed */
    double *hits;          /* used instead if it is weighted, as sums of weights could overflow */
};

static bool begin(struct stream *stream, const struct target *target, enum element element,
                  struct rectangle part, struct error *error)
{
    if (!stream_open(stream, target, error))
        return false;
    if (target->array)
        return array_begin(target->array, (struct array_shape){element, part.height, part.width, 1},
                           error);
    struct text header = {0};
    text_append(&header, NPY_MAGIC "\1\0", 8);
    text_append(&header, (uint8_t[]){HEADER_BYTES - 10, 0}, 2);
    text_printf(&header, "{'descr': '%c%s', 'fortran_order': False, 'shape': (%u, %u), }",
                __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '<' : '>',
                element == ELEMENT_F64 ? "f8" : "u8", part.height, part.width);
    text_printf(&header, "%*s\n", (int)(HEADER_BYTES - 1 - header.length), "");
    const bool ok = stream_write(stream, header.data, header.length, error);
    text_free(&header);
    return ok;
}

static void add_cells(struct npy_sink *npy, const struct strip *strip, uint32_t row)
{
    const uint32_t factor = npy->histogram.look->supersample;
    const bool weighted = npy->histogram.weighted;
    const double hit_scale = npy->histogram.hit_scale;
    uint32_t x = npy->part.left * factor;
    for (uint32_t pixel = 0; pixel < npy->part.width; pixel++) {
        for (uint32_t k = 0; k < factor; k++) {
            const uint64_t *cell = strip_cell(strip, x++, row);
            if (cell && weighted)
                npy->hits[pixel] += (double)*cell * hit_scale;
            else if (cell)
                npy->counts[pixel] += *cell;
        }
    }
}

static bool write_strip(struct strip_sink *sink, struct strip *strip, struct error *error)
{
    struct npy_sink *npy = (struct npy_sink *)sink;
    const struct rectangle *part = &npy->part;
    const uint32_t factor = npy->histogram.look->supersample, top = strip->index * TILE;
    const uint32_t end = MIN(top + TILE, (part->top + part->height) * factor);
    void *row = npy->histogram.weighted ? (void *)npy->hits : (void *)npy->counts;
    const size_t bytes = part->width * sizeof(uint64_t);
    for (uint32_t y = MAX(top, part->top * factor); y < end; y++) {
        add_cells(npy, strip, y - top);
        if ((y + 1) % factor)
            continue;
        if (!stream_write(&npy->stream, row, bytes, error))
            return false;
        memset(row, 0, bytes);
    }
    return true;
}

static bool commit(struct strip_sink *sink, struct error *error)
{
    return stream_commit(&((struct npy_sink *)sink)->stream, error);
}

static void close_sink(struct strip_sink *sink)
{
    struct npy_sink *npy = (struct npy_sink *)sink;
    stream_discard(&npy->stream);
    free(npy->counts);
    free(npy->hits);
    free(npy);
}

static struct strip_sink *open_sink(const struct target *target, const struct histogram *histogram,
                                    struct error *error)
{
    const struct rectangle part = look_part_of_rows(histogram->look, histogram->canvas.height);
    struct npy_sink *npy = NEW(struct npy_sink, 1);
    *npy = (struct npy_sink){.sink = {write_strip, commit, close_sink},
                             .histogram = *histogram,
                             .part = part,
                             .counts = NEW(uint64_t, part.width),
                             .hits = NEW(double, part.width)};
    if (begin(&npy->stream, target, histogram->weighted ? ELEMENT_F64 : ELEMENT_U64, part, error))
        return &npy->sink;
    close_sink(&npy->sink);
    return NULL;
}

static struct needs needs_of(const struct extent *extent)
{
    const struct rectangle part = look_part_of_rows(extent->look, extent->rows);
    return (struct needs){.memory = 2 * sizeof(uint64_t) * extent->look->width,
                          .bytes = sizeof(uint64_t) * part.width * part.height};
}

const struct format NPY_FORMAT = {{".npy"}, .open_strips = open_sink, .needs = needs_of};

bool npy_save(const struct target *target, const double *values, size_t stride,
              struct rectangle part, struct error *error)
{
    struct stream stream;
    bool ok = begin(&stream, target, ELEMENT_F64, part, error);
    for (size_t y = part.top; ok && y < part.top + part.height; y++)
        ok = stream_write(&stream, values + y * stride + part.left, part.width * sizeof *values,
                          error);
    if (ok)
        ok = stream_commit(&stream, error);
    stream_discard(&stream);
    return ok;
}

struct layout {
    char kind;
    unsigned size;
    bool big_endian, by_columns;
    uint64_t height, width;
};

/* What follows `'key':` in the header, or "". */
static const char *value_of(const char *header, const char *key)
{
    const char *found = strstr(header, key), *colon = found ? strchr(found, ':') : NULL;
    return colon ? colon + 1 + strspn(colon + 1, " '\"(") : "";
}

static bool read_layout(const char *header, struct layout *layout, struct error *error)
{
    const char *type = value_of(header, "descr");
    char *rest = NULL;
    if (strlen(type) < 4 || !strchr("biuf", type[1]) ||
        !strchr(type[1] == 'f' ? "48" : "1248", type[2]) || !strchr("'\"", type[3]))
        return fail(error, STATUS_INPUT, "its type is not boolean, integer, float32 or float64");
    *layout = (struct layout){type[1], (unsigned)(type[2] - '0'), type[0] == '>',
                              *value_of(header, "fortran_order") == 'T', 1};
    layout->width = strtoull(value_of(header, "shape"), &rest, 10);
    rest += strspn(rest, ", L");
    if (*rest != ')') {
        layout->height = layout->width;
        layout->width = strtoull(rest, &rest, 10);
        rest += strspn(rest, ", L");
    }
    if (*rest != ')' || !layout->width || !layout->height ||
        MAX(layout->width, layout->height) > LONGEST_SIDE)
        return fail(error, STATUS_INPUT, "its shape must have one or two sides, each from 1 to %d",
                    LONGEST_SIDE);
    return true;
}

static double element_at(const uint8_t *bytes, const struct layout *layout)
{
    union {
        uint64_t bits;
        double number;
    } wide = {0};
    for (unsigned k = 0; k < layout->size; k++)
        wide.bits = wide.bits << 8 | bytes[layout->big_endian ? k : layout->size - 1 - k];
    const union {
        uint32_t bits;
        float number;
    } narrow = {(uint32_t)wide.bits};
    const uint64_t sign = UINT64_C(1) << (8 * layout->size - 1) % 64;
    if (layout->kind == 'f')
        return layout->size == 8 ? wide.number : narrow.number;
    return layout->kind == 'i' ? (double)(int64_t)((wide.bits ^ sign) - sign) : (double)wide.bits;
}

bool npy_parse(const struct text *file, double **values, uint32_t *width, uint32_t *height,
               struct error *error)
{
    const uint8_t *bytes = (const uint8_t *)file->data;
    if (file->length < 12 || memcmp(bytes, NPY_MAGIC, MAGIC_BYTES) != 0)
        return fail(error, STATUS_INPUT, "it is no .npy file");
    const struct layout length_field = {'u', bytes[MAGIC_BYTES] == 1 ? 2 : 4};
    const size_t start = 8 + length_field.size,
                 length = (size_t)element_at(bytes + 8, &length_field);
    if (length > file->length - start)
        return fail(error, STATUS_INPUT, "it is cut short");
    char *header = allocated(strndup(file->data + start, length));
    struct layout layout = {0};
    const bool ok = read_layout(header, &layout, error);
    free(header);
    if (!ok)
        return false;
    if (layout.width * layout.height * layout.size > file->length - start - length)
        return fail(error, STATUS_INPUT, "it is cut short");
    *width = (uint32_t)layout.width;
    *height = (uint32_t)layout.height;
    *values = NEW(double, (layout.width * layout.height));
    for (size_t i = 0; i < layout.width * layout.height; i++) {
        const size_t stored =
            layout.by_columns ? i % layout.width * layout.height + i / layout.width : i;
        (*values)[i] = element_at(bytes + start + length + stored * layout.size, &layout);
    }
    return true;
}
