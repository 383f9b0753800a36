#include "base/affine.h"

#include <math.h>

struct affine affine_identity(unsigned dimension)
{
    struct affine identity = {0};
    for (unsigned axis = 0; axis < dimension; axis++)
        identity.m[axis][axis] = 1;
    return identity;
}

struct affine affine_compose(const struct affine *outer, const struct affine *inner)
{
    struct affine both = {0};
    for (int row = 0; row < AXES; row++) {
        for (int column = 0; column <= SHIFT; column++)
            for (int k = 0; k < AXES; k++)
                both.m[row][column] += outer->m[row][k] * inner->m[k][column];
        both.m[row][SHIFT] += outer->m[row][SHIFT];
    }
    return both;
}

static double apply_row(const double row[AXES + 1], struct point point)
{
    /* Starting from 0 turns a sum of -0 into 0. */
    return 0 + row[0] * point.at[0] + row[1] * point.at[1] + row[2] * point.at[2] + row[SHIFT];
}

struct point affine_apply(const struct affine *map, struct point point)
{
    return (struct point){
        {apply_row(map->m[0], point), apply_row(map->m[1], point), apply_row(map->m[2], point)}};
}

/* One Jacobi rotation, which clears entry (p, q) of a symmetric matrix. */
static void clear_entry(double s[AXES][AXES], int p, int q)
{
    if (s[p][q] == 0)
        return;
    const double ratio = (s[q][q] - s[p][p]) / (2 * s[p][q]);
    const double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(ratio * ratio + 1));
    const double cosine = 1 / sqrt(tangent * tangent + 1), sine = tangent * cosine;
    const int other = 3 - p - q;
    const double with_p = s[other][p], with_q = s[other][q];
    s[p][p] -= tangent * s[p][q];
    s[q][q] += tangent * s[p][q];
    s[p][q] = s[q][p] = 0;
    s[other][p] = s[p][other] = cosine * with_p - sine * with_q;
    s[other][q] = s[q][other] = sine * with_p + cosine * with_q;
}

double affine_norm(const struct affine *map)
{
    double gram[AXES][AXES] = {{0}};
    for (int i = 0; i < AXES; i++)
        for (int j = 0; j < AXES; j++)
            for (int k = 0; k < AXES; k++)
                gram[i][j] += map->m[k][i] * map->m[k][j];
    for (int sweep = 0; sweep < 6; sweep++) {
        clear_entry(gram, 0, 1);
        clear_entry(gram, 0, 2);
        clear_entry(gram, 1, 2);
    }
    return sqrt(fmax(gram[0][0], fmax(gram[1][1], gram[2][2])));
}

double affine_determinant(const struct affine *map, unsigned dimension)
{
    const double(*m)[AXES + 1] = map->m;
    const double planar = m[0][0] * m[1][1] - m[0][1] * m[1][0];
    if (dimension < 3)
        return dimension == 1 ? m[0][0] : planar;
    return m[2][2] * planar - m[2][1] * (m[0][0] * m[1][2] - m[0][2] * m[1][0]) +
           m[2][0] * (m[0][1] * m[1][2] - m[0][2] * m[1][1]);
}

double point_distance(struct point a, struct point b)
{
    double sum = 0;
    for (int axis = 0; axis < AXES; axis++)
        sum += (a.at[axis] - b.at[axis]) * (a.at[axis] - b.at[axis]);
    return sqrt(sum);
}
