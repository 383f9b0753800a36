/* The `image` section. */
#include <stdlib.h>
#include <string.h>

#include "readers/scene/read_curves.h"
#include "readers/scene/read_print.h"

struct stops {
    LIST(struct palette_stop) list;
};

/* "#ff8800", or "0.25:#ff8800". A stop with no place gets a negative one. */
static void read_stop(struct reader *reader, const struct node *node, char *text,
                      struct stops *stops)
{
    struct palette_stop stop = {.at = -1};
    char *colon = strchr(text, ':');
    if (colon)
        *colon = '\0';
    if (!color_parse(trim(colon ? colon + 1 : text), &stop.color) ||
        (colon && !(parse_number(text, &stop.at) && stop.at >= 0 && stop.at <= 1))) {
        struct text names = {0};
        for (const struct named_palette *named = NAMED_PALETTES; named->name; named++)
            text_add_item(&names, named->name);
        reject(reader, node,
               "'%.60s' is no palette or colour. Give colours like \"#ff8800\" or "
               "\"0.25:#ff8800\", or one of: %s",
               trim(colon ? colon + 1 : text), text_string(&names));
        text_free(&names);
    }
    APPEND(stops->list, stop);
}

static void read_stops(struct reader *reader, const struct node *node, struct stops *stops)
{
    const char *text = read_text(reader, node, NAMED_PALETTES[0].name);
    for (const struct named_palette *named = NAMED_PALETTES; named->name; named++)
        if (strcasecmp(text, named->name) == 0)
            text = named->stops;
    char *rest = arena_format(reader->arena, "%s", text);
    for (char *stop; (stop = strsep(&rest, ","));)
        read_stop(reader, node, stop, stops);
}

static void read_palette(struct reader *reader, const struct node *image, const char *fallback)
{
    const struct node unnamed = {.text = fallback, .origin = reader->scene->origin};
    const struct node *node = node_find(image, "palette");
    struct stops stops = {0};
    if (node && node->kind == NODE_LIST && node->count)
        for (const struct node *item = node->first; item; item = item->next)
            read_stops(reader, item, &stops);
    else
        read_stops(reader, node ? node : &unnamed, &stops);
    struct palette_stop *stop = stops.list.items;
    for (size_t i = 0; i < stops.list.count; i++) {
        if (stop[i].at < 0)
            stop[i].at = (double)i / (double)MAX(stops.list.count - 1, 1);
        if (i && stop[i].at < stop[i - 1].at)
            reject(reader, node, "the palette's stops must be in rising order");
    }
    const bool stepped = read_flag(reader, node_find(image, "palette_steps"), false);
    if (!reader->failed)
        palette_from_stops(&reader->scene->look.palette, stop, stops.list.count, stepped);
    free(stop);
}

/* Writes the maps' own colours into their places in the palette. Returns whether there are any. */
static bool paint_palette(struct reader *reader)
{
    struct palette *palette = &reader->scene->look.palette;
    struct stops stops = {0};
    bool painted = false;
    for (size_t m = 0; m < reader->scene->map_count; m++)
        if (!m || reader->map_nodes[m] != reader->map_nodes[m - 1])
            APPEND(stops.list, (struct palette_stop){.at = (double)m});
    for (size_t i = 0; i < stops.list.count; i++) {
        struct palette_stop *stop = &stops.list.items[i];
        const struct node *color = node_find(reader->map_nodes[(size_t)stop->at], "color");
        stop->at = ((double)i + 0.5) / (double)stops.list.count;
        stop->color = palette->entry[palette_index(stop->at)];
        painted = (color && color_parse(color->text, &stop->color)) || painted;
    }
    if (painted)
        palette_from_stops(palette, stops.list.items, stops.list.count, false);
    free(stops.list.items);
    return painted;
}

static struct color read_color(struct reader *reader, const struct node *node, const char *text)
{
    struct color color = {{0}};
    if (!color_parse(text, &color))
        reject(reader, node, "'%s' is no colour; write \"#102030\", black, white, dark or light",
               text);
    return color;
}

/* A list of four colours, or one text with commas. Returns false for "none", or if it is absent. */
static bool read_corners(struct reader *reader, const struct node *node, struct color *corners)
{
    size_t count = 0;
    if (node && node->kind == NODE_LIST) {
        for (const struct node *item = node->first; item; item = item->next)
            corners[count++ % CORNERS] = read_color(reader, item, read_text(reader, item, ""));
    } else {
        char *rest = arena_format(reader->arena, "%s", read_text(reader, node, "none"));
        if (strcasecmp(rest, "none") == 0)
            return false;
        for (char *text; (text = strsep(&rest, ","));)
            corners[count++ % CORNERS] = read_color(reader, node, trim(text));
    }
    if (count != CORNERS)
        reject(reader, node,
               "background_corners takes four colours: upper left, upper right, lower left and "
               "lower right");
    return true;
}

static void read_background(struct reader *reader, const struct node *image, struct look *look)
{
    const struct node *background = node_find(image, "background"),
                      *alpha = node_find(image, "alpha");
    look->background = read_color(reader, background, read_text(reader, background, "black"));
    look->graded = read_corners(reader, node_find(image, "background_corners"), look->corners);
    for (int c = 0; look->graded && c < 3; c++)
        look->background.rgb[c] = (look->corners[0].rgb[c] + look->corners[1].rgb[c] +
                                   look->corners[2].rgb[c] + look->corners[3].rgb[c]) /
                                  CORNERS;
    const struct node *middle = node_find(image, "background_middle");
    look->has_middle = strcasecmp(read_text(reader, middle, "none"), "none") != 0;
    if (look->has_middle)
        look->middle = read_color(reader, middle, middle->text);
    look->transparent = read_flag(reader, node_find(image, "transparent"), alpha != NULL);
    const bool premultiplied = read_choice(reader, alpha, 0, WORDS("straight", "premultiplied"));
    look->premultiplied = look->transparent && premultiplied;
}

