#include "readers/flame/motion.h"

#include <math.h>
#include <string.h>

#include "base/pattern.h"

enum { DEEPEST_PARENT = 8, BISECTIONS = 40 };

#define DEGREE (M_PI / 180)

/* The attribute that a curve of each name moves. JWildfire names its curves as it does its fields.
 */
static const struct moved {
    const char *curve, *attribute;
    double unit;    /* of the curve, in the attribute's; 0 stands for 1 */
    unsigned index; /* among the attribute's numbers */
} MOVED[] = {
    {"centreX", "center"},
    {"centreY", "center", .index = 1},
    {"pixelsPerUnit", "scale"},
    {"camZoom", "cam_zoom"},
    {"camRoll", "rotate"},
    {"camPitch", "cam_pitch", DEGREE},
    {"camYaw", "cam_yaw", DEGREE},
    {"camBank", "cam_roll", DEGREE},
    {"camPerspective", "cam_persp"},
    {"camPosX", "cam_pos_x"},
    {"camPosY", "cam_pos_y"},
    {"camPosZ", "cam_pos_z"},
    {"camZ", "cam_zpos"},
    {"focusX", "cam_xfocus"},
    {"focusY", "cam_yfocus"},
    {"focusZ", "cam_zfocus"},
    {"camDOF", "cam_dof"},
    {"camDOFArea", "cam_dof_area"},
    {"camDOFExponent", "cam_dof_exponent"},
    {"camDOFScale", "cam_dof_scale"},
    {"camDOFFade", "cam_dof_fade"},
    {"dimishZ", "cam_zdimish"},
    {"brightness", "brightness"},
    {"contrast", "contrast"},
    {"gamma", "gamma"},
    {"gammaThreshold", "gamma_threshold"},
    {"vibrancy", "vibrancy"},
    {"saturation", "saturation"},
    {"whiteLevel", "white_level"},
    {"postSymmetryDistance", "post_symmetry_distance"},
    {"postSymmetryRotation", "post_symmetry_rotation"},
    {"postSymmetryCentreX", "post_symmetry_centre_x"},
    {"postSymmetryCentreY", "post_symmetry_centre_y"},
    {"weight", "weight"},
    {"density", "density"},
    {"color", "color"},
    {"colorSymmetry", "symmetry"},
    {"opacity", "opacity"},
    {"modGamma", "mod_gamma"},
    {"modContrast", "mod_contrast"},
    {"modSaturation", "mod_saturation"},
    {"modHue", "mod_hue"},
};

/* How the names of the curves that move a matrix begin. The more particular come first. */
static const char *const MATRICES[][2] = {
    {"xyPost", "post"}, {"yzPost", "yzPost"}, {"zxPost", "zxPost"}, {"xy", "coefs"},
    {"yz", "yzCoefs"},  {"zx", "zxCoefs"},    {"post", "post"},     {"", "coefs"}};

struct motion {
    struct flame_reader *reader;
    struct element *element;
    double frame;
};

static const char *joined(const struct motion *motion, const char *start, const char *end)
{
    return arena_format(&motion->reader->xml.arena, "%s%s", start, end);
}

/* One coordinate of a curve's point. Beyond its ends those come again. */
static double point_of(const struct motion *motion, const char *stem, char axis, int k, int count)
{
    const char *name =
        arena_format(&motion->reader->xml.arena, "%s_%c%d", stem, axis, CLAMP(k, 0, count - 1));
    return flame_number(motion->reader, motion->element, name, 0);
}

static double catmull_rom(const double p[4], double t)
{
    return p[1] + t *
                      (p[2] - p[0] +
                       t * (2 * p[0] - 5 * p[1] + 4 * p[2] - p[3] +
                            t * (3 * (p[1] - p[2]) + p[3] - p[0]))) /
                      2;
}

static double on_spline(const double x[4], const double y[4], double frame)
{
    double low = 0, high = 1;
    for (int k = 0; k < BISECTIONS; k++)
        *(catmull_rom(x, (low + high) / 2) < frame ? &low : &high) = (low + high) / 2;
    return catmull_rom(y, low);
}

/* Those that the curve promises, as far as it has them; at least 1. */
static int count_points(const struct motion *motion, const char *stem)
{
    struct flame_reader *reader = motion->reader;
    const double promised =
        flame_number(reader, motion->element, joined(motion, stem, "_point_count"), 0);
    int count = 1;
    while (count < promised &&
           xml_attribute(motion->element, arena_format(&reader->xml.arena, "%s_x%d", stem, count)))
        count++;
    return count;
}

static double own_value(const struct motion *motion, const char *stem)
{
    struct flame_reader *reader = motion->reader;
    const int count = count_points(motion, stem);
    int after = 0;
    while (after < count && point_of(motion, stem, 'x', after, count) <= motion->frame)
        after++;
    double x[4], y[4];
    for (int k = 0; k < 4; k++) {
        x[k] = point_of(motion, stem, 'x', after - 2 + k, count);
        y[k] = point_of(motion, stem, 'y', after - 2 + k, count);
    }
    if (after == 0 || after == count || x[1] == motion->frame)
        return y[1];
    const char *interpolation = joined(motion, stem, "_interpolation");
    if (count < 3 || flame_text_is(motion->element, interpolation, "LINEAR"))
        return y[1] + (y[2] - y[1]) * (motion->frame - x[1]) / (x[2] - x[1]);
    if (flame_text_is(motion->element, interpolation, "BEZIER"))
        flame_note_ignored(reader, joined(motion, interpolation, " (taken for a spline)"));
    return on_spline(x, y, motion->frame);
}

