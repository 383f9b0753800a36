#include "picture/histogram/npy.h"

#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"

#define NPY_MAGIC "\223NUMPY"
enum { MAGIC_BYTES = 6, HEADER_BYTES = 128 };

static bool write_header(struct draft *draft, const char *type, uint32_t width, uint32_t height,
                         struct error *error)
{
    struct text header = {0};
    text_append(&header, NPY_MAGIC "\1\0", 8);
    text_append(&header, (uint8_t[]){HEADER_BYTES - 10, 0}, 2);
    text_printf(&header, "{'descr': '%c%s', 'fortran_order': False, 'shape': (%u, %u), }",
                __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '<' : '>', type, height, width);
    text_printf(&header, "%*s\n", (int)(HEADER_BYTES - 1 - header.length), "");
    const bool ok = draft_write(draft, header.data, header.length, error);
    text_free(&header);
    return ok;
}

bool npy_begin(struct npy_writer *writer, const char *path, const struct npy_plan *plan,
               struct error *error)
{
    const struct rectangle *part = &plan->part;
    *writer = (struct npy_writer){
        .plan = *plan, .counts = NEW(uint64_t, part->width), .hits = NEW(double, part->width)};
    if (!draft_open(&writer->draft, path, error))
        return false;
    return write_header(&writer->draft, plan->weighted ? "f8" : "u8", part->width, part->height,
                        error);
}

static void add_cells(struct npy_writer *writer, const struct strip *strip, uint32_t row)
{
    const struct npy_plan plan = writer->plan;
    uint32_t x = plan.part.left * plan.supersample;
    for (uint32_t pixel = 0; pixel < plan.part.width; pixel++) {
        for (uint32_t k = 0; k < plan.supersample; k++) {
            const uint64_t *cell = strip_cell(strip, x++, row);
            if (cell && plan.weighted)
                writer->hits[pixel] += (double)*cell * plan.hit_scale;
            else if (cell)
                writer->counts[pixel] += *cell;
        }
    }
}

bool npy_write(struct npy_writer *writer, const struct strip *strip, struct error *error)
{
    const struct rectangle *part = &writer->plan.part;
    const uint32_t factor = writer->plan.supersample, top = strip->index * TILE;
    const uint32_t end = MIN(top + TILE, (part->top + part->height) * factor);
    void *row = writer->plan.weighted ? (void *)writer->hits : (void *)writer->counts;
    const size_t bytes = part->width * sizeof(uint64_t);
    for (uint32_t y = MAX(top, part->top * factor); y < end; y++) {
        add_cells(writer, strip, y - top);
        if ((y + 1) % factor)
            continue;
        if (!draft_write(&writer->draft, row, bytes, error))
            return false;
        memset(row, 0, bytes);
    }
    return true;
}

void npy_discard(struct npy_writer *writer)
{
    draft_discard(&writer->draft);
    free(writer->counts);
    free(writer->hits);
    *writer = (struct npy_writer){0};
}

bool npy_save(const char *path, const double *values, size_t stride, uint32_t width,
              uint32_t height, struct error *error)
{
    struct draft draft = {0};
    bool ok = draft_open(&draft, path, error);
    if (ok)
        ok = write_header(&draft, "f8", width, height, error);
    for (size_t y = 0; ok && y < height; y++)
        ok = draft_write(&draft, values + y * stride, width * sizeof *values, error);
    if (ok)
        ok = draft_commit(&draft, error);
    draft_discard(&draft);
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
