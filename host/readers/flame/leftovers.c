#include "readers/flame/leftovers.h"

#include <math.h>
#include <string.h>

#include "base/pattern.h"

/* Attributes that are not drawn. The first row whose pattern fits a name decides. */
struct undrawn {
    const char *patterns; /* shell patterns, with spaces between them */
    const char *neutral;  /* the values that change nothing, or NULL if no value matters */
};

/* An xform has its own table, so that no setting of a flame is taken for a variation's name. */
static const struct undrawn OF_XFORMS[] = {
    /* Features that we lack. Each gets a warning unless it has its neutral value. */
    {"*fract_*_buddhabrot_mode *fract_*_color_only *plane_wf*_receive_only_shadows", "0"},
    {"*plot?d_wf*_filename *plane_wf*_filename", ""},
    {"enabled", "1"},
    {"wfield_type", "NONE"},
    {"*mandelbrot_max_points", "-1"},
    /* The details of those features, and of solid rendering. Its warning covers them. */
    {"wfield_* material material_speed targetcolor *fract_*_buddhabrot_min_iter "
     "*plot?d_wf*_preset_id *plot?d_wf*_blend_* *plot?d_wf*_displ_amount *plane_wf*_blend_* "
     "*plane_wf*_displ_amount *plane_wf*_calc_color_idx",
     NULL},
    /* The reader takes these wherever they have an effect. */
    {"mod_*", NULL},
    /* Names, animation, editors' state, second forms of other attributes, and smoothing. */
    {"name animate animate_origin motion_frequency motion_function motion_offset var_order "
     "var_type "
     "mirror_pre_post_translations *auger_half_scale *mandelbrot_seed antialias_amount "
     "antialias_radius",
     NULL},
    {NULL},
};

static const struct undrawn OF_OTHERS[] = {
    /* Features that we lack. Each gets a warning unless it has its neutral value. */
    {"sld_render_enabled post_blur_radius motion_blur_length", "0"},
    {"contrast balancing_* foreground_opacity fg_opacity passes batches", "1"},
    {"stereo3d_mode", "NONE"},
    {"mixer_mode", "OFF"},
    {"shading_shading", "FLAT"},
    {"white_level", "220 200"},
    {"low_density_brightness", "0.24 0"},
    {"gradient_map background_image", ""},
    /* The details of those features. The warning about the feature covers them. */
    {"sld_* post_bokeh_* post_blur_* motion_blur_* cam_zdim* stereo3d_* mixer* shading_* "
     "gradient_map_*",
     NULL},
    /* The reader takes these wherever they have an effect. */
    {"cam_zpos cam_yaw cam_dof_* cam_?focus new_dof blur_curve post_symmetry_* "
     "background_[ulc][lrc] hue curves palette_mode",
     NULL},
    /* Names and notes. */
    {"name layer_name nick url id uuid varset gen genebank brood notes parents plugins meta_info_* "
     "*_profile",
     NULL},
    /* Animation, of which a still picture shows one moment. */
    {"time temporal_* interpolation* palette_interpolation hsv_rgb_palette_blend animate* "
     "rotations seconds_per_rotation rotate_xforms_cw blend_seconds rotations_per_blend "
     "blend_rotate_xforms_cw linear_blend stagger motion_* frame frame_count fps",
     NULL},
    /* Editors' state, and second forms of other attributes. */
    {"angle var_order var_type grad_edit_* source_colors", NULL},
    /* Other programs' ways of smoothing grain, and their further outputs. */
    {"antialias* filter_* estimator_* enable_de de_* *denoiser* post_noise_filter* "
     "color_oversample sample_jittering smooth_gradient bg_transparency zbuffer_*",
     NULL},
    {NULL},
};

/* Whether `fits` holds for the text and any of the words. */
static bool any_word(const char *words, bool (*fits)(const char *word, const char *text),
                     const char *text)
{
    do {
        char word[40] = "";
        const size_t length = strcspn(words, " ");
        memcpy(word, words, MIN(length, sizeof word - 1));
        if (fits(word, text))
            return true;
        words += length;
    } while (*words++);
    return false;
}

static bool is_same_value(const char *neutral, const char *value)
{
    double a = 0, b = 0;
    return parse_number(neutral, &a) && parse_number(value, &b) ? fabs(a - b) < 1e-6
                                                                : strcasecmp(neutral, value) == 0;
}

static const struct undrawn *find_undrawn(const struct element *element, const char *name)
{
    const bool is_xform = is_among(element->name, WORDS("xform", "finalxform"));
    for (const struct undrawn *row = is_xform ? OF_XFORMS : OF_OTHERS; row->patterns; row++)
        if (any_word(row->patterns, pattern_fits, name))
            return row;
    return NULL;
}

bool flame_is_undrawn(const struct element *element, const char *name)
{
    return find_undrawn(element, name) != NULL;
}

static void note_attributes(struct flame_reader *reader, const struct element *element)
{
    for (size_t k = 0; k < element->attribute_count; k++) {
        const struct attribute *attribute = &element->attributes[k];
        if (attribute->is_read)
            continue;
        const struct undrawn *known = find_undrawn(element, attribute->name);
        if (!known ||
            (known->neutral && !any_word(known->neutral, is_same_value, attribute->value)))
            flame_note_ignored(reader, strcasecmp(attribute->name, "sld_render_enabled") == 0
                                           ? "solid rendering"
                                           : attribute->name);
    }
}

void flame_note_leftovers(struct flame_reader *reader)
{
    for (size_t i = 0; i < reader->xml.elements.count; i++) {
        const struct element *element = &reader->xml.elements.items[i];
        const struct element *parent = &reader->xml.elements.items[element->parent];
        if (element->is_read)
            note_attributes(reader, element);
        else if (parent->is_read && !is_among(element->name, WORDS("edit", "motion", "flame_motion",
                                                                   "xform", "finalxform", "layer",
                                                                   "palette", "color", "colors")))
            flame_note_ignored(reader, arena_format(&reader->xml.arena, "<%s>", element->name));
    }
}
