/* From a walker's point to its place in the view: the `final` maps, the `camera` and the `plot`. */
#include "readers/scene/step.h"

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

/* The camera's formulas have names of their own, apart from the scene's parameters. */
struct camera {
    struct reader *reader;
    struct formula *formula;
    const struct node *node;
    struct expr_scope scope;
};

/* If the camera has the key, names its one or three values a, b and c, and applies `definitions`.
 */
static void apply_key(struct camera *camera, const char *key, unsigned count,
                      const char *definitions)
{
    static const char *const NAMES[AXES] = {"a", "b", "c"};
    const struct node *node = node_find(camera->node, key);
    if (!node || (count > 1 && !expect_list(camera->reader, node, key, count)))
        return;
    const struct node *value = count > 1 ? node->first : node;
    for (unsigned k = 0; k < MIN(count, AXES); k++, value = value->next)
        expr_bind_real(&camera->scope, NAMES[k],
                       formula_read_real(camera->formula, camera->reader, value));
    struct expr_value unused;
    struct error cause;
    if (!expr_build(&camera->formula->graph, &camera->scope, syntax_of_constant(definitions),
                    &unused, &cause))
        reject(camera->reader, node, "the final maps and the camera have too many operations");
}

static void take_point(const struct camera *camera, expr_ref point[AXES])
{
    static const char *const NAMES[AXES] = {"x", "y", "z"};
    for (unsigned axis = 0; axis < AXES; axis++)
        point[axis] = expr_scope_find(&camera->scope, NAMES[axis], NULL)->value.re;
    formula_bind_point(camera->formula, point, AXES);
}

/* Only the keys that are given add operations. Turns and shifts alone leave the camera affine. */
static void read_space_camera(struct reader *reader, struct formula *formula,
                              const struct node *node, expr_ref point[AXES])
{
    struct expr_graph *graph = &formula->graph;
    struct camera camera = {reader, formula, node};
    if (!expect_keys(reader, node, "camera",
                     WORDS("target", "yaw", "roll", "pitch", "spin", "shift", "blur", "blur_rim",
                           "distance", "perspective", "clip")))
        return;
    expr_bind_real(&camera.scope, "x", point[0]);
    expr_bind_real(&camera.scope, "y", point[1]);
    expr_bind_real(&camera.scope, "z", point[2]);
    expr_bind_real(&camera.scope, "clip",
                   expr_number(graph, read_flag(reader, node_find(node, "clip"), false)));
    expr_bind_real(&camera.scope, "rim",
                   expr_number(graph, read_between(reader, node_find(node, "blur_rim"), 0, 0, 1)));
    expr_bind_real(&camera.scope, "distance",
                   expr_number(graph, read_number(reader, node_find(node, "distance"), 1)));
    expr_bind_real(&camera.scope, "nowhere", expr_number(graph, NOWHERE));
    expr_scope_add(&camera.scope, (struct expr_binding){"draw", BINDING_DRAW});

    apply_key(&camera, "target", AXES, "x = x - a; y = y - b; z = z - c; 0");
    apply_key(&camera, "yaw", 1, "p = (x + I*y)*cis(-a); x = re(p); y = im(p); 0");
    apply_key(&camera, "roll", 1, "p = (z + I*x)*cis(a); z = re(p); x = im(p); 0");
    apply_key(&camera, "pitch", 1, "p = (y + I*z)*cis(-a); y = re(p); z = im(p); 0");
    apply_key(&camera, "spin", 1, "p = (x + I*y)*cis(a); x = re(p); y = im(p); 0");
    apply_key(&camera, "shift", AXES, "x = x + a; y = y + b; z = z + c; 0");
    take_point(&camera, point);
    apply_key(&camera, "blur", 1,
              "p = a*when(rim, if(draw < rim, 1, draw), draw)*cis(2*pi*draw);"
              "x = x + re(p); y = y + im(p); 0");
    if (node_find(node, "perspective"))
        apply_key(&camera, "perspective", 1,
                  "q = distance - a*z; x = when(clip, if(q > 0, x/q, nowhere), x/q); y = y/q; 0");
    else
        apply_key(&camera, "distance", 1, "x = x/a; y = y/a; 0");
    take_point(&camera, point);
    expr_scope_free(&camera.scope);
}

/* Sends a hidden point out of view. The walker's own particle stays as it was before the final
 * maps. */
static void drop_hidden(struct formula *formula, struct step *seen)
{
    struct expr_graph *graph = &formula->graph;
    expr_ref *hidden = &seen->results[INPUT_MEMORY + MEMORY_HIDDEN];
    seen->results[0] = expr_choose(graph, *hidden, expr_number(graph, NOWHERE), seen->results[0]);
    *hidden = expr_input(graph, INPUT_MEMORY + MEMORY_HIDDEN);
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
    scene->shown = MIN(scene->dimension, 2);
    if (plot && expect_list(reader, plot, "plot", plot->count == 1 ? 1 : 2)) {
        scene->shown = (unsigned)plot->count;
        seen.results[0] = formula_read_real(&formula, reader, plot->first);
        seen.results[1] = formula_read_real(&formula, reader, plot->first->next);
    }
    if (reader->variation_rules.hides)
        drop_hidden(&formula, &seen);
    seen.results[2] = EXPR_ZERO;
    seen.map = plot ? plot : camera ? camera : final;
    step_finish(reader, &formula, &seen, &scene->camera);
}
