#include "readers/scene/paint.h"

#include <math.h>

#include "readers/scene/worksheet.h"

/* The cube has this many levels a channel. They go by squares, so dark colours get little grain. */
enum { LEVELS = 10 };

/* JWildfire's formulas for `adjust` take white to be this. */
#define WHITE (255.0 * 200 / 256)

/* The most that the cube's brightest level may exceed white by. */
#define MOST_HEADROOM 6

static const char *const CHANNELS[] = {"R", "G", "B"};

static const struct adjustment {
    const char *name, *definitions; /* of R, G and B anew, given the amount m */
} ADJUSTMENTS[PAINT_ADJUSTMENTS] = {
    {"gamma",
     "Y = luma(R, G, B); k = if(Y > 1e-8, Y^(m/(4.2 - m)), 1); R = k*R; G = k*G; B = k*B; 0"},
    {"contrast", "h(t) = 127.5 + (t - 127.5)*1.2/(1.2 - m*0.5); R = h(R); G = h(G); B = h(B); 0"},
    {"saturation", "Y = luma(R, G, B); h(t) = t + m*(t - Y); R = h(R); G = h(G); B = h(B); 0"},
    /* The hue, in sixths of a turn, stops at red and does not go round. */
    {"hue", "R = clamp(R, 0, 255); G = clamp(G, 0, 255); B = clamp(B, 0, 255);"
            "high = max(max(R, G), B); range = high - min(min(R, G), B); k = 1/max(range, 1e-8);"
            "H = if(R == high, mod(k*(G - B), 6), if(G == high, 2 + k*(B - R), 4 + k*(R - G)));"
            "H = clamp(H + 6*m, 0, 6);"
            "h(n) = (t = mod(H + n, 6); high - range*clamp(min(t, 4 - t), 0, 1));"
            "R = h(5); G = h(3); B = h(1); 0"},
};

static void take_memory_for(struct reader *reader, const struct node *map)
{
    struct painting *painting = &reader->painting;
    const struct node *paint = node_find(map, "paint"), *adjust = node_find(map, "adjust");
    if (paint && !painting->place)
        painting->place = reader_take_memory(reader, paint);
    for (int k = 0; k < 4 && node_find(paint, "toward"); k++)
        if (!painting->mix[k])
            painting->mix[k] = reader_take_memory(reader, paint);
    for (int k = 0; k < PAINT_ADJUSTMENTS; k++)
        if (node_find(adjust, ADJUSTMENTS[k].name) && !painting->amounts[k])
            painting->amounts[k] = reader_take_memory(reader, adjust);
}

void paint_read(struct reader *reader, const struct node *root)
{
    const struct node *maps = node_find(root, "maps"), *final = node_find(root, "final");
    for (const struct node *map = maps ? maps->first : NULL; map; map = map->next)
        take_memory_for(reader, map);
    take_memory_for(reader, final);
    for (const struct node *map = final ? final->first : NULL; map; map = map->next)
        take_memory_for(reader, map);
}

static struct color read_own_color(struct reader *reader, const struct node *node)
{
    struct color color = {{0}};
    if (!color_parse(read_text(reader, node, "black"), &color))
        reject(reader, node, "'%s' is no colour; write it like \"#2f5d1e\"", node->text);
    return color;
}

/* Moves a number in the walker's memory towards a target. */
static void approach(struct worksheet *sheet, struct step *step, unsigned result, double target,
                     double speed)
{
    worksheet_bind(sheet, "old", step->results[result]);
    worksheet_bind_number(sheet, "kept", 1 - speed);
    worksheet_bind_number(sheet, "added", speed * target);
    step->results[result] = worksheet_run(sheet, step->map, "kept*old + added");
}

static void adjust(struct worksheet *sheet, struct step *step, const struct node *node)
{
    struct reader *reader = sheet->reader;
    struct painting *painting = &reader->painting;
    expect_keys(reader, node, "adjust", WORDS("gamma", "contrast", "saturation", "hue"));
    for (int k = 0; k < PAINT_ADJUSTMENTS; k++) {
        const struct node *pair = node_find(node, ADJUSTMENTS[k].name);
        if (!pair || !expect_list(reader, pair, "an adjustment, as [amount, speed],", 2))
            continue;
        const double target = read_number(reader, pair->first, 0);
        painting->largest[k] = fmax(painting->largest[k], target);
        approach(sheet, step, painting->amounts[k], target, read_number(reader, pair->last, 0));
    }
}

static void paint_toward(struct worksheet *sheet, struct step *step, const struct node *paint)
{
    const unsigned *mix = sheet->reader->painting.mix;
    const struct color target = read_own_color(sheet->reader, node_find(paint, "toward"));
    const double speed = read_number(sheet->reader, node_find(paint, "speed"), 0.5);
    for (int k = 0; k < 4; k++)
        approach(sheet, step, mix[k], k < 3 ? target.rgb[k] : 1, speed);
}

static expr_ref coordinate_before(struct formula *formula, const struct step *step,
                                  const expr_ref from[AXES], unsigned axis)
{
    return from                     ? from[axis]
           : axis < step->dimension ? expr_input(&formula->graph, axis)
                                    : EXPR_ZERO;
}

