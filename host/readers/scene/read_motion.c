/* The kinds of map: each becomes expressions for the image of the point. */
#include "readers/scene/motion.h"

/* Reads `rows` lists of `columns` expressions. */
static void read_matrix(struct reader *reader, struct formula *formula, const struct node *node,
                        unsigned rows, unsigned columns, expr_ref matrix[AXES][AXES + 1])
{
    if (!expect_list(reader, node, node->key, rows))
        return;
    const char *what =
        arena_format(reader->arena, "each row of a%s %s map of %u row%s",
                     node->key[0] == 'a' ? "n" : "", node->key, rows, rows > 1 ? "s" : "");
    unsigned r = 0;
    for (const struct node *row = node->first; row && expect_list(reader, row, what, columns);
         row = row->next, r++) {
        unsigned c = 0;
        for (const struct node *entry = row->first; entry; entry = entry->next)
            matrix[r][c++] = formula_read_real(formula, reader, entry);
    }
}

/* Names the point that the map is given, and makes it the image so far. */
static void begin_motion(struct formula *formula, struct motion *motion, unsigned dimension)
{
    motion->dimension = dimension;
    if (!motion->from)
        formula_bind_inputs(formula, dimension, motion->image);
    for (unsigned axis = 0; motion->from && axis < AXES; axis++)
        motion->image[axis] = axis < dimension ? motion->from[axis] : EXPR_ZERO;
    formula_bind_point(formula, motion->image, dimension);
}

/* The entry after the last factor of a row is its shift. */
static void multiply(struct expr_graph *graph, expr_ref matrix[AXES][AXES + 1], unsigned dimension,
                     expr_ref point[AXES])
{
    expr_ref image[AXES] = {0};
    for (unsigned row = 0; row < dimension; row++) {
        image[row] = matrix[row][dimension];
        for (unsigned k = 0; k < dimension; k++)
            image[row] =
                expr_add(graph, image[row], expr_multiply(graph, matrix[row][k], point[k]));
    }
    for (unsigned axis = 0; axis < AXES; axis++)
        point[axis] = image[axis];
}

static void read_affine(struct reader *reader, struct formula *formula, const struct node *map,
                        struct motion *motion)
{
    expr_ref *image = motion->image;
    const struct node *affine = node_find(map, "affine"), *post = node_find(map, "post");
    const struct node *variations = node_find(map, "variations");
    if (affine && (affine->count > AXES || !expect_list(reader, affine, "affine", 0)))
        reject(reader, affine, "an affine map has one row a dimension, and there are at most 3");
    const unsigned dimension = affine && !reader->failed ? (unsigned)affine->count : 2;
    const expr_ref one = expr_number(&formula->graph, 1);
    expr_ref matrix[AXES][AXES + 1] = {{one}, {EXPR_ZERO, one}};
    if (affine)
        read_matrix(reader, formula, affine, dimension, dimension + 1, matrix);
    begin_motion(formula, motion, dimension);
    multiply(&formula->graph, matrix, dimension, image);
    if (variations && dimension == 1)
        reject(reader, variations,
               "variations act on the plane or on space, and this map has dimension 1");
    if (variations) {
        const expr_ref coefficients[2][3] = {{matrix[0][0], matrix[0][1], matrix[0][dimension]},
                                             {matrix[1][0], matrix[1][1], matrix[1][dimension]}};
        read_variations(reader, formula, variations, coefficients, motion);
    }
    if (post) {
        read_matrix(reader, formula, post, dimension, dimension + 1, matrix);
        multiply(&formula->graph, matrix, dimension, image);
    }
}

static expr_ref apply(struct formula *formula, enum expr_op op, expr_ref a, expr_ref b)
{
    return expr_apply(&formula->graph, op, a, b, EXPR_ZERO);
}

/* Scaling the matrix, and then the point, keeps any product of maps from overflowing. */
static void read_projective(struct reader *reader, struct formula *formula, const struct node *node,
                            struct motion *motion)
{
    expr_ref *image = motion->image;
    struct expr_graph *graph = &formula->graph;
    expr_ref matrix[AXES][AXES + 1] = {{0}}, largest = EXPR_ZERO, square = EXPR_ZERO;
    read_matrix(reader, formula, node, AXES, AXES, matrix);
    for (int i = 0; i < AXES * AXES; i++)
        largest = apply(formula, OP_MAX, largest,
                        apply(formula, OP_ABS, matrix[i / AXES][i % AXES], EXPR_ZERO));
    for (int i = 0; i < AXES * AXES; i++)
        matrix[i / AXES][i % AXES] = apply(formula, OP_DIVIDE, matrix[i / AXES][i % AXES], largest);
    begin_motion(formula, motion, AXES);
    multiply(graph, matrix, AXES, image);
    for (int axis = 0; axis < AXES; axis++)
        square = expr_add(graph, square, expr_multiply(graph, image[axis], image[axis]));
    const expr_ref below = apply(formula, OP_LESS, image[2], EXPR_ZERO);
    const expr_ref minus = expr_number(graph, -1), plus = expr_number(graph, 1);
    const expr_ref sign = expr_apply(graph, OP_IF, below, minus, plus);
    const expr_ref scale =
        apply(formula, OP_DIVIDE, sign, apply(formula, OP_SQRT, square, EXPR_ZERO));
    for (int axis = 0; axis < AXES; axis++)
        image[axis] = expr_multiply(graph, image[axis], scale);
}

static void read_formulas(struct reader *reader, struct formula *formula, const struct node *node,
                          struct motion *motion)
{
    expr_ref *image = motion->image;
    const bool single = node->kind == NODE_SCALAR;
    if (!single && expect_list(reader, node, "formula", 0) && node->count > AXES)
        reject(reader, node,
               "a formula has one expression a coordinate, and at most 3 (a decimal comma? write "
               "0.5, not 0,5)");
    const unsigned dimension = single || reader->failed ? 1 : (unsigned)node->count;
    begin_motion(formula, motion, dimension);
    const struct node *expression = single ? node : node->first;
    for (unsigned axis = 0; axis < dimension && expression; axis++, expression = expression->next)
        image[axis] = formula_read_real(formula, reader, expression);
}

static void read_complex(struct reader *reader, struct formula *formula, const struct node *node,
                         struct motion *motion)
{
    expr_ref *image = motion->image;
    begin_motion(formula, motion, 2);
    expr_bind(&formula->scope, "z", (struct expr_value){image[0], image[1]});
    const struct expr_value value = formula_read(formula, reader, node);
    image[0] = value.re;
    image[1] = value.im;
}

void read_motion(struct reader *reader, struct formula *formula, const struct node *map,
                 struct motion *motion)
{
    const struct node *projective = node_find(map, "projective"),
                      *formulas = node_find(map, "formula");
    const struct node *complex = node_find(map, "complex");
    const bool affine = node_find(map, "affine") || node_find(map, "variations");
    if (affine + !!projective + !!formulas + !!complex != 1)
        reject(reader, map, "a map needs exactly one of affine, projective, formula and complex");
    if (!affine && node_find(map, "post"))
        reject(reader, map, "'post' follows an affine map or its variations");
    if (projective)
        read_projective(reader, formula, projective, motion);
    else if (complex)
        read_complex(reader, formula, complex, motion);
    else if (formulas)
        read_formulas(reader, formula, formulas, motion);
    else
        read_affine(reader, formula, map, motion);
}
