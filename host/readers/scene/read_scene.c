/* Reading a whole scene: the small sections here, the large ones in read_*.c. */
#include "readers/scene/read_scene.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"
#include "readers/scene/reader.h"

enum { USUAL_QUALITY = 100, FEWEST_USUAL_SAMPLES = 20000000, MOST_PARAMETERS = 1024 };

static void read_parameters(struct reader *reader, const struct node *params)
{
    if (params && (params->kind == NODE_LIST || *params->text || params->count > MOST_PARAMETERS))
        reject(reader, params, "params must be a mapping, like {lean: 0.04}, of at most %d names",
               MOST_PARAMETERS);
    for (const struct node *node = params ? params->first : NULL; node && !reader->failed;
         node = node->next) {
        if (!expr_is_name(node->key))
            reject(reader, node,
                   "'%s' cannot name a parameter; use letters, digits and _ (or is there a decimal "
                   "comma?)",
                   node->key);
        const double value = read_number(reader, node, 0);
        APPEND(reader->parameters, (struct parameter){node->key, value});
    }
}

static void read_symmetry(struct reader *reader, const struct node *node)
{
    struct scene *scene = reader->scene;
    expect_keys(reader, node, "symmetry", WORDS("rotation", "mirror"));
    const uint32_t turns = read_whole(reader, node_find(node, "rotation"), 1, 1,
                                      scene->dimension == 1 ? 2 : MOST_SYMMETRIES / 2);
    const uint32_t count = read_flag(reader, node_find(node, "mirror"), false) ? 2 * turns : turns;
    struct affine *group = ARENA_NEW(reader->arena, struct affine, count);
    for (uint32_t k = 0; turns && k < count; k++) {
        const double angle = 2 * M_PI * (k % turns) / turns, flip = k < turns ? 1 : -1;
        /* Quarter turns are exact, whatever the C library makes of cos(pi/2). */
        const bool quarter = 4 * k % turns == 0;
        const double cosine = quarter ? round(cos(angle)) : cos(angle),
                     sine = quarter ? round(sin(angle)) : sin(angle);
        group[k] = (struct affine){{{flip * cosine, -sine},
                                    {flip * sine, scene->dimension > 1 ? cosine : 0},
                                    {0, 0, scene->dimension > 2}}};
    }
    scene->symmetries = group;
    scene->symmetry_count = count;
}

static void read_start(struct reader *reader, const struct node *node)
{
    struct scene *scene = reader->scene;
    /* The origin would be a poor start: many maps fix it, or are undefined there. */
    const struct point anywhere = {{0.3183098861837907, 0.2718281828459045, 0.5772156649015329}};
    const struct node *coordinate = node;
    if (node && (node->kind != NODE_SCALAR || scene->dimension > 1))
        coordinate =
            expect_list(reader, node, "start, with a number for each dimension,", scene->dimension)
                ? node->first
                : NULL;
    for (unsigned axis = 0; axis < MIN(scene->dimension, AXES);
         axis++, coordinate = coordinate ? coordinate->next : NULL)
        scene->start.at[axis] =
            read_number(reader, coordinate, scene->walk.scatter > 0 ? 0 : anywhere.at[axis]);
}

static void read_walk(struct reader *reader, const struct node *node)
{
    struct walk_rules *walk = &reader->scene->walk;
    const struct node *burn_in = node_find(node, "burn_in");
    expect_keys(reader, node, "walk",
                WORDS("burn_in", "length", "scatter", "scatter_axes", "escape", "revive"));
    walk->burn_in = burn_in ? (int64_t)read_whole(reader, burn_in, 0, 0, 16384) : -1;
    walk->length = read_whole(reader, node_find(node, "length"), 0, 1024, 16384);
    walk->scatter = read_between(reader, node_find(node, "scatter"), 0, 0, 1e30);
    walk->scatter_axes = read_whole(reader, node_find(node, "scatter_axes"),
                                    reader->scene->dimension, 1, reader->scene->dimension);
    walk->escape = read_between(reader, node_find(node, "escape"), USUAL_ESCAPE, 1e-30, 1e38);
}

