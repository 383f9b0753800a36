/* A flame's xforms become maps, and its xaos a Markov chain. */
#pragma once

#include "readers/flame/depth.h"

void flame_write_maps(struct flame_reader *reader, const layer_list *layers, bool in_space);

/*
 * Writes the final xforms, and then JWildfire's symmetry as one more final map. Returns how many
 * copies of each point JWildfire plots, by which the picture must be brighter.
 */
double flame_write_finals(struct flame_reader *reader, const layer_list *layers, bool in_space);
