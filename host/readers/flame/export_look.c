/* A scene's look, as attributes of a flame and its palette. */
#include <math.h>

#include "readers/flame/exporter.h"
#include "readers/flame/jwildfire_look.h"
#include "readers/flame/look.h"

enum { COLORS = 256, COLORS_A_LINE = 8 };

static void export_rgb(struct exporter *exporter, const char *name, struct color color)
{
    export_numbers(exporter, name, (double[]){color.rgb[0], color.rgb[1], color.rgb[2]}, 3);
}

static void drop_if(struct exporter *exporter, bool is_set, const char *key)
{
    if (is_set)
        flame_note(&exporter->dropped, key);
}

static double export_jwildfires_look(struct exporter *exporter, struct flame_framing framing,
                                     double quality)
{
    const struct look *look = &exporter->scene->look;
    const double cells = look->supersample, contrast = framing.knee / cells;
    const char *kernel = jwildfire_filter_name(FILTER_NAMES[look->filter]);
    export_number(exporter, "quality", quality / cells);
    export_number(exporter, "oversample", cells);
    export_text(exporter, "filter_kernel", kernel ? kernel : "GAUSSIAN");
    export_number(exporter, "brightness", framing.brightness * M_LN10 / (2 * framing.knee));
    export_number(exporter, "contrast", contrast);
    export_number(exporter, "low_density_brightness", look->faint_light * contrast);
    export_number(exporter, "white_level", JWILDFIRE_WHITE / look->balance[1]);
    export_number(exporter, "balancing_red", look->balance[0] / look->balance[1]);
    export_number(exporter, "balancing_blue", look->balance[2] / look->balance[1]);
    export_number(exporter, "saturation", 1 + look->saturation_shift);
    export_number(exporter, "fg_opacity", 1 + tan(1.25 * (1 - look->cover)) / 3);
    export_text(exporter, "background_type",
                !look->graded      ? "SINGLE_COLOR"
                : look->has_middle ? "GRADIENT_2X2_C"
                                   : "GRADIENT_2X2");
    for (int k = 0; look->graded && k < CORNERS; k++)
        export_rgb(exporter,
                   WORDS("background_ul", "background_ur", "background_ll", "background_lr")[k],
                   look->corners[k]);
    if (look->graded && look->has_middle)
        export_rgb(exporter, "background_cc", look->middle);
    drop_if(exporter, !kernel, "filter");
    return framing.knee;
}

static double export_usual_look(struct exporter *exporter, struct flame_framing framing,
                                double quality)
{
    const struct look *look = &exporter->scene->look;
    const struct flame_program *program = exporter->program;
    const char *shape = flame_filter_shape(program, FILTER_NAMES[look->filter]);
    export_number(exporter, "quality", quality);
    export_number(exporter, exports_for(exporter, DIALECT_APOPHYSIS) ? "oversample" : "supersample",
                  look->supersample);
    if (shape && program->heeds_filter_shape)
        export_text(exporter, "filter_shape", shape);
    export_number(exporter, "brightness", framing.brightness / program->gain);
    export_number(exporter, "highlight_power", look->highlight);
    export_number(exporter, "estimator_radius", look->smooth);
    export_number(exporter, "estimator_minimum", look->smooth_least);
    export_number(exporter, "estimator_curve", look->smooth_curve);
    drop_if(exporter, look->filter_width > 0 && (!shape || look->filter_round), "filter");
    drop_if(exporter, look->graded, "background_corners");
    drop_if(exporter, look->faint_light != 0, "faint_light");
    drop_if(exporter, look->balance[0] != 1 || look->balance[1] != 1 || look->balance[2] != 1,
            "balance");
    drop_if(exporter, look->saturation_shift != 0, "saturation_shift");
    drop_if(exporter, look->cover != 1, "cover");
    return 1;
}

double export_look(struct exporter *exporter, struct flame_framing framing)
{
    const struct look *look = &exporter->scene->look;
    const double quality = (double)exporter->scene->samples / look->width / look->height;
    framing.brightness *= exp2(look->exposure);
    export_rgb(exporter, "background", look->background);
    export_number(exporter, "gamma", look->gamma);
    export_number(exporter, "gamma_threshold", look->gamma_threshold);
    export_number(exporter, "vibrancy", look->vibrancy);
    export_number(exporter, "filter", look->filter_width);
    drop_if(exporter, look->coloring != COLOR_BY_MAP, "color");
    drop_if(exporter, look->channels == CHANNELS_TINT, "mix: coordinate");
    drop_if(exporter, look->saturation != 1, "saturation");
    drop_if(exporter, look->curves[0], "curves");
    drop_if(exporter, look->line_weight != 0, "line_weight");
    drop_if(exporter, look->crop.width, "crop");
    drop_if(exporter, look->smooth > 0 && !exporter->program->estimates_density, "smooth");
    return exports_for(exporter, DIALECT_JWILDFIRE)
               ? export_jwildfires_look(exporter, framing, quality)
               : export_usual_look(exporter, framing, quality);
}

/* Each entry gets the scene's colour in the middle of the coordinates that will select it. */
void export_palette(struct exporter *exporter)
{
    const struct flame_program *program = exporter->program;
    text_printf(exporter->xml, "  <palette count=\"%d\" format=\"RGB\">", COLORS);
    for (int k = 0; k < COLORS; k++) {
        const double place =
            (k + (program->rounds_entry ? 0 : 0.5)) / (COLORS - program->unused_entries);
        const struct color color = exporter->scene->look.palette.entry[palette_index(place)];
        text_add(exporter->xml, k % COLORS_A_LINE ? "" : "\n      ");
        for (int c = 0; c < 3; c++)
            text_printf(exporter->xml, "%02lX", lroundf(255 * color.rgb[c]));
    }
    text_add(exporter->xml, "\n  </palette>\n");
}