static void read_range(struct reader *reader, const struct node *node, double range[2])
{
    if (!expect_list(reader, node, "a side of the view", 2))
        return;
    range[0] = read_number(reader, node->first, 0);
    range[1] = read_number(reader, node->last, 1);
    const double span = range[1] - range[0];
    if (!(span > 1e-150 && span < 1e150))
        reject(reader, node,
               "the view runs from %g to %g; it must run from a lower number to a higher one",
               range[0], range[1]);
}

static void read_view(struct reader *reader, const struct node *node)
{
    struct scene *scene = reader->scene;
    if (!node || !expect_keys(reader, node, "view", WORDS("x", "y")))
        return;
    scene->has_view = true;
    read_range(reader, require(reader, node, "x", "a view"), scene->view.x);
    if (scene->shown == 2)
        read_range(reader, require(reader, node, "y", "a view of the plane (X0:X1,Y0:Y1)"),
                   scene->view.y);
}

static void keep_state(struct reader *reader, const struct node *node, bool *kept)
{
    const struct scene *scene = reader->scene;
    const char *name = read_text(reader, node, "");
    struct text known = {0};
    bool found = false;
    for (size_t label = 0; label < scene->label_count; label++) {
        if (strcmp(scene->labels[label], name) == 0)
            found = kept[label] = true;
        if (*scene->labels[label] && known.length < 400)
            text_add_item(&known, scene->labels[label]);
    }
    uint64_t number = 0;
    if (!found && parse_whole(name, &number) && number >= 1 && number <= scene->label_count)
        found = kept[number - 1] = true;
    if (!found)
        reject(reader, node, "there is no state '%s'; give a number from 1 to %zu%s%s", name,
               scene->label_count, known.length ? ", or one of: " : "", text_string(&known));
    text_free(&known);
}

static void read_states(struct reader *reader, const struct node *list)
{
    struct scene *scene = reader->scene;
    if (!list || !expect_list(reader, list, "states", 0))
        return;
    bool *kept = ARENA_NEW(reader->arena, bool, scene->label_count);
    for (const struct node *node = list->first; node; node = node->next)
        keep_state(reader, node, kept);
    for (size_t m = 0; m < scene->map_count; m++)
        scene->maps[m].opacity *= kept[scene->maps[m].label];
}

static void read_render(struct reader *reader, const struct node *node)
{
    struct scene *scene = reader->scene;
    const struct node *samples = node_find(node, "samples"), *quality = node_find(node, "quality"),
                      *noise = node_find(node, "noise"), *seed = node_find(node, "seed");
    expect_keys(reader, node, "render",
                WORDS("samples", "quality", "noise", "seed", "sampling", "states"));
    const double pixels = (double)scene->look.width * (scene->shown == 2 ? scene->look.height : 1);
    const double wanted =
        pixels * read_between(reader, quality, USUAL_QUALITY, 1e-9, (double)MOST_SAMPLES / pixels);
    scene->samples = (uint64_t)fmax(round(wanted), quality ? 1 : FEWEST_USUAL_SAMPLES);
    struct error cause;
    if (samples && quality)
        reject(reader, samples, "give samples or quality, not both");
    if (noise && (samples || quality))
        reject(reader, noise, "give noise in place of samples or quality, and not beside them");
    scene->noise = noise ? read_between(reader, noise, 1, 1e-6, 255) : 0;
    if (samples && !parse_samples(read_numeral(reader, samples, "1"), &scene->samples, &cause))
        reject_for(reader, samples, &cause);
    scene->seed = read_seed(reader, seed);
    scene->sampling = read_choice(reader, node_find(node, "sampling"),
                                  noise ? SAMPLING_GUIDED : SAMPLING_AUTO, SAMPLING_NAMES);
    read_states(reader, node_find(node, "states"));
}

/* Makes each map set the colour coordinate to its state's place in the palette. */
static void color_by_state(struct scene *scene)
{
    for (size_t m = 0; m < scene->map_count; m++) {
        struct map *map = &scene->maps[m];
        map->tinting = (struct tinting){0, (map->label + 0.5) / (double)scene->label_count};
        program_fix_result(&map->program, RESULT_KEEP, map->tinting.keep, &scene->arena);
        program_fix_result(&map->program, RESULT_ADD, map->tinting.add, &scene->arena);
    }
}

