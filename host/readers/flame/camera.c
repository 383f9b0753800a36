#include "readers/flame/camera.h"

#include <math.h>

#include "readers/flame/blur_shape.h"
#include "readers/flame/colors.h"
#include "readers/flame/jwildfire_look.h"

#define DIGITS(number) decimal_of(number).digits

struct flame_frame flame_read_frame(struct flame_reader *reader)
{
    struct flame_frame frame = {{100, 100}, flame_setting(reader, "zoom", 0)};
    if (flame_is_from(reader, DIALECT_JWILDFIRE))
        frame.zoom = 0;
    flame_tuple(reader, reader->flame, "size", frame.size, 2);
    frame.scale = flame_setting(reader, "scale", 50) * exp2(frame.zoom) *
                  flame_setting(reader, "cam_zoom", 1);
    if (!(frame.scale > 0 && isfinite(frame.scale)))
        flame_reject(reader, reader->flame, "the scale, with its zoom, must be positive");
    return frame;
}

static bool any_set(struct flame_reader *reader, const char *const *names)
{
    bool set = false;
    for (; *names; names++)
        if (flame_setting(reader, *names, 0) != 0)
            set = true;
    return set;
}

bool flame_camera_sees_depth(struct flame_reader *reader)
{
    return any_set(reader, WORDS("cam_pitch", "cam_roll", "cam_persp", "cam_perspective", "cam_dof",
                                 "cam_zdimish"));
}

static void add_unless_zero(struct document *document, struct node *camera, const char *key,
                            double value)
{
    if (value != 0)
        node_add_number(document, camera, key, value);
}

/* The keys that all programs share. A flame's y points down, so its pitch changes sign. */
static struct node *write_turns(struct flame_reader *reader)
{
    struct document *document = reader->document;
    struct node *camera = document_section(document, "camera");
    add_unless_zero(document, camera, "yaw", flame_setting(reader, "cam_yaw", 0));
    add_unless_zero(document, camera, "roll", flame_setting(reader, "cam_roll", 0));
    add_unless_zero(document, camera, "pitch", -flame_setting(reader, "cam_pitch", 0));
    add_unless_zero(
        document, camera, "perspective",
        flame_setting(reader, "cam_persp", flame_setting(reader, "cam_perspective", 0)));
    return camera;
}

/* The camera of Apophysis and Fractorium. `blur_curve` makes the blur grow towards the edges. */
static void write_usual_camera(struct flame_reader *reader, const struct flame_frame *frame)
{
    struct document *document = reader->document;
    struct node *camera = write_turns(reader);
    const double height = flame_setting(reader, "cam_zpos", 0),
                 blur = flame_setting(reader, "cam_dof", 0) / 10,
                 curve = flame_setting(reader, "blur_curve", 0);
    if (height != 0)
        node_add_numbers(document, camera, "target", (double[]){0, 0, height}, 3);
    if (blur == 0)
        return;
    node_add_text(document, camera, "blur",
                  curve == 0 ? arena_format(&document->arena, "%s*z", DIGITS(blur))
                             : arena_format(&document->arena, "%s*z*((%s*x)^2 + (%s*y)^2)",
                                            DIGITS(25 * blur / curve),
                                            DIGITS(2 * frame->scale / frame->size[0]),
                                            DIGITS(2 * frame->scale / frame->size[1])));
}

/* The blur grows behind a plane, or with `new_dof` smoothly with the distance from a point. */
static const char *jwildfire_blur(struct flame_reader *reader, double size)
{
    struct arena *arena = &reader->document->arena;
    if (flame_setting(reader, "new_dof", 0) == 0)
        return arena_format(arena, "%s*max(%s - z, 0)", DIGITS(size),
                            DIGITS(flame_setting(reader, "cam_zpos", 0)));
    return arena_format(arena,
                        "(far = ((x - %s)^2 + (y - %s)^2 + (z - %s)^2)^(1/%s); "
                        "t = clamp(1 + 2.25*(far/%s - 1), 0, 1); "
                        "%s*far*t^3*(6*t^2 - 15*t + 10))",
                        DIGITS(flame_setting(reader, "cam_xfocus", 0)),
                        DIGITS(flame_setting(reader, "cam_yfocus", 0)),
                        DIGITS(flame_setting(reader, "cam_zfocus", 0)),
                        DIGITS(flame_setting(reader, "cam_dof_exponent", 2)),
                        DIGITS(flame_setting(reader, "cam_dof_area", 0.5)), DIGITS(size));
}

static void write_fog(struct flame_reader *reader, struct node *camera)
{
    struct document *document = reader->document;
    const double density = flame_setting(reader, "cam_zdimish", 0);
    struct flame_color color = {0};
    if (density <= 0)
        return;
    flame_tuple(reader, reader->flame, "cam_zdimcolor", color.rgb, 3);
    struct node *fog = node_add(document, camera, "fog", NODE_MAPPING);
    node_add_number(document, fog, "density", density);
    node_add_number(document, fog, "from", flame_setting(reader, "cam_zdimdist", 0));
    node_add_text(document, fog, "color",
                  arena_format(&document->arena, "#%06lx", flame_color_packed(color, 255)));
}

