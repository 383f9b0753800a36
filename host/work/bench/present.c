#include "work/bench/present.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/csv.h"
#include "base/encoding.h"

static const char *const CASE_KEYS[] = {"scene", "size", "color", "sampling", "kernel"};

static void add_case(struct text *out, const json_t *result)
{
    text_printf(out, "%-10s %-12s %-6s %-9s %-9s", json_string_of(result, "scene"),
                json_string_of(result, "size"), json_string_of(result, "color"),
                json_string_of(result, "sampling"), json_string_of(result, "kernel"));
}

static void add_heading(struct text *out, const char *figures)
{
    text_printf(out, "%-10s %-12s %-6s %-9s %-9s%s\n", "scene", "size", "color", "sampling",
                "kernel", figures);
}

static double rate_of(const json_t *result)
{
    return json_amount(result, "samples_per_second");
}

static void add_seconds(struct text *out, int width, double seconds)
{
    if (isnan(seconds))
        text_printf(out, "%*s", width, "-");
    else
        text_printf(out, "%*.2f", width, seconds);
}

void run_as_table(const json_t *run, struct text *out)
{
    const json_t *ceilings = json_object_get(run, "ceilings"),
                 *results = json_object_get(run, "results");
    text_printf(out, "chaoswalk %s, suite %.0f%s\n%s (%s %s)\n", json_string_of(run, "version"),
                json_amount(run, "suite"),
                json_is_true(json_object_get(run, "quick")) ? ", quick" : "",
                json_string_of(run, "device"), json_string_of(run, "platform"),
                json_string_of(run, "driver"));
    text_printf(
        out,
        "Ceilings, in millions of samples a second: walking alone %.0f, scattering alone %.0f\n\n",
        json_amount(ceilings, "walk") / 1e6, json_amount(ceilings, "scatter") / 1e6);
    add_heading(out, "     M/s  spread  of walk  of scatter  compile s  write s  s to clean");
    for (size_t k = 0; k < json_array_size(results); k++) {
        const json_t *result = json_array_get(results, k);
        add_case(out, result);
        text_printf(out, "%8.1f %6.0f%% %8.2f %11.2f %10.2f", rate_of(result) / 1e6,
                    100 * (json_amount(result, "fastest") - json_amount(result, "slowest")) /
                        rate_of(result),
                    json_amount(result, "share_of_walk"), json_amount(result, "share_of_scatter"),
                    json_amount(result, "compile_seconds"));
        add_seconds(out, 9, json_amount(result, "write_seconds"));
        add_seconds(out, 12, json_amount(result, "seconds_to_clean"));
        text_add(out, "\n");
    }
}

void run_as_csv(const json_t *run, struct text *out)
{
    static const char *const COLUMNS[] = {"scene",           "size",
                                          "color",           "sampling",
                                          "kernel",          "samples_per_second",
                                          "slowest",         "fastest",
                                          "share_of_walk",   "share_of_scatter",
                                          "compile_seconds", "write_seconds",
                                          "verified",        "device",
                                          "platform",        "driver",
                                          "version",         "suite",
                                          "seconds_to_clean"};
    const json_t *results = json_object_get(run, "results");
    for (size_t row = 0; row <= json_array_size(results); row++) {
        for (size_t k = 0; k < COUNT_OF(COLUMNS); k++) {
            const json_t *own =
                row ? json_object_get(json_array_get(results, row - 1), COLUMNS[k]) : NULL;
            if (row)
                csv_add_json(out, own ? own : json_object_get(run, COLUMNS[k]), k == 0);
            else
                csv_add(out, COLUMNS[k], k == 0);
        }
        text_add(out, "\n");
    }
}

/* Whether two results are of the same case, apart from one of its keys. */
static bool same_case(const json_t *a, const json_t *b, const char *except)
{
    for (size_t k = 0; k < COUNT_OF(CASE_KEYS); k++)
        if (strcmp(CASE_KEYS[k], except) != 0 &&
            strcmp(json_string_of(a, CASE_KEYS[k]), json_string_of(b, CASE_KEYS[k])) != 0)
            return false;
    return true;
}

enum { LEFT = 60, RIGHT = 500, TOP = 50, BOTTOM = 340, FIRST_OCTAVE = 6, LAST_OCTAVE = 15 };

static double chart_x(double side)
{
    return LEFT + (RIGHT - LEFT) * (CLAMP(log2(side), FIRST_OCTAVE, LAST_OCTAVE) - FIRST_OCTAVE) /
                      (LAST_OCTAVE - FIRST_OCTAVE);
}

static double chart_y(double rate, double top)
{
    return BOTTOM - (BOTTOM - TOP) * rate / top;
}

/* Returns the rate at the top of the chart. */
static double add_axes(struct text *out, double fastest)
{
    const double decade = pow(10, floor(log10(fastest))),
                 step = decade / (fastest < 2 * decade   ? 5
                                  : fastest < 5 * decade ? 2
                                                         : 1);
    const int lines = (int)ceil(fastest / step);
    for (int k = 0; k <= lines; k++) {
        const double y = chart_y(k, lines);
        text_printf(out,
                    "<path d='M%d %.0fH%d' stroke='#ddd'/><text x='%d' y='%.0f' "
                    "text-anchor='end'>%g</text>\n",
                    LEFT, y, RIGHT, LEFT - 6, y + 4, k * step / 1e6);
    }
    for (int octave = FIRST_OCTAVE + 1; octave < LAST_OCTAVE; octave++)
        text_printf(out, "<text x='%.0f' y='%d' text-anchor='middle'>%d</text>\n",
                    chart_x(1 << octave), BOTTOM + 18, 1 << octave);
    text_printf(out,
                "<text x='%d' y='%d' text-anchor='middle'>width of the picture, in pixels</text>\n",
                (LEFT + RIGHT) / 2, BOTTOM + 38);
    return lines * step;
}