static expr_ref place_by_distance(struct worksheet *sheet, const struct step *step,
                                  const struct node *pair, const expr_ref from[AXES])
{
    static const char *const NAMES[AXES] = {"x0", "y0", "z0"};
    if (!expect_list(sheet->reader, pair, "distance, as [start, factor],", 2))
        return EXPR_ZERO;
    worksheet_bind_point(sheet, step->results);
    for (unsigned axis = 0; axis < AXES; axis++)
        worksheet_bind(sheet, NAMES[axis], coordinate_before(sheet->formula, step, from, axis));
    worksheet_bind_number(sheet, "start", read_number(sheet->reader, pair->first, 0));
    worksheet_bind_number(sheet, "factor", read_number(sheet->reader, pair->last, 0));
    worksheet_bind_number(sheet, "low", step->range[0]);
    worksheet_bind_number(sheet, "span", step->range[1] - step->range[0]);
    return worksheet_run(sheet, pair,
                         "d = sqrt((x - x0)^2 + (y - y0)^2 + (z - z0)^2);"
                         "low + span*frac(start + factor*d)");
}

static void paint(struct worksheet *sheet, struct step *step, const expr_ref from[AXES])
{
    struct reader *reader = sheet->reader;
    const struct painting *painting = &reader->painting;
    const struct node *node = node_find(step->map, "paint"),
                      *distance = node_find(node, "distance");
    if (node && node->kind == NODE_SCALAR) {
        read_choice(reader, node, 0, WORDS("keep"));
        return;
    }
    expect_keys(reader, node, "paint", WORDS("toward", "speed", "distance"));
    if (node && !distance == !node_find(node, "toward"))
        reject(reader, node, "paint takes either 'toward' or 'distance'");
    if (node_find(node, "toward")) {
        paint_toward(sheet, step, node);
        return;
    }
    step->results[painting->place] = distance ? place_by_distance(sheet, step, distance, from)
                                              : step_color(sheet->formula, step);
    for (int k = 0; k < 4 && painting->mix[k]; k++)
        step->results[painting->mix[k]] = EXPR_ZERO;
}

void paint_follow_map(struct reader *reader, struct formula *formula, struct step *step,
                      const expr_ref from[AXES])
{
    struct worksheet sheet = worksheet_begin(reader, formula);
    adjust(&sheet, step, node_find(step->map, "adjust"));
    if (reader->painting.place)
        paint(&sheet, step, from);
    worksheet_end(&sheet);
}

/* The three bytes as one number, which a float holds exactly. */
static double packed(struct color color)
{
    double number = 0;
    for (int c = 0; c < 3; c++)
        number = 256 * number + round(255 * (double)color.rgb[c]);
    return number;
}

/* Binds R, G and B to the palette's colour at a place, by a test for each change of colour. */
static void look_up(struct worksheet *sheet, const struct node *cause, expr_ref place)
{
    struct expr_graph *graph = &sheet->formula->graph;
    const struct color *entries = sheet->reader->scene->look.palette.entry;
    expr_ref bytes = expr_number(graph, packed(entries[0]));
    for (size_t k = 1; k < PALETTE_SIZE; k++) {
        if (packed(entries[k]) == packed(entries[k - 1]))
            continue;
        const expr_ref start = expr_number(graph, (double)k / PALETTE_SIZE);
        bytes = expr_choose(graph, expr_apply(graph, OP_AT_MOST, start, place, EXPR_ZERO),
                            expr_number(graph, packed(entries[k])), bytes);
    }
    worksheet_bind(sheet, "bytes", bytes);
    worksheet_bind_number(sheet, "white", WHITE);
    worksheet_run(sheet, cause,
                  "R = floor(bytes*2^-16); rest = bytes - 65536*R; G = floor(rest*2^-8);"
                  "B = white/255*(rest - 256*G); R = white/255*R; G = white/255*G;"
                  "luma(R, G, B) = 0.299*R + 0.588*G + 0.113*B; 0");
}

static void mix_in_targets(struct worksheet *sheet, const struct node *cause,
                           const struct step *seen)
{
    const unsigned *mix = sheet->reader->painting.mix;
    worksheet_bind(sheet, "share", seen->results[mix[3]]);
    for (int c = 0; c < 3; c++) {
        worksheet_bind(sheet, "old", worksheet_value(sheet, CHANNELS[c]));
        worksheet_bind(sheet, "own", seen->results[mix[c]]);
        worksheet_bind(sheet, CHANNELS[c],
                       worksheet_run(sheet, cause, "(1 - share)*old + white*own"));
    }
}

