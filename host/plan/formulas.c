#include "plan/formulas.h"

const struct program *lone_program(const struct scene *scene, size_t k)
{
    static const struct program NONE = {0};
    if (k == LONE_CAMERA)
        return scene->camera.is_affine ? &NONE : &scene->camera.program;
    if (k == LONE_NEXT)
        return &scene->driver.next;
    return k - LONE_ODDS < scene->map_count ? &scene->maps[k - LONE_ODDS].odds : NULL;
}

const char *formulas_driver_file(const struct tables *tables)
{
    const enum driver_kind kind = tables->walked->driver.kind;
    if (tables->leg_bits)
        return "driver_legs.cl";
    if (kind == DRIVER_GRAPH)
        return "driver_graph.cl";
    return kind >= DRIVER_CHAIN ? "driver_letters.cl" : "driver_chance.cl";
}

static void define(struct text *source, const char *name, size_t value)
{
    text_printf(source, "#define %s %zu\n", name, value);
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
    define(source, "MAP_BITS", tables->map_bits);
    define(source, "SHAPE_COUNT", tables->shape_count);
    define(source, "FAMILIES", tables->has_families);
    define(source, "FADING", tables->has_opacity);
    define(source, "COMPUTED_COLORS", computed_colors);
    define(source, "SYMMETRIC", scene->symmetry_count > 1);
    define(source, "SYMMETRY_SLOTS", tables->symmetry_slots);
}

void formulas_define(const struct tables *tables, struct text *source)
{
    const struct scene *scene = tables->walked;
    const struct driver *driver = &scene->driver;
    define_maps(tables, source);
    define(source, "DIMENSION", scene->dimension);
    define(source, "LENS_AXES", scene->camera.is_affine ? scene->dimension : 2);
    define(source, "CHANNELS", scene->look.channels);
    define(source, "FOCUSED", tables->focused);
    define(source, "SCATTERED", tables->setup.scatter > 0);
    define(source, "SCATTER_AXES", scene->walk.scatter_axes);
    define(source, "MEMORY", scene->memory);
    define(source, "STATE_COUNT", driver->state_count);
    define(source, "STATE_BITS", tables->state_bits);
    define(source, "HOLDS", driver->holds != NULL);
    define(source, "JOINT", driver->joint_count > 0);
    define(source, "UPDATE_ONE", driver->turns != NULL);
    define(source, "SHORT_STEP", tables->focused && driver->kind != DRIVER_GRAPH);
    if (tables->leg_bits)
        define(source, "LEG_BITS", tables->leg_bits);
    if (driver->kind == DRIVER_ADAPTIVE)
        define(source, "MAP_COUNT", scene->map_count);
    if (driver->kind == DRIVER_CHAIN)
        define(source, "CHAIN", 1);
    if (driver->kind == DRIVER_CHAMPERNOWNE)
        define(source, "CHAMPERNOWNE", 1);
    if (!scene->camera.is_affine)
        define(source, "CAMERA", 1);
}

static void emit_body(const struct program *program, struct text *source)
{
    text_add(source, "const struct values *in, struct values *out)\n{\n");
    program_emit(program, source);
    text_add(source, "}\n#undef NUMBER\n#undef UNIFORMS\n\n");
}

static void emit_shape(const struct tables *tables, size_t first, struct text *source)
{
    if (tables_shape_is_shared(tables, first))
        text_add(source, "#define NUMBER(k) number_of(walker, k, map)\n");
    else
        text_printf(source, "#define NUMBER(k) own_number(walker, k, %zu)\n", first);
    text_add(source,
             "#define UNIFORMS(k) (k ? draw(walker, walker->tick, FOR_MAP + k) : uniforms)\n");
    text_printf(
        source,
        "INLINE void shape_%zu(const struct walker *walker, vuint map, struct block uniforms, ",
        first);
    emit_body(&tables->walked->maps[first].program, source);
}

static void emit_shapes(const struct tables *tables, struct text *source)
{
    struct text list = {0};
    for (size_t m = 0; m < tables->walked->map_count; m++) {
        if (tables->shapes[m] == m && tables->walked->maps[m].is_affine) {
            text_printf(&list, " DO(%zuU, affine_shape)", m);
        } else if (tables->shapes[m] == m) {
            emit_shape(tables, m, source);
            text_printf(&list, " DO(%zuU, shape_%zu)", m, m);
        }
    }
    text_printf(source, "#define EACH_SHAPE(DO)%s\n", text_string(&list));
    text_free(&list);
}

void formulas_emit(const struct tables *tables, struct text *source)
{
    struct text odds = {0};
    size_t numbers = 0;
    const struct program *program;
    emit_shapes(tables, source);
    for (size_t k = 0; (program = lone_program(tables->walked, k)); k++) {
        if (!program->result_count)
            continue;
        text_printf(source, "#define NUMBER(k) plain_number(walker, %zu + k)\n", numbers);
        text_printf(source, "#define UNIFORMS(k) draw(walker, walker->tick, %s + k)\n",
                    k == LONE_CAMERA ? "FOR_CAMERA" : "FOR_DRIVER");
        if (k >= LONE_ODDS) {
            text_printf(source, "INLINE void odds_%zu(const struct walker *walker, ",
                        k - LONE_ODDS);
            text_printf(&odds, " DO(%zu, odds_%zu)", k - LONE_ODDS, k - LONE_ODDS);
        } else {
            text_printf(source, "INLINE void %s(const struct walker *walker, ",
                        k == LONE_CAMERA ? "camera" : "next_of_chain");
        }
        emit_body(program, source);
        numbers += program_number_count(program);
    }
    if (odds.length)
        text_printf(source, "#define EACH_ODDS(DO)%s\n", odds.data);
    text_free(&odds);
}
