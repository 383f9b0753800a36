/* How dense a part of the picture must be to be bright. It is the same at every size. */
#pragma once

/* A cell's light is brightness * ln(1 + density / knee); density is measure per unit area. */
struct exposure {
    double brightness, knee;
};
