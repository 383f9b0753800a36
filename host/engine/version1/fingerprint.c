/*
 * Version 1 of the .cwh format names a plan by a hash that begins with this text, which was then
 * the generated part of its kernel. It is written again here only to be hashed, so that such files
 * resume and merge. Nothing in this file may change, and no kernel depends on it.
 */
#include "base/hash.h"
#include "engine/plan/formulas.h"
#include "engine/plan/identify.h"

static const char *const OPERATIONS[OP_COUNT] = {
    [OP_NEGATE] = "-$0",
    [OP_ADD] = "$0 + $1",
    [OP_SUBTRACT] = "$0 - $1",
    [OP_MULTIPLY] = "$0 * $1",
    [OP_DIVIDE] = "cw_divide($0, $1)",
    [OP_POWER] = "cw_pow($0, $1)",
    [OP_LESS] = "truth($0 < $1)",
    [OP_AT_MOST] = "truth($0 <= $1)",
    [OP_EQUAL] = "truth($0 == $1)",
    [OP_UNEQUAL] = "truth($0 != $1)",
    [OP_IF] = "$0 != 0.0f ? $1 : $2",
    [OP_ABS] = "cw_abs($0)",
    [OP_FLOOR] = "cw_floor($0)",
    [OP_ROUND] = "cw_round($0)",
    [OP_TRUNC] = "cw_trunc($0)",
    [OP_MIN] = "cw_min($0, $1)",
    [OP_MAX] = "cw_max($0, $1)",
    [OP_SQRT] = "cw_sqrt($0)",
    [OP_EXP] = "cw_exp($0)",
    [OP_LOG] = "cw_log($0)",
    [OP_SIN] = "cw_sin($0)",
    [OP_COS] = "cw_cos($0)",
    [OP_SINH] = "cw_sinh($0)",
    [OP_ATAN2] = "cw_atan2($0, $1)",
};

static void add_macros(const struct tables *tables, struct text *text)
{
    const struct scene *scene = tables->walked;
    const struct driver *driver = &scene->driver;
    const struct {
        const char *name;
        size_t value;
        bool left_out_if_zero;
    } macros[] = {
        {"MAP_BITS", tables->map_bits},
        {"SHAPE_COUNT", tables->shape_count},
        {"FAMILIES", tables->has_families},
        {"FADING", tables->has_opacity},
        {"SYMMETRIC", scene->symmetry_count > 1},
        {"SYMMETRY_SLOTS", tables->symmetry_slots},
        {"DIMENSION", scene->dimension},
        {"LENS_AXES", scene->camera.is_affine ? scene->dimension : 2},
        {"CHANNELS", scene->look.channels},
        {"FOCUSED", tables->focused},
        {"GUARDED", !tables->focused},
        {"SCATTERED", tables->setup.scatter > 0},
        {"STATE_COUNT", driver->state_count},
        {"STATE_BITS", tables->state_bits},
        {"HOLDS", driver->holds != NULL},
        {"JOINT", driver->joint_count > 0},
        {"UPDATE_ONE", driver->turns != NULL},
        {"SHORT_STEP", tables->focused && driver->kind != DRIVER_GRAPH},
        {"LEG_BITS", tables->leg_bits, true},
        {"MAP_COUNT", driver->kind == DRIVER_ADAPTIVE ? scene->map_count : 0, true},
        {"CHAIN", driver->kind == DRIVER_CHAIN, true},
        {"CHAMPERNOWNE", driver->kind == DRIVER_CHAMPERNOWNE, true},
        {"CAMERA", !scene->camera.is_affine, true},
    };
    for (size_t k = 0; k < COUNT_OF(macros); k++)
        if (macros[k].value || !macros[k].left_out_if_zero)
            text_printf(text, "#define %s %zu\n", macros[k].name, macros[k].value);
}

