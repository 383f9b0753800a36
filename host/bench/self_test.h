/* Known answers: Philox, the kernels' functions, and small renders by the plain C walker. */
#pragma once

#include "render/team.h"

bool self_test(struct member *member, struct error *error);

/* The probe kernel's functions, in the order of its results after Philox's four words. */
enum { PROBED_FUNCTIONS = 9, PROBE_RESULTS = 4 + PROBED_FUNCTIONS };

/* `in` has four rows of `count` words, a multiple of 16, and `out` gets PROBE_RESULTS rows. */
bool probe_device(struct device *device, unsigned lanes, const uint32_t *in, size_t count,
                  uint64_t key, uint32_t *out, struct error *error);
