/* How large a band can be, in the memory that a render may use and that its devices have. */
#pragma once

#include "work/render/render.h"

/* Under focused sampling a larger band would save few walkers, and fresh memory is slow. */
#define FOCUSED_BAND_BYTES (UINT64_C(256) << 20)

struct budget {
    uint64_t peak_bytes;  /* that the process is expected to use */
    uint64_t spare_bytes; /* that it may use beyond those */
};

/*
 * Chooses the size of the bands, and reserves one on each device. The renderer must be
 * open. `other_bytes` are those that the caller will need for itself. Fails if not even one strip
 * fits.
 */
bool budget_make(struct budget *budget, const struct request *request, struct renderer *renderer,
                 uint64_t other_bytes, struct error *error);
