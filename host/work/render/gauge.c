#include "work/render/gauge.h"

#include <math.h>
#include <stdlib.h>

#include "work/render/first_hits.h"

/* The other walkers of the second picture begin here, beyond those of any render. */
#define DISTANT_CREW (UINT64_C(1) << 32)

static bool reaches_meter(const struct window *window, const bool *metered, size_t columns)
{
    const struct rectangle tiles = tiles_of_window(window);
    for (size_t y = tiles.top; y < tiles.top + tiles.height; y++)
        for (size_t x = tiles.left; x < tiles.left + tiles.width; x++)
            if (metered[y * columns + x])
                return true;
    return false;
}

/* Returns the share of the samples that is left. */
static double narrow_to_meter(struct renderer *renderer, const struct grain_meter *meter)
{
    struct plan *plan = renderer->plan;
    const size_t columns = renderer->map.columns;
    bool *metered = NEW(bool, (columns * renderer->map.strips)),
         *leaves = ARENA_NEW(&plan->arena, bool, plan->leaf_count + 1);
    double mass = 0;
    for (uint32_t k = 0; k < meter->count; k++)
        metered[meter->tiles[k].strip * columns + meter->tiles[k].column] = true;
    for (size_t i = 0; i < plan->leaf_count; i++) {
        leaves[i] = reaches_meter(&plan->leaves[i].window, metered, columns);
        mass += leaves[i] ? plan->mass_before[i + 1] - plan->mass_before[i] : 0;
    }
    free(metered);
    renderer_narrow(renderer, leaves);
    return mass > 0 ? mass / plan->mass_before[plan->leaf_count] : 0;
}

struct gauge gauge_make(struct renderer *renderer)
{
    const struct plan *plan = renderer->plan;
    float *chances = first_hits_tile_chances(plan, &renderer->map);
    struct gauge gauge = {
        renderer, grain_meter_make(&plan->canvas, plan->scene->look.channels, chances), .cost = 1};
    free(chances);
    if (plan->focused)
        gauge.cost = 2 * narrow_to_meter(renderer, &gauge.meter);
    return gauge;
}

uint64_t gauge_bytes(const struct gauge *gauge)
{
    return 3 * grain_meter_copy_bytes(&gauge->meter);
}

void gauge_free(struct gauge *gauge)
{
    small_histogram_free(&gauge->own.sums);
    small_histogram_free(&gauge->second.sums);
    small_histogram_free(&gauge->stored.sums);
}

/* From a copy without sums, this makes an empty one. */
static void assign(const struct gauge *gauge, struct tile_copy *to, const struct tile_copy *from)
{
    small_histogram_free(&to->sums);
    *to = *from;
    to->sums =
        from->sums.sums ? small_histogram_copy(&from->sums) : grain_meter_blank(&gauge->meter);
}

static bool read_stored(struct gauge *gauge, const struct cwh_reader *file, struct error *error)
{
    const struct record *record = &file->record;
    struct grain_meter_sink sink = grain_meter_sink(&gauge->meter, &gauge->stored.sums, false);
    bool ok = true;
    gauge->stored =
        (struct tile_copy){grain_meter_blank(&gauge->meter), record->samples, record->bad};
    for (uint32_t index = 0; ok && index < canvas_strips(&record->canvas); index++) {
        struct strip strip = strip_make(index, canvas_columns(&record->canvas), record->channels);
        if (sink.sink.wants(&sink.sink, index))
            ok = cwh_add_to(file, &strip, error) && sink.sink.take(&sink.sink, &strip, error);
        strip_free(&strip);
    }
    return ok;
}

bool gauge_begin(struct gauge *gauge, bool may_keep_band, struct saver *saver, struct error *error)
{
    const struct renderer *renderer = gauge->renderer;
    const struct cwh_reader *file = saver->checkpoint->base.path ? &saver->checkpoint->base : NULL;
    const bool can_go_on =
        !renderer->plan->focused && (!file || (file->record.shard_count == 1 && cwh_is_even(file)));
    gauge_free(gauge);
    gauge->stored = (struct tile_copy){0};
    if (can_go_on && file && !read_stored(gauge, file, error))
        return false;
    assign(gauge, &gauge->own, &gauge->stored);
    assign(gauge, &gauge->second, &(struct tile_copy){0});
    gauge->keeps_band =
        may_keep_band && can_go_on &&
        renderer_band_from(renderer, 0, renderer->map.strips).end == renderer->map.strips;
    gauge->saver = gauge->keeps_band && saver->checkpoint->path ? saver : NULL;
    return true;
}

