#include "engine/plan/formulas.h"

const struct program *lone_program(const struct scene *scene, size_t k)
{
    static const struct program NONE = {0};
    if (k == LONE_CAMERA)
        return scene->camera.is_affine ? &NONE : &scene->camera.program;
    if (k == LONE_NEXT)
        return &scene->driver.next;
    return k - LONE_ODDS < scene->map_count ? &scene->maps[k - LONE_ODDS].odds : NULL;
}

/*
 * If only one map has a shape, all lanes that run it use the same numbers, and need not look them
 * up in the maps' table. Such numbers are kept in `walker->numbers`, one formula after another:
 * first the maps', and then the lone programs'.
 */
static bool has_own_numbers(const struct tables *tables, size_t map)
{
    return tables->shapes[map] == map && !tables->walked->maps[map].is_affine &&
           !tables_shape_is_shared(tables, map);
}

/*
 * Copies the program's constants to `numbers` from `first` on, unless that is NULL. Returns their
 * count.
 */
static size_t copy_numbers(const struct program *program, float *numbers, size_t first)
{
    size_t count = 0;
    for (size_t i = 1; i < program->node_count; i++) {
        if (program->nodes[i].op != OP_NUMBER)
            continue;
        if (numbers)
            numbers[first + count] = to_float(program->nodes[i].number);
        count++;
    }
    return count;
}

size_t formulas_numbers(const struct tables *tables, float *numbers)
{
    size_t count = 0;
    const struct program *program;
    for (size_t m = 0; m < tables->walked->map_count; m++)
        if (has_own_numbers(tables, m))
            count += copy_numbers(&tables->walked->maps[m].program, numbers, count);
    for (size_t k = 0; (program = lone_program(tables->walked, k)); k++)
        count += copy_numbers(program, numbers, count);
    return count;
}

/* The emitted code gets its constant k from NUMBER(k), and its random words from UNIFORMS(k). */
static void define_own_numbers(const struct program *program, size_t *numbers, struct text *source)
{
    text_printf(source, "#define NUMBER(k) walker->numbers[%zu + k]\n", *numbers);
    *numbers += program_number_count(program);
}

static void emit_body(const struct program *program, struct text *source)
{
    text_add(source, "const struct values *in, struct values *out)\n{\n");
    program_emit(program, source);
    text_add(source, "}\n#undef NUMBER\n#undef UNIFORMS\n\n");
}

static void emit_shape(const struct tables *tables, size_t first, size_t *numbers,
                       struct text *source)
{
    if (tables_shape_is_shared(tables, first))
        text_add(source, "#define NUMBER(k) number_of(walker, k, map)\n");
    else
        define_own_numbers(&tables->walked->maps[first].program, numbers, source);
    text_add(source,
             "#define UNIFORMS(k) (k ? draw(walker, walker->step, FOR_MAP + k) : uniforms)\n");
    text_printf(
        source,
        "INLINE void shape_%zu(const struct walker *walker, vuint map, struct block uniforms, ",
        first);
    emit_body(&tables->walked->maps[first].program, source);
}

void formulas_emit(const struct tables *tables, struct text *source)
{
    size_t numbers = 0;
    const struct program *program;
    for (size_t m = 0; m < tables->walked->map_count; m++)
        if (tables->shapes[m] == m && !tables->walked->maps[m].is_affine)
            emit_shape(tables, m, &numbers, source);
    for (size_t k = 0; (program = lone_program(tables->walked, k)); k++) {
        if (!program->result_count)
            continue;
        define_own_numbers(program, &numbers, source);
        text_printf(source, "#define UNIFORMS(k) draw(walker, walker->step, %s + k)\n",
                    k == LONE_CAMERA ? "FOR_CAMERA" : "FOR_DRIVER");
        if (k >= LONE_ODDS) {
            text_printf(source, "INLINE void odds_%zu(const struct walker *walker, ",
                        k - LONE_ODDS);
        } else {
            text_printf(source, "INLINE void %s(const struct walker *walker, ",
                        k == LONE_CAMERA ? "camera" : "next_of_chain");
        }
        emit_body(program, source);
    }
}
