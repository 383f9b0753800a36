/* --verify: compares a histogram's moments with the exact ones. */
#pragma once

#include "picture/formats/figures.h"
#include "work/render/render.h"

/* Fails if the scene has no exact moments to compare with. Call it before the render. */
bool verify_is_possible(const struct request *request, struct error *error);

/* `worst` gets the largest error, relative to what noise and the size of a cell can explain. */
bool verify(const struct plan *plan, const struct record *record, const struct figures *figures,
            double *worst, struct error *error);
