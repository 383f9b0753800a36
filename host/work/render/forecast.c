#include "work/render/forecast.h"

#include <math.h>

#include "base/quantity.h"
#include "engine/samplers/guiding.h"
#include "engine/samplers/planning.h"
#include "picture/grain/grain.h"
#include "work/render/renderer.h"

enum {
    USUAL_REDUCTION = 4, /* of the copy's sides, which makes it cost a few percent of the render */
    FEWEST_PIXELS = 256 * 256,
    MOST_CELLS = 1 << 19,
    FIRST_SAMPLES = 1 << 17,
    MOST_DOUBLINGS = 13,
    EMPTY_DOUBLINGS = 6, /* after which a picture with no lit pixel is taken to be empty */
    FEWEST_SAMPLES = 100000
};

#define NEAR_ENOUGH 1.5 /* times the wanted grain, from where its fall can be extended */

/* The grain after FIRST_SAMPLES, after twice as many, and so on. */
struct curve {
    double grain[MOST_DOUBLINGS];
    int count;
};

/* A small copy of the picture, as it is rendered and judged. */
struct small_copy {
    struct scene scene; /* shares all but its look with the real one */
    struct plan plan;
    struct renderer renderer;
    struct curve fine, coarse; /* at the copy's size, and at half of that */
    double rate;
};

/* Its sides are even, so that it can be halved. */
static struct look reduced(struct look look)
{
    const double pixels = (double)look.width * look.height,
                 cells = pixels * look.supersample * look.supersample;
    const double by =
        fmax(CLAMP(sqrt(pixels / FEWEST_PIXELS), 1, USUAL_REDUCTION), sqrt(cells / MOST_CELLS));
    if (by == 1)
        return look;
    look.width = 2 * (uint32_t)ceil(look.width / by / 2);
    look.height = 2 * (uint32_t)ceil(look.height / by / 2);
    look.bleed = (uint32_t)fmin(look.bleed / by, (MIN(look.width, look.height) - 1) / 2.0);
    return look;
}

struct histogram_sink {
    struct strip_sink sink;
    struct small_histogram *histogram;
};

static bool put_strip(struct strip_sink *sink, struct strip *strip, struct error *error)
{
    (void)error;
    for (uint32_t column = 0; column < strip->columns; column++)
        small_histogram_add_tile(((struct histogram_sink *)sink)->histogram, column, strip->index,
                                 strip->tiles[column], false);
    return true;
}

/* Walks on to so many samples, and reads all of them into a new small histogram. */
static bool walk_on(struct small_copy *copy, uint64_t samples, struct small_histogram *histogram,
                    struct error *error)
{
    struct renderer *renderer = &copy->renderer;
    struct histogram_sink whole = {{put_strip}, histogram};
    const double added = (double)(samples - renderer->samples), before = renderer->walking_seconds;
    *histogram = small_histogram_make(copy->plan.canvas.width, copy->plan.canvas.height,
                                      copy->scene.look.channels);
    if (!renderer_walk_to(renderer, samples, error))
        return false;
    copy->rate = fmax(copy->rate, added / (renderer->walking_seconds - before));
    return renderer_read(renderer, &whole.sink, error);
}

/* The variance of the difference of two independent pictures is twice that of either. */
static double grain_of_pair(const struct small_histogram *first,
                            const struct small_histogram *second, const struct exposing *exposing)
{
    return sqrt(pictures_differ(first, second, 1, exposing).mean_square / 2);
}

/* `first` has so many samples, and `both` as many again. */
static void judge(struct small_copy *copy, const struct small_histogram *first,
                  const struct small_histogram *both, uint64_t samples)
{
    const struct plan *plan = &copy->plan;
    const double bad = (double)renderer_tally(&copy->renderer, TALLY_BAD) * plan->hit_scale / 2;
    struct exposing exposing = {&copy->scene.look, canvas_cell_side(&plan->canvas), plan->hit_scale,
                                plan->mass / fmax((double)samples - bad, 1), plan->exposure};
    struct small_histogram second = small_histogram_difference(both, first);
    struct small_histogram halved[] = {small_histogram_halved(first),
                                       small_histogram_halved(&second)};
    copy->fine.grain[copy->fine.count++] = grain_of_pair(first, &second, &exposing);
    exposing.cell_side *= 2;
    copy->coarse.grain[copy->coarse.count++] = grain_of_pair(&halved[0], &halved[1], &exposing);
    small_histogram_free(&second);
    small_histogram_free(&halved[0]);
    small_histogram_free(&halved[1]);
}

/* Below a grain of 1 nearly all pixels have many hits, and the square-root law can be trusted. */
static bool is_far_enough(const struct small_copy *copy, double wanted)
{
    const struct curve *fine = &copy->fine;
    if (fine->count < 2 || fine->count == MOST_DOUBLINGS)
        return fine->count == MOST_DOUBLINGS;
    const double last = fine->grain[fine->count - 1];
    if (last == 0)
        return fine->count >= EMPTY_DOUBLINGS;
    return last < fine->grain[fine->count - 2] && last <= fmax(NEAR_ENOUGH * wanted, 1);
}

