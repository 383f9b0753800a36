/* From a walker's point to its place in the view: the `final` maps, the `camera` and the `plot`. */
#include "model/scene/canvas.h"
#include "readers/scene/paint.h"
#include "readers/scene/revival.h"
#include "readers/scene/worksheet.h"

enum { MOST_FINAL_MAPS = 64 };

/* Where points go that are not to be plotted: outside any view. */
#define NOWHERE 1e30

static expr_ref less(struct expr_graph *graph, expr_ref a, expr_ref b)
{
    return expr_apply(graph, OP_LESS, a, b, EXPR_ZERO);
}

/* Whether a final map applies: by the chance of its `opacity`, and to the colours in its range. */
static expr_ref read_applies(struct reader *reader, struct formula *formula,
                             const struct step *before, const struct step *final)
{
    struct expr_graph *graph = &formula->graph;
    const struct node *opacity = node_find(final->map, "opacity");
    const expr_ref chance = expr_number(graph, read_between(reader, opacity, 1, 0, 1));
    const expr_ref drawn = opacity ? less(graph, expr_uniform(graph), chance) : chance;
    if (final->range[0] == 0 && final->range[1] == 1)
        return drawn;
    const expr_ref color = step_color(formula, before);
    const expr_ref below_end = less(graph, color, expr_number(graph, final->range[1]));
    const expr_ref below_start = less(graph, color, expr_number(graph, final->range[0]));
    return expr_multiply(graph, drawn, expr_subtract(graph, below_end, below_start));
}

static void read_final(struct reader *reader, struct formula *formula, const struct node *node,
                       struct step *seen)
{
    struct expr_graph *graph = &formula->graph;
    if (!expect_keys(reader, node, "the final map", WORDS(STEP_KEYS)))
        return;
    const struct node *rows = node_find(node, "affine");
    const bool gains_depth = seen->dimension == 2 && rows && rows->count == 3;
    struct step final =
        step_read_motion(reader, formula, node, seen->map || gains_depth ? seen : NULL);
    if (final.dimension != seen->dimension && !gains_depth)
        reject(reader, node, "the final map must have the dimension of the others, %u",
               seen->dimension);
    step_read_color(reader, formula, &final, expr_number(graph, 0.5),
                    node_find(node, "color") ? 0.5 : 0);
    if (seen->map) {
        const expr_ref keep = final.results[RESULT_KEEP];
        const expr_ref kept = expr_multiply(graph, keep, seen->results[RESULT_ADD]);
        final.results[RESULT_ADD] = expr_add(graph, kept, final.results[RESULT_ADD]);
        final.results[RESULT_KEEP] = expr_multiply(graph, keep, seen->results[RESULT_KEEP]);
    }
    paint_follow_map(reader, formula, &final, seen->results);
    const expr_ref applies = read_applies(reader, formula, seen, &final);
    const bool always = graph->nodes.items[applies].op == OP_NUMBER;
    for (unsigned r = 0; r < MOST_RESULTS && !always; r++)
        if (r < USUAL_RESULTS || (r >= INPUT_MEMORY && !expr_is_input(graph, final.results[r], r)))
            final.results[r] =
                expr_apply(graph, OP_IF, applies, final.results[r], seen->results[r]);
    *seen = final;
}

static void read_finals(struct reader *reader, struct formula *formula, const struct node *finals,
                        struct step *seen)
{
    if (finals->kind != NODE_LIST) {
        read_final(reader, formula, finals, seen);
        return;
    }
    if (finals->count > MOST_FINAL_MAPS)
        reject(reader, finals, "there are %zu final maps, and the limit is %d", finals->count,
               MOST_FINAL_MAPS);
    for (const struct node *node = finals->first; node; node = node->next)
        read_final(reader, formula, node, seen);
}

