/* The variations of an xform, among its attributes. */
#pragma once

#include "readers/flame/reader.h"

struct flame_variation {
    struct variation_use use;
    const char *copy; /* JWildfire's mark on a second use, like "#1#"; or "" */
    double weight, values[MOST_VARIATION_PARAMETERS];
    bool given[MOST_VARIATION_PARAMETERS];
    const char *texts[MOST_VARIATION_TEXTS]; /* the parameters that are formulas */
};

/* In the order of the file. The owner frees `items`. */
typedef LIST(struct flame_variation) flame_variations;

/* Call it once the xform's other attributes are read: those that are left count as variations. */
flame_variations flame_read_variations(struct flame_reader *reader, const struct element *xform);

/* Adds the map's `variations`. A flat map does without those that only touch depth. */
void flame_write_variations(struct flame_reader *reader, const flame_variations *list,
                            bool in_space, struct node *map);

/* How flames spell a variation or a parameter of ours. */
const char *flame_variation_spelling(const struct flame_program *program, const char *name);
const char *flame_parameter_spelling(const char *name);
