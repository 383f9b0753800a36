#include "work/command/products.h"

#include <stdlib.h>

enum { PREVIEW_SIDE = 1024, NPY_HEADER_ROOM = 4096 };

void products_init(struct products *products, unsigned wanted)
{
    *products = (struct products){.wanted = wanted,
                                  .files = {[PRODUCT_HISTOGRAM] = {"<histogram>.cwh"},
                                            [PRODUCT_COUNTS] = {"<counts>.npy"},
                                            [PRODUCT_PICTURE] = {"<picture>"},
                                            [PRODUCT_PREVIEW] = {"<preview>.png"},
                                            [PRODUCT_SCENE] = {"<recipe>"},
                                            [PRODUCT_PIXELS] = {"<pixels>"}},
                                  .picture = {&products->files[PRODUCT_PICTURE], .least_depth = 16},
                                  .pixels = {&products->files[PRODUCT_PIXELS], .least_depth = 8}};
}

void products_free(struct products *products)
{
    for (size_t k = 0; k < PRODUCTS; k++)
        free(products->files[k].bytes);
    products_init(products, 0);
}

static bool is_wanted(const struct products *products, enum product product)
{
    return products->wanted >> product & 1;
}

static uint32_t rows_of(const struct scene *scene)
{
    return scene->shown == 1 ? 1 : scene->look.height;
}

/*
 * Checks that the products fit in memory. The compressed size of a histogram is not known yet, so
 * it is estimated at 8 bytes a pixel.
 */
static bool make_room(struct products *products, const struct scene *scene, struct error *error)
{
    const struct look *look = &scene->look;
    const uint32_t rows = rows_of(scene);
    const struct rectangle part = look_part_of_rows(look, rows);
    uint64_t counts = 0, others = 0;
    products->count_columns = part.width;
    products->count_rows = part.height;
    if (is_wanted(products, PRODUCT_COUNTS))
        counts = NPY_HEADER_ROOM + sizeof(uint64_t) * part.width * part.height;
    if (is_wanted(products, PRODUCT_HISTOGRAM))
        others += sizeof(uint64_t) * look->width * rows;
    if (is_wanted(products, PRODUCT_PICTURE))
        others += pixels_bytes(&products->picture, look);
    if (is_wanted(products, PRODUCT_PIXELS))
        others += pixels_bytes(&products->pixels, look);
    if (!memory_check_room(counts + others, error))
        return false;
    return memory_file_reserve(&products->files[PRODUCT_COUNTS], counts, error);
}

static void add_pixels(struct targets *targets, struct pixels *pixels)
{
    pixels->next = targets->pixels;
    targets->pixels = pixels;
}

bool products_add_targets(struct products *products, const struct recipe *recipe,
                          struct targets *targets, struct arena *arena, struct error *error)
{
    targets->count_rows = look_part_of_rows(&recipe->scene.look, rows_of(&recipe->scene)).height;
    if (!products)
        return true;
    if (!make_room(products, &recipe->scene, error))
        return false;
    const char **paths = ARENA_NEW(arena, const char *, targets->count + PRODUCTS);
    for (size_t k = 0; k < targets->count; k++)
        paths[k] = targets->paths[k];
    targets->paths = paths;
    if (is_wanted(products, PRODUCT_HISTOGRAM))
        paths[targets->count++] = products->files[PRODUCT_HISTOGRAM].name;
    if (is_wanted(products, PRODUCT_COUNTS))
        paths[targets->count++] = products->files[PRODUCT_COUNTS].name;
    if (is_wanted(products, PRODUCT_PICTURE))
        add_pixels(targets, &products->picture);
    if (is_wanted(products, PRODUCT_PIXELS))
        add_pixels(targets, &products->pixels);
    if (is_wanted(products, PRODUCT_PREVIEW)) {
        targets->thumbnail = products->files[PRODUCT_PREVIEW].name;
        targets->thumbnail_side = PREVIEW_SIDE;
    }
    if (!is_wanted(products, PRODUCT_SCENE))
        return true;
    return memory_file_append(&products->files[PRODUCT_SCENE], recipe->yaml.data,
                              recipe->yaml.length + 1, error);
}
