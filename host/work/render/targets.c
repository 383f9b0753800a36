#include "work/render/targets.h"

#include "engine/store/cwh.h"
#include "picture/formats/npy.h"
#include "picture/formats/png_writer.h"
#include "work/render/pictures.h"
#include "work/render/room.h"

/* The formats of files. One that nothing else names needs no header, and is declared here. */
extern const struct format TIFF_FORMAT;
static const struct format *const FORMATS[] = {&TIFF_FORMAT, &PNG_FORMAT, &NPY_FORMAT, &CWH_FORMAT,
                                               NULL};

const struct format *format_of(const char *path)
{
    for (size_t k = 0; FORMATS[k]; k++)
        for (const char *const *ending = FORMATS[k]->endings; *ending; ending++)
            if (has_extension(path, *ending))
                return FORMATS[k];
    return NULL;
}

void targets_add(struct targets *targets, struct target target)
{
    if (targets->other_count == MOST_OTHER_TARGETS)
        __builtin_trap(); /* the code adds these, and no input can add more */
    targets->others[targets->other_count++] = target;
}

size_t targets_total(const struct targets *targets)
{
    return targets->count + targets->other_count;
}

struct target targets_at(const struct targets *targets, size_t k)
{
    static const struct format UNKNOWN;
    if (k >= targets->count)
        return targets->others[k - targets->count];
    const struct format *format = format_of(targets->paths[k]);
    return (struct target){format ? format : &UNKNOWN, targets->paths[k]};
}

struct needs target_needs(struct target target, const struct extent *extent)
{
    return target.format->needs ? target.format->needs(extent) : (struct needs){0};
}

struct extent extent_of_scene(const struct scene *scene, bool cmyk)
{
    return (struct extent){&scene->look, scene->shown == 1 ? 1 : scene->look.height, cmyk};
}

bool targets_have_format(const struct targets *targets, const struct format *format)
{
    for (size_t k = 0; k < targets_total(targets); k++)
        if (targets_at(targets, k).format == format)
            return true;
    return false;
}

bool targets_have_picture(const struct targets *targets)
{
    for (size_t k = 0; k < targets_total(targets); k++)
        if (targets_at(targets, k).format->open_rows)
            return true;
    return false;
}

bool targets_need_exposure(const struct targets *targets)
{
    return targets_have_picture(targets) || targets_have_format(targets, &CWH_FORMAT);
}

struct rectangle targets_cells_wanted(const struct targets *targets, const struct look *look,
                                      const struct canvas *canvas)
{
    bool is_cropped = look->crop.width > 0;
    for (size_t k = 0; k < targets_total(targets); k++)
        is_cropped = is_cropped && !targets_at(targets, k).format->ignores_crop;
    return is_cropped ? developer_cells_needed(look, canvas) : (struct rectangle){0};
}

static bool fail_for_ending(const char *path, struct error *error)
{
    struct text endings = {0};
    for (size_t k = 0; FORMATS[k]; k++)
        text_printf(&endings, "%s%s",
                    k == 0           ? ""
                    : FORMATS[k + 1] ? ", "
                                     : " or ",
                    FORMATS[k]->endings[0]);
    error_set(error, STATUS_INPUT, "cannot tell what to write to %s; end its name in %s", path,
              endings.data);
    text_free(&endings);
    return false;
}

static bool check_paths(const struct targets *targets, struct error *error)
{
    for (size_t k = 0; k < targets_total(targets); k++) {
        const struct target target = targets_at(targets, k);
        if (k < targets->count && !format_of(target.path))
            return fail_for_ending(target.path, error);
        if (target.path && !target.array && !file_check_writable(target.path, error))
            return false;
    }
    return true;
}

bool targets_check(const struct targets *targets, const struct scene *scene, struct error *error)
{
    bool cmyk = false;
    if (!check_paths(targets, error))
        return false;
    if (targets_have_picture(targets) && !pictures_rehearse(targets, &scene->look, &cmyk, error))
        return false;
    const struct extent extent = extent_of_scene(scene, cmyk);
    return room_check(targets, &extent, error);
}