static void read_colors(struct reader *reader, const struct node *image, struct look *look)
{
    static const enum coloring MEANING[] = {COLOR_BY_MAP, COLOR_BY_STATE, COLOR_BY_DENSITY,
                                            COLOR_GRAY,   COLOR_GRAY,     COLOR_BY_MAP,
                                            COLOR_BY_MAP};
    look->coloring =
        MEANING[read_choice(reader, node_find(image, "color"), 0,
                            WORDS("map", "state", "density", "gray", "grey", "color", "colour"))];
    read_background(reader, image, look);
    read_palette(reader, image,
                 color_lightness(look->background) > 0.5F ? "ink" : NAMED_PALETTES[0].name);
    const bool painted = look->coloring == COLOR_BY_MAP && paint_palette(reader);
    /* Where a colour marks a state or a map, pixels average colours, not places in the palette. */
    const bool rgb =
        read_choice(reader, node_find(image, "mix"), painted || look->coloring == COLOR_BY_STATE,
                    WORDS("coordinate", "rgb"));
    look->channels = look->coloring >= COLOR_BY_DENSITY ? CHANNELS_COUNT
                     : rgb                              ? CHANNELS_RGB
                                                        : CHANNELS_TINT;
}

/* One number for all three colours, or a list of three. */
static void read_balance(struct reader *reader, const struct node *node, struct look *look)
{
    const bool is_list = node && node->kind != NODE_SCALAR;
    const struct node *item =
        is_list && expect_list(reader, node, "balance", 3) ? node->first : node;
    for (int c = 0; c < 3; c++, item = is_list && item ? item->next : item)
        look->balance[c] = read_between(reader, item, 1, 0, 1e9);
}

static void read_tone(struct reader *reader, const struct node *image, struct look *look)
{
    look->brightness = read_between(reader, node_find(image, "brightness"), 0, 0, 1e6);
    look->knee = read_between(reader, node_find(image, "knee"), 1, 1e-300, 1e300);
    look->exposure = read_between(reader, node_find(image, "exposure"), 0, -20, 20);
    look->line_weight =
        read_between(reader, node_find(image, "line_weight"), look->brightness > 0 ? 0 : 1, 0, 10);
    look->gamma = read_between(reader, node_find(image, "gamma"), 2.2, 0.01, 1000);
    look->gamma_threshold = read_between(reader, node_find(image, "gamma_threshold"), 0.005, 0, 10);
    look->vibrancy = read_between(reader, node_find(image, "vibrancy"), 1, 0, 100);
    look->highlight = read_between(reader, node_find(image, "highlight"), 1, -100, 100);
    look->saturation = read_between(reader, node_find(image, "saturation"), 1, 0, 100);
    look->saturation_shift = read_between(reader, node_find(image, "saturation_shift"), 0, -1, 1);
    look->faint_light = read_between(reader, node_find(image, "faint_light"), 0, -1e12, 1e12);
    look->cover = read_between(reader, node_find(image, "cover"), 1, 0, 100);
    read_balance(reader, node_find(image, "balance"), look);
    read_curves(reader, node_find(image, "curves"), look);
}

static void read_filters(struct reader *reader, const struct node *image, struct look *look)
{
    const struct node *filter = node_find(image, "filter");
    const uint32_t supersample = read_whole(reader, node_find(image, "supersample"), 1, 1, 16);
    look->supersample = reader->scene->shown == 1 ? 1 : supersample;
    look->filter = read_choice(reader, filter, FILTER_MITCHELL, FILTER_NAMES);
    look->filter_width =
        read_between(reader, node_find(image, "filter_width"), filter || supersample > 1, 0, 16);
    look->filter_round = read_flag(reader, node_find(image, "filter_round"), false);
    look->light_filter_width =
        read_between(reader, node_find(image, "light_filter_width"), 0, 0, 16);
    look->smooth = read_between(reader, node_find(image, "smooth"), 0, 0, 64);
    look->smooth_least = read_between(reader, node_find(image, "smooth_least"), 0, 0, look->smooth);
    look->smooth_curve = read_between(reader, node_find(image, "smooth_curve"), 0.4, 0.01, 10);
    look->smooths_by_expected_hits =
        read_choice(reader, node_find(image, "smooth_by"), 0, WORDS("taken", "expected"));
}

void read_look(struct reader *reader, const struct node *image)
{
    struct look *look = &reader->scene->look;
    expect_keys(reader, image, "image",
                WORDS("size", "dpi", "color", "palette", "palette_steps", "mix", "background",
                      "transparent", "exposure", "brightness", "knee", "gamma", "gamma_threshold",
                      "vibrancy", "highlight", "supersample", "filter", "filter_width", "smooth",
                      "smooth_least", "smooth_curve", "smooth_by", "depth", "compression",
                      "profile", "intent", "black_point_compensation", "alpha", "saturation",
                      "curves", "background_corners", "line_weight", "bleed", "crop",
                      "background_middle", "balance", "faint_light", "cover", "saturation_shift",
                      "filter_round", "light_filter_width"));
    read_colors(reader, image, look);
    read_tone(reader, image, look);
    read_filters(reader, image, look);
    read_print(reader, image, look);
}