/* Draws the line that begins with result `first`. Returns false if none begins there. */
static bool add_series(struct text *out, const json_t *results, size_t first, double top,
                       size_t number)
{
    static const char *const INKS[] = {"#0072b2", "#d55e00", "#009e73",
                                       "#cc79a7", "#e69f00", "#56b4e9"};
    const char *ink = INKS[number % COUNT_OF(INKS)];
    const json_t *model = json_array_get(results, first);
    struct text points = {0};
    size_t count = 0, earlier = 0;
    for (size_t k = 0; k < json_array_size(results); k++) {
        const json_t *result = json_array_get(results, k);
        if (!same_case(model, result, "size"))
            continue;
        text_printf(&points, "%.1f,%.1f ", chart_x(strtod(json_string_of(result, "size"), NULL)),
                    chart_y(rate_of(result), top));
        earlier += k < first;
        count++;
    }
    const bool drawn = !earlier && count > 1;
    if (drawn) {
        text_printf(out,
                    "<polyline points='%s' fill='none' stroke='%s' stroke-width='2.5'/>\n<text "
                    "x='%d' y='%zu' fill='%s'>",
                    points.data, ink, RIGHT + 12, TOP + 50 + 18 * number, ink);
        text_add_markup(out, json_string_of(model, "scene"));
        text_printf(out, ", %s, %s</text>\n", json_string_of(model, "sampling"),
                    json_string_of(model, "kernel"));
    }
    text_free(&points);
    return drawn;
}

void run_as_chart(const json_t *run, struct text *out)
{
    const json_t *results = json_object_get(run, "results");
    const double ceiling = json_amount(json_object_get(run, "ceilings"), "walk");
    double fastest = ceiling;
    for (size_t k = 0; k < json_array_size(results); k++)
        fastest = fmax(fastest, rate_of(json_array_get(results, k)));
    text_add(
        out,
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 680 390' font-family='sans-serif' "
        "font-size='13'>\n<rect width='680' height='390' fill='#fff'/>\n<text x='16' y='20' "
        "font-weight='bold'>Millions of samples a second</text>\n<text x='16' y='37' fill='#666'>");
    text_add_markup(out, json_string_of(run, "device"));
    text_add(out, "</text>\n");
    const double top = add_axes(out, fastest), y = chart_y(ceiling, top);
    text_printf(out,
                "<path d='M%d %.1fH%d' stroke='#555' stroke-dasharray='5 4'/><text x='%d' y='%.1f' "
                "fill='#555'>walking alone</text>\n",
                LEFT, y, RIGHT, RIGHT + 12, y + 4);
    for (size_t k = 0, drawn = 0; k < json_array_size(results); k++)
        drawn += add_series(out, results, k, top, drawn);
    text_add(out, "</svg>\n");
}

bool run_load(const char *path, json_t **run, struct error *error)
{
    struct text text = {0};
    json_error_t cause;
    const bool read = encoding_read_file(path, &text, error);
    *run = read ? json_loads(text_string(&text), 0, &cause) : NULL;
    text_free(&text);
    if (!read)
        return false;
    if (!*run)
        return fail(error, STATUS_INPUT, "%s:%d: %s", path, cause.line, cause.text);
    if (!json_is_array(json_object_get(*run, "results")))
        return fail(error, STATUS_INPUT, "%s is no run that `chaoswalk bench -o FILE.json` saved",
                    path);
    return true;
}

json_t *runs_compared(const json_t *before, const json_t *after)
{
    const json_t *olds = json_object_get(before, "results"),
                 *news = json_object_get(after, "results");
    json_t *rows = json_array();
    if (json_amount(before, "suite") != json_amount(after, "suite"))
        warn("the runs are of different versions of the suite, so their cases may not be alike");
    for (size_t k = 0; k < json_array_size(olds) * json_array_size(news); k++) {
        const json_t *old = json_array_get(olds, k / json_array_size(news)),
                     *new = json_array_get(news, k % json_array_size(news));
        if (!same_case(old, new, ""))
            continue;
        const bool clear = json_amount(new, "slowest") > json_amount(old, "fastest") ||
                           json_amount(new, "fastest") < json_amount(old, "slowest");
        json_t *row = json_pack("{s:o, s:o, s:o, s:b}", "before", json_figure(rate_of(old)),
                                "after", json_figure(rate_of(new)), "ratio",
                                json_figure(rate_of(new) / rate_of(old)), "beyond_spread", clear);
        for (size_t key = 0; key < COUNT_OF(CASE_KEYS); key++)
            json_object_set_new(row, CASE_KEYS[key],
                                json_text(json_string_of(old, CASE_KEYS[key])));
        json_array_append_new(rows, row);
    }
    return json_pack("{s:s, s:s, s:o}", "before", json_string_of(before, "device"), "after",
                     json_string_of(after, "device"), "results", rows);
}

void comparison_as_table(const json_t *comparison, struct text *out)
{
    const json_t *rows = json_object_get(comparison, "results");
    text_printf(out, "Before: %s\nAfter:  %s\n\n", json_string_of(comparison, "before"),
                json_string_of(comparison, "after"));
    add_heading(out, "  before M/s  after M/s  ratio");
    for (size_t k = 0; k < json_array_size(rows); k++) {
        const json_t *row = json_array_get(rows, k);
        add_case(out, row);
        text_printf(out, "%12.1f %10.1f %6.2f%s\n", json_amount(row, "before") / 1e6,
                    json_amount(row, "after") / 1e6, json_amount(row, "ratio"),
                    json_is_true(json_object_get(row, "beyond_spread")) ? ""
                                                                        : "  (within the spread)");
    }
}
