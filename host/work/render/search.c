#include "work/render/search.h"

#include <math.h>

#include "base/hash.h"
#include "base/quantity.h"
#include "work/render/budget.h"
#include "work/render/forecast.h"
#include "work/render/gauge.h"

/* A search that is not followed by the whole render walks at most so many samples. */
#define MOST_FOR_SHARDS 4e9
#define MOST_FOR_DRY_RUN 2e8

#define NEAR_ENOUGH 32      /* times the samples so far, up to which the readings foretell well */
#define TELLING_SECONDS 1.0 /* of walking, before the speed is known */

struct search {
    const struct request *request;
    struct record *record;
    struct ladder ladder;
    struct gauge gauge;
    double most_walked;
    double samples, grain; /* of the last reading */
    double foretold;       /* the samples that will be needed, by the last two readings */
    double rate;           /* samples a second, on the way to the last reading */
    bool has_told;
};

static bool check_within_reach(const struct scene *scene, double samples, struct error *error)
{
    const double most =
        (double)(scene->sampling == SAMPLING_GUIDED ? MOST_GUIDED_SAMPLES : MOST_SAMPLES);
    return samples <= most ||
           fail(error, STATUS_INPUT,
                "%s: a grain of %g would take %.1e samples, and a render can have %.0e; ask for "
                "more grain, or a smaller picture",
                scene->origin, scene->noise, samples, most);
}

/*
 * Grain falls as the square root of the samples, but more slowly while faint pixels have a hit or
 * none. The slope from here on is taken to be halfway between the last one and the square root's.
 */
static void note_reading(struct search *search, double samples, double grain)
{
    const double slope = search->grain > 0 && grain > 0
                             ? log(search->grain / grain) / log(samples / search->samples)
                             : 0.5;
    const double power = 2 / (CLAMP(slope, 0.25, 0.5) + 0.5);
    search->samples = samples;
    search->grain = grain;
    search->foretold = fmax(samples * pow(grain / search->ladder.wanted, power),
                            (double)search->record->climb.goal);
}

/* How many times each sample is walked: without focusing, once for each band. */
static double passes(const struct renderer *renderer)
{
    const size_t tiles = renderer->map.before[renderer->map.strips];
    return renderer->plan->focused ? 1 : ceil((double)tiles / (double)MAX(renderer->most_tiles, 1));
}

/* The samples that are still to be walked in each pass, by the search and by the render after it.
 */
static double samples_left(const struct search *search)
{
    const struct request *request = search->request;
    const struct gauge *gauge = &search->gauge;
    const bool is_followed = !gauge->keeps_band && !request->is_dry && !request->only_finds_samples;
    const double searched = (search->foretold - (double)gauge->own.samples) * gauge->cost;
    return fmin(searched, search->most_walked) +
           (is_followed ? search->foretold / request->shard.count : 0);
}

static void tell(struct search *search, const char *verb, double samples, const char *time)
{
    const struct scene *scene = search->request->scene;
    if (!search->has_told && !search->request->quiet)
        inform("a grain of %g%s %s %.3g samples%s", scene->noise,
               scene->look.smooth > 0 ? " before smoothing" : "", verb, samples, time);
    search->has_told = true;
}

/* A short walk is slow for its samples, so the time is told only late, or after a long one. */
static bool knows_time(const struct search *search)
{
    const double seconds = search->gauge.renderer->walking_seconds;
    return seconds >= TELLING_SECONDS &&
           search->foretold <= fmin(2 * seconds / TELLING_SECONDS, NEAR_ENOUGH) * search->samples;
}

/* The time is told once. The bar follows each new reading. */
static void show_outlook(struct search *search)
{
    struct progress *progress = &search->gauge.renderer->progress;
    const double left = samples_left(search);
    progress->total = progress->done + (uint64_t)fmin(left * passes(search->gauge.renderer), 1e18);
    if (search->request->is_dry || search->request->only_finds_samples || left == 0 ||
        !knows_time(search))
        return;
    struct arena arena = {0};
    tell(search, search->record->climb.is_over ? "takes" : "should take", search->foretold,
         arena_format(&arena, ", which leaves about %s of walking",
                      duration_in_words(left / search->rate, &arena)));
    arena_free(&arena);
}

/* Smoothing widens as the samples get fewer, so with it a blur would pass for a clean picture. */
static bool take_reading(struct search *search, struct error *error)
{
    const struct scene *scene = search->request->scene;
    struct climb *climb = &search->record->climb;
    const uint64_t rung = climb->goal;
    const struct renderer *renderer = search->gauge.renderer;
    const double walked = (double)(rung - search->gauge.own.samples) * search->gauge.cost,
                 began = renderer->walking_seconds;
    struct look sharp = scene->look;
    sharp.smooth = sharp.smooth_least = 0;
    if (!gauge_walk_to(&search->gauge, ladder_rung_below(&search->ladder, rung), rung, error))
        return false;
    search->rate = fmax(walked, 1) / (renderer->walking_seconds - began);
    const double grain = ladder_climb(&search->ladder, climb,
                                      gauge_read(&search->gauge, &sharp, (struct hit_ratios){0}));
    note_reading(search, (double)rung, grain);
    const double at_least = (double)rung * pow(grain / scene->noise, 2);
    return check_within_reach(scene, fmax(at_least, (double)climb->goal), error);
}