/* If the camera has the key, names its values a, b and c, and runs `definitions`. */
static void apply_key(struct worksheet *sheet, const struct node *camera, const char *key,
                      unsigned count, const char *definitions)
{
    static const char *const NAMES[AXES] = {"a", "b", "c"};
    const struct node *node = node_find(camera, key);
    if (!node || (count > 1 && !expect_list(sheet->reader, node, key, count)))
        return;
    const struct node *value = count > 1 ? node->first : node;
    for (unsigned k = 0; k < MIN(count, AXES); k++, value = value->next)
        worksheet_bind(sheet, NAMES[k], formula_read_real(sheet->formula, sheet->reader, value));
    worksheet_run(sheet, node, definitions);
}

static void take_point(const struct worksheet *sheet, expr_ref point[AXES])
{
    worksheet_take_point(sheet, point);
    formula_bind_point(sheet->formula, point, AXES);
}

/* Binds `spot` to what the map makes of a random point of the square from -1 to 1. */
static void bind_blur_shape(struct worksheet *sheet, const struct node *map)
{
    expr_ref from[AXES] = {EXPR_ZERO};
    for (int axis = 0; axis < 2; axis++)
        from[axis] = worksheet_run(sheet, map, "2*draw - 1");
    struct motion motion = {from};
    if (expect_keys(sheet->reader, map, "blur_shape",
                    WORDS("affine", "variations", "post", "formula", "complex")))
        read_motion(sheet->reader, sheet->formula, map, &motion);
    expr_bind(&sheet->scope, "spot", (struct expr_value){motion.image[0], motion.image[1]});
}

static void blur(struct worksheet *sheet, const struct node *camera, expr_ref point[AXES])
{
    const struct node *shape = node_find(camera, "blur_shape");
    worksheet_bind_number(sheet, "rim",
                          read_between(sheet->reader, node_find(camera, "blur_rim"), 0, 0, 1));
    worksheet_bind_number(sheet, "shaped", shape != NULL);
    if (shape)
        bind_blur_shape(sheet, shape);
    take_point(sheet, point);
    apply_key(sheet, camera, "blur", 1,
              "p = a*when(rim, if(draw < rim, 1, draw), draw)*when(shaped, spot, cis(2*pi*draw));"
              "x = x + re(p); y = y + im(p); 0");
}

/* Only the keys that are given add operations. Turns and shifts alone leave the camera affine. */
static void read_space_camera(struct reader *reader, struct formula *formula,
                              const struct node *camera, expr_ref point[AXES])
{
    if (!expect_keys(reader, camera, "camera",
                     WORDS("target", "yaw", "roll", "pitch", "spin", "shift", "blur", "blur_rim",
                           "blur_shape", "distance", "perspective", "clip", "fog", "antialias")))
        return;
    struct worksheet sheet = worksheet_begin(reader, formula);
    worksheet_bind_point(&sheet, point);
    worksheet_bind_number(&sheet, "clip", read_flag(reader, node_find(camera, "clip"), false));
    worksheet_bind_number(&sheet, "distance",
                          read_number(reader, node_find(camera, "distance"), 1));
    worksheet_bind_number(&sheet, "nowhere", NOWHERE);

    apply_key(&sheet, camera, "target", AXES, "x = x - a; y = y - b; z = z - c; 0");
    apply_key(&sheet, camera, "yaw", 1, "p = (x + I*y)*cis(-a); x = re(p); y = im(p); 0");
    apply_key(&sheet, camera, "roll", 1, "p = (z + I*x)*cis(a); z = re(p); x = im(p); 0");
    apply_key(&sheet, camera, "pitch", 1, "p = (y + I*z)*cis(-a); y = re(p); z = im(p); 0");
    apply_key(&sheet, camera, "spin", 1, "p = (x + I*y)*cis(a); x = re(p); y = im(p); 0");
    apply_key(&sheet, camera, "shift", AXES, "x = x + a; y = y + b; z = z + c; 0");
    blur(&sheet, camera, point);
    if (node_find(camera, "perspective"))
        apply_key(&sheet, camera, "perspective", 1,
                  "q = distance - a*z; x = when(clip, if(q > 0, x/q, nowhere), x/q); y = y/q; 0");
    else
        apply_key(&sheet, camera, "distance", 1, "x = x/a; y = y/a; 0");
    take_point(&sheet, point);
    worksheet_end(&sheet);
}

