#include <stdio.h>

#include "batch/status.h"
#include "cli/arguments.h"

bool run_status(const struct arguments *arguments, struct error *error)
{
    json_t *all = json_array();
    bool ok = true;
    for (size_t k = 0; ok && k < arguments->operands.count; k++) {
        const char *path = arguments->operands.items[k];
        json_t *report = NULL;
        if (!(ok = status_of(path, &report, error)))
            break;
        json_object_set_new(report, "path", json_text(path));
        json_array_append_new(all, report);
        if (argument(arguments, "json"))
            continue;
        printf("%s: %.1f%%; %.0f of %.0f %s done", path, 100 * json_amount(report, "share"),
               json_amount(report, "done"), json_amount(report, "total"),
               json_word(report, "kind"));
        printf(json_amount(report, "failed") > 0 ? ", %.0f failed\n" : "\n",
               json_amount(report, "failed"));
    }
    if (ok && argument(arguments, "json"))
        print_json(json_pack("{s:O}", "runs", all));
    json_decref(all);
    return ok;
}
