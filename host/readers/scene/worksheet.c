#include "readers/scene/worksheet.h"

static const char *const AXIS_NAMES[AXES] = {"x", "y", "z"};

struct worksheet worksheet_begin(struct reader *reader, struct formula *formula)
{
    struct worksheet sheet = {reader, formula};
    expr_scope_add(&sheet.scope, (struct expr_binding){"draw", BINDING_DRAW});
    return sheet;
}

void worksheet_end(struct worksheet *sheet)
{
    expr_scope_free(&sheet->scope);
}

void worksheet_bind(struct worksheet *sheet, const char *name, expr_ref value)
{
    expr_bind_real(&sheet->scope, name, value);
}

void worksheet_bind_number(struct worksheet *sheet, const char *name, double number)
{
    worksheet_bind(sheet, name, expr_number(&sheet->formula->graph, number));
}

void worksheet_bind_point(struct worksheet *sheet, const expr_ref point[AXES])
{
    for (unsigned axis = 0; axis < AXES; axis++)
        worksheet_bind(sheet, AXIS_NAMES[axis], point[axis]);
}

expr_ref worksheet_run(struct worksheet *sheet, const struct node *cause, const char *definitions)
{
    struct expr_value value = {EXPR_ZERO};
    struct error ignored;
    if (!expr_build(&sheet->formula->graph, &sheet->scope, syntax_of_constant(definitions), &value,
                    &ignored))
        reject(sheet->reader, cause,
               "this map, or the final maps and the camera, have too many operations");
    return value.re;
}

expr_ref worksheet_value(const struct worksheet *sheet, const char *name)
{
    const struct expr_binding *binding = expr_scope_find(&sheet->scope, name, NULL);
    return binding ? binding->value.re : EXPR_ZERO;
}

void worksheet_take_point(const struct worksheet *sheet, expr_ref point[AXES])
{
    for (unsigned axis = 0; axis < AXES; axis++)
        point[axis] = worksheet_value(sheet, AXIS_NAMES[axis]);
}
