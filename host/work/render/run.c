#include "work/render/run.h"

#include <inttypes.h>

#include "base/machine.h"

struct band run_next_band(const struct run *run, uint32_t first)
{
    const uint32_t strips = run->map.strips;
    while (first < strips &&
           checkpoint_level(&run->checkpoint, first) == run->request->scene->samples)
        first++;
    uint32_t end = first;
    while (end < strips &&
           checkpoint_level(&run->checkpoint, end) == checkpoint_level(&run->checkpoint, first))
        end++;
    return first < strips ? band_from(&run->map, first, end, run->budget.most_tiles)
                          : (struct band){strips, strips};
}

static bool walk_samples(struct run *run, uint64_t from, uint64_t to, struct error *error)
{
    const double began = machine_clock();
    struct work work = work_between(run->plan, run->request->shard, run->band, from, to);
    const bool ok = team_walk(run->team, &work, &run->progress, error);
    work_free(&work);
    run->outcome->walking_seconds += machine_clock() - began;
    return ok;
}

/* Gives the grain meter those of its strips that lie in the present band. */
static bool feed_grain_meter(struct run *run, bool at_end, struct error *error)
{
    bool ok = true;
    for (uint32_t k = 0; ok && k < run->grain_meter.strip_count; k++) {
        const uint32_t index = run->grain_meter.strips[k];
        if (index < run->band.first || index >= run->band.end)
            continue;
        struct strip strip = strip_make(index, run->map.columns, run->outcome->record.channels);
        uint64_t hits = 0;
        ok = team_read(run->team, &run->map, run->band, &strip, &hits, error);
        grain_meter_take(&run->grain_meter, k, at_end, &strip,
                         run->map.reached + (size_t)index * run->map.columns);
        strip_free(&strip);
    }
    return ok;
}

/* The grain meter needs the counts after half of the render's samples, and after all of them. */
bool run_walk(struct run *run, uint64_t from, uint64_t to, struct error *error)
{
    const uint64_t samples = run->request->scene->samples, half = samples / 2;
    if (run->grain_meter.strip_count && from < half && half <= to) {
        if (!walk_samples(run, from, half, error))
            return false;
        if (!feed_grain_meter(run, false, error))
            return false;
        from = half;
    }
    if (!walk_samples(run, from, to, error))
        return false;
    return to == samples ? feed_grain_meter(run, true, error) : true;
}

bool run_read_strip(void *context, struct strip *strip, struct error *error)
{
    struct run *run = context;
    if (strip->index == run->band.first)
        run->hits_read = 0;
    if (!team_read(run->team, &run->map, run->band, strip, &run->hits_read, error))
        return false;
    if (strip->index + 1 == run->band.end && run->hits_read != team_tally(run->team, TALLY_HITS))
        return fail(error, STATUS_DEVICE,
                    "the device's histogram holds %" PRIu64
                    " hits where its kernel counted %" PRIu64
                    "; `chaoswalk devices --test` checks the device",
                    run->hits_read, team_tally(run->team, TALLY_HITS));
    return true;
}

/*
 * Bad and hidden points have no place in the picture, so the first band's tallies count them all.
 */
void run_note_samples(const struct run *run, uint64_t samples)
{
    const struct shard shard = run->request->shard;
    const struct record *base = &run->checkpoint.base.record;
    struct record *record = &run->outcome->record;
    struct work whole = work_between(run->plan, shard, band_of_all(&run->plan->canvas), 0, samples);
    record->samples = samples;
    record->offered = run->plan->leaf_count || shard.index ? whole.samples : samples;
    record->walkers = whole.walkers;
    record->bad = base->bad + (run->band.first ? 0 : team_tally(run->team, TALLY_BAD));
    record->hidden = base->hidden + (run->band.first ? 0 : team_tally(run->team, TALLY_HIDDEN));
    work_free(&whole);
}

double run_grain(const struct run *run)
{
    const struct record *record = &run->outcome->record;
    return grain_meter_grain(
        &run->grain_meter,
        (struct exposing){&run->request->scene->look, canvas_cell_side(&record->canvas),
                          record_hit_scale(record), record_hit_mass(record), run->plan->exposure});
}