static void write_antialias(struct flame_reader *reader)
{
    const double numbers[] = {CLAMP(flame_setting(reader, "antialias_amount", 0.25), 0, 1),
                              flame_setting(reader, "antialias_radius", 0.5)};
    if (numbers[0] > 0 && numbers[1] > 0)
        node_add_numbers(reader->document, document_section(reader->document, "camera"),
                         "antialias", numbers, 2);
}

static void write_jwildfire_camera(struct flame_reader *reader, double degrees)
{
    struct document *document = reader->document;
    struct node *camera = write_turns(reader);
    const double shift[3] = {flame_setting(reader, "cam_pos_x", 0),
                             flame_setting(reader, "cam_pos_y", 0),
                             flame_setting(reader, "cam_pos_z", 0)};
    const double blur =
        flame_setting(reader, "cam_dof", 0) * flame_setting(reader, "cam_dof_scale", 1) / 10;
    add_unless_zero(document, camera, "spin", degrees * M_PI / 180);
    node_add_numbers(document, camera, "shift", shift, 3);
    if (shift[2] != 0)
        node_add_number(document, camera, "distance", 1 + shift[2]);
    node_add_text(document, camera, "clip", "true");
    write_fog(reader, camera);
    if (blur == 0)
        return;
    node_add_text(document, camera, "blur", jwildfire_blur(reader, blur));
    add_unless_zero(document, camera, "blur_rim",
                    1 - CLAMP(flame_setting(reader, "cam_dof_fade", 1), 0, 1));
    flame_write_blur_shape(reader, camera);
}

/* A pixel's side over what `scale` says, and how far the picture lies right of and below its place.
 */
struct pixel {
    double side, shift;
};

static struct pixel pixel_of(struct flame_reader *reader, const struct flame_frame *frame)
{
    if (!flame_is_from(reader, DIALECT_JWILDFIRE))
        return (struct pixel){1, 0};
    const struct jwildfire_grid grid = jwildfire_read_grid(reader);
    return (struct pixel){grid.supersample * jwildfire_covered(&grid, frame->size[0]) /
                              jwildfire_cells(&grid, frame->size[0]),
                          jwildfire_shift(&grid) / grid.supersample};
}

/* A flame's y points down, and its view is turned about the centre. */
static void write_view(struct flame_reader *reader, const struct flame_frame *frame, double degrees)
{
    struct document *document = reader->document;
    struct arena *arena = &document->arena;
    double centre[2] = {0, 0};
    flame_tuple(reader, reader->flame, "center", centre, 2);
    const double cosine = cos(degrees * M_PI / 180), sine = sin(degrees * M_PI / 180);
    const struct pixel pixel = pixel_of(reader, frame);
    const double shift = pixel.shift * pixel.side / frame->scale;
    const double middle[2] = {cosine * centre[0] - sine * centre[1] - shift,
                              -sine * centre[0] - cosine * centre[1] + shift};
    const char *angle = arena_format(arena, "%s*pi/180", DIGITS(degrees));
    struct node *plot = node_add(document, document->root, "plot", NODE_LIST),
                *view = document_section(document, "view");
    node_add_text(document, plot, NULL,
                  degrees == 0 ? "x" : arena_format(arena, "x*cos(%s) - y*sin(%s)", angle, angle));
    node_add_text(document, plot, NULL,
                  degrees == 0 ? "-y"
                               : arena_format(arena, "-x*sin(%s) - y*cos(%s)", angle, angle));
    for (int axis = 0; axis < 2; axis++) {
        const double half = pixel.side * frame->size[axis] / frame->scale / 2;
        node_add_numbers(document, view, axis ? "y" : "x",
                         (double[]){middle[axis] - half, middle[axis] + half}, 2);
    }
}

void flame_write_camera(struct flame_reader *reader, const struct flame_frame *frame)
{
    const double degrees = flame_setting(reader, "rotate", 0);
    const bool in_space =
        flame_camera_sees_depth(reader) || flame_setting(reader, "cam_yaw", 0) != 0;
    const bool moved = any_set(reader, WORDS("cam_pos_x", "cam_pos_y", "cam_pos_z"));
    const bool as_jwildfire = moved || flame_setting(reader, "cam_zdimish", 0) != 0 ||
                              (flame_is_from(reader, DIALECT_JWILDFIRE) && in_space);
    if (as_jwildfire)
        write_jwildfire_camera(reader, degrees);
    else if (in_space)
        write_usual_camera(reader, frame);
    if (flame_is_from(reader, DIALECT_JWILDFIRE))
        write_antialias(reader);
    write_view(reader, frame, as_jwildfire ? 0 : degrees);
}
