/* Products are the results that a job of the library takes in memory. Each is one more target. */
#pragma once

#include "picture/formats/pixels.h"
#include "work/render/recipe.h"
#include "work/render/targets.h"

enum product {
    PRODUCT_HISTOGRAM, /* a .cwh */
    PRODUCT_COUNTS,    /* the values of an .npy */
    PRODUCT_PICTURE,   /* pixels of 16 bits or more */
    PRODUCT_PREVIEW,   /* a small PNG */
    PRODUCT_SCENE,     /* the recipe; a NUL follows it */
    PRODUCT_PIXELS,    /* pixels at the look's depth */
    PRODUCTS
};

/* Empty when zeroed. */
struct products {
    unsigned wanted; /* a bit for each product */
    struct array arrays[PRODUCTS];
    struct row_receiver rows; /* gets the picture as it is made, if it has a function */
};

void products_free(struct products *products);

/* Whether there is anything to keep or to hand on. `products` may be NULL. */
bool products_are_wanted(const struct products *products);

/* Adds the products to the targets, unless memory has no room for them. `products` may be NULL. */
bool products_add_targets(struct products *products, const struct recipe *recipe,
                          struct targets *targets, struct error *error);

/* Replaces the scene that is kept, if one is wanted. `products` may be NULL. */
bool products_keep_scene(struct products *products, const char *recipe, struct error *error);
