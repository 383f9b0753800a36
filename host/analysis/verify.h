/* Holds a histogram's moments against the exact ones. */
#pragma once

#include "render/render.h"

/* Found before the walking starts. */
bool verify_is_possible(const struct request *request, struct error *error);

/* `worst` is the largest disagreement, as a share of what noise and the size of a cell explain. */
bool verify(const struct plan *plan, const struct record *record, const struct figures *figures,
            double *worst, struct error *error);
