/*
 * Fixed inputs for the kernels' arithmetic, and the host's answers to them. The self-test compares
 * a device's answers with these, and their checksum is part of a plan's identity.
 */
#pragma once

#include "model/expr/graph.h"

/*
 * Inputs and answers are laid out in rows, with a column for each case. The four input words are
 * a counter for Philox, and the first three are also floats a, b and c. The answers are Philox's
 * four words, then the functions in PROBED_OPERATIONS of a and b, and last a*b + c, rounded twice.
 */
enum {
    PROBE_CASES = 4096,
    PROBE_INPUTS = 4,
    PROBED_FUNCTIONS = 9,
    PROBE_UNFUSED_ROW = PROBE_INPUTS + PROBED_FUNCTIONS,
    PROBE_ANSWERS
};
extern const enum expr_op PROBED_OPERATIONS[PROBED_FUNCTIONS];

struct probe {
    uint64_t key; /* of Philox */
    uint32_t inputs[PROBE_INPUTS][PROBE_CASES];
    uint32_t answers[PROBE_ANSWERS][PROBE_CASES];
    uint64_t checksum;  /* of the answers */
    uint64_t constants; /* a hash of the numbers that are written in kernels/math.cl */
};

/* Worked out at the first call. */
const struct probe *probe_get(void);

/* One pattern of bits for every NaN, since their signs and payloads vary between processors. */
uint32_t probe_canonical(uint32_t float_bits);
