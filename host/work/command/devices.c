#include <stdlib.h>

#include "work/bench/self_test.h"
#include "work/bench/tune.h"
#include "work/command/command.h"

/* Adds to the report what was asked for. Returns whether that went well. */
static bool examine(const struct arguments *arguments, const struct device_info *info,
                    json_t *report)
{
    const bool tests = argument(arguments, "test") != NULL,
               tunes = argument(arguments, "tune") != NULL;
    struct member *member = NEW(struct member, 1);
    struct team alone = {.turn = TURN_INITIALIZER, .members = member, .count = 1};
    struct error error;
    bool ok = device_open(&member->device, info, &error);
    if (ok && tests)
        ok = self_test(member, &error);
    if (ok && tunes)
        ok = tune_team(&alone, true, &error);
    if (tests || !ok)
        json_object_set_new(report, "test", json_text(ok ? "passed" : error.message));
    if (tunes && ok)
        json_object_set_new(report, "tuning", tuning_to_json(&member->device.tuning));
    team_close(&alone);
    return ok;
}

static json_t *describe(const struct device_info *info)
{
    return json_pack(
        "{s:i, s:o, s:o, s:o, s:o, s:s, s:i, s:o, s:s, s:o}", "number", info->number, "name",
        json_text(info->name), "platform", json_text(info->platform_name), "driver",
        json_text(info->driver), "version", json_text(info->version), "type",
        device_type_name(info), "units", info->units, "memory", json_count(info->memory), "kernel",
        device_suits_cpu_kernel(info) ? "cpu" : "portable", "unusable", json_text(info->unusable));
}

bool command_devices(const struct arguments *arguments, const struct resources *resources,
                     json_t **report, struct error *error)
{
    const char *wanted = argument(arguments, "device");
    struct device_list list;
    size_t failures = 0;
    json_t *reports = json_array();
    (void)resources;
    bool found = devices_find(&list, error);
    if (found && wanted)
        found = devices_choose(&list, wanted, error);
    for (size_t k = 0; found && k < list.all.count; k++) {
        const struct device_info *info = &list.all.items[k];
        json_t *description = describe(info);
        if (!info->unusable && (argument(arguments, "test") || argument(arguments, "tune")))
            failures += !examine(arguments, info, description);
        json_array_append_new(reports, description);
    }
    if (found)
        *report = json_pack("{s:O}", "devices", reports);
    json_decref(reports);
    free(list.all.items);
    if (failures)
        return fail(error, STATUS_DEVICE, "%zu of the devices failed", failures);
    return found;
}