static void add_node(const struct expr_node *node, size_t index, size_t *numbers, struct text *text)
{
    const unsigned block = node->which / 4, word = node->which % 4;
    if (node->op == OP_UNIFORM && word == 0)
        text_printf(text, "    const struct block b%u = UNIFORMS(%u);\n", block, block);
    text_printf(text, "    const vfloat v%zu = ", index);
    if (node->op == OP_NUMBER)
        text_printf(text, "NUMBER(%zu)", (*numbers)++);
    if (node->op == OP_INPUT)
        text_printf(text, "in->at[%u]", node->which);
    if (node->op == OP_UNIFORM)
        text_printf(text, "uniform_of(b%u.word[%u])", block, word);
    for (const char *at = OPERATIONS[node->op]; at && *at; at++) {
        if (*at == '$')
            text_printf(text, "v%u", node->argument[*++at - '0']);
        else
            text_append(text, at, 1);
    }
    text_add(text, ";\n");
}

static void add_body(const struct program *program, struct text *text)
{
    size_t numbers = 0;
    text_add(text,
             "const struct values *in, struct values *out)\n{\n    const vfloat v0 = 0.0f;\n");
    for (size_t i = 1; i < program->node_count; i++)
        add_node(&program->nodes[i], i, &numbers, text);
    for (unsigned r = 0; r < program->result_count; r++)
        text_printf(text, "    out->at[%u] = v%u;\n", r, program->results[r]);
    text_add(text, "}\n#undef NUMBER\n#undef UNIFORMS\n\n");
}

static void add_shapes(const struct tables *tables, struct text *text)
{
    struct text list = {0};
    for (size_t m = 0; m < tables->walked->map_count; m++) {
        const struct map *map = &tables->walked->maps[m];
        if (tables->shapes[m] != m)
            continue;
        if (map->is_affine) {
            text_printf(&list, " DO(%zuU, affine_shape)", m);
            continue;
        }
        text_printf(&list, " DO(%zuU, shape_%zu)", m, m);
        if (tables_shape_is_shared(tables, m))
            text_add(text, "#define NUMBER(k) number_of(walker, k, map)\n");
        else
            text_printf(text, "#define NUMBER(k) own_number(walker, k, %zu)\n", m);
        text_printf(text,
                    "#define UNIFORMS(k) (k ? draw(walker, walker->tick, FOR_MAP + k) : uniforms)\n"
                    "INLINE void shape_%zu(const struct walker *walker, vuint map, struct block "
                    "uniforms, ",
                    m);
        add_body(&map->program, text);
    }
    text_printf(text, "#define EACH_SHAPE(DO)%s\n", text_string(&list));
    text_free(&list);
}

static void add_lone_programs(const struct scene *scene, struct text *text)
{
    struct text odds = {0};
    size_t numbers = 0;
    const struct program *program;
    for (size_t k = 0; (program = lone_program(scene, k)); k++) {
        if (!program->result_count)
            continue;
        text_printf(text,
                    "#define NUMBER(k) plain_number(walker, %zu + k)\n"
                    "#define UNIFORMS(k) draw(walker, walker->tick, %s + k)\nINLINE void ",
                    numbers, k == LONE_CAMERA ? "FOR_CAMERA" : "FOR_DRIVER");
        if (k >= LONE_ODDS) {
            text_printf(text, "odds_%zu", k - LONE_ODDS);
            text_printf(&odds, " DO(%zu, odds_%zu)", k - LONE_ODDS, k - LONE_ODDS);
        } else {
            text_add(text, k == LONE_CAMERA ? "camera" : "next_of_chain");
        }
        text_add(text, "(const struct walker *walker, ");
        add_body(program, text);
        numbers += program_number_count(program);
    }
    if (odds.length)
        text_printf(text, "#define EACH_ODDS(DO)%s\n", odds.data);
    text_free(&odds);
}

uint64_t fingerprint_1_of_structure(const struct tables *tables)
{
    struct text text = {0};
    add_macros(tables, &text);
    add_shapes(tables, &text);
    add_lone_programs(tables->walked, &text);
    const uint64_t hash = hash_string(HASH_START, text.data);
    text_free(&text);
    return hash;
}
