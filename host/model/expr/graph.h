/*
 * Expressions as a tree of real operations, in which branches may be shared.
 *
 * The parser adds nodes to a graph. What depends on numbers alone is worked out at once, in
 * double. The shape of the rest does not depend on the value of a number, so that one compiled
 * kernel serves every value. Only `when`, `pick` and `for` let a number decide the shape.
 */
#pragma once

#include <stdint.h>

#include "base/memory.h"

/* These numbers go into a plan's identity, so add a new operation at the end. */
enum expr_op {
    OP_NUMBER,
    OP_INPUT,
    OP_UNIFORM,
    OP_NEGATE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_LESS,
    OP_AT_MOST,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_IF,
    OP_ABS,
    OP_FLOOR,
    OP_ROUND,
    OP_TRUNC,
    OP_MIN,
    OP_MAX,
    OP_SQRT,
    OP_EXP,
    OP_LOG,
    OP_SIN,
    OP_COS,
    OP_SINH,
    OP_ATAN2,
    OP_HASH,
    OP_COUNT
};

/*
 * The inputs that an expression can read from a walker. A walker's memory is a few numbers, all 0
 * at first, that some variations keep from one step to the next. Most scenes use none.
 */
enum { MOST_MEMORY = 16 };
enum expr_input {
    INPUT_X,
    INPUT_Y,
    INPUT_Z,
    INPUT_INDEX,
    INPUT_STEP,
    INPUT_PREVIOUS,
    INPUT_COLOR,
    INPUT_MEMORY,
    INPUT_COUNT = INPUT_MEMORY + MOST_MEMORY
};

struct expr_operation {
    const char *name; /* as a function in expressions, or NULL for an operator */
    unsigned arity;
    unsigned cost;      /* in vector instructions, roughly */
    const char *opencl; /* with a, b and c as $0, $1 and $2 */
};
extern const struct expr_operation EXPR_OPERATIONS[OP_COUNT];

/* An index into the nodes. Node 0 is the number zero, which sums and products drop. */
typedef uint32_t expr_ref;
enum { EXPR_ZERO = 0, EXPR_MOST_NODES = 16384 };

struct expr_node {
    enum expr_op op;
    expr_ref argument[3];
    unsigned which; /* of the inputs, or of the uniform draws */
    double number;
};

/* A real value has im == EXPR_ZERO. */
struct expr_value {
    expr_ref re, im;
};

struct expr_graph {
    LIST(struct expr_node) nodes; /* arguments come before their users */
    unsigned uniforms;
};

void expr_graph_init(struct expr_graph *graph);
void expr_graph_free(struct expr_graph *graph);

expr_ref expr_number(struct expr_graph *graph, double number);
expr_ref expr_input(struct expr_graph *graph, enum expr_input input);

/* A new random number in (0, 1), drawn at each evaluation. */
expr_ref expr_uniform(struct expr_graph *graph);

/* Arguments beyond the operation's arity are EXPR_ZERO. */
expr_ref expr_apply(struct expr_graph *graph, enum expr_op op, expr_ref a, expr_ref b, expr_ref c);
expr_ref expr_add(struct expr_graph *graph, expr_ref a, expr_ref b);
expr_ref expr_subtract(struct expr_graph *graph, expr_ref a, expr_ref b);
expr_ref expr_multiply(struct expr_graph *graph, expr_ref a, expr_ref b);

/* `a` if the condition is not 0, else `b`. A condition that is a number chooses at once. */
expr_ref expr_choose(struct expr_graph *graph, expr_ref condition, expr_ref a, expr_ref b);

/* Rewrites the results so that they use `value` wherever they used the node `old`. */
void expr_substitute(struct expr_graph *graph, expr_ref old, expr_ref value, expr_ref *results,
                     size_t count);

bool expr_is_input(const struct expr_graph *graph, expr_ref ref, enum expr_input input);

/* Whether the node is a number, which it then gives. */
bool expr_is_number(const struct expr_graph *graph, expr_ref ref, double *number);

double expr_operate(enum expr_op op, double a, double b, double c);
