/*
 * Products are the results that a job of the library keeps in memory. Each is a memory file
 * (base/memory_file.h) that is added to the outputs of the command.
 */
#pragma once

#include "work/render/recipe.h"
#include "work/render/targets.h"

enum product {
    PRODUCT_HISTOGRAM, /* a .cwh */
    PRODUCT_COUNTS,    /* an .npy */
    PRODUCT_PICTURE,   /* the samples of `picture`, which have 16 bits or more */
    PRODUCT_PREVIEW,   /* a small PNG */
    PRODUCT_SCENE,     /* the recipe, and a NUL */
    PRODUCT_PIXELS,    /* the samples of `pixels`, at the look's depth */
    PRODUCTS
};

/* It may not be moved or copied, and `files` must be the `outputs` of the caller's memory files. */
struct products {
    unsigned wanted; /* a bit for each product */
    struct memory_file files[PRODUCTS];
    struct pixels picture, pixels;
    uint32_t count_columns, count_rows;
};

void products_init(struct products *products, unsigned wanted);
void products_free(struct products *products);

/*
 * Completes the targets for this recipe: gives them its number of rows, and adds the products
 * unless memory has no room for them. `products` may be NULL.
 */
bool products_add_targets(struct products *products, const struct recipe *recipe,
                          struct targets *targets, struct arena *arena, struct error *error);
