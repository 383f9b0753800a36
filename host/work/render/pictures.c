#include "work/render/pictures.h"

#include <stdlib.h>

enum { ROWS_UNDER_WAY = 2 };

static bool write_rows(void *context, void *rows, struct error *error)
{
    struct pictures *pictures = context;
    profile_convert(&pictures->profile, rows);
    for (size_t k = 0; k < pictures->sinks.count; k++) {
        struct row_sink *sink = pictures->sinks.items[k];
        if (!sink->take(sink, rows, error))
            return false;
    }
    return true;
}

static void release_rows(void *rows)
{
    rows_free(rows);
}

static bool open_sinks(struct pictures *pictures, const struct targets *targets,
                       struct picture picture, struct error *error)
{
    for (size_t k = 0; k < targets_total(targets); k++) {
        const struct target target = targets_at(targets, k);
        if (!target.format->open_rows)
            continue;
        struct row_sink *sink = target.format->open_rows(&target, &picture, error);
        if (!sink)
            return false;
        APPEND(pictures->sinks, sink);
    }
    return true;
}

static bool begin_files(struct pictures *pictures, const struct targets *targets,
                        const struct look *look, const char *recipe, struct error *error)
{
    const struct profile *profile = &pictures->profile;
    *pictures = (struct pictures){0};
    if (!profile_open(&pictures->profile, look, error))
        return false;
    return open_sinks(pictures, targets,
                      (struct picture){look, &profile->bytes, profile->cmyk, recipe}, error);
}

bool pictures_rehearse(const struct targets *targets, const struct look *look, bool *cmyk,
                       struct error *error)
{
    struct pictures pictures;
    const bool ok = begin_files(&pictures, targets, look, "", error);
    *cmyk = pictures.profile.cmyk;
    pictures_discard(&pictures);
    return ok;
}

bool pictures_open(struct pictures *pictures, const struct targets *targets,
                   const struct look *look, const struct histogram_info *info, const char *recipe,
                   struct error *error)
{
    if (!begin_files(pictures, targets, look, recipe, error))
        return false;
    developer_open(&pictures->developer, look, info);
    work_queue_start(&pictures->rows,
                     (struct work_queue_worker){pictures, write_rows, release_rows},
                     ROWS_UNDER_WAY);
    return true;
}

bool pictures_take(struct pictures *pictures, struct strip *strip, struct error *error)
{
    developer_take(&pictures->developer, strip);
    for (struct rows *rows; (rows = developer_develop(&pictures->developer));)
        if (!work_queue_put(&pictures->rows, rows, 1, error))
            return false;
    return true;
}

bool pictures_finish(struct pictures *pictures, struct error *error)
{
    return work_queue_finish(&pictures->rows, error);
}

bool pictures_commit(struct pictures *pictures, struct error *error)
{
    for (size_t k = 0; k < pictures->sinks.count; k++) {
        struct row_sink *sink = pictures->sinks.items[k];
        if (sink->commit && !sink->commit(sink, error))
            return false;
    }
    profile_warn_of_gamut(&pictures->profile);
    return true;
}

void pictures_discard(struct pictures *pictures)
{
    work_queue_abandon(&pictures->rows);
    for (size_t k = 0; k < pictures->sinks.count; k++)
        pictures->sinks.items[k]->close(pictures->sinks.items[k]);
    free((void *)pictures->sinks.items);
    developer_close(&pictures->developer);
    profile_close(&pictures->profile);
    *pictures = (struct pictures){0};
}

uint64_t pictures_bytes(const struct look *look, uint64_t strip_bytes)
{
    return developer_bytes(look, strip_bytes) + (ROWS_UNDER_WAY + 1) * rows_bytes(look);
}