/* Moves a share of the points by about a cell. Focused sampling needs an affine camera. */
static void antialias(struct reader *reader, struct formula *formula, const struct node *camera,
                      expr_ref point[AXES])
{
    const struct scene *scene = reader->scene;
    const struct node *node = node_find(camera, "antialias");
    if (node && !(scene->has_view && scene->shown == 2))
        reject(reader, node, "antialias is measured in cells, so it needs a view of the plane");
    if (!node || reader->failed || scene->sampling == SAMPLING_FOCUSED)
        return;
    const struct canvas canvas =
        canvas_of_look(&scene->view, 2, &scene->look, scene->look.supersample);
    struct worksheet sheet = worksheet_begin(reader, formula);
    worksheet_bind_point(&sheet, point);
    worksheet_bind_number(&sheet, "cell", canvas_cell_side(&canvas));
    apply_key(&sheet, camera, "antialias", 2,
              "u = draw; far = if(u < a, exp(b*sqrt(max(log(a) - log(u), 0))) - 1, 0);"
              "p = cell*far*cis(2*pi*draw); x = x + re(p); y = y + im(p); 0");
    worksheet_take_point(&sheet, point);
    worksheet_end(&sheet);
}

static void drop_if(struct formula *formula, struct step *seen, expr_ref hidden)
{
    struct expr_graph *graph = &formula->graph;
    if (hidden != EXPR_ZERO)
        seen->results[0] =
            expr_choose(graph, hidden, expr_number(graph, NOWHERE), seen->results[0]);
}

/* What a final map hides is hidden for this point alone. */
static void drop_hidden(struct formula *formula, struct step *seen)
{
    expr_ref *hidden = &seen->results[INPUT_MEMORY + MEMORY_HIDDEN];
    drop_if(formula, seen, *hidden);
    *hidden = expr_input(&formula->graph, INPUT_MEMORY + MEMORY_HIDDEN);
}

void read_shown(struct reader *reader, const struct node *plot)
{
    reader->scene->shown = MIN(reader->scene->dimension, 2);
    if (plot && expect_list(reader, plot, "plot", plot->count == 1 ? 1 : 2))
        reader->scene->shown = (unsigned)plot->count;
}

void read_camera(struct reader *reader, const struct node *root)
{
    struct scene *scene = reader->scene;
    const struct node *final = node_find(root, "final"), *camera = node_find(root, "camera"),
                      *plot = node_find(root, "plot");
    struct formula formula;
    formula_begin(&formula, reader);
    struct step seen = step_none(&formula, scene->dimension);
    if (final)
        read_finals(reader, &formula, final, &seen);
    formula_bind_point(&formula, seen.results, seen.dimension);
    if (camera && scene->dimension == 1)
        reject(reader, camera, "a camera needs a scene in the plane or in space");
    if (camera)
        read_space_camera(reader, &formula, camera, seen.results);
    paint_follow_camera(reader, &formula, &seen, node_find(camera, "fog"), seen.results[2]);
    if (plot && !reader->failed) {
        seen.results[0] = formula_read_real(&formula, reader, plot->first);
        seen.results[1] = formula_read_real(&formula, reader, plot->first->next);
    }
    antialias(reader, &formula, camera, seen.results);
    if (reader->variation_rules.hides)
        drop_hidden(&formula, &seen);
    drop_if(&formula, &seen, revival_follow_camera(reader, &formula, &seen));
    seen.results[2] = EXPR_ZERO;
    seen.map = plot ? plot : camera ? camera : final;
    step_finish(reader, &formula, &seen, &scene->camera);
}
