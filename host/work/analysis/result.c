#include "work/analysis/result.h"

#include <math.h>
#include <stdlib.h>

#include "picture/formats/npy.h"
#include "picture/formats/read.h"

/* To be developed, a field is turned into a histogram with this many samples. */
#define SAMPLES_OF_A_FIELD 1e14

static bool load_histogram(struct result *result, struct input input, struct error *error)
{
    const char *path = input.path;
    struct cwh_reader reader;
    const struct canvas *canvas = &reader.record.canvas;
    bool ok = cwh_open_input(&reader, input, error);
    if (ok && (uint64_t)canvas->width * canvas->height > MOST_FIELD_CELLS)
        ok = fail(error, STATUS_INPUT, "%s has more than %d cells; render it smaller", path,
                  MOST_FIELD_CELLS);
    if (ok && !cwh_is_even(&reader))
        ok = fail(error, STATUS_INPUT,
                  "%s is a checkpoint in which some bands are further on than others", path);
    if (ok)
        *result = (struct result){field_like(&(struct field){NULL, canvas->width, canvas->height}),
                                  true, *canvas};
    for (uint32_t index = 0; ok && index < canvas_strips(canvas); index++) {
        struct strip strip = strip_make(index, canvas_columns(canvas), reader.record.channels);
        ok = cwh_add_to(&reader, &strip, error);
        for (uint32_t y = index * TILE; y < MIN((index + 1) * TILE, canvas->height); y++)
            for (uint32_t x = 0; x < canvas->width; x++)
                if (strip_cell(&strip, x, y % TILE))
                    result->field.mass[(size_t)y * canvas->width + x] =
                        (double)*strip_cell(&strip, x, y % TILE);
        strip_free(&strip);
    }
    cwh_close(&reader);
    return ok;
}

static bool load_array(struct field *field, struct input input, struct error *error)
{
    struct text file = {0};
    bool ok =
        input_read(input, (size_t)MOST_FIELD_CELLS * sizeof(double) + (1 << 20), &file, error);
    if (ok) {
        ok = npy_parse(&file, &field->mass, &field->width, &field->height, error);
        if (!ok)
            error_prefix(error, "%s", input.path);
    }
    text_free(&file);
    return ok;
}

/* The means of a picture's top and bottom rows: its alpha, and its level over black. */
static struct gray_pixel rim_of(const struct gray_picture *picture)
{
    const struct gray_pixel *top = picture->pixels,
                            *bottom = top + (size_t)(picture->height - 1) * picture->width;
    double level = 0, alpha = 0;
    for (size_t x = 0; x < picture->width; x++) {
        level += top[x].level * top[x].alpha + bottom[x].level * bottom[x].alpha;
        alpha += top[x].alpha + bottom[x].alpha;
    }
    return (struct gray_pixel){(float)(level / 2 / picture->width),
                               (float)(alpha / 2 / picture->width)};
}

enum ground { GROUND_BLACK, GROUND_WHITE, GROUND_CLEAR };

/*
 * The background is judged by the top and bottom rows. A picture with transparent pixels and only
 * one gray level is a cut-out shape, whatever those rows show.
 */
static enum ground ground_of(const struct gray_picture *picture)
{
    float darkest = 1, lightest = 0, clearest = 1;
    for (size_t i = 0; i < (size_t)picture->width * picture->height; i++) {
        const struct gray_pixel pixel = picture->pixels[i];
        darkest = pixel.alpha > 0 ? fminf(darkest, pixel.level) : darkest;
        lightest = pixel.alpha > 0 ? fmaxf(lightest, pixel.level) : lightest;
        clearest = fminf(clearest, pixel.alpha);
    }
    const struct gray_pixel rim = rim_of(picture);
    if (rim.alpha < 0.75F || (clearest < 1 && lightest - darkest < 0.01F))
        return GROUND_CLEAR;
    const bool white = picture->height > 1 && rim.level > 0.9F * rim.alpha && darkest < 1;
    return white ? GROUND_WHITE : GROUND_BLACK;
}

/* A pixel's mass is how far it is from the ground, times its alpha. */
static bool load_picture(struct field *field, const char *path, struct error *error)
{
    struct gray_picture picture;
    const bool ok = picture_read_gray(path, MOST_FIELD_CELLS, &picture, error);
    if (ok) {
        const enum ground ground = ground_of(&picture);
        *field = field_like(&(struct field){NULL, picture.width, picture.height});
        for (size_t i = 0; i < field_cells(field); i++) {
            const struct gray_pixel pixel = picture.pixels[i];
            const float contrast = ground == GROUND_CLEAR   ? 1
                                   : ground == GROUND_WHITE ? 1 - pixel.level
                                                            : pixel.level;
            field->mass[i] = contrast * pixel.alpha;
        }
    }
    free(picture.pixels);
    return ok;
}

static bool carries_recipe(const char *path)
{
    struct text recipe = {0};
    struct error ignored;
    const bool carries = picture_read_recipe(path, &recipe, &ignored);
    text_free(&recipe);
    return carries;
}

