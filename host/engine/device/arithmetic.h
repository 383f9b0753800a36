/*
 * The arithmetic probe. The counts are the same everywhere only if every device computes, bit for
 * bit, what the host does. So a small kernel runs Philox and the functions of kernels/math.cl on
 * fixed inputs, and its answers are compared with the host's.
 */
#pragma once

#include "engine/opencl/device.h"

/* Fails, with the cause, unless the device gives every answer of model/expr/probe.h at this width.
 */
bool arithmetic_test(struct device *device, unsigned lanes, struct error *error);

/*
 * Call this before a device renders. It is tested once, and a pass is remembered in the cache. A
 * compiler that fuses a*b + c gives other counts but still the right picture, so that is only a
 * warning.
 */
bool arithmetic_vet(struct device *device, struct error *error);

/* Runs kernels/probe.cl. `in` has PROBE_INPUTS rows of `count` words; `out` gets PROBE_ANSWERS. */
bool arithmetic_probe(struct device *device, unsigned lanes, const uint32_t *in, size_t count,
                      uint64_t key, uint32_t *out, struct error *error);

/* Runs a probe that was built for so many lanes, and ignores its answers. */
bool arithmetic_run_once(const struct device *device, const struct built_program *program,
                         unsigned lanes, struct error *error);
