#include "work/command/products.h"

#include <stdlib.h>
#include <string.h>

#include "engine/store/cwh.h"
#include "picture/formats/npy.h"
#include "picture/formats/png_writer.h"

static const struct target TARGETS[PRODUCTS] = {
    [PRODUCT_HISTOGRAM] = {&CWH_FORMAT, "<histogram>.cwh"},
    [PRODUCT_COUNTS] = {&NPY_FORMAT},
    [PRODUCT_PICTURE] = {&DEEP_PIXELS_FORMAT},
    [PRODUCT_PREVIEW] = {&PNG_FORMAT, "<preview>.png", .longest_side = 1024},
    [PRODUCT_PIXELS] = {&PIXELS_FORMAT},
};

void products_free(struct products *products)
{
    for (size_t k = 0; k < PRODUCTS; k++)
        free(products->arrays[k].bytes);
    *products = (struct products){0};
}

bool products_are_wanted(const struct products *products)
{
    return products && (products->wanted || products->rows.receive);
}

static bool is_wanted(const struct products *products, enum product product)
{
    return products->wanted >> product & 1;
}

/* A preview is small. A histogram's compressed size is not known yet, and is put at 8 a pixel. */
static uint64_t bytes_of(enum product product, const struct scene *scene)
{
    const struct extent extent = extent_of_scene(scene, false);
    if (product == PRODUCT_HISTOGRAM)
        return sizeof(uint64_t) * scene->look.width * extent.rows;
    return product == PRODUCT_PREVIEW ? 0 : target_needs(TARGETS[product], &extent).bytes;
}

bool products_keep_scene(struct products *products, const char *recipe, struct error *error)
{
    if (!products || !is_wanted(products, PRODUCT_SCENE))
        return true;
    struct array *array = &products->arrays[PRODUCT_SCENE];
    array->length = 0;
    if (!array_append(array, recipe, strlen(recipe) + 1, error))
        return false;
    array->length--; /* the NUL is no part of it */
    return true;
}

bool products_add_targets(struct products *products, const struct recipe *recipe,
                          struct targets *targets, struct error *error)
{
    uint64_t bytes = 0;
    if (!products)
        return true;
    for (enum product product = 0; product < PRODUCTS; product++) {
        struct target target = TARGETS[product];
        if (!is_wanted(products, product) || !target.format)
            continue;
        target.array = &products->arrays[product];
        targets_add(targets, target);
        bytes += bytes_of(product, &recipe->scene);
    }
    if (products->rows.receive)
        targets_add(targets, (struct target){&PIXEL_ROWS_FORMAT, .context = &products->rows});
    if (!memory_check_room(bytes, error))
        return false;
    return products_keep_scene(products, recipe->yaml.data, error);
}
