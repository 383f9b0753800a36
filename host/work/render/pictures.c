#include "work/render/pictures.h"

#include <stdlib.h>

#include "picture/formats/png_writer.h"
#include "picture/formats/tiff_writer.h"

enum { THUMBNAIL_SIDE = 256, ROWS_UNDER_WAY = 2 };

static bool write_rows(void *context, void *rows, struct error *error)
{
    struct pictures *pictures = context;
    profile_convert(&pictures->profile, rows);
    for (size_t k = 0; k < pictures->writers.count; k++) {
        struct writer *writer = pictures->writers.items[k];
        if (!writer->write(writer, rows, error))
            return false;
    }
    return true;
}

static void release_rows(void *rows)
{
    rows_free(rows);
}

/* False if the writer did not open. */
static bool add_writer(struct pictures *pictures, struct writer *writer)
{
    if (writer)
        APPEND(pictures->writers, writer);
    return writer;
}

static bool open_writers(struct pictures *pictures, const struct targets *targets,
                         struct picture picture, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < targets->count; i++) {
        const char *path = targets->paths[i];
        if (format_of(path) == FORMAT_TIFF)
            ok = add_writer(pictures, tiff_writer_open(path, &picture, error));
        else if (format_of(path) == FORMAT_PNG)
            ok = add_writer(pictures, png_writer_open(path, &picture, 1, error));
    }
    for (struct pixels *pixels = targets->pixels; ok && pixels; pixels = pixels->next)
        ok = add_writer(pictures, pixels_writer_open(pixels, picture.look, error));
    if (!ok || !targets->thumbnail)
        return ok;
    const struct rectangle part = look_part(picture.look);
    const uint32_t side = targets->thumbnail_side ? targets->thumbnail_side : THUMBNAIL_SIDE;
    const uint32_t shrink = DIVIDE_UP(MAX(part.width, part.height), side);
    picture.recipe = NULL;
    return add_writer(pictures, png_writer_open(targets->thumbnail, &picture, shrink, error));
}

static bool begin_files(struct pictures *pictures, const struct targets *targets,
                        const struct look *look, const char *recipe, struct error *error)
{
    const struct profile *profile = &pictures->profile;
    *pictures = (struct pictures){0};
    if (!profile_open(&pictures->profile, look, error))
        return false;
    return open_writers(pictures, targets,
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
    for (size_t k = 0; k < pictures->writers.count; k++) {
        struct writer *writer = pictures->writers.items[k];
        if (!writer->commit(writer, error))
            return false;
    }
    profile_warn_of_gamut(&pictures->profile);
    return true;
}

void pictures_discard(struct pictures *pictures)
{
    work_queue_abandon(&pictures->rows);
    for (size_t k = 0; k < pictures->writers.count; k++)
        pictures->writers.items[k]->close(pictures->writers.items[k]);
    free((void *)pictures->writers.items);
    developer_close(&pictures->developer);
    profile_close(&pictures->profile);
    *pictures = (struct pictures){0};
}

uint64_t pictures_bytes(const struct targets *targets, const struct look *look,
                        uint64_t strip_bytes)
{
    uint64_t bytes = developer_bytes(look, strip_bytes) + (ROWS_UNDER_WAY + 1) * rows_bytes(look);
    for (size_t i = 0; i < targets->count; i++) {
        if (format_of(targets->paths[i]) == FORMAT_TIFF)
            bytes += tiff_writer_bytes(look);
        else if (format_of(targets->paths[i]) == FORMAT_PNG)
            bytes += png_writer_bytes(look);
    }
    return bytes + (targets->thumbnail ? png_writer_bytes(look) : 0);
}
