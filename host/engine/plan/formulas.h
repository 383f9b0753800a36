/*
 * The generated part of a kernel: the scene's formulas as OpenCL C. Their constants are left out of
 * the text and read from a buffer, so that changing one needs no new kernel.
 */
#pragma once

#include "engine/plan/tables.h"

/* Appends a function for each shape and each lone program. They go after kernels/walker.cl. */
void formulas_emit(const struct tables *tables, struct text *source);

/*
 * Writes the constants that those functions read from `walker->numbers`, and returns their count.
 * If `numbers` is NULL it only counts them.
 */
size_t formulas_numbers(const struct tables *tables, float *numbers);

/*
 * The *lone programs* are the formulas other than the maps themselves: the camera, a chain's
 * `next`, and each map's odds. One that the scene lacks has no results. Returns NULL after the
 * last.
 */
const struct program *lone_program(const struct scene *scene, size_t k);
enum { LONE_CAMERA, LONE_NEXT, LONE_ODDS };
