#include "engine/kernel/macros.h"

#include "base/alias.h"
#include "engine/plan/formulas.h"

void macros_define(const struct macro *macros, size_t count, struct text *source)
{
    for (size_t k = 0; k < count; k++)
        text_printf(source, "#define %s %zu\n", macros[k].name, macros[k].value);
}

/* Whether the colour that a formula gives depends on the point, and so may be no number. */
static bool computes_color(const struct map *map)
{
    const struct program *program = &map->program;
    return !map->is_affine && (program->nodes[program->results[RESULT_KEEP]].op != OP_NUMBER ||
                               program->nodes[program->results[RESULT_ADD]].op != OP_NUMBER);
}

static void define_maps(const struct tables *tables, struct text *source)
{
    const struct scene *scene = tables->walked;
    bool computed_colors = computes_color(&scene->camera);
    for (size_t m = 0; m < scene->map_count; m++)
        computed_colors = computed_colors || computes_color(&scene->maps[m]);
    const struct macro macros[] = {
        {"DIMENSION", scene->dimension},            /* of a point: 1 to 3 */
        {"MEMORY", scene->memory},                  /* numbers that maps keep between steps */
        {"MAP_BITS", tables->map_bits},             /* enough to number the maps */
        {"SHAPE_COUNT", tables->shape_count},       /* different formulas among the maps */
        {"FAMILIES", tables->has_families},         /* 1 if some map is a family */
        {"FADING", tables->has_opacity},            /* 1 if some map hides some of its points */
        {"COMPUTED_COLORS", computed_colors},       /* 1 if a colour depends on the point */
        {"SYMMETRIC", scene->symmetry_count > 1},   /* 1 if a random symmetry follows each map */
        {"SYMMETRY_SLOTS", tables->symmetry_slots}, /* the padded size of that group */
        {"CAMERA", !scene->camera.is_affine},       /* 1 if there is a function `camera` */
        /* The coordinates that a packet's lens reads. */
        {"LENS_AXES", scene_lens_axes(scene)},
    };
    macros_define(macros, COUNT_OF(macros), source);
}

static void define_driver(const struct tables *tables, struct text *source)
{
    const struct scene *scene = tables->walked;
    const struct driver *driver = &scene->driver;
    const struct macro macros[] = {
        {"STATE_COUNT", driver->state_count},       /* or the vertices of a graph */
        {"STATE_BITS", tables->state_bits},         /* enough to number them */
        {"SCATTERED", tables->setup.scatter > 0},   /* 1 if walkers start anywhere in a box */
        {"SCATTER_AXES", scene->walk.scatter_axes}, /* the dimension of that box */
        {"HOLDS", driver->holds != NULL},           /* 1 for a semi-Markov chain */
        {"JOINT", driver->joint_count > 0},         /* 1 if a graph's edges are chosen together */
        {"UPDATE_ONE", driver->turns != NULL},      /* 1 if one vertex moves at a time */
        {"LEG_BITS", tables->leg_bits},             /* enough to number a row of legs, or 0 */
        /* The number of maps if their odds are formulas, and otherwise 0. */
        {"ADAPTIVE_MAPS", driver_chooses(driver, CHOICE_BY_FORMULAS) ? scene->map_count : 0},
    };
    macros_define(macros, COUNT_OF(macros), source);
    if (driver_traits(driver)->kernel_macro)
        text_printf(source, "#define %s\n", driver_traits(driver)->kernel_macro);
}

static void define_sampler(const struct plan *plan, struct text *source)
{
    const struct sampler *sampler = plan->sampler;
    const struct macro macros[] = {
        {"CREW", sampler->crew},              /* walkers whose samples are numbered in turn */
        {"WEIGHTED", plan_is_weighted(plan)}, /* 1 if a hit may add more than 1 to a count */
        {"GUIDED", sampler->weighs_each_hit}, /* 1 if each hit has a weight of its own */
    };
    macros_define(macros, COUNT_OF(macros), source);
    if (sampler->define_macros)
        sampler->define_macros(plan, source);
}

static void define_design(const struct plan *plan, const struct kernel_design *design,
                          struct text *source)
{
    const struct macro macros[] = {
        {"CHANNELS", plan->scene->look.channels}, /* the sums of a cell: 1, 2 or 4 */
        {"FOCUSED", plan->focused},               /* 1 if the samples are shared among leaves */
        {"PATCHED", design->patched},             /* 1 if windows may be gathered in patches */
        {"PARTS", design->parts},                 /* the buffers that hold the band */
        {"WIDE_ATOMICS", design->wide_atomics},   /* 1 if atomics of 64 bits may be used */
        {"GROUP_SIZE", design->group_size},       /* at most, for a walk that goes in lockstep */
        /* 1 if the points that run together mostly have one shape. */
        {"SORTED", design->walk.is_sorted},
        /* 1 if a step is short enough to be unrolled. */
        {"SHORT_STEP", plan->focused && !driver_has_vertices(&plan->tables.walked->driver)},
    };
    macros_define(macros, COUNT_OF(macros), source);
}

/*
 * Lists for X macros: EACH_LIST(DO) expands to DO(...) for each item. The functions that they name
 * are written by engine/plan/formulas.c.
 */
static void define_lists(const struct tables *tables, unsigned parts, struct text *source)
{
    const struct scene *scene = tables->walked;

    /* DO(number of the shape's first map, function) for each shape. */
    text_add(source, "#define EACH_SHAPE(DO)");
    for (size_t m = 0; m < scene->map_count; m++) {
        if (tables->shapes[m] == m && scene->maps[m].is_affine)
            text_printf(source, " DO(%zuU, affine_shape)", m);
        else if (tables->shapes[m] == m)
            text_printf(source, " DO(%zuU, shape_%zu)", m, m);
    }

    /* DO(map, function) for each map whose odds are a formula. */
    text_add(source, "\n#define EACH_ODDS(DO)");
    for (size_t m = 0; m < scene->map_count; m++)
        if (scene->maps[m].odds.result_count)
            text_printf(source, " DO(%zu, odds_%zu)", m, m);

    /* DO(number) for each buffer of the band. */
    text_add(source, "\n#define EACH_PART(DO)");
    for (unsigned k = 0; k < parts; k++)
        text_printf(source, " DO(%u)", k);
    text_add(source, "\n");
}

/* The address space of `walker->numbers`. */
static void define_number_space(const struct tables *tables, struct text *source)
{
    /* Every device has 64 KB of constant memory, and a GPU reads it without spending registers. */
    const bool fits = formulas_numbers(tables, NULL) * sizeof(float) <= 32768;
    text_printf(source, "#define NUMBER_SPACE %s\n", fits ? "constant" : "global");
}

void macros_define_walk(const struct plan *plan, const struct kernel_design *design,
                        struct text *source)
{
    define_maps(&plan->tables, source);
    define_driver(&plan->tables, source);
    define_sampler(plan, source);
    define_design(plan, design, source);
    define_lists(&plan->tables, design->parts, source);
    define_number_space(&plan->tables, source);
}

void macros_define_device(const struct device_info *device, unsigned lanes, enum caution caution,
                          struct text *source)
{
    const struct macro macros[] = {
        {"LANES", lanes},                    /* walkers that a work-item runs: 1, 4, 8 or 16 */
        {"SIMULATED", device->is_simulated}, /* 1 under Oclgrind */
        {"NATIVE", caution == FULL_SPEED}, /* 1 if the processor's own instructions may be named */
    };
    macros_define(macros, COUNT_OF(macros), source);
}
