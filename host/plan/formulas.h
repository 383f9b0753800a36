/* The generated part of a kernel: what kind of system it is for, and the scene's own formulas. */
#pragma once

#include "plan/tables.h"

/* The macros that the files of kernels/ are written in terms of. */
void formulas_define(const struct tables *tables, struct text *source);

/* Goes after kernels/walker.cl. */
void formulas_emit(const struct tables *tables, struct text *source);

/* The file of kernels/ that has the scene's driver. */
const char *formulas_driver_file(const struct tables *tables);

/* Programs that are no map's motion: the camera, a chain's `next`, each map's odds; then NULL. */
const struct program *lone_program(const struct scene *scene, size_t k);
enum { LONE_CAMERA, LONE_NEXT, LONE_ODDS };