static void add_fog(struct worksheet *sheet, const struct node *fog, expr_ref depth)
{
    struct reader *reader = sheet->reader;
    expect_keys(reader, fog, "fog", WORDS("density", "from", "color"));
    const struct color color = read_own_color(reader, node_find(fog, "color"));
    worksheet_bind(sheet, "z", depth);
    worksheet_bind_number(sheet, "density",
                          read_between(reader, node_find(fog, "density"), 1, 0, 1e9));
    worksheet_bind_number(sheet, "from", read_number(reader, node_find(fog, "from"), 0));
    worksheet_run(sheet, fog, "kept = exp(-density*max(from - z, 0)^2); 0");
    for (int c = 0; c < 3; c++) {
        worksheet_bind(sheet, "old", worksheet_value(sheet, CHANNELS[c]));
        worksheet_bind_number(sheet, "haze", 255 * (double)color.rgb[c]);
        worksheet_bind(sheet, CHANNELS[c], worksheet_run(sheet, fog, "haze + kept*(old - haze)"));
    }
}

/* How far beyond white a colour can get. */
static double headroom_of(const struct painting *painting, bool has_fog)
{
    const double gamma = fmin(painting->largest[0], 2), contrast = fmin(painting->largest[1], 2);
    const double raised = pow(WHITE, 4.2 / (4.2 - gamma));
    const double most =
        (127.5 + (raised - 127.5) * 1.2 / (1.2 - contrast / 2)) * (1 + painting->largest[2] / 2);
    const double held = painting->amounts[3] ? fmin(most, 255) : most;
    return fmin(fmax(held, has_fog ? 255 : WHITE) / WHITE, MOST_HEADROOM);
}

static void make_cube(struct look *look, double headroom)
{
    for (int k = 0; k < PALETTE_SIZE; k++) {
        for (int c = 0, rest = k; c < 3; c++, rest /= LEVELS) {
            const float level = (float)(rest % LEVELS) / (LEVELS - 1);
            look->palette.entry[k].rgb[c] = level * level;
        }
    }
    for (int c = 0; c < 3; c++)
        look->balance[c] *= headroom;
}

/* The colour coordinate of an entry of the cube. */
static expr_ref dithered(struct worksheet *sheet, const struct node *cause, double headroom)
{
    worksheet_bind_number(sheet, "top", LEVELS - 1);
    worksheet_bind_number(sheet, "brightest", WHITE * headroom);
    worksheet_bind_number(sheet, "entries", PALETTE_SIZE);
    return worksheet_run(
        sheet, cause,
        "u = draw; level(t) = (s = top^2*clamp(t*(1/brightest), 0, 1);"
        "  k = floor(sqrt(s)); min(k + (u*(2*k + 1) < s - k^2), top));"
        "(level(R) + (top + 1)*(level(G) + (top + 1)*level(B)) + 0.5)*(1/entries)");
}

static bool leaves_the_palette(const struct painting *painting)
{
    bool leaves = painting->mix[0] != 0;
    for (int k = 0; k < PAINT_ADJUSTMENTS; k++)
        leaves = leaves || painting->amounts[k];
    return leaves;
}

static expr_ref place_in_cube(struct worksheet *sheet, const struct step *seen, expr_ref place,
                              const struct node *fog, expr_ref depth)
{
    struct reader *reader = sheet->reader;
    const struct painting *painting = &reader->painting;
    const struct node *cause = fog ? fog : reader->map_nodes[0];
    if (reader->scene->look.channels != CHANNELS_RGB)
        reject(reader, cause, "'toward', 'adjust' and 'fog' need `mix: rgb` in the image section");
    look_up(sheet, cause, place);
    if (painting->mix[0])
        mix_in_targets(sheet, cause, seen);
    for (int k = 0; k < PAINT_ADJUSTMENTS; k++) {
        if (!painting->amounts[k])
            continue;
        worksheet_bind(sheet, "m", seen->results[painting->amounts[k]]);
        worksheet_run(sheet, cause, ADJUSTMENTS[k].definitions);
    }
    if (fog)
        add_fog(sheet, fog, depth);
    const double headroom = headroom_of(painting, fog != NULL);
    make_cube(&reader->scene->look, headroom);
    return dithered(sheet, cause, headroom);
}

/* What final maps did to the paint is for this point alone. */
static void forget_finals(struct expr_graph *graph, const struct painting *painting,
                          struct step *seen)
{
    for (unsigned result = INPUT_MEMORY; result < MOST_RESULTS; result++) {
        bool is_paint = result == painting->place;
        for (int k = 0; k < 4; k++)
            is_paint = is_paint || result == painting->mix[k] || result == painting->amounts[k];
        if (is_paint)
            seen->results[result] = expr_input(graph, result);
    }
}

void paint_follow_camera(struct reader *reader, struct formula *formula, struct step *seen,
                         const struct node *fog, expr_ref depth)
{
    const struct painting *painting = &reader->painting;
    const bool needs_cube = fog || leaves_the_palette(painting);
    if (reader->scene->look.coloring == COLOR_BY_MAP && (needs_cube || painting->place)) {
        struct worksheet sheet = worksheet_begin(reader, formula);
        const expr_ref place =
            painting->place ? seen->results[painting->place] : step_color(formula, seen);
        seen->results[RESULT_ADD] =
            needs_cube ? place_in_cube(&sheet, seen, place, fog, depth) : place;
        seen->results[RESULT_KEEP] = EXPR_ZERO;
        worksheet_end(&sheet);
    }
    forget_finals(&formula->graph, painting, seen);
}
