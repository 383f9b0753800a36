#include "work/render/outputs.h"

#include <stdlib.h>

#include "base/caller.h"

uint64_t targets_bytes(const struct targets *targets, const struct look *look, uint64_t strip_bytes)
{
    /* The caller's strip, and the one being written unless the developer counts it. */
    uint64_t bytes =
        strip_bytes +
        (targets_have_picture(targets) ? pictures_bytes(targets, look, strip_bytes) : strip_bytes);
    for (size_t i = 0; i < targets->count; i++) {
        if (format_of(targets->paths[i]) == FORMAT_CWH)
            bytes += strip_bytes;
        else if (format_of(targets->paths[i]) == FORMAT_NPY)
            bytes += 2 * sizeof(uint64_t) * look->width;
    }
    return bytes;
}

static bool write_strip(void *context, void *strip, struct error *error)
{
    struct outputs *outputs = context;
    if (outputs->figures)
        figures_add(outputs->figures, strip, &outputs->record.canvas);
    for (size_t k = 0; k < outputs->arrays.count; k++)
        if (!npy_write(&outputs->arrays.items[k], strip, error))
            return false;
    for (size_t k = 0; k < outputs->histograms.count; k++)
        if (!cwh_write(&outputs->histograms.items[k], strip, outputs->record.samples, error))
            return false;
    return outputs->has_pictures ? pictures_take(&outputs->pictures, strip, error) : true;
}

static void release_strip(void *strip)
{
    strip_free(strip);
    free(strip);
}

static bool open_counts(struct outputs *outputs, const char *path, const struct npy_plan *array,
                        struct error *error)
{
    if (format_of(path) == FORMAT_NPY) {
        APPEND(outputs->arrays, (struct npy_writer){0});
        return npy_begin(&outputs->arrays.items[outputs->arrays.count - 1], path, array, error);
    }
    if (format_of(path) == FORMAT_CWH) {
        APPEND(outputs->histograms, (struct cwh_writer){0});
        return cwh_begin(&outputs->histograms.items[outputs->histograms.count - 1], path, error);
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
                                        .exposure = exposure};
    const struct npy_plan array = {.part = look_part_of_rows(look, record->canvas.height),
                                   .supersample = look->supersample,
                                   .weighted = record_is_guided(record),
                                   .hit_scale = info.hit_scale * record->mass};
    *outputs = (struct outputs){.record = *record,
                                .figures = targets->figures,
                                .has_pictures = targets_have_picture(targets)};
    outputs->record.hits = 0;
    for (size_t i = 0; i < targets->count; i++)
        if (!open_counts(outputs, targets->paths[i], &array, error))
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
    for (size_t k = 0; k < outputs->histograms.count; k++)
        if (!cwh_commit(&outputs->histograms.items[k], outputs->record, error))
            return false;
    for (size_t k = 0; k < outputs->arrays.count; k++)
        if (!draft_commit(&outputs->arrays.items[k].draft, error))
            return false;
    return pictures_commit(&outputs->pictures, error);
}

void outputs_discard(struct outputs *outputs)
{
    work_queue_abandon(&outputs->strips);
    pictures_discard(&outputs->pictures);
    for (size_t k = 0; k < outputs->arrays.count; k++)
        npy_discard(&outputs->arrays.items[k]);
    for (size_t k = 0; k < outputs->histograms.count; k++)
        cwh_discard(&outputs->histograms.items[k]);
    free(outputs->arrays.items);
    free(outputs->histograms.items);
    *outputs = (struct outputs){0};
}
