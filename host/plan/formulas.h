/* The generated part of a kernel: the scene's own formulas. */
#pragma once

#include "plan/tables.h"

/* Goes after kernels/walker.cl. */
void formulas_emit(const struct tables *tables, struct text *source);

/* The numbers that the emitted code reads from `walker->numbers`. Returns their count; with NULL,
 * only that. */
size_t formulas_numbers(const struct tables *tables, float *numbers);

/* Programs that are no map's motion: the camera, a chain's `next`, each map's odds; then NULL. */
const struct program *lone_program(const struct scene *scene, size_t k);
enum { LONE_CAMERA, LONE_NEXT, LONE_ODDS };
