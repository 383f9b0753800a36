#include "readers/flame/exporter.h"

#include <math.h>
#include <string.h>

#include "model/scene/canvas.h"
#include "model/theory/pilot.h"
#include "readers/scene/read_scene.h"

double export_value(struct exporter *exporter, const struct node *node, double fallback)
{
    if (node && !scene_value(exporter->document, node, NULL, &fallback))
        flame_note(&exporter->unfit, "a formula in place of a number");
    return fallback;
}

void export_text(struct exporter *exporter, const char *name, const char *value)
{
    text_printf(exporter->xml, " %s=\"", name);
    for (; *value; value++) {
        if (strchr("&<>\"'", *value))
            text_printf(exporter->xml, "&#%d;", *value);
        else
            text_append(exporter->xml, (unsigned char)*value < ' ' ? " " : value, 1);
    }
    text_add(exporter->xml, "\"");
}

void export_numbers(struct exporter *exporter, const char *name, const double *numbers,
                    size_t count)
{
    text_printf(exporter->xml, " %s=\"", name);
    for (size_t k = 0; k < count; k++)
        text_printf(exporter->xml, "%s%.12g", k ? " " : "", numbers[k] + 0.0);
    text_add(exporter->xml, "\"");
}

void export_number(struct exporter *exporter, const char *name, double number)
{
    export_numbers(exporter, name, &number, 1);
}

/* From the camera's plane to a flame's, whose y points down. */
static struct affine read_plot(struct exporter *exporter)
{
    static const struct point PROBES[] = {{{0, 0}},
                                          {{1, 0}},
                                          {{0, 1}},
                                          {{0.37, -1.9, 0.6}},
                                          {{-713.1, 529.7, -311.3}},
                                          {{617.3, -811.9, 419.1}}};
    const struct node *plot = node_find(exporter->document->root, "plot");
    struct affine affine = affine_identity(AXES);
    const struct node *row = plot ? plot->first : NULL;
    for (int axis = 0; axis < 2 && row; axis++, row = row->next) {
        double at[COUNT_OF(PROBES)] = {0}, *m = affine.m[axis];
        bool fits = true;
        for (size_t k = 0; k < COUNT_OF(PROBES); k++)
            fits &= scene_value(exporter->document, row, &PROBES[k], &at[k]);
        m[0] = at[1] - at[0], m[1] = at[2] - at[0], m[SHIFT] = at[0];
        for (size_t k = 0; k < COUNT_OF(PROBES); k++)
            fits &= fabs(PROBES[k].at[0] * m[0] + PROBES[k].at[1] * m[1] + m[SHIFT] - at[k]) <=
                    1e-9 * (1 + fabs(at[k]));
        if (!fits)
            flame_note(&exporter->unfit, "a plot that is not affine in x and y");
    }
    for (int column = 0; column <= SHIFT; column++)
        affine.m[1][column] *= -1;
    return affine;
}

static bool is_rotation(const struct affine *affine)
{
    const double(*m)[AXES + 1] = affine->m;
    return fabs(m[0][0] - m[1][1]) + fabs(m[0][1] + m[1][0]) + fabs(hypot(m[0][0], m[1][0]) - 1) +
               fabs(m[0][SHIFT]) + fabs(m[1][SHIFT]) <
           1e-9;
}

static void export_camera_key(struct exporter *exporter, const struct node *key)
{
    static const char *const TURNS[][2] = {{"yaw", "cam_yaw"},
                                           {"pitch", "cam_pitch"},
                                           {"roll", "cam_roll"},
                                           {"perspective", "cam_persp"}};
    const bool for_jwildfire = exports_for(exporter, DIALECT_JWILDFIRE);
    for (size_t k = 0; k < COUNT_OF(TURNS); k++) {
        if (!node_has_key(key, TURNS[k][0]) || (node_has_key(key, "roll") && !for_jwildfire))
            continue;
        const bool is_apophysis =
            node_has_key(key, "perspective") && exports_for(exporter, DIALECT_APOPHYSIS);
        export_number(exporter, is_apophysis ? "cam_perspective" : TURNS[k][1],
                      (node_has_key(key, "pitch") ? -1 : 1) * export_value(exporter, key, 0));
        return;
    }
    double three[AXES] = {0};
    const struct node *item = key->first;
    for (int axis = 0; axis < AXES && item && key->kind == NODE_LIST; axis++, item = item->next)
        three[axis] = export_value(exporter, item, 0);
    if (node_has_key(key, "target") && !for_jwildfire && three[0] == 0 && three[1] == 0) {
        export_number(exporter, "cam_zpos", three[2]);
    } else if (node_has_key(key, "shift") && for_jwildfire) {
        for (int axis = 0; axis < AXES; axis++)
            export_number(exporter, WORDS("cam_pos_x", "cam_pos_y", "cam_pos_z")[axis],
                          three[axis]);
    } else if (is_among(key->key, WORDS("blur", "blur_rim", "blur_shape"))) {
        flame_note(&exporter->dropped, "the camera's blur");
    } else if (node_has_key(key, "antialias") && for_jwildfire) {
        export_number(exporter, "antialias_amount", three[0]);
        export_number(exporter, "antialias_radius", three[1]);
    } else if (!(for_jwildfire && is_among(key->key, WORDS("spin", "clip", "distance")))) {
        flame_note(node_has_key(key, "antialias") ? &exporter->dropped : &exporter->unfit,
                   key->key);
    }
}

