#include "readers/flame/depth.h"

#include "model/variation/depth.h"

/* What has become of the depth, part of the way through some xforms. */
struct trace {
    bool deep;    /* it may differ from 0 */
    bool matters; /* the place in the plane, or the colour, has depended on it */
};

static struct trace through(struct trace trace, struct depth_effect effect)
{
    return (struct trace){effect.makes || (trace.deep && effect.passes),
                          trace.matters || (trace.deep && effect.sees)};
}

static struct trace through_affine(struct trace trace, const struct affine *map)
{
    const double(*m)[AXES + 1] = map->m;
    return through(trace,
                   (struct depth_effect){.sees = m[0][2] != 0 || m[1][2] != 0,
                                         .makes = m[2][0] != 0 || m[2][1] != 0 || m[2][SHIFT] != 0,
                                         .passes = m[2][2] != 0});
}

/*
 * `entry_is_deep` is about the point that the plain variations were given. Some post_ variations
 * read that point too, so to be safe any that sees depth is taken to see that point's depth.
 */
static struct trace through_stage(const struct flame_reader *reader, const struct xform *xform,
                                  enum variation_stage stage, struct trace trace,
                                  bool entry_is_deep)
{
    bool summing = false;
    for (size_t k = 0; k < xform->variations.count; k++) {
        const struct flame_variation *entry = &xform->variations.items[k];
        if (entry->use.stage != stage)
            continue;
        struct variation_use use = entry->use;
        use.stage = use.named == STAGE_SUM ? stage : use.named;
        const struct depth_effect effect =
            variation_depth_effect(use, reader->rules, entry->values);
        trace.matters = trace.matters || (stage != STAGE_PRE && entry_is_deep && effect.sees);
        if (use.stage == STAGE_SUM) {
            trace.deep =
                (summing && trace.deep) || effect.makes || (entry_is_deep && effect.passes);
            summing = true;
        } else {
            trace = through(trace, effect);
        }
    }
    return trace;
}

static struct trace through_xform(const struct flame_reader *reader, const struct xform *xform,
                                  struct trace trace)
{
    trace = through_stage(reader, xform, STAGE_PRE, through_affine(trace, &xform->coefs), false);
    const bool entry_is_deep = trace.deep;
    trace = through_stage(reader, xform, STAGE_SUM, trace, entry_is_deep);
    trace = through_stage(reader, xform, STAGE_POST, trace, entry_is_deep);
    trace = through_affine(trace, &xform->post);
    trace.matters =
        trace.matters || (xform->color_type == COLORS_DISTANCE && (entry_is_deep || trace.deep));
    return trace;
}

/* The most that a single step can do, whichever xform is chosen. */
static struct trace through_any_xform(const struct flame_reader *reader, const struct layer *layer,
                                      bool deep)
{
    struct trace any = {0};
    for (size_t k = 0; k < layer->xforms.count; k++) {
        if (layer->xforms.items[k].weight == 0)
            continue;
        const struct trace one =
            through_xform(reader, &layer->xforms.items[k], (struct trace){deep});
        any = (struct trace){any.deep || one.deep, any.matters || one.matters};
    }
    return any;
}

/* A final xform that is not always applied may leave the depth as it was. */
static bool matters_after_walk(const struct flame_reader *reader, const struct layer *layer,
                               bool deep, bool camera_sees_depth)
{
    struct trace trace = {deep};
    for (size_t k = 0; k < layer->finals.count; k++) {
        const bool stays_deep = trace.deep && layer->finals.items[k].opacity < 1;
        trace = through_xform(reader, &layer->finals.items[k], trace);
        trace.deep = trace.deep || stays_deep;
    }
    return trace.matters || (trace.deep && camera_sees_depth);
}

struct depth_needs flame_depth_needs(const struct flame_reader *reader, const layer_list *layers,
                                     bool camera_sees_depth)
{
    struct depth_needs needs = {0};
    for (size_t k = 0; k < layers->count; k++) {
        const struct layer *layer = &layers->items[k];
        const struct trace first = through_any_xform(reader, layer, false);
        const bool matters_later =
            first.deep && (through_any_xform(reader, layer, true).matters ||
                           matters_after_walk(reader, layer, true, camera_sees_depth));
        needs.xforms = needs.xforms || first.matters || matters_later;
        needs.finals = needs.finals || needs.xforms ||
                       matters_after_walk(reader, layer, false, camera_sees_depth);
    }
    return needs;
}
