#include <math.h>
#include <stdio.h>

#include "batch/status.h"
#include "cli/arguments.h"

static void print_status(const char *path, const json_t *report)
{
    const double done = json_amount(report, "done"), total = json_amount(report, "total");
    /* Only finished work may be rounded up to 100%. */
    const double percent = fmin(100 * json_amount(report, "share"), done < total ? 99.9 : 100);
    printf("%s: %.1f%%; %.0f of %.0f %s done", path, percent, done, total,
           json_word(report, "kind"));
    if (json_amount(report, "failed") > 0)
        printf(", %.0f failed", json_amount(report, "failed"));
    if (json_amount(report, "ignored") > 0)
        printf("; files of other renders, which are not counted: %.0f",
               json_amount(report, "ignored"));
    putchar('\n');
}

bool run_status(const struct arguments *arguments, struct error *error)
{
    json_t *all = json_array();
    bool ok = true;
    for (size_t k = 0; k < arguments->operands.count; k++) {
        const char *path = arguments->operands.items[k];
        json_t *report = NULL;
        ok = status_of(path, &report, error);
        if (!ok)
            break;
        json_object_set_new(report, "path", json_text(path));
        json_array_append_new(all, report);
        if (!argument(arguments, "json"))
            print_status(path, report);
    }
    if (ok && argument(arguments, "json"))
        print_json(json_pack("{s:O}", "runs", all));
    json_decref(all);
    return ok;
}
