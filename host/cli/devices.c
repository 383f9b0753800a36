#include <stdio.h>
#include <stdlib.h>

#include "bench/self_test.h"
#include "bench/tune.h"
#include "cli/arguments.h"

/* Adds to the report what was asked for. Returns whether that went well. */
static bool examine(const struct arguments *arguments, const struct device_info *info,
                    json_t *report)
{
    const bool tests = argument(arguments, "test") != NULL,
               tunes = argument(arguments, "tune") != NULL;
    struct member *member = NEW(struct member, 1);
    struct team alone = {.members = member, .count = 1};
    struct error error;
    const bool ok = device_open(&member->device, info, &error) &&
                    (!tests || self_test(member, &error)) &&
                    (!tunes || tune_team(&alone, true, &error));
    if (tests || !ok)
        json_object_set_new(report, "test", json_text(ok ? "passed" : error.message));
    if (tunes && ok)
        json_object_set_new(report, "tuning", tuning_to_json(&member->device.tuning));
    team_close(&alone);
    return ok;
}

static json_t *describe(const struct device_info *info)
{
    return json_pack("{s:i, s:o, s:o, s:o, s:o, s:s, s:i, s:o, s:s, s:o}", "number", info->number,
                     "name", json_text(info->name), "platform", json_text(info->platform_name),
                     "driver", json_text(info->driver), "version", json_text(info->version), "type",
                     info->is_gpu ? "gpu" : "cpu", "units", info->units, "memory",
                     json_count(info->memory), "kernel",
                     device_suits_cpu_kernel(info) ? "cpu" : "portable", "unusable",
                     json_text(info->unusable));
}

static void print_device(const struct device_info *info, const json_t *report)
{
    const json_t *tuning = json_object_get(report, "tuning");
    printf("%u  %s\n   %s %s; %s, %u units, %.1f GiB; ", info->number, info->name,
           info->platform_name, info->driver, info->is_gpu ? "GPU" : "CPU", info->units,
           (double)info->memory / 0x1p30);
    printf(info->unusable ? "not usable: %s\n" : "%s kernel\n",
           info->unusable ? info->unusable : json_word(report, "kernel"));
    if (*json_word(report, "test"))
        printf("   self-test: %s\n", json_word(report, "test"));
    if (tuning)
        printf("   tuned: %.0f lanes, %.0f samples a sorting; %.0f work-items a group, %.0f "
               "walkers each\n",
               json_amount(tuning, "lanes"), json_amount(tuning, "bucket_samples"),
               json_amount(tuning, "group_size"), json_amount(tuning, "batch"));
}

bool run_devices(const struct arguments *arguments, struct error *error)
{
    const char *wanted = argument(arguments, "device");
    struct device_list list;
    size_t failures = 0;
    json_t *reports = json_array();
    const bool found =
        devices_find(&list, error) && (!wanted || devices_choose(&list, wanted, error));
    for (size_t k = 0; found && k < list.all.count; k++) {
        const struct device_info *info = &list.all.items[k];
        json_t *report = describe(info);
        if (!info->unusable && (argument(arguments, "test") || argument(arguments, "tune")))
            failures += !examine(arguments, info, report);
        if (!argument(arguments, "json"))
            print_device(info, report);
        json_array_append_new(reports, report);
    }
    if (found && argument(arguments, "json"))
        print_json(json_pack("{s:O}", "devices", reports));
    json_decref(reports);
    free(list.all.items);
    return found &&
           (!failures || fail(error, STATUS_DEVICE, "%zu of the devices failed", failures));
}
