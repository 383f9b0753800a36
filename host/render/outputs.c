#include "render/outputs.h"

#include <stdlib.h>

#include "image/read.h"

enum { THUMBNAIL_SIDE = 256 };

enum format format_of(const char *path)
{
    if (is_tiff_path(path))
        return FORMAT_TIFF;
    return has_extension(path, ".png")   ? FORMAT_PNG
           : has_extension(path, ".npy") ? FORMAT_NPY
           : has_extension(path, ".cwh") ? FORMAT_CWH
                                         : FORMAT_UNKNOWN;
}

bool targets_have_format(const struct targets *targets, enum format format)
{
    for (size_t i = 0; i < targets->count; i++)
        if (format_of(targets->paths[i]) == format)
            return true;
    return false;
}

bool targets_have_picture(const struct targets *targets)
{
    return targets->thumbnail || targets_have_format(targets, FORMAT_TIFF) ||
           targets_have_format(targets, FORMAT_PNG);
}

bool targets_check(const struct targets *targets, const struct look *look, struct error *error)
{
    for (size_t i = 0; i < targets->count; i++) {
        if (format_of(targets->paths[i]) == FORMAT_UNKNOWN)
            return fail(error, STATUS_INPUT,
                        "cannot tell what to write to %s; end its name in .tif, .png, .npy or .cwh",
                        targets->paths[i]);
        if (!file_check_writable(targets->paths[i], error))
            return false;
    }
    struct profile profile = {0};
    const bool ok =
        !look->profile || !targets_have_picture(targets) || profile_open(&profile, look, error);
    profile_close(&profile);
    return ok;
}

uint64_t targets_bytes(const struct targets *targets, const struct look *look, uint64_t strip_bytes)
{
    const uint64_t rows = (uint64_t)TILE * look->width * MOST_SAMPLES_A_PIXEL * sizeof(uint16_t);
    uint64_t bytes =
        strip_bytes + (targets_have_picture(targets) ? darkroom_bytes(look, strip_bytes) : 0);
    for (size_t i = 0; i < targets->count; i++) {
        const enum format format = format_of(targets->paths[i]);
        bytes += format == FORMAT_TIFF ? 2 * rows : format == FORMAT_CWH ? strip_bytes : rows / 8;
    }
    return bytes;
}

static bool open_file(struct outputs *outputs, const char *path, const struct look *look,
                      uint32_t shrink, struct error *error)
{
    struct output *file = &outputs->files[outputs->count++];
    file->format = format_of(path);
    switch (file->format) {
    case FORMAT_TIFF:
        return tiff_begin(&file->tiff, path, look, &outputs->profile.bytes, outputs->picture_recipe,
                          error);
    case FORMAT_PNG:
        return png_begin(&file->png, path, look, &outputs->profile.bytes, shrink, error);
    case FORMAT_NPY:
        return npy_begin(&file->npy, path, &outputs->record.canvas, look->supersample, error);
    default:
        return cwh_begin(&file->cwh, path, error);
    }
}

bool outputs_open(struct outputs *outputs, const struct targets *targets,
                  const struct record *record, const struct look *look, struct exposure exposure,
                  struct error *error)
{
    *outputs = (struct outputs){.record = *record,
                                .figures = targets->figures,
                                .files = NEW(struct output, targets->count + 1)};
    outputs->record.hits = 0;
    outputs->picture_recipe = targets->picture_recipe ? targets->picture_recipe : record->recipe;
    if (targets_have_picture(targets)) {
        outputs->darkroom = NEW(struct darkroom, 1);
        darkroom_open(outputs->darkroom, look, &record->canvas, record->channels, exposure,
                      record_hit_mass(record));
        if (!profile_open(&outputs->profile, look, error))
            return false;
    }
    for (size_t i = 0; i < targets->count; i++)
        if (!open_file(outputs, targets->paths[i], look, 1, error))
            return false;
    return !targets->thumbnail ||
           open_file(outputs, targets->thumbnail, look,
                     DIVIDE_UP(MAX(look->width, look->height), THUMBNAIL_SIDE), error);
}

static bool write_pictures(struct outputs *outputs, struct error *error)
{
    for (struct rows *rows; (rows = darkroom_develop(outputs->darkroom));) {
        profile_convert(&outputs->profile, outputs->darkroom->look, rows);
        for (struct output *file = outputs->files; file < outputs->files + outputs->count; file++)
            if ((file->format == FORMAT_TIFF && !tiff_write(&file->tiff, rows, error)) ||
                (file->format == FORMAT_PNG && !png_write(&file->png, rows, error)))
                return false;
    }
    return true;
}

bool outputs_take(struct outputs *outputs, struct strip *strip, struct error *error)
{
    bool ok = true;
    outputs->record.hits += strip_hits(strip);
    if (outputs->figures)
        figures_add(outputs->figures, strip, &outputs->record.canvas);
    for (struct output *file = outputs->files; ok && file < outputs->files + outputs->count; file++)
        ok = (file->format != FORMAT_NPY || npy_write(&file->npy, strip, error)) &&
             (file->format != FORMAT_CWH ||
              cwh_write(&file->cwh, strip, outputs->record.samples, error));
    if (outputs->darkroom)
        darkroom_take(outputs->darkroom, strip);
    strip_free(strip);
    return ok && (!outputs->darkroom || write_pictures(outputs, error));
}

static bool commit_file(struct output *file, const struct record *record, struct error *error)
{
    switch (file->format) {
    case FORMAT_TIFF:
        return tiff_finish(&file->tiff, error) && draft_commit(&file->tiff.draft, error);
    case FORMAT_PNG:
        return png_finish(&file->png, error) && draft_commit(&file->png.draft, error);
    case FORMAT_NPY:
        return draft_commit(&file->npy.draft, error);
    default:
        return cwh_commit(&file->cwh, *record, error);
    }
}

bool outputs_commit(struct outputs *outputs, struct error *error)
{
    for (size_t i = 0; i < outputs->count; i++)
        if (!commit_file(&outputs->files[i], &outputs->record, error))
            return false;
    return true;
}

void outputs_discard(struct outputs *outputs)
{
    for (size_t i = 0; i < outputs->count; i++) {
        tiff_discard(&outputs->files[i].tiff);
        png_discard(&outputs->files[i].png);
        npy_discard(&outputs->files[i].npy);
        cwh_discard(&outputs->files[i].cwh);
    }
    if (outputs->darkroom)
        darkroom_close(outputs->darkroom);
    profile_close(&outputs->profile);
    free(outputs->darkroom);
    free(outputs->files);
    *outputs = (struct outputs){0};
}
