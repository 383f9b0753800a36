#include "work/status/status.h"

#include "work/command/command.h"

bool command_status(const struct arguments *arguments, const struct resources *resources,
                    json_t **report, struct error *error)
{
    json_t *runs = json_array();
    (void)resources;
    for (size_t k = 0; k < arguments->operands.count; k++) {
        const char *path = arguments->operands.items[k];
        json_t *run = NULL;
        if (!status_of(path, &run, error)) {
            json_decref(runs);
            return false;
        }
        json_object_set_new(run, "path", json_text(path));
        json_array_append_new(runs, run);
    }
    *report = json_pack("{s:o}", "runs", runs);
    return true;
}
