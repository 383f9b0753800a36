/*
 * The interpreter of programs, written once for both precisions. It runs one operation at a time
 * for many lanes, so its loops can be vectorised. The file that includes this defines:
 *
 *     real         the type of a number
 *     real_of      from a double to that
 *     operate_all  one operation, on `count` sets of arguments
 */
#include <string.h>

#include "model/expr/program.h"

/*
 * All arrays are rows of `stride` numbers, of which `count` are used. There is a row of `inputs`
 * for each input, one of `uniforms` for each draw, and one of `values` for each node.
 */
static inline void interpret(const struct program *program, size_t count, size_t stride,
                             const real *inputs, const real *uniforms, real *values)
{
    for (size_t i = 0; i < program->node_count; i++) {
        const struct expr_node *node = &program->nodes[i];
        const expr_ref *from = node->argument;
        real *row = values + i * stride;
        if (node->op == OP_NUMBER) {
            const real number = real_of(node->number);
            for (size_t k = 0; k < count; k++)
                row[k] = number;
        } else if (node->op == OP_INPUT || node->op == OP_UNIFORM) {
            memcpy(row, (node->op == OP_INPUT ? inputs : uniforms) + node->which * stride,
                   count * sizeof *row);
        } else {
            operate_all(node->op, values + from[0] * stride, values + from[1] * stride,
                        values + from[2] * stride, count, row);
        }
    }
}
