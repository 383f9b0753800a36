#include "work/render/targets.h"

#include "base/file.h"
#include "picture/formats/read.h"
#include "picture/tone/developer.h"
#include "work/render/pictures.h"
#include "work/render/room.h"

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
    return targets->thumbnail || targets->pixels || targets_have_format(targets, FORMAT_TIFF) ||
           targets_have_format(targets, FORMAT_PNG);
}

struct rectangle targets_cells_wanted(const struct targets *targets, const struct look *look,
                                      const struct canvas *canvas)
{
    if (!look->crop.width || targets->figures || targets_have_format(targets, FORMAT_CWH))
        return (struct rectangle){0};
    return developer_cells_needed(look, canvas);
}

static bool check_paths(const struct targets *targets, struct error *error)
{
    for (size_t i = 0; i < targets->count; i++) {
        if (format_of(targets->paths[i]) == FORMAT_UNKNOWN)
            return fail(error, STATUS_INPUT,
                        "cannot tell what to write to %s; end its name in .tif, .png, .npy or .cwh",
                        targets->paths[i]);
        if (!file_check_writable(targets->paths[i], error))
            return false;
    }
    return targets->thumbnail ? file_check_writable(targets->thumbnail, error) : true;
}

bool targets_check(const struct targets *targets, const struct look *look, struct error *error)
{
    bool cmyk = false;
    if (!check_paths(targets, error))
        return false;
    if (targets_have_picture(targets) && !pictures_rehearse(targets, look, &cmyk, error))
        return false;
    return room_check(targets, look, cmyk, error);
}
