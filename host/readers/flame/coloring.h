/* What an xform does to a point's colour, as keys of its map. */
#pragma once

#include "readers/flame/xforms.h"

void flame_write_coloring(struct flame_reader *reader, const layer_list *layers,
                          const struct layer *layer, const struct xform *xform, struct node *map);

/* JWildfire's mod_gamma and its like, for an xform that is not final. */
void flame_write_adjustments(struct flame_reader *reader, const layer_list *layers,
                             const struct xform *xform, struct node *map);

/* Whether any xform plots another colour than that of the point's colour coordinate. */
bool flame_paints(const layer_list *layers);
