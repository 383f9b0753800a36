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
    if (stored->samples > wanted->samples)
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

/* Adds the base's counts, if there is a base, and the new ones. */
static bool gather_strip(const struct cwh_reader *base, strip_source *source, void *context,
                         struct strip *strip, struct error *error)
{
    if (base && !cwh_add_to(base, strip, error))
        return false;
    return source(context, strip, error);
}

bool checkpoint_save(const struct checkpoint *checkpoint, const struct record *record,
                     struct band band, uint64_t level, strip_source *source, void *context,
                     struct error *error)
{
    const struct cwh_reader *base = checkpoint->base.path ? &checkpoint->base : NULL;
    struct cwh_writer writer;
    bool ok = cwh_begin(&writer, &(struct target){&CWH_FORMAT, checkpoint->path}, error);
    for (uint32_t index = 0; ok && index < canvas_strips(&record->canvas); index++) {
        struct strip strip = strip_make(index, canvas_columns(&record->canvas), record->channels);
        const bool in_band = index >= band.first && index < band.end;
        if (in_band)
            ok = gather_strip(base, source, context, &strip, error);
        if (ok && base && !in_band)
            ok = cwh_copy(&writer, base, index, error);
        else if (ok)
            ok = cwh_write(&writer, &strip, in_band ? level : 0, error);
        strip_free(&strip);
    }
    if (ok)
        ok = cwh_commit(&writer, *record, error);
    cwh_discard(&writer);
    return ok;
}
