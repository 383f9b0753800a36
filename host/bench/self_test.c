#include "bench/self_test.h"

#include <stdlib.h>
#include <string.h>

#include "bench/trial.h"
#include "device/source.h"
#include "expr/single.h"

enum { PROBES = 2048, SAMPLES = 50021 };

static const enum expr_op PROBED[PROBED_FUNCTIONS] = {OP_DIVIDE, OP_POWER, OP_SQRT, OP_EXP,  OP_LOG,
                                                      OP_SIN,    OP_COS,   OP_SINH, OP_ATAN2};

static cl_int launch_probe(const struct device *device, cl_program program,
                           struct buffer buffers[2], uint64_t key, size_t items)
{
    const cl_uint halves[] = {(cl_uint)key, (cl_uint)(key >> 32)};
    cl_int status = CL_SUCCESS;
    cl_kernel kernel = clCreateKernel(program, "probe", &status);
    for (cl_uint k = 0; status == CL_SUCCESS && k < 4; k++)
        status = k < 2 ? clSetKernelArg(kernel, k, sizeof(cl_mem), &buffers[k].memory)
                       : clSetKernelArg(kernel, k, sizeof(cl_uint), &halves[k - 2]);
    if (status == CL_SUCCESS)
        status = clEnqueueNDRangeKernel(device->queue, kernel, 1, NULL, &items, &(size_t){1}, 0,
                                        NULL, NULL);
    if (kernel)
        clReleaseKernel(kernel);
    return status;
}

bool probe_device(struct device *device, unsigned lanes, const uint32_t *in, size_t count,
                  uint64_t key, uint32_t *out, struct error *error)
{
    const size_t row = count * sizeof *in;
    struct text source = {0};
    struct buffer buffers[2] = {0};
    cl_program program = NULL;
    kernel_preamble(lanes, &source);
    source_add_file(&source, "probe.cl");
    const bool ok = device_build(device, source.data, &program, error) &&
                    buffer_make(&buffers[0], device, 4 * row, in, error) &&
                    buffer_make(&buffers[1], device, PROBE_RESULTS * row, NULL, error) &&
                    opencl_succeeded(launch_probe(device, program, buffers, key, count / lanes),
                                     &device->info, "launch the probe", error) &&
                    buffer_read(&buffers[1], device, 0, PROBE_RESULTS * row, out, error);
    clFinish(device->queue);
    device_cache_programs(device);
    buffer_free(&buffers[0]);
    buffer_free(&buffers[1]);
    text_free(&source);
    return ok;
}

/* Floats of either sign from 2^-20 to 2^12, and now and then one at a function's edge. */
static uint32_t probing_word(struct random *random)
{
    static const uint32_t EDGES[] = {0, 0x3F800000, 0x40000000, 0x40400000, 0x7F800000, 0x7FC00000};
    const uint32_t bits = (uint32_t)random_bits(random),
                   size = bits % 8 ? (bits & 0x0FFFFFFF) + 0x35800000
                                   : EDGES[bits / 8 % COUNT_OF(EDGES)];
    return size | (bits & 0x80000000);
}

static bool check_probe(const struct device *device, const uint32_t *in, const uint32_t *out,
                        uint64_t key, struct error *error)
{
    const size_t row = PROBES;
    const struct philox_block block =
        philox((struct philox_block){{in[0], in[row], in[2 * row], in[3 * row]}}, key);
    for (size_t k = 0; k < 4; k++)
        if (out[k * row] != block.word[k])
            return fail(error, STATUS_DEVICE, "%s computes Philox wrongly", device->info.name);
    for (size_t k = 0; k < PROBED_FUNCTIONS; k++) {
        const float a = float_from_bits(in[0]), b = float_from_bits(in[row]),
                    got = float_from_bits(out[(4 + k) * row]),
                    want = single_operate(PROBED[k], a, b, 0);
        if (got != want && !(isnan(got) && isnan(want)))
            return fail(error, STATUS_DEVICE,
                        "%s does not round as OpenCL requires: function %zu of %a and %a gives %a, "
                        "and not %a",
                        device->info.name, k, a, b, got, want);
    }
    return true;
}

static bool test_arithmetic(struct device *device, unsigned lanes, struct error *error)
{
    uint32_t *in = NEW(uint32_t, (size_t)(4 + PROBE_RESULTS) * PROBES),
             *out = in + (size_t)4 * PROBES;
    struct random random = {.key = 1};
    const uint64_t key = random_bits(&random);
    for (size_t i = 0; i < (size_t)4 * PROBES; i++)
        in[i] = probing_word(&random);
    bool ok = probe_device(device, lanes, in, PROBES, key, out, error);
    for (size_t i = 0; ok && i < PROBES; i++)
        ok = check_probe(device, in + i, out + i, key, error);
    free(in);
    return ok;
}

static bool test_kernel(struct member *member, enum kernel_kind kind, struct error *error)
{
    const struct trial_case cases[] = {{"leaf", NULL, "300x200", "map", "focused", {kind}},
                                       {"swirl", NULL, "300x200", "map", "plain", {kind}}};
    struct team alone = {.members = member, .count = 1};
    bool ok = test_arithmetic(&member->device, kind == KERNEL_CPU ? member->device.tuning.lanes : 1,
                              error);
    for (size_t k = 0; ok && k < COUNT_OF(cases); k++) {
        struct trial trial;
        ok = trial_open(&trial, &alone, &cases[k], error) && trial_check(&trial, SAMPLES, error);
        trial_close(&trial);
    }
    return ok;
}

bool self_test(struct member *member, struct error *error)
{
    return test_kernel(member, KERNEL_PORTABLE, error) &&
           (!device_suits_cpu_kernel(&member->device.info) ||
            test_kernel(member, KERNEL_CPU, error));
}
