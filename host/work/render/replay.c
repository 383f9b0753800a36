#include "work/render/replay.h"

#include <inttypes.h>
#include <string.h>

#include "base/caller.h"
#include "work/render/old_recipes.h"

static bool check_part(const struct parts *parts, const struct cwh_reader *reader,
                       struct error *error)
{
    const struct record *first = &parts->readers[0].record, *record = &reader->record;
    const char *first_path = parts->readers[0].path;
    if (!cwh_is_even(reader))
        return fail(error, STATUS_INPUT,
                    "%s is a checkpoint in which some bands are further on than others; resume the "
                    "render first",
                    reader->path);
    if (!records_share_plan(record, first) && record_is_guided(record) && record_is_guided(first))
        return fail(error, STATUS_INPUT,
                    "%s and %s are parts of different renders: their scene, size, view, colour or "
                    "seed differs, or their guide, which depends on the look (see --guide)",
                    first_path, reader->path);
    if (!records_share_plan(record, first))
        return fail(error, STATUS_INPUT,
                    "%s and %s are parts of different renders: their scene, size, view, colour, "
                    "sampling or seed differs, or the arithmetic of the builds that made them",
                    first_path, reader->path);
    if (record->samples != first->samples)
        return fail(error, STATUS_INPUT,
                    "%s is part of a render of %" PRIu64 " samples, and %s of one of %" PRIu64
                    "; is one of them unfinished?",
                    first_path, first->samples, reader->path, record->samples);
    if (record->shard_count != first->shard_count)
        return fail(error, STATUS_INPUT,
                    "%s is from a split into %u shards, and %s from one into %u", first_path,
                    first->shard_count, reader->path, record->shard_count);
    return true;
}

static bool add_part(struct parts *parts, const struct cwh_reader *reader, struct error *error)
{
    struct record *sum = &parts->record;
    const struct record *record = &reader->record;
    for (uint32_t shard = 0; shard < sum->shard_count; shard++) {
        const struct cwh_reader *other = parts->readers;
        if (sum->has_shard[shard] && record->has_shard[shard]) {
            while (!other->record.has_shard[shard])
                other++;
            return fail(error, STATUS_INPUT, "shard %u is given twice: in %s and in %s", shard,
                        other->path, reader->path);
        }
        sum->has_shard[shard] = sum->has_shard[shard] || record->has_shard[shard];
    }
    sum->offered += record->offered;
    sum->walkers += record->walkers;
    sum->hits += record->hits;
    sum->bad += record->bad;
    sum->hidden += record->hidden;
    return true;
}

bool parts_open(struct parts *parts, const struct input *inputs, size_t count, struct error *error)
{
    *parts = (struct parts){.count = count};
    parts->readers = ARENA_NEW(&parts->arena, struct cwh_reader, count);
    for (size_t k = 0; k < count; k++) {
        if (!cwh_open_input(&parts->readers[k], inputs[k], error))
            return false;
        if (!check_part(parts, &parts->readers[k], error))
            return false;
    }
    struct record *sum = &parts->record;
    *sum = parts->readers[0].record;
    sum->has_shard = ARENA_NEW(&parts->arena, bool, sum->shard_count);
    sum->offered = sum->walkers = sum->hits = sum->bad = sum->hidden = 0;
    unsigned oldest = RECIPE_VERSION;
    for (size_t k = 0; k < count; k++) {
        if (!add_part(parts, &parts->readers[k], error))
            return false;
        oldest = MIN(oldest, recipe_version_in(&parts->readers[k].record));
    }
    return oldest == RECIPE_VERSION ||
           recipe_upgrade(&sum->recipe, oldest, inputs[0].path, &parts->arena, error);
}

void parts_close(struct parts *parts)
{
    for (size_t k = 0; k < parts->count; k++)
        cwh_close(&parts->readers[k]);
    arena_free(&parts->arena);
    *parts = (struct parts){0};
}

static bool same_palette(const struct palette *a, const struct palette *b)
{
    for (size_t i = 0; i < (size_t)3 * PALETTE_SIZE; i++)
        if (a->entry[i / 3].rgb[i % 3] != b->entry[i / 3].rgb[i % 3])
            return false;
    return true;
}

bool check_new_look(const struct record *record, const struct look *stored,
                    const struct look *wanted, struct error *error)
{
    const struct canvas *canvas = &record->canvas;
    if (wanted->width * wanted->supersample != canvas->width ||
        (canvas->shown == 2 && wanted->height * wanted->supersample != canvas->height))
        return fail(error, STATUS_INPUT,
                    "it has %ux%u cells, so --size times --supersample must come to that",
                    canvas->width, canvas->height);
    if (wanted->bleed * wanted->supersample != stored->bleed * stored->supersample)
        return fail(error, STATUS_INPUT,
                    "another bleed shows another part of the plane, so it needs a new render");
    if (wanted->channels == CHANNELS_COUNT)
        return true;
    if (wanted->channels != record->channels || wanted->coloring != stored->coloring)
        return fail(error, STATUS_INPUT,
                    "it was not gathered for that colouring; --color gray and --color density need "
                    "no new render");
    if (record->channels == CHANNELS_RGB && !same_palette(&stored->palette, &wanted->palette))
        return fail(error, STATUS_INPUT,
                    "its colours were mixed as RGB while it was gathered, so its palette is fixed; "
                    "render with --mix coordinate to choose one afterwards");
    return true;
}

bool replay(const struct cwh_reader *readers, size_t count, const struct record *record,
            const struct look *look, struct exposure exposure, const struct targets *targets,
            struct error *error)
{
    struct outputs outputs;
    bool ok = outputs_open(&outputs, targets, record, look, exposure, error);
    for (uint32_t index = 0; ok && index < canvas_strips(&record->canvas); index++) {
        struct strip strip = strip_make(index, canvas_columns(&record->canvas), record->channels);
        for (size_t k = 0; ok && k < count; k++)
            ok = cwh_add_to(&readers[k], &strip, error);
        if (ok)
            ok = outputs_take(&outputs, &strip, error);
        strip_free(&strip);
        if (ok && caller_wants_stop())
            ok = fail(error, STATUS_STOPPED,
                      "stopped, with the work saved in %s; the same command resumes",
                      readers[0].path);
    }
    if (ok)
        ok = outputs_commit(&outputs, error);
    outputs_discard(&outputs);
    return ok;
}
