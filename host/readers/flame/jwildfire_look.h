/* JWildfire's grid of cells, its tone curve and its filters, as keys of a scene. */
#pragma once

#include "readers/flame/reader.h"

/* The cells that it draws on: those of the pixels, and a border for the filter. */
struct jwildfire_grid {
    double supersample, border;
    const char *filter;  /* as a scene names it */
    double filter_width; /* in pixels; 0 if there is no filter */
    bool sharpens;       /* then the amount of light goes through a Gaussian instead */
};

struct jwildfire_grid jwildfire_read_grid(struct flame_reader *reader);

/* The cells along a side of so many pixels, and the pixels' worth of the plane that they cover. */
static inline double jwildfire_cells(const struct jwildfire_grid *grid, double pixels)
{
    return grid->supersample * pixels + 2 * grid->border;
}

static inline double jwildfire_covered(const struct jwildfire_grid *grid, double pixels)
{
    return pixels + 2 * grid->border;
}

/* How far its picture lies right of and below ours, in cells, for it rounds points to cells. */
double jwildfire_shift(const struct jwildfire_grid *grid);

/* `copies` is how many points its post symmetry plots for each step. */
void jwildfire_write_tone(struct flame_reader *reader, const double size[2], double copies,
                          struct node *image);
void jwildfire_write_filter(struct flame_reader *reader, struct node *image);

/* JWildfire's name of a filter of ours, or NULL. */
const char *jwildfire_filter_name(const char *filter);

/* At a white_level of w, colours are multiplied by this over w. */
#define JWILDFIRE_WHITE (200 * 255.0 / 256)
