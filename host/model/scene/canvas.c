#include "model/scene/canvas.h"

#include <math.h>

static void widen(double range[2], double span)
{
    /* A side that already fits keeps its ends to the last bit. */
    const double extra = (span - (range[1] - range[0])) / 2;
    if (extra > 1e-12 * span) {
        range[0] -= extra;
        range[1] += extra;
    }
}

struct canvas canvas_fit(const struct view *view, unsigned shown, uint32_t width, uint32_t height)
{
    struct canvas canvas = {width, shown == 2 ? height : 1, shown, *view};
    if (shown == 2) {
        const double side =
            fmax((view->x[1] - view->x[0]) / width, (view->y[1] - view->y[0]) / height);
        widen(canvas.view.x, side * width);
        widen(canvas.view.y, side * height);
    } else {
        canvas.view.y[0] = 0;
        canvas.view.y[1] = 1;
    }
    return canvas;
}

struct canvas canvas_of_look(const struct view *view, unsigned shown, const struct look *look,
                             uint32_t supersample)
{
    const uint32_t bleed = 2 * look->bleed * supersample;
    struct canvas canvas = canvas_fit(view, shown, look->width * supersample - bleed,
                                      look->height * supersample - bleed);
    if (!bleed)
        return canvas;
    const double side = canvas_cell_side(&canvas);
    canvas.width += bleed;
    widen(canvas.view.x, side * canvas.width);
    if (shown == 2) {
        canvas.height += bleed;
        widen(canvas.view.y, side * canvas.height);
    }
    return canvas;
}

struct affine canvas_map(const struct canvas *canvas)
{
    const struct view *view = &canvas->view;
    const double across = canvas->width / (view->x[1] - view->x[0]),
                 down = canvas->height / (view->y[1] - view->y[0]);
    if (canvas->shown == 1)
        return (struct affine){{{across, 0, 0, -across * view->x[0]}, {0, 0, 0, 0.5}}};
    return (struct affine){
        {{across, 0, 0, -across * view->x[0]}, {0, -down, 0, down * view->y[1]}}};
}