/*
 * A flame's own camera can only turn the plane, and its knee is that of a density of 1. A last
 * affine map does whatever else the plot does, and scales the plane to suit the knee. Returns
 * whether one is needed.
 */
static bool export_view(struct exporter *exporter, const struct view *view, double stretch,
                        struct affine *last)
{
    const struct look *look = &exporter->scene->look;
    const struct node *camera = node_find(exporter->document->root, "camera");
    const struct canvas canvas = canvas_of_look(view, 2, look, 1);
    *last = read_plot(exporter);
    const bool needed = !is_rotation(last) || fabs(stretch - 1) > 1e-9;
    const double turn = needed ? 0 : atan2(last->m[1][0], last->m[0][0]);
    const double x = stretch * (view->x[0] + view->x[1]) / 2,
                 y = -stretch * (view->y[0] + view->y[1]) / 2;
    export_numbers(exporter, "size", (double[]){look->width, look->height}, 2);
    export_numbers(exporter, "center",
                   (double[]){x * cos(turn) + y * sin(turn), y * cos(turn) - x * sin(turn)}, 2);
    export_number(exporter, "scale", 1 / (stretch * canvas_cell_side(&canvas)));
    export_number(exporter, "rotate",
                  (turn + export_value(exporter, node_find(camera, "spin"), 0)) * 180 / M_PI);
    if (exports_for(exporter, DIALECT_APOPHYSIS))
        export_number(exporter, "angle", -turn);
    for (const struct node *key = camera ? camera->first : NULL; key; key = key->next)
        export_camera_key(exporter, key);
    if (exports_for(exporter, DIALECT_JWILDFIRE) && !node_find(camera, "antialias"))
        export_number(exporter, "antialias_amount", 0);
    if (needed && camera)
        flame_note(&exporter->unfit, "a camera with this plot or knee");
    for (int row = 0; row < 2; row++)
        for (int column = 0; column <= SHIFT; column++)
            last->m[row][column] *= stretch;
    return needed;
}

static void export_heading(struct exporter *exporter)
{
    const struct scene *scene = exporter->scene;
    const struct node *preserve = node_find(exporter->document->root, "preserve_depth");
    const bool preserves = preserve && is_among(preserve->text, WORDS("true", "yes", "on"));
    text_add(exporter->xml, "<flame");
    export_text(exporter, "name", *scene->name ? scene->name : "scene");
    if (!exports_for(exporter, DIALECT_PLAIN))
        text_printf(exporter->xml, " version=\"%s (written by chaoswalk)\"",
                    exporter->program->version);
    if (exports_for(exporter, DIALECT_JWILDFIRE))
        export_number(exporter, "preserve_z", preserves);
    else if (scene->dimension == AXES)
        export_number(exporter, "new_linear", 1);
    if (preserves && !exports_for(exporter, DIALECT_JWILDFIRE))
        flame_note(&exporter->unfit, "preserve_depth");
}

static void note_what_is_lost(struct exporter *exporter)
{
    const struct scene *scene = exporter->scene;
    const struct node *dialect = node_find(exporter->document->root, "dialect");
    if (scene->walk.escape < DISTANT_ESCAPE)
        flame_note(&exporter->dropped, "walk.escape");
    if (dialect && is_among(dialect->text, WORDS("jwildfire")))
        flame_note(&exporter->dropped, "the older formulas of the dialect jwildfire");
    if (scene->shown == 1)
        flame_note(&exporter->unfit, "a picture of the line");
    if (scene->symmetry_count > 1)
        flame_note(&exporter->unfit, "symmetry");
}

static const struct flame_program *program_of(const struct document *document)
{
    const struct node *dialect = node_find(document->root, "dialect");
    for (unsigned k = 0; dialect && DIALECT_NAMES[k]; k++)
        if (is_among(dialect->text, WORDS(DIALECT_NAMES[k])))
            return flame_program_with((enum dialect)k);
    return flame_program_with(DIALECT_PLAIN);
}

bool flame_export(const struct document *document, const struct scene *scene,
                  struct flame_framing framing, struct text *xml, struct warnings *warnings,
                  struct error *error)
{
    struct exporter exporter = {document, scene, program_of(document), xml};
    struct affine last;
    export_heading(&exporter);
    note_what_is_lost(&exporter);
    const double knee = export_look(&exporter, framing);
    const bool has_last = export_view(&exporter, &framing.view, sqrt(framing.knee / knee), &last);
    text_add(xml, ">\n");
    export_maps(&exporter);
    export_finals(&exporter, has_last ? &last : NULL);
    export_palette(&exporter);
    text_add(xml, "</flame>\n");

    const bool ok = !exporter.unfit.length;
    if (!ok)
        error_set(error, STATUS_INPUT, "%s: a flame cannot hold %s; convert it to .yaml instead",
                  scene->origin, exporter.unfit.data);
    if (ok && exporter.dropped.length)
        warnings_add(warnings, "%s: a flame cannot hold these, so its picture may differ: %s",
                     scene->origin, exporter.dropped.data);
    if (ok && exporter.foreign.length && exports_for(&exporter, DIALECT_PLAIN))
        warnings_add(
            warnings,
            "%s: flam3 lacks these variations, so the flame needs an editor that has them: %s",
            scene->origin, exporter.foreign.data);
    text_free(&exporter.unfit);
    text_free(&exporter.dropped);
    text_free(&exporter.foreign);
    return ok;
}
