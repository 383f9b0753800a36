#include "work/command/report.h"

#include <string.h>

#include "system/path.h"

json_t *report_of_record(const struct record *record, const struct targets *targets)
{
    const struct fates fates = record_fates(record);
    json_t *files = json_array();
    for (size_t k = 0; k < targets->count; k++)
        json_array_append_new(files, json_text(targets->paths[k]));
    return json_pack("{s:o, s:o, s:o, s:o, s:o, s:o, s:s, s:o, s:f, s:o}", "samples",
                     json_count(record->offered), "hits", json_count(fates.hits), "outside",
                     json_count(fates.outside), "bad", json_count(fates.bad), "hidden",
                     json_count(fates.hidden), "walkers", json_count(record->walkers), "sampling",
                     sampler_name(record->identity.sampler), "view", view_to_json(&record->canvas),
                     "sampled_mass", record->mass, "files", files);
}

bool default_targets(const struct arguments *arguments, const char *path, const char *ending,
                     struct targets *targets, struct error *error)
{
    const char *name = path_name(path), *dot = strrchr(name, '.');
    const char **paths = ARENA_NEW(arguments->arena, const char *, 1);
    *targets = argument_targets(arguments);
    if (targets->count)
        return true;
    if (format_of(path) == format_of(ending))
        return fail(error, STATUS_INPUT,
                    "name the output with -o; the default would overwrite a file called like %s",
                    path);
    paths[0] =
        arena_format(arguments->arena, "%.*s%s",
                     (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)), name, ending);
    targets->paths = paths;
    targets->count = 1;
    return true;
}

const char *targets_listed(const struct targets *targets, struct arena *arena)
{
    struct text list = {0};
    for (size_t k = 0; k < targets->count; k++)
        text_add_item(&list, targets->paths[k]);
    return list.data ? arena_adopt(arena, list.data) : "no file";
}
