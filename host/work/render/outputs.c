#include "work/render/outputs.h"

#include <stdlib.h>

#include "base/caller.h"

uint64_t targets_bytes(const struct targets *targets, const struct look *look, uint64_t strip_bytes)
{
    /* The caller's strip, and the one being written unless the developer counts it. */
    uint64_t bytes =
        strip_bytes +
        (targets_have_picture(targets) ? pictures_bytes(look, strip_bytes) : strip_bytes);
    const struct extent extent = {look, look->height, .strip_bytes = strip_bytes};
    for (size_t k = 0; k < targets_total(targets); k++)
        bytes += target_needs(targets_at(targets, k), &extent).memory;
    return bytes;
}

static bool write_strip(void *context, void *strip, struct error *error)
{
    struct outputs *outputs = context;
    for (size_t k = 0; k < outputs->sinks.count; k++)
        if (!outputs->sinks.items[k]->take(outputs->sinks.items[k], strip, error))
            return false;
    return outputs->has_pictures ? pictures_take(&outputs->pictures, strip, error) : true;
}

static void release_strip(void *strip)
{
    strip_free(strip);
    free(strip);
}

static bool take(struct strip_sink *sink, struct strip *strip, struct error *error)
{
    return outputs_take((struct outputs *)sink, strip, error);
}

/* Opens either the .cwh targets, or the others that take strips. */
static bool open_sinks(struct outputs *outputs, const struct targets *targets, bool cwh,
                       const struct look *look, struct error *error)
{
    const struct record *record = &outputs->record;
    const struct histogram histogram = {.look = look,
                                        .canvas = record->canvas,
                                        .weighted = record_is_guided(record),
                                        .hit_scale = record_plain_hit_scale(record),
                                        .record = record};
    for (size_t k = 0; k < targets_total(targets); k++) {
        const struct target target = targets_at(targets, k);
        if (!target.format->open_strips || (target.format == &CWH_FORMAT) != cwh)
            continue;
        struct strip_sink *sink = target.format->open_strips(&target, &histogram, error);
        if (!sink)
            return false;
        APPEND(outputs->sinks, sink);
    }
    return true;
}

bool outputs_open(struct outputs *outputs, const struct targets *targets,
                  const struct record *record, const struct look *look, struct exposure exposure,
                  struct error *error)
{
    const struct histogram_info info = {.canvas = record->canvas,
                                        .channels = record->channels,
                                        .hit_scale = record_hit_scale(record),
                                        .hit_mass = record_hit_mass(record),
                                        .exposure = exposure,
                                        .hit_ratios = record->hit_ratios};
    *outputs = (struct outputs){
        .sink = {take}, .record = *record, .has_pictures = targets_have_picture(targets)};
    outputs->record.hits = 0;
    outputs->record.climb = (struct climb){0};
    /* A .cwh comes first: it is the dearest to lose, and still has its index to write at the end.
     */
    if (!open_sinks(outputs, targets, true, look, error) ||
        !open_sinks(outputs, targets, false, look, error))
        return false;
    const char *recipe = targets->picture_recipe ? targets->picture_recipe : record->recipe;
    if (outputs->has_pictures &&
        !pictures_open(&outputs->pictures, targets, look, &info, recipe, error))
        return false;
    work_queue_start(&outputs->strips,
                     (struct work_queue_worker){outputs, write_strip, release_strip}, 0);
    return true;
}

/* This needs no lock: only the thread that calls outputs_take reads the capacity. */
void outputs_allow_backlog(struct outputs *outputs, uint64_t bytes)
{
    outputs->strips.capacity = bytes;
}

bool outputs_take(struct outputs *outputs, struct strip *strip, struct error *error)
{
    if (caller_cancels())
        return fail_cancelled(error);
    struct strip *taken = NEW(struct strip, 1);
    *taken = *strip;
    *strip = (struct strip){0};
    outputs->record.hits += strip_hits(taken);
    return work_queue_put(&outputs->strips, taken, strip_bytes_held(taken), error);
}

/* No file is replaced until all have been written. */
bool outputs_commit(struct outputs *outputs, struct error *error)
{
    if (!work_queue_finish(&outputs->strips, error))
        return false;
    if (!pictures_finish(&outputs->pictures, error))
        return false;
    for (size_t k = 0; k < outputs->sinks.count; k++) {
        struct strip_sink *sink = outputs->sinks.items[k];
        if (sink->commit && !sink->commit(sink, error))
            return false;
    }
    return pictures_commit(&outputs->pictures, error);
}

void outputs_discard(struct outputs *outputs)
{
    work_queue_abandon(&outputs->strips);
    pictures_discard(&outputs->pictures);
    for (size_t k = 0; k < outputs->sinks.count; k++)
        outputs->sinks.items[k]->close(outputs->sinks.items[k]);
    free((void *)outputs->sinks.items);
    *outputs = (struct outputs){0};
}