/* Brings a copy to more samples or to fewer, by walking those between in each band. */
static bool walk_aside(struct gauge *gauge, struct tile_copy *copy, uint64_t samples,
                       struct error *error)
{
    struct renderer *renderer = gauge->renderer;
    const bool goes_back = samples < copy->samples;
    struct grain_meter_sink sink = grain_meter_sink(&gauge->meter, &copy->sums, goes_back);
    for (uint32_t first = 0; first < renderer->map.strips; first = renderer->band.end) {
        const struct band band = renderer_band_from(renderer, first, renderer->map.strips);
        if (!renderer_begin_band(renderer, band, MIN(copy->samples, samples), error) ||
            !renderer_walk_to(renderer, MAX(copy->samples, samples), error) ||
            !renderer_read(renderer, &sink.sink, error))
            return false;
        if (first == 0 && !goes_back)
            copy->bad += renderer_tally(renderer, TALLY_BAD);
    }
    copy->samples = samples;
    return true;
}

static bool walk_in_kept_band(struct gauge *gauge, uint64_t samples, struct error *error)
{
    struct renderer *renderer = gauge->renderer;
    struct tile_copy *own = &gauge->own;
    struct grain_meter_sink sink = grain_meter_sink(&gauge->meter, &own->sums, false);
    if (own->samples == gauge->stored.samples &&
        !renderer_begin_band(renderer, band_of_all(&renderer->plan->canvas), own->samples, error))
        return false;
    if (!(gauge->saver ? saver_walk_to(gauge->saver, renderer, samples, error)
                       : renderer_walk_to(renderer, samples, error)))
        return false;
    assign(gauge, own, &gauge->stored);
    own->samples = samples;
    own->bad += renderer_tally(renderer, TALLY_BAD);
    return renderer_read(renderer, &sink.sink, error);
}

static bool walk_on(struct gauge *gauge, uint64_t samples, struct error *error)
{
    return gauge->keeps_band ? walk_in_kept_band(gauge, samples, error)
                             : walk_aside(gauge, &gauge->own, samples, error);
}

static bool walk_with_other_walkers(struct gauge *gauge, uint64_t samples, struct error *error)
{
    gauge->renderer->first_crew = DISTANT_CREW;
    const bool ok = walk_aside(gauge, &gauge->second, samples, error);
    gauge->renderer->first_crew = 0;
    return ok;
}

/* A checkpoint may be past the rung below. The samples since then are walked again to undo them. */
bool gauge_walk_to(struct gauge *gauge, uint64_t below, uint64_t rung, struct error *error)
{
    if (gauge->renderer->plan->focused)
        return walk_on(gauge, rung, error) && walk_with_other_walkers(gauge, rung, error);
    if (gauge->own.samples < below && !walk_on(gauge, below, error))
        return false;
    assign(gauge, &gauge->second, &gauge->own);
    if (gauge->second.samples > below && !walk_aside(gauge, &gauge->second, below, error))
        return false;
    return walk_on(gauge, rung, error);
}

/*
 * A picture of n samples differs from that of its first m by (n - m) / m times its own variance.
 * Where the tone curve bends within a pixel's error, that is an upper bound (Efron and Stein).
 * Grain also counts the pixels that only an independent picture would light, so the growth of the
 * lit area from m to n is carried on to 2n.
 */
static double variance_by_growth(struct difference difference, double n, double m)
{
    const double more_lit = CLAMP(pow(difference.lit_ratio, 1 / log2(n / m)), 1, 2);
    return difference.mean_square * m / (n - m) / more_lit;
}

struct reading gauge_read(const struct gauge *gauge, const struct look *look,
                          struct hit_ratios hit_ratios)
{
    const struct plan *plan = gauge->renderer->plan;
    const double n = (double)gauge->own.samples, m = (double)gauge->second.samples,
                 good = fmax(n - (double)gauge->own.bad * plan->hit_scale, 1);
    const struct difference difference = grain_meter_compare(
        &gauge->meter, &gauge->own.sums, &gauge->second.sums, n / m,
        (struct exposing){look, canvas_cell_side(&plan->canvas), plan->hit_scale, plan->mass / good,
                          plan->exposure, hit_ratios});
    /* Two independent pictures differ by twice the variance of either. */
    const double variance =
        plan->focused ? difference.mean_square / 2 : variance_by_growth(difference, n, m);
    return (struct reading){sqrt(variance), difference.pixels};
}
