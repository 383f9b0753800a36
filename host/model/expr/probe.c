#include "model/expr/probe.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "base/embedded.h"
#include "base/hash.h"
#include "model/expr/single.h"
#include "system/thread.h"

const enum expr_op PROBED_OPERATIONS[PROBED_FUNCTIONS] = {
    OP_DIVIDE, OP_POWER, OP_SQRT, OP_EXP, OP_LOG, OP_SIN, OP_COS, OP_SINH, OP_ATAN2};

#define QUIET_NAN 0x7FC00000U

static struct probe the_probe;

uint32_t probe_canonical(uint32_t float_bits)
{
    return isnan(float_from_bits(float_bits)) ? QUIET_NAN : float_bits;
}

/* Floats of either sign from 2^-20 to 2^12, and now and then 0, 1, 2, 3, infinity or NaN. */
static uint32_t draw_input(struct random *random)
{
    static const uint32_t EDGES[] = {0, 0x3F800000, 0x40000000, 0x40400000, 0x7F800000, QUIET_NAN};
    const uint32_t bits = (uint32_t)random_bits(random),
                   size = bits % 8 ? (bits & 0x0FFFFFFF) + 0x35800000
                                   : EDGES[bits / 8 % COUNT_OF(EDGES)];
    return size | (bits & 0x80000000);
}

static void answer_case(struct probe *probe, size_t column)
{
    struct philox_block counter;
    for (size_t k = 0; k < PROBE_INPUTS; k++)
        counter.word[k] = probe->inputs[k][column];
    const struct philox_block block = philox(counter, probe->key);
    for (size_t k = 0; k < PROBE_INPUTS; k++)
        probe->answers[k][column] = block.word[k];

    const float a = float_from_bits(counter.word[0]), b = float_from_bits(counter.word[1]),
                c = float_from_bits(counter.word[2]);
    for (size_t k = 0; k < PROBED_FUNCTIONS; k++)
        probe->answers[PROBE_INPUTS + k][column] =
            probe_canonical(bits_of_float(single_operate(PROBED_OPERATIONS[k], a, b, 0)));
    probe->answers[PROBE_UNFUSED_ROW][column] = probe_canonical(bits_of_float(a * b + c));
}

/*
 * A hash of the numbers that are written in kernels/math.cl, whatever their order, their spelling
 * and the names around them. The probe alone would miss a constant that changes one result in a
 * million, as the first estimate of cw_sqrt does, and that is enough to change the counts.
 */
static uint64_t hash_of_constants(void)
{
    uint64_t sum = 0;
    for (const char *at = embedded_find(EMBEDDED_KERNELS, "kernels/math.cl"); *at;) {
        if (strncmp(at, "/*", 2) == 0) {
            at = strstr(at, "*/") + 2;
        } else if (isdigit((unsigned char)*at)) {
            char *end = NULL;
            const double number = strtod(at, &end);
            sum += hash_bytes(HASH_START, &number, sizeof number);
            at = end;
        } else if (isalpha((unsigned char)*at) || *at == '_') {
            while (isalnum((unsigned char)*at) || *at == '_')
                at++;
        } else {
            at++;
        }
    }
    return sum;
}

static void work_out_probe(void)
{
    struct random random = {.key = 1};
    the_probe.key = random_bits(&random);
    for (size_t column = 0; column < PROBE_CASES; column++) {
        for (size_t k = 0; k < PROBE_INPUTS; k++)
            the_probe.inputs[k][column] = draw_input(&random);
        answer_case(&the_probe, column);
    }
    the_probe.checksum = hash_bytes(HASH_START, the_probe.answers, sizeof the_probe.answers);
    the_probe.constants = hash_of_constants();
}

const struct probe *probe_get(void)
{
    static struct once once = ONCE_INITIALIZER;
    once_run(&once, work_out_probe);
    return &the_probe;
}