/* The name up to `ending`, if the name fits the pattern; else NULL. */
static const char *stem_of(const struct motion *motion, const char *name, const char *pattern,
                           const char *ending)
{
    if (!pattern_fits(pattern, name))
        return NULL;
    return arena_format(&motion->reader->xml.arena, "%.*s", (int)(strlen(name) - strlen(ending)),
                        name);
}

/* A curve's parents are added to it. Their names begin with its own. */
static double value_of(const struct motion *motion, const char *stem)
{
    double value = own_value(motion, stem);
    for (size_t k = 0, parents = 0; k < motion->element->attribute_count; k++) {
        const char *name = motion->element->attributes[k].name;
        const char *parent =
            strncmp(name, stem, strlen(stem)) == 0 && pattern_fits("_parent*", name + strlen(stem))
                ? stem_of(motion, name, "*_point_count", "_point_count")
                : NULL;
        if (parent && parents++ < DEEPEST_PARENT)
            value += own_value(motion, parent);
    }
    return value;
}

static void set_numbers(const struct motion *motion, const char *attribute, const double *numbers,
                        size_t count)
{
    const char *text = "";
    for (size_t k = 0; k < count; k++)
        text = arena_format(&motion->reader->xml.arena, "%s%s%s", text, k ? " " : "",
                            decimal_of(numbers[k]).digits);
    xml_set_attribute(&motion->reader->xml, motion->element, attribute, text);
}

static bool move_setting(const struct motion *motion, const char *field, double value)
{
    for (const struct moved *moved = MOVED; moved < MOVED + COUNT_OF(MOVED); moved++) {
        if (strcmp(moved->curve, field) != 0)
            continue;
        double numbers[2] = {0, 0};
        const bool is_pair = strcmp(moved->attribute, "center") == 0;
        flame_numbers(motion->reader, motion->element, moved->attribute, numbers, 2);
        numbers[moved->index] = value * (moved->unit != 0 ? moved->unit : 1);
        set_numbers(motion, moved->attribute, numbers, 1 + is_pair);
        return true;
    }
    return false;
}

/* `what` is a coefficient such as Coeff10, or Rotate, or Scale. */
static bool change_matrix(double m[6], const char *what, double value)
{
    if (pattern_fits("Coeff[012][01]", what)) {
        m[2 * (what[5] - '0') + what[6] - '0'] = value;
        return true;
    }
    const bool turns = is_among(what, WORDS("Rotate"));
    if (!turns && !is_among(what, WORDS("Scale")))
        return false;
    const double along = turns ? cos(value * DEGREE) : value,
                 across = turns ? sin(value * DEGREE) : 0;
    for (int k = 0; k < 4; k += 2) {
        const double x = m[k], y = m[k + 1];
        m[k] = along * x + across * y;
        m[k + 1] = along * y - across * x;
    }
    return true;
}

static bool move_matrix(const struct motion *motion, const char *field, double value)
{
    size_t k = 0;
    while (strncmp(field, MATRICES[k][0], strlen(MATRICES[k][0])) != 0)
        k++;
    double m[6] = {1, 0, 0, 1};
    flame_numbers(motion->reader, motion->element, MATRICES[k][1], m, 6);
    if (!change_matrix(m, field + strlen(MATRICES[k][0]), value))
        return false;
    set_numbers(motion, MATRICES[k][1], m, 6);
    return true;
}

/* The curve of a variation's parameter has the parameter's own name. */
static bool move(const struct motion *motion, const char *stem)
{
    const double value = value_of(motion, stem);
    const char *variation = stem_of(motion, stem, "*_amountCurve", "_amountCurve"),
               *field = stem_of(motion, stem, "*Curve", "Curve");
    const char *attribute = variation ? variation : stem;
    if (!xml_attribute(motion->element, attribute))
        return field && (move_setting(motion, field, value) || move_matrix(motion, field, value));
    set_numbers(motion, attribute, &value, 1);
    return true;
}

static void pass_over_curve(const struct element *element, const char *stem)
{
    static const char *const ENDINGS[] = {"_enabled",           "_view_[xy]m??", "_interpolation",
                                          "_selected_idx",      "_locked",       "_point_count",
                                          "_[xy][0123456789]*", "_parent*"};
    for (size_t k = 0; k < element->attribute_count; k++) {
        struct attribute *attribute = &element->attributes[k];
        if (strncmp(attribute->name, stem, strlen(stem)) != 0)
            continue;
        for (size_t e = 0; e < COUNT_OF(ENDINGS); e++)
            if (pattern_fits(ENDINGS[e], attribute->name + strlen(stem)))
                attribute->is_read = true;
    }
}

static bool moves_anything(const char *stem)
{
    return !pattern_fits("mixer*", stem) && !pattern_fits("grad_edit_*", stem) &&
           !strstr(stem, "_parent");
}

void flame_apply_motion(struct flame_reader *reader, struct element *element)
{
    const struct motion motion = {reader, element, flame_setting(reader, "frame", 1)};
    for (size_t k = 0; k < element->attribute_count; k++) {
        const struct attribute attribute = element->attributes[k];
        const bool named_curve = strstr(attribute.name, "Curve_") != NULL;
        const char *stem = stem_of(&motion, attribute.name, "*_enabled", "_enabled");
        element->attributes[k].is_read = attribute.is_read || named_curve;
        const bool has_points =
            stem && xml_attribute(element, joined(&motion, stem, "_point_count"));
        if (!stem || !(named_curve || has_points))
            continue;
        pass_over_curve(element, stem);
        if (is_among(attribute.value, WORDS("true", "1")) && moves_anything(stem) &&
            !(has_points && move(&motion, stem)))
            flame_note_ignored(reader, joined(&motion, stem, " (a motion curve)"));
    }
}