static void read_heading(struct reader *reader, const struct node *root)
{
    struct scene *scene = reader->scene;
    const struct node *version = node_find(root, "version"), *driver = node_find(root, "driver");
    if (read_whole(reader, version, SCENE_VERSION, 1, UINT32_MAX) > SCENE_VERSION)
        reject(reader, version,
               "this scene is of version %s, and this chaoswalk reads up to %d; upgrade it",
               version->text, SCENE_VERSION);
    expect_keys(reader, root, "a scene",
                WORDS("maps", "version", "name", "description", "params", "driver", "symmetry",
                      "dialect", "preserve_depth", "final", "camera", "plot", "start", "walk",
                      "view", "image", "render"));
    const struct node *name = node_find(root, "name");
    scene->name = arena_format(reader->arena, "%s", name ? name->text : "");
    read_parameters(reader, node_find(root, "params"));
    scene->driver.kind =
        read_choice(reader, node_find(driver, "type"), DRIVER_INDEPENDENT, DRIVER_NAMES);
}

static void read_sections(struct reader *reader, const struct node *root)
{
    read_heading(reader, root);
    if (!reader->failed)
        read_maps(reader, root);
    if (!reader->failed)
        read_driver(reader, node_find(root, "driver"));
    if (reader->failed)
        return;
    read_symmetry(reader, node_find(root, "symmetry"));
    read_shown(reader, node_find(root, "plot"));
    read_walk(reader, node_find(root, "walk"));
    read_start(reader, node_find(root, "start"));
    read_view(reader, node_find(root, "view"));
    read_look(reader, node_find(root, "image"));
    if (!reader->failed)
        read_render(reader, node_find(root, "render"));
    read_camera(reader, root);
    if (reader->scene->look.coloring == COLOR_BY_STATE)
        color_by_state(reader->scene);
}

bool scene_read(struct scene *scene, const struct document *document, struct warnings *warnings,
                struct error *error)
{
    *scene = (struct scene){0};
    scene->origin = arena_format(&scene->arena, "%s", document->root->origin);
    struct reader reader = {
        .scene = scene, .arena = &scene->arena, .warnings = warnings, .error = error};
    read_sections(&reader, document->root);
    free(reader.parameters.items);
    return !reader.failed;
}

void scene_list_keys(const struct document *document, struct allowed_keys *allowed)
{
    struct scene scene = {.origin = document->root->origin};
    struct error ignored;
    struct reader reader = {
        .scene = &scene, .arena = &scene.arena, .allowed = allowed, .error = &ignored};
    read_sections(&reader, document->root);
    arena_adopt(&allowed->arena, allowed->keys.items);
    free(reader.parameters.items);
    scene_free(&scene);
}

bool scene_parameter(const struct document *document, const char *name, double *value,
                     struct error *error)
{
    struct scene scene = {.origin = document->root->origin};
    struct reader reader = {.scene = &scene, .arena = &scene.arena, .error = error};
    struct speller speller = {.word = name};
    struct text known = {0};
    bool found = false;
    read_parameters(&reader, node_find(document->root, "params"));
    for (size_t i = 0; i < reader.parameters.count; i++) {
        const struct parameter *parameter = &reader.parameters.items[i];
        if (strcmp(parameter->name, name) == 0) {
            *value = parameter->value;
            found = true;
        }
        speller_offer(&speller, parameter->name);
        text_add_item(&known, parameter->name);
    }
    if (!found)
        reject(&reader, NULL, "there is no parameter '%s'%s; the scene has %s", name,
               speller_hint(&speller), known.length ? known.data : "none");
    text_free(&known);
    free(reader.parameters.items);
    scene_free(&scene);
    return !reader.failed;
}

bool scene_value(const struct document *document, const struct node *node, const struct point *at,
                 double *value)
{
    struct scene scene = {.origin = document->root->origin};
    struct error ignored;
    struct reader reader = {.scene = &scene, .arena = &scene.arena, .error = &ignored};
    struct formula formula;
    read_parameters(&reader, node_find(document->root, "params"));
    formula_begin(&formula, &reader);
    expr_ref point[AXES];
    for (int axis = 0; at && axis < AXES; axis++)
        point[axis] = expr_number(&formula.graph, at->at[axis]);
    if (at)
        formula_bind_point(&formula, point, AXES);
    const expr_ref result = formula_read_real(&formula, &reader, node);
    const bool ok = !reader.failed && expr_is_number(&formula.graph, result, value);
    formula_end(&formula);
    free(reader.parameters.items);
    scene_free(&scene);
    return ok;
}
