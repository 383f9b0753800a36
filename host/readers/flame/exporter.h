/* What the parts of flame_export share. */
#pragma once

#include "readers/flame/export.h"
#include "readers/flame/reader.h"

struct exporter {
    const struct document *document;
    const struct scene *scene;
    const struct flame_program *program;
    struct text *xml;
    struct text unfit;   /* what a flame cannot hold, without which the points would differ */
    struct text dropped; /* what it cannot hold of the look */
    struct text foreign; /* the variations that flam3 lacks */
};

/* The number that a node stands for. One that depends on the point is noted as unfit. */
double export_value(struct exporter *exporter, const struct node *node, double fallback);

/* These add an attribute to the open tag. */
void export_text(struct exporter *exporter, const char *name, const char *value);
void export_numbers(struct exporter *exporter, const char *name, const double *numbers,
                    size_t count);
void export_number(struct exporter *exporter, const char *name, double number);

static inline bool exports_for(const struct exporter *exporter, enum dialect dialect)
{
    return exporter->program->dialect == dialect;
}

/* export_maps.c. `last`, which may be NULL, is to follow the final maps. */
void export_maps(struct exporter *exporter);
void export_finals(struct exporter *exporter, const struct affine *last);

/* export_look.c. Returns the knee that the attributes stand for. */
double export_look(struct exporter *exporter, struct flame_framing framing);
void export_palette(struct exporter *exporter);
