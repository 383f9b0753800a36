#include <stdio.h>
#include <string.h>

#include "work/cli/show.h"

enum { MOST_ITEMS_SHOWN = 40 };

static void print_value(json_t *value)
{
    const char *key;
    json_t *item;
    size_t index = 0;
    if (json_is_string(value))
        fputs(json_string_value(value), stdout);
    else if (json_is_number(value))
        printf("%.12g", json_number_value(value));
    else if (json_is_boolean(value) || json_is_null(value))
        fputs(json_is_true(value) ? "yes" : json_is_false(value) ? "no" : "none", stdout);
    json_object_foreach (value, key, item) {
        printf("\n    %-8s ", key);
        print_value(item);
    }
    for (; index < MIN(json_array_size(value), MOST_ITEMS_SHOWN); index++) {
        item = json_array_get(value, index);
        fputs(json_is_array(item) ? "\n    " : index ? ", " : "", stdout);
        print_value(item);
    }
    if (index < json_array_size(value))
        fputs(", ... (--json has them all)", stdout);
}

static bool is_estimated(const json_t *report, const char *key)
{
    const json_t *keys = json_object_get(report, "estimated");
    for (size_t k = 0; k < json_array_size(keys); k++)
        if (strcmp(json_string_value(json_array_get(keys, k)), key) == 0)
            return true;
    return false;
}

/* The uncertainty of a key, if the report has one. */
static void print_error(const json_t *report, const char *key)
{
    char name[64];
    snprintf(name, sizeof name, "%s_error", key);
    const json_t *error = json_object_get(report, name);
    if (error)
        printf(" +/- %g", json_number_value(error));
}

void show_analysis(const struct arguments *arguments, const json_t *report)
{
    static const char *const LINES[][2] = {
        {"name", "Scene"},
        {"driver", "Driver"},
        {"verdict", "Verdict"},
        {"theorem", "Theorem"},
        {"maps", "Maps"},
        {"lipschitz", "Lipschitz constants"},
        {"lyapunov", "Lyapunov exponent"},
        {"burn_in", "Burn-in, in steps"},
        {"states", "States"},
        {"stationary", "Share of time"},
        {"irreducible", "Irreducible"},
        {"period", "Period"},
        {"mean_holds", "Mean holds"},
        {"hold_steps", "m(i, k), by map and step"},
        {"bounds", "Bounds"},
        {"dimension", "Dimension"},
        {"dimension_note", ""},
        {"box_dimension", "Box-counting dimension"},
        {"moments", "Moments, by exponents"},
        {"derivatives", "Their derivatives"},
    };
    (void)arguments;
    for (size_t k = 0; k < COUNT_OF(LINES); k++) {
        json_t *value = json_object_get(report, LINES[k][0]);
        const char *why_not =
            json_string_value(json_object_get(json_object_get(report, "why_not"), LINES[k][0]));
        if (!value)
            continue;
        printf("%-25s%s", LINES[k][1], is_estimated(report, LINES[k][0]) ? "(estimated) " : "");
        print_value(value);
        print_error(report, LINES[k][0]);
        printf("%s%s\n",
               !why_not              ? ""
               : json_is_null(value) ? ": "
                                     : "\n    ",
               why_not ? why_not : "");
    }
}
