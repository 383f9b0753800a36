#include "model/theory/moments.h"
#include "work/analysis/analysis.h"
#include "work/command/command.h"

enum { USUAL_ORDER = 2 };

bool command_analyze(const struct arguments *arguments, const struct resources *resources,
                     json_t **report, struct error *error)
{
    const struct source source = argument_source(arguments, arguments->operands.items[0]);
    struct document document;
    uint64_t order = USUAL_ORDER;
    (void)resources;
    if (!argument_whole(arguments, "order", 0, HIGHEST_MOMENT, &order, error))
        return false;
    const struct analysis_options options = {(unsigned)order, argument(arguments, "derivative")};
    bool ok = recipe_load(&document, &source, error);
    if (ok)
        ok = arguments_override(arguments, &document, error);
    warnings_say(&document.warnings);
    if (ok && options.derivative)
        document_parse_expressions(&document);
    if (ok)
        ok = analyze(&document, options, report, error);
    document_free(&document);
    if (!ok) {
        json_decref(*report);
        *report = NULL;
    }
    return ok;
}
