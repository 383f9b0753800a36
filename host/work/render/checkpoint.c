#include "work/render/checkpoint.h"

#include <inttypes.h>
#include <string.h>

static bool check_same_render(const struct checkpoint *checkpoint, const struct record *wanted,
                              struct error *error)
{
    const struct record *stored = &checkpoint->base.record;
    if (!records_share_plan(stored, wanted))
        return fail(
            error, STATUS_INPUT,
            "%s is the checkpoint of another render: its scene, size, view, colour, "
            "sampling or seed differs, or an older chaoswalk read its flame differently. It "
            "is left as it is. Name another file, or finish it from its own recipe: "
            "`chaoswalk render %s --checkpoint %s -o PICTURE`",
            checkpoint->path, checkpoint->path, checkpoint->path);
    if (stored->shard_count != wanted->shard_count ||
        memcmp(stored->has_shard, wanted->has_shard, wanted->shard_count * sizeof(bool)) != 0)
        return fail(error, STATUS_INPUT,
                    "%s is the checkpoint of another shard; give each shard a file of its own",
                    checkpoint->path);
    if (wanted->samples && stored->samples > wanted->samples)
        return fail(error, STATUS_INPUT,
                    "%s already has %" PRIu64 " samples, more than were asked for; ask for at "
                    "least as many, or use `chaoswalk develop`",
                    checkpoint->path, stored->samples);
    return true;
}

bool checkpoint_open(struct checkpoint *checkpoint, const char *path, const struct record *record,
                     struct error *error)
{
    *checkpoint = (struct checkpoint){.path = path};
    if (!has_extension(path, ".cwh"))
        return fail(error, STATUS_INPUT, "the checkpoint %s must have a name that ends in .cwh",
                    path);
    const enum lock_outcome locked = lock_take(&checkpoint->lock, path, false, error);
    if (locked == LOCK_BUSY)
        return fail(error, STATUS_FAILURE, "another process is using the checkpoint %s", path);
    if (locked != LOCK_TAKEN)
        return false;
    if (!file_check_writable(path, error))
        return false;
    if (!checkpoint_rebase(checkpoint, error))
        return false;
    return checkpoint->base.path ? check_same_render(checkpoint, record, error) : true;
}

void checkpoint_close(struct checkpoint *checkpoint)
{
    cwh_close(&checkpoint->base);
    lock_release(&checkpoint->lock);
}

bool checkpoint_rebase(struct checkpoint *checkpoint, struct error *error)
{
    cwh_close(&checkpoint->base);
    if (!file_exists(checkpoint->path))
        return true;
    return cwh_open(&checkpoint->base, checkpoint->path, error);
}

uint64_t checkpoint_level(const struct checkpoint *checkpoint, uint32_t strip)
{
    return checkpoint->base.path ? checkpoint->base.entries[strip].samples : 0;
}

/* Adds the base to the strips of a band, and writes them. */
struct save {
    struct strip_sink sink;
    struct cwh_writer writer;
    const struct cwh_reader *base; /* or NULL */
    const struct record *record;
    uint64_t level; /* of the band */
};

static bool save_strip(struct strip_sink *sink, struct strip *strip, struct error *error)
{
    struct save *save = (struct save *)sink;
    if (save->base && !cwh_add_to(save->base, strip, error))
        return false;
    return cwh_write(&save->writer, strip, save->level, error);
}

/* Strips outside the band stay as the base has them, or empty. */
static bool keep_strips(struct save *save, uint32_t first, uint32_t end, struct error *error)
{
    struct strip empty =
        strip_make(0, canvas_columns(&save->record->canvas), save->record->channels);
    bool ok = true;
    for (uint32_t index = first; ok && index < end; index++)
        ok = save->base ? cwh_copy(&save->writer, save->base, index, error)
                        : cwh_write(&save->writer, &empty, 0, error);
    strip_free(&empty);
    return ok;
}

/* The file's record is that of its first strip. */
bool checkpoint_save(const struct checkpoint *checkpoint, struct renderer *renderer,
                     struct record record, struct error *error)
{
    const struct band band = renderer->band;
    struct save save = {.sink = {save_strip},
                        .base = checkpoint->base.path ? &checkpoint->base : NULL,
                        .record = &record,
                        .level = renderer->samples};
    renderer_note_tallies(renderer, band.first ? checkpoint_level(checkpoint, 0) : save.level,
                          &checkpoint->base.record, &record);
    const bool ok =
        cwh_begin(&save.writer, &(struct target){&CWH_FORMAT, checkpoint->path}, error) &&
        keep_strips(&save, 0, band.first, error) && renderer_read(renderer, &save.sink, error) &&
        keep_strips(&save, band.end, renderer->map.strips, error) &&
        cwh_commit(&save.writer, record, error);
    cwh_discard(&save.writer);
    return ok;
}
