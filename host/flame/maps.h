/* A flame's xforms become maps, and its xaos a Markov chain. */
#pragma once

#include "flame/depth.h"

void flame_write_maps(struct flame_reader *reader, const layer_list *layers, bool in_space);

/* With JWildfire's symmetry after them. Returns how many copies of each point that plots. */
double flame_write_finals(struct flame_reader *reader, const layer_list *layers, bool in_space);
