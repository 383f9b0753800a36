/*
 * Each node is made in a statement of its own. C leaves the order of arguments open, and the order
 * of the nodes is part of a plan's identity.
 */
#include "model/expr/complex.h"

struct expr_value complex_add(struct expr_graph *graph, struct expr_value a, struct expr_value b)
{
    const expr_ref re = expr_add(graph, a.re, b.re);
    return (struct expr_value){re, expr_add(graph, a.im, b.im)};
}

struct expr_value complex_subtract(struct expr_graph *graph, struct expr_value a,
                                   struct expr_value b)
{
    const expr_ref re = expr_subtract(graph, a.re, b.re);
    return (struct expr_value){re, expr_subtract(graph, a.im, b.im)};
}

struct expr_value complex_multiply(struct expr_graph *graph, struct expr_value a,
                                   struct expr_value b)
{
    const expr_ref re_re = expr_multiply(graph, a.re, b.re);
    const expr_ref im_im = expr_multiply(graph, a.im, b.im);
    const expr_ref re_im = expr_multiply(graph, a.re, b.im);
    const expr_ref im_re = expr_multiply(graph, a.im, b.re);
    const expr_ref re = expr_subtract(graph, re_re, im_im);
    return (struct expr_value){re, expr_add(graph, re_im, im_re)};
}

struct expr_value complex_power(struct expr_graph *graph, struct expr_value base, long exponent)
{
    if (exponent == 1)
        return base;
    const struct expr_value root = complex_power(graph, base, exponent / 2);
    const struct expr_value square = complex_multiply(graph, root, root);
    return exponent % 2 ? complex_multiply(graph, square, base) : square;
}

struct expr_value complex_choose(struct expr_graph *graph, expr_ref condition, struct expr_value a,
                                 struct expr_value b)
{
    const expr_ref re = expr_choose(graph, condition, a.re, b.re);
    return (struct expr_value){re, expr_choose(graph, condition, a.im, b.im)};
}