/* The climb of a checkpoint goes on, unless an option has changed since. */
static struct climb stored_climb(const struct search *search, const struct record *stored)
{
    const uint64_t recipe = hash_string(HASH_START, search->request->recipe);
    const bool fits = stored->climb.recipe == recipe && stored->climb.goal >= stored->samples;
    return fits ? stored->climb : (struct climb){recipe};
}

static bool climb_ladder(struct search *search, struct saver *saver, struct error *error)
{
    const struct request *request = search->request;
    struct gauge *gauge = &search->gauge;
    struct progress *progress = &gauge->renderer->progress;
    struct climb *climb = &search->record->climb;
    if (!gauge_begin(gauge, isinf(search->most_walked), saver, error))
        return false;
    *climb = stored_climb(search, &saver->checkpoint->base.record);
    climb->goal = ladder_rung_from(&search->ladder, (double)MAX(climb->goal, gauge->own.samples));
    search->samples = search->grain = 0;
    search->foretold = (double)climb->goal;
    *progress = progress_start(climb->goal, request->quiet);
    if (request->checkpoint)
        progress->on_stop = gauge->saver ? STOP_IS_IGNORED : STOP_CANCELS;
    while (!climb->is_over && (double)climb->goal * gauge->cost <= search->most_walked) {
        if (!take_reading(search, error))
            return false;
        show_outlook(search);
    }
    return true;
}

/* If a device fails or runs short of memory, the climb begins again from what is saved. */
static bool climb_on_devices(struct search *search, struct saver *saver, struct error *error)
{
    struct renderer *renderer = search->gauge.renderer;
    struct budget budget;
    if (!renderer_open(renderer, error) ||
        !budget_make(&budget, search->request, renderer, gauge_bytes(&search->gauge), error))
        return false;
    while (!climb_ladder(search, saver, error))
        if (!renderer_recover(renderer, error) ||
            (saver->checkpoint->path && !checkpoint_rebase(saver->checkpoint, error)))
            return false;
    return true;
}

/* For a search that stopped short. Far from the last reading, a small copy foretells better. */
static bool end_by_forecast(struct search *search, struct error *error)
{
    const struct scene *scene = search->request->scene;
    struct renderer *renderer = search->gauge.renderer;
    struct forecast forecast = {search->foretold};
    renderer_close(renderer);
    if (search->foretold > NEAR_ENOUGH * search->samples &&
        !forecast_grain(scene, scene->noise, renderer->team, &forecast, error))
        return false;
    const double samples = fmax(forecast.samples, (double)search->record->climb.goal);
    if (!check_within_reach(scene, samples, error))
        return false;
    search->record->climb.goal = ladder_rung_from(&search->ladder, samples);
    search->record->climb.is_over = true;
    tell(search, "should take", (double)search->record->climb.goal, ", by a forecast");
    return true;
}

static double final_grain(const struct search *search)
{
    const struct look *look = &search->request->scene->look;
    return look->smooth > 0 ? gauge_read(&search->gauge, look, search->record->hit_ratios).grain
                            : search->grain;
}

static bool find(struct search *search, struct saver *saver, struct finding *finding,
                 struct error *error)
{
    if (!climb_on_devices(search, saver, error))
        return false;
    if (!search->record->climb.is_over)
        return end_by_forecast(search, error);
    finding->grain = final_grain(search);
    finding->is_walked = search->gauge.keeps_band;
    return true;
}

static double most_walked_for(const struct request *request)
{
    if (request->shard.count > 1 || request->only_finds_samples)
        return MOST_FOR_SHARDS;
    return request->is_dry ? MOST_FOR_DRY_RUN : INFINITY;
}

bool search_samples(const struct request *request, struct renderer *renderer, struct record *record,
                    struct saver *saver, struct finding *finding, struct error *error)
{
    struct search search = {request, record, ladder_make(renderer->plan),
                            .most_walked = most_walked_for(request)};
    const struct record *stored = &saver->checkpoint->base.record;
    bool ok = forecast_check_scene(request->scene, error);
    *finding = (struct finding){.grain = NAN};
    record->climb = stored_climb(&search, stored);
    if (ok && !record->climb.is_over) {
        search.gauge = gauge_make(renderer);
        ok = find(&search, saver, finding, error);
        gauge_free(&search.gauge);
    }
    /* A checkpoint that is cleaner than was asked for is as good. */
    if (stored->samples > record->climb.goal) {
        record->climb.goal = stored->samples;
        finding->grain = NAN;
    }
    finding->samples = record->climb.goal;
    if (ok && !request->is_dry)
        tell(&search, "takes", (double)finding->samples, "");
    return ok;
}
