#include "work/bench/chart.h"

#include <math.h>
#include <stdlib.h>

#include "work/bench/run.h"

enum { LEFT = 60, RIGHT = 500, TOP = 50, BOTTOM = 340, FIRST_OCTAVE = 6, LAST_OCTAVE = 15 };

static double x_of_side(double side)
{
    return LEFT + (RIGHT - LEFT) * (CLAMP(log2(side), FIRST_OCTAVE, LAST_OCTAVE) - FIRST_OCTAVE) /
                      (LAST_OCTAVE - FIRST_OCTAVE);
}

static double x_of_time(double seconds, double end)
{
    return LEFT + (RIGHT - LEFT) * seconds / end;
}

static double y_of_rate(double rate, double top)
{
    return BOTTOM - (BOTTOM - TOP) * rate / top;
}

/* A round step that cuts the range from 0 to `most` into four to ten parts. */
static double step_for(double most)
{
    const double decade = pow(10, floor(log10(most)));
    return decade / (most < 2 * decade ? 5 : most < 5 * decade ? 2 : 1);
}

/* Returns the rate at the top of the chart, which is above `least` and all those of the list. */
static double add_rate_axis(struct text *out, const json_t *list, double least)
{
    double fastest = least;
    for (size_t k = 0; k < json_array_size(list); k++)
        fastest = fmax(fastest, result_rate(json_array_get(list, k)));
    const double step = step_for(fastest);
    const int lines = (int)ceil(fastest / step);
    for (int k = 0; k <= lines; k++) {
        const double y = y_of_rate(k, lines);
        text_printf(out,
                    "<path d='M%d %.0fH%d' stroke='#ddd'/><text x='%d' y='%.0f' "
                    "text-anchor='end'>%g</text>\n",
                    LEFT, y, RIGHT, LEFT - 6, y + 4, k * step / 1e6);
    }
    return lines * step;
}

static void add_tick(struct text *out, double x, double value)
{
    text_printf(out, "<text x='%.0f' y='%d' text-anchor='middle'>%g</text>\n", x, BOTTOM + 18,
                value);
}

static void add_caption(struct text *out, const char *caption)
{
    text_printf(out, "<text x='%d' y='%d' text-anchor='middle'>%s</text>\n", (LEFT + RIGHT) / 2,
                BOTTOM + 38, caption);
}

struct line {
    struct text points, label;
};

static void add_line(struct text *out, const struct line *line, size_t number)
{
    static const char *const INKS[] = {"#0072b2", "#d55e00", "#009e73",
                                       "#cc79a7", "#e69f00", "#56b4e9"};
    const char *ink = INKS[number % COUNT_OF(INKS)];
    text_printf(out,
                "<polyline points='%s' fill='none' stroke='%s' stroke-width='2.5'/>\n<text "
                "x='%d' y='%zu' fill='%s'>",
                text_string(&line->points), ink, RIGHT + 12, TOP + 50 + 18 * number, ink);
    text_add_markup(out, text_string(&line->label));
    text_add(out, "</text>\n");
}

static void line_free(struct line *line)
{
    text_free(&line->points);
    text_free(&line->label);
}

/* Draws the line that begins with result `first`. Returns false if none begins there. */
static bool add_case(struct text *out, const json_t *results, size_t first, double top,
                     size_t number)
{
    const json_t *model = json_array_get(results, first);
    struct line line = {0};
    size_t count = 0, earlier = 0;
    for (size_t k = 0; k < json_array_size(results); k++) {
        const json_t *result = json_array_get(results, k);
        if (!results_match(model, result, "size"))
            continue;
        text_printf(&line.points, "%.1f,%.1f ",
                    x_of_side(strtod(json_string_of(result, "size"), NULL)),
                    y_of_rate(result_rate(result), top));
        earlier += k < first;
        count++;
    }
    text_printf(&line.label, "%s, %s, %s", json_string_of(model, "scene"),
                json_string_of(model, "sampling"), json_string_of(model, "kernel"));
    const bool drawn = !earlier && count > 1;
    if (drawn)
        add_line(out, &line, number);
    line_free(&line);
    return drawn;
}

static void plot_against_size(struct text *out, const json_t *run)
{
    const json_t *results = json_object_get(run, "results");
    const double ceiling = json_amount(json_object_get(run, "ceilings"), "walk");
    const double top = add_rate_axis(out, results, ceiling), y = y_of_rate(ceiling, top);
    for (int octave = FIRST_OCTAVE + 1; octave < LAST_OCTAVE; octave++)
        add_tick(out, x_of_side(1 << octave), 1 << octave);
    add_caption(out, "width of the picture, in pixels");
    text_printf(out,
                "<path d='M%d %.1fH%d' stroke='#555' stroke-dasharray='5 4'/><text x='%d' y='%.1f' "
                "fill='#555'>walking alone</text>\n",
                LEFT, y, RIGHT, RIGHT + 12, y + 4);
    for (size_t k = 0, drawn = 0; k < json_array_size(results); k++)
        drawn += add_case(out, results, k, top, drawn);
}

/* Each lap is level, from the end of the one before. */
static struct line line_of_device(const json_t *rates, double number, double end, double top)
{
    struct line line = {0};
    double x = LEFT;
    for (size_t k = 0; k < json_array_size(rates); k++) {
        const json_t *lap = json_array_get(rates, k);
        if (json_amount(lap, "device") != number)
            continue;
        const double from = x, y = y_of_rate(result_rate(lap), top);
        x = x_of_time(json_amount(lap, "seconds"), end);
        text_printf(&line.points, "%.1f,%.1f %.1f,%.1f ", from, y, x, y);
    }
    text_printf(&line.label, "device %.0f", number);
    return line;
}

static void plot_over_time(struct text *out, const json_t *run)
{
    const json_t *rates = json_object_get(run, "rates"), *devices = json_object_get(run, "devices");
    const double top = add_rate_axis(out, rates, 0), end = json_amount(run, "burn_seconds"),
                 step = step_for(end);
    for (int k = 0; k * step <= end; k++)
        add_tick(out, x_of_time(k * step, end), k * step);
    add_caption(out, "seconds");
    for (size_t k = 0; k < json_array_size(devices); k++) {
        struct line line =
            line_of_device(rates, json_amount(json_array_get(devices, k), "number"), end, top);
        add_line(out, &line, k);
        line_free(&line);
    }
}

void run_as_chart(const json_t *run, struct text *out)
{
    text_add(
        out,
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 680 390' font-family='sans-serif' "
        "font-size='13'>\n<rect width='680' height='390' fill='#fff'/>\n<text x='16' y='20' "
        "font-weight='bold'>Millions of samples a second</text>\n<text x='16' y='37' fill='#666'>");
    text_add_markup(out, json_string_of(run, "device"));
    text_add(out, "</text>\n");
    (json_object_get(run, "rates") ? plot_over_time : plot_against_size)(out, run);
    text_add(out, "</svg>\n");
}
