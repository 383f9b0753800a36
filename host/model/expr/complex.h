/* Sums and products of complex values, as nodes of a graph. Parts that are zero cost nothing. */
#pragma once

#include "model/expr/graph.h"

static inline struct expr_value complex_of(expr_ref real)
{
    return (struct expr_value){real, EXPR_ZERO};
}

struct expr_value complex_add(struct expr_graph *graph, struct expr_value a, struct expr_value b);
struct expr_value complex_subtract(struct expr_graph *graph, struct expr_value a,
                                   struct expr_value b);
struct expr_value complex_multiply(struct expr_graph *graph, struct expr_value a,
                                   struct expr_value b);

/* By repeated squaring. The exponent is at least 1. */
struct expr_value complex_power(struct expr_graph *graph, struct expr_value base, long exponent);

/* Each part as by `expr_choose`. */
struct expr_value complex_choose(struct expr_graph *graph, expr_ref condition, struct expr_value a,
                                 struct expr_value b);
