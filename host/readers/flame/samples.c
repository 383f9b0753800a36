#include "readers/flame/samples.h"

#include <math.h>

#include "model/theory/bounds.h"
#include "readers/flame/jwildfire_look.h"
#include "readers/scene/read_scene.h"

enum { SHORTEST_WALK = 1024, LONGEST_WALK = 16384 };

/* A zoom of up to this many doublings multiplies the samples even if they are focused. */
#define SLIGHT_ZOOM 1

/*
 * Walks begin and end as in the program that wrote the file. In a flame that contracts slowly,
 * their first points have not reached the attractor, and the haze that they make is part of its
 * look.
 */
static void write_walk(struct flame_reader *reader, bool in_space)
{
    struct document *document = reader->document;
    struct node *walk = document_section(document, "walk");
    const double burn_in = round(flame_setting(reader, "fuse", reader->program->burn_in)),
                 length =
                     round(flame_setting(reader, "sub_batch_size", reader->program->walk_length));
    if (length < SHORTEST_WALK)
        flame_note_ignored(reader, "a sub_batch_size below 1024");
    node_add_number(document, walk, "burn_in", CLAMP(burn_in, 0, LONGEST_WALK));
    node_add_number(document, walk, "length", CLAMP(length, SHORTEST_WALK, LONGEST_WALK));
    node_add_number(document, walk, "scatter", fmax(flame_setting(reader, "rand_range", 1), 1e-9));
    if (in_space)
        node_add_number(document, walk, "scatter_axes", 2);
    if (reader->program->revive)
        node_add_number(document, walk, "revive", reader->program->revive);
    /* With any escape below the default, a flame that flies apart is still drawn. */
    node_add_text(document, walk, "escape", reader->program->revive ? "9e29" : "1e10");
}

static bool can_be_read(const struct document *document)
{
    struct scene scene;
    struct error ignored;
    const bool can = scene_read(&scene, document, NULL, &ignored);
    scene_free(&scene);
    return can;
}

/* Variations may need all of a walker's memory, and then they come first. */
void flame_make_room(struct flame_reader *reader)
{
    struct node *walk = node_find(reader->document->root, "walk");
    if (reader->failed || !node_find(walk, "revive") || can_be_read(reader->document))
        return;
    node_remove(walk, "revive");
    if (can_be_read(reader->document))
        flame_note_ignored(reader, "its program's way with a point that runs away");
}

static bool can_be_focused(const struct document *document)
{
    struct scene scene;
    struct error ignored;
    struct recursion recursion;
    bool can = scene_read(&scene, document, NULL, &ignored) && scene.camera.is_affine &&
               scene_is_affine(&scene);
    if (can) {
        const struct states states = states_study(&scene, &scene.arena);
        const char *obstacle = recursion_build(&recursion, &scene, &states, &scene.arena);
        can = !obstacle && bounds_of_gates(&recursion, &scene.arena);
    }
    scene_free(&scene);
    return can;
}

/* For each unit of `quality`. JWildfire counts the cells of its border, plots every symmetric copy,
 * and makes more steps for supersampling. */
static double steps_a_pixel(struct flame_reader *reader, const struct flame_frame *frame,
                            double copies)
{
    if (!flame_is_from(reader, DIALECT_JWILDFIRE))
        return 1;
    const struct jwildfire_grid grid = jwildfire_read_grid(reader);
    return copies * jwildfire_cells(&grid, frame->size[0]) / frame->size[0] *
           jwildfire_cells(&grid, frame->size[1]) / frame->size[1] / grid.supersample;
}

/*
 * flam3 multiplies the samples by 4^zoom, to make up for those that miss a zoomed view. Focused
 * samples all land in the view, so a flame that can be focused does without most of that factor.
 */
void flame_write_sampling(struct flame_reader *reader, const struct flame_frame *frame,
                          double copies, bool in_space)
{
    struct document *document = reader->document;
    write_walk(reader, in_space);
    const bool focused = frame->zoom > SLIGHT_ZOOM && !reader->failed && can_be_focused(document);
    struct node *render = document_section(document, "render");
    node_add_number(document, render, "quality",
                    flame_setting(reader, "quality", reader->program->quality) *
                        steps_a_pixel(reader, frame, copies) *
                        exp2(2 * (focused ? SLIGHT_ZOOM : frame->zoom)));
    if (focused)
        node_add_text(document, render, "sampling", "focused");
}
