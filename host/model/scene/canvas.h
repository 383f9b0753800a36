/* The *canvas* is the grid of cells that a view is laid on. Row 0 is the top. */
#pragma once

#include "kernels/layout.h"
#include "model/scene/scene.h"

struct canvas {
    uint32_t width, height; /* a scene on the line has one row */
    unsigned shown;         /* the dimension of the picture: 1 or 2 */
    struct view view;       /* widened to the shape of the grid */
};

/* Shows the view whole, centred and undistorted. */
struct canvas canvas_fit(const struct view *view, unsigned shown, uint32_t width, uint32_t height);

/*
 * The canvas for a look, with `supersample` cells each way to a pixel. The view fits inside the
 * bleed, so that trimming the print cuts none of it off.
 */
struct canvas canvas_of_look(const struct view *view, unsigned shown, const struct look *look,
                             uint32_t supersample);

/* From the camera's plane to cells. */
struct affine canvas_map(const struct canvas *canvas);

static inline double canvas_cell_side(const struct canvas *canvas)
{
    return (canvas->view.x[1] - canvas->view.x[0]) / canvas->width;
}

/* A strip is one row of tiles. */
static inline uint32_t canvas_strips(const struct canvas *canvas)
{
    return DIVIDE_UP(canvas->height, TILE);
}

static inline uint32_t canvas_columns(const struct canvas *canvas)
{
    return DIVIDE_UP(canvas->width, TILE);
}
