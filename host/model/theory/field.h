/* A measure on a grid of square cells: the mass in each, by rows from the top. */
#pragma once

#include <stdint.h>

#include "base/memory.h"

struct field {
    double *mass; /* its owner frees it */
    uint32_t width, height;
    double cell; /* the side of a cell, in the scene's units */
};

static inline size_t field_cells(const struct field *field)
{
    return (size_t)field->width * field->height;
}

static inline struct field field_like(const struct field *model)
{
    return (struct field){NEW(double, field_cells(model)), model->width, model->height,
                          model->cell};
}

/* Scales the mass to 1 if there is any, and returns what there was. */
static inline double field_normalise(struct field *field)
{
    double total = 0;
    for (size_t i = 0; i < field_cells(field); i++)
        total += field->mass[i];
    for (size_t i = 0; total > 0 && i < field_cells(field); i++)
        field->mass[i] /= total;
    return total;
}