bool result_load(struct result *result, struct input input, struct error *error)
{
    const char *path = input.path;
    const struct format *format = format_of(path);
    struct field *field = &result->field;
    *result = (struct result){0};
    if (format != &CWH_FORMAT && format != &NPY_FORMAT && !is_picture_path(path))
        return fail(error, STATUS_INPUT, "%s must be a .cwh, an .npy, a .png or a .tif", path);
    if (!(format == &CWH_FORMAT   ? load_histogram(result, input, error)
          : format == &NPY_FORMAT ? load_array(field, input, error)
                                  : load_picture(field, path, error)))
        return false;
    for (size_t i = 0; i < field_cells(field); i++)
        if (!(field->mass[i] >= 0 && field->mass[i] < 1e290))
            return fail(error, STATUS_INPUT,
                        "%s: row %zu, column %zu holds %g; a mass is finite and not negative", path,
                        i / field->width, i % field->width, field->mass[i]);
    if (field_normalise(field) == 0)
        return fail(error, STATUS_INPUT, "%s is empty: it has no mass at all", path);
    result->is_toned = is_picture_path(path) && carries_recipe(path);
    return true;
}

static bool same_view(const struct canvas *a, const struct canvas *b)
{
    double apart = 0;
    for (int end = 0; end < 2; end++)
        apart = fmax(apart, fmax(fabs(a->view.x[end] - b->view.x[end]),
                                 fabs(a->view.y[end] - b->view.y[end])));
    return apart <= 1e-3 * canvas_cell_side(a);
}

bool results_align(struct result *results, const char *const *paths, size_t count,
                   const struct view *view, struct error *error)
{
    size_t model = 0;
    while (model + 1 < count && !results[model].has_view)
        model++;
    const struct field *first = &results[model].field;
    if (!results[model].has_view && (!view || (first->height > 1 && view->y[0] == view->y[1])))
        return fail(error, STATUS_INPUT, "%s does not say what it shows; add --view %s", paths[0],
                    first->height > 1 ? "X0:X1,Y0:Y1" : "X0:X1");
    const struct canvas canvas =
        results[model].has_view
            ? results[model].canvas
            : canvas_fit(view, first->height > 1 ? 2 : 1, first->width, first->height);
    for (size_t k = 0; k < count; k++) {
        struct result *result = &results[k];
        if (result->field.width != canvas.width || result->field.height != canvas.height)
            return fail(error, STATUS_INPUT,
                        "%s has %ux%u cells and %s has %ux%u; they must have the same size",
                        paths[k], result->field.width, result->field.height, paths[model],
                        canvas.width, canvas.height);
        if (result->has_view && !same_view(&canvas, &result->canvas))
            return fail(error, STATUS_INPUT,
                        "%s and %s show different views; render both with the same --view",
                        paths[model], paths[k]);
        result->canvas = canvas;
        result->field.cell = canvas_cell_side(&canvas);
    }
    return true;
}

static bool write_picture(const struct field *field, const struct record *record,
                          const struct look *look, struct exposure exposure,
                          const struct targets *targets, struct error *error)
{
    struct outputs outputs;
    double total = 0;
    for (size_t i = 0; i < field_cells(field); i++)
        total += field->mass[i];
    bool ok = outputs_open(&outputs, targets, record, look, exposure, error);
    for (uint32_t index = 0; ok && index < canvas_strips(&record->canvas); index++) {
        struct strip strip = strip_make(index, canvas_columns(&record->canvas), CHANNELS_COUNT);
        for (size_t y = (size_t)index * TILE; y < MIN((index + 1) * TILE, field->height); y++)
            for (uint32_t x = 0; total > 0 && x < field->width; x++)
                strip_tile(&strip, x / TILE)[y % TILE * TILE + x % TILE] =
                    (uint64_t)(field->mass[y * field->width + x] / total * SAMPLES_OF_A_FIELD);
        ok = outputs_take(&outputs, &strip, error);
    }
    if (ok)
        ok = outputs_commit(&outputs, error);
    outputs_discard(&outputs);
    return ok;
}

bool result_write(const struct field *field, const struct canvas *canvas, const struct look *look,
                  struct exposure exposure, const char *recipe, const struct targets *targets,
                  struct error *error)
{
    const struct record record = {.recipe = recipe,
                                  .canvas = *canvas,
                                  .channels = CHANNELS_COUNT,
                                  .mass = 1,
                                  .samples = (uint64_t)SAMPLES_OF_A_FIELD};
    struct look *plain = NEW(struct look, 1);
    *plain = *look;
    plain->coloring = look->coloring == COLOR_GRAY ? COLOR_GRAY : COLOR_BY_DENSITY;
    plain->supersample = 1;
    plain->filter_width = plain->smooth = plain->smooth_least = 0;
    bool ok = true;
    for (size_t k = 0; ok && k < targets_total(targets); k++) {
        const struct target target = targets_at(targets, k);
        if (target.format == &CWH_FORMAT)
            ok = fail(error, STATUS_INPUT,
                      "%s: a .cwh holds the counts of the chaos game; write an .npy or a picture",
                      target.path);
        else if (target.format == &NPY_FORMAT)
            ok = npy_save(&target, field->mass, field->width,
                          look_part_of_rows(look, field->height), error);
        else
            ok = write_picture(field, &record, plain, exposure,
                               &(struct targets){.others = {target}, .other_count = 1}, error);
    }
    free(plain);
    return ok;
}