/* The samples so far are one picture, and as many again are the other. */
static bool walk_and_judge(struct small_copy *copy, double wanted, struct error *error)
{
    struct small_histogram first = {0}, both = {0};
    bool ok = walk_on(copy, FIRST_SAMPLES, &first, error);
    for (uint64_t samples = FIRST_SAMPLES; ok && !is_far_enough(copy, wanted); samples *= 2) {
        ok = walk_on(copy, 2 * samples, &both, error);
        if (ok)
            judge(copy, &first, &both, samples);
        small_histogram_free(&first);
        first = both;
    }
    small_histogram_free(&first);
    return ok;
}

static bool render_copy(struct small_copy *copy, struct team *team, double wanted,
                        struct error *error)
{
    struct renderer *renderer = &copy->renderer;
    *renderer = renderer_make(team, &copy->plan, (struct shard){0, 1});
    const struct band all = band_of_all(&copy->plan.canvas);
    const size_t tiles = band_tiles(&renderer->map, all);
    const bool ok =
        renderer_open(renderer, error) && renderer_reserve(renderer, tiles, tiles, error) &&
        renderer_begin_band(renderer, all, 0, error) && walk_and_judge(copy, wanted, error);
    renderer_close(renderer);
    return ok;
}

/*
 * Grain falls as the square root of the samples, but more slowly while faint pixels have a hit or
 * none. This goes from the last point above the wanted grain, at the slope that the curve has
 * there.
 */
static double samples_for(const struct curve *curve, double wanted)
{
    int k = curve->count - 1;
    while (k > 1 && curve->grain[k - 1] <= wanted)
        k--;
    const double grain = curve->grain[k], before = curve->grain[k - 1];
    if (grain == 0)
        return FIRST_SAMPLES;
    const double slope = CLAMP(log2(before / grain), 0.25, 0.5);
    const double doublings = log2(grain / wanted) / slope;
    /* Far beyond what was measured, the square root takes over. */
    const double trusted = doublings <= 3 ? doublings : 3 + (doublings - 3) * slope / 0.5;
    return FIRST_SAMPLES * exp2(k + trusted);
}

/*
 * The samples rise as a power of the size: 2 for a solid picture, and less for a thin one. Finer
 * cells show thinner and fainter parts, so the power tends to rise with the size, and gets a
 * margin. A dust such as a Julia set can have a power well above 2, but not over many doublings.
 */
static double samples_when_enlarged(const struct small_copy *copy, double wanted, double times)
{
    const double MARGIN = 0.12, DUSTY = 2.3;
    const double fine = samples_for(&copy->fine, wanted),
                 power = log2(fine / samples_for(&copy->coarse, wanted));
    return fine * pow(times, CLAMP(power + MARGIN, 0.8, 2.1)) *
           pow(fmin(times, 4), CLAMP(power - DUSTY, 0, 0.25));
}

bool forecast_check_scene(const struct scene *scene, struct error *error)
{
    const char *why = scene->shown == 1 ? "its picture is a bar chart"
                      : driver_traits(&scene->driver)->is_fixed_sequence
                          ? "its maps follow a fixed sequence"
                          : NULL;
    return !why ||
           fail(error, STATUS_INPUT, "%s: --noise cannot judge it, because %s; give --samples",
                scene->origin, why);
}

bool forecast_grain(const struct scene *scene, double grain, struct team *team,
                    struct forecast *forecast, struct error *error)
{
    struct small_copy copy = {.scene = *scene};
    if (!forecast_check_scene(scene, error))
        return false;
    copy.scene.look = reduced(scene->look);
    /* Smoothing widens as the samples get fewer, so with it a blur would pass for a clean picture.
     */
    copy.scene.look.smooth = copy.scene.look.smooth_least = 0;
    bool ok = plan_make(&copy.plan, &copy.scene, error);
    if (ok && scene->sampling == SAMPLING_GUIDED)
        guiding_find(&copy.plan);
    if (ok)
        plan_exposure(&copy.plan);
    if (ok)
        ok = render_copy(&copy, team, grain, error);
    plan_free(&copy.plan);
    if (!ok)
        return false;
    const double larger = sqrt((double)scene->look.width * scene->look.height /
                               ((double)copy.scene.look.width * copy.scene.look.height));
    forecast->samples = fmax(samples_when_enlarged(&copy, grain, larger), FEWEST_SAMPLES);
    forecast->seconds = forecast->samples / copy.rate;
    return true;
}

uint64_t forecast_roughly(const struct scene *scene)
{
    const double TYPICAL_GRAIN = 30; /* at one sample a pixel */
    const double pixels = (double)scene->look.width * scene->look.height;
    if (scene->noise == 0)
        return scene->samples;
    return (uint64_t)fmin(pixels * pow(TYPICAL_GRAIN / scene->noise, 2), (double)MOST_SAMPLES);
}
