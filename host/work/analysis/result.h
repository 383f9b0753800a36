/*
 * Converts between files and fields: the inputs of `distance` and `collage`, and the outputs of the
 * operators.
 */
#pragma once

#include "model/theory/field.h"
#include "work/render/outputs.h"

enum { MOST_FIELD_CELLS = 1 << 25 };

struct result {
    struct field field; /* of mass 1 */
    bool has_view;      /* only a .cwh stores its view */
    struct canvas canvas;
    bool is_toned; /* a picture of our own, whose levels have been through the tone curve */
};

/* From a .cwh, an .npy, or a gray picture. The caller frees the field's mass in any case. */
bool result_load(struct result *result, struct input input, struct error *error);

/*
 * Checks that the results have one size and one view. A result that has no view takes that of the
 * others. If none has one, they take `view`, which may be NULL.
 */
bool results_align(struct result *results, const char *const *paths, size_t count,
                   const struct view *view, struct error *error);

/* An .npy gets the field as it is, and pictures are developed from it without colour by map. */
bool result_write(const struct field *field, const struct canvas *canvas, const struct look *look,
                  struct exposure exposure, const char *recipe, const struct targets *targets,
                  struct error *error);
