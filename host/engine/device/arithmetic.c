#include "engine/device/arithmetic.h"

#include <stdlib.h>

#include "base/hash.h"
#include "engine/kernel/source.h"
#include "engine/opencl/buffer.h"
#include "engine/opencl/cache.h"
#include "engine/opencl/compiler.h"
#include "model/expr/probe.h"
#include "model/expr/single.h"

enum verdict { AGREES, FUSES, FAILED };

static cl_int launch(const struct device *device, cl_program program, const struct buffer *in,
                     const struct buffer *out, uint64_t key, size_t items)
{
    const cl_uint low = (cl_uint)key, high = (cl_uint)(key >> 32);
    const struct kernel_argument arguments[] = {BUFFER_ARGUMENT(*in), BUFFER_ARGUMENT(*out),
                                                VALUE_ARGUMENT(low), VALUE_ARGUMENT(high)};
    cl_int status = CL_SUCCESS;
    cl_kernel kernel = clCreateKernel(program, "probe", &status);
    if (status != CL_SUCCESS)
        return status;
    status = kernel_set_arguments(kernel, arguments, COUNT_OF(arguments));
    if (status == CL_SUCCESS)
        status = clEnqueueNDRangeKernel(device->queue, kernel, 1, NULL, &items, &(size_t){1}, 0,
                                        NULL, NULL);
    clReleaseKernel(kernel);
    return status;
}

static bool run(const struct device *device, const struct built_program *program, unsigned lanes,
                const uint32_t *in, size_t count, uint64_t key, uint32_t *out, struct error *error)
{
    const size_t row = count * sizeof *in;
    struct buffer inputs = {0}, answers = {0};
    const bool ok =
        buffer_make(&inputs, device, PROBE_INPUTS * row, in, error) &&
        buffer_make(&answers, device, PROBE_ANSWERS * row, NULL, error) &&
        opencl_succeeded(launch(device, program->program, &inputs, &answers, key, count / lanes),
                         &device->info, "launch the probe", error) &&
        buffer_read(&answers, device, 0, PROBE_ANSWERS * row, out, error);
    clFinish(device->queue);
    buffer_free(&inputs);
    buffer_free(&answers);
    return ok;
}

bool arithmetic_run_once(const struct device *device, const struct built_program *program,
                         unsigned lanes, struct error *error)
{
    const struct probe *probe = probe_get();
    uint32_t *answers = NEW(uint32_t, (size_t)PROBE_ANSWERS * PROBE_CASES);
    const bool ok = run(device, program, lanes, (const uint32_t *)probe->inputs, PROBE_CASES,
                        probe->key, answers, error);
    free(answers);
    return ok;
}

/* The probe is kept whatever it answers, since its answers are judged each time that it runs. */
static struct built_program *find_probe(struct device *device, unsigned lanes, struct error *error)
{
    struct program_source source = {0};
    struct text input = {0}, binary = {0};
    source_of_probe(&device->info, lanes, &source.text);
    text_append(&input, &lanes, sizeof lanes);
    struct built_program *program = program_recall(device, &source);
    if (!program &&
        (program = compiler_build(device, &source, TASK_RUN_PROBE, &input, &binary, error)))
        program_keep(device, program, &binary);
    text_free(&source.text);
    text_free(&input);
    text_free(&binary);
    return program;
}

bool arithmetic_probe(struct device *device, unsigned lanes, const uint32_t *in, size_t count,
                      uint64_t key, uint32_t *out, struct error *error)
{
    const struct built_program *program = find_probe(device, lanes, error);
    return program && run(device, program, lanes, in, count, key, out, error);
}

/* Mesa's compiler does not keep the sign of a zero, and the results are equal as numbers. */
static bool is_same_number(uint32_t got, uint32_t want)
{
    return probe_canonical(got) == want || (got | want) << 1 == 0;
}

/* The first case of a row whose answer is not the host's; PROBE_CASES if there is none. */
static size_t first_difference(const uint32_t *answers, size_t row)
{
    const uint32_t *got = answers + row * PROBE_CASES, *want = probe_get()->answers[row];
    size_t column = 0;
    while (column < PROBE_CASES && (row < PROBE_INPUTS ? got[column] == want[column]
                                                       : is_same_number(got[column], want[column])))
        column++;
    return column;
}

/* Whether the device computes a*b + c by an FMA at least once, and is otherwise right about it. */
static bool fuses(const uint32_t *answers)
{
    const struct probe *probe = probe_get();
    for (size_t k = 0; k < PROBE_CASES; k++) {
        const uint32_t got = answers[PROBE_UNFUSED_ROW * PROBE_CASES + k];
        const float fused =
            fmaf(float_from_bits(probe->inputs[0][k]), float_from_bits(probe->inputs[1][k]),
                 float_from_bits(probe->inputs[2][k]));
        if (!is_same_number(got, probe->answers[PROBE_UNFUSED_ROW][k]) &&
            !is_same_number(got, probe_canonical(bits_of_float(fused))))
            return false;
    }
    return first_difference(answers, PROBE_UNFUSED_ROW) < PROBE_CASES;
}

/* Sets the error unless the device agrees. */
static enum verdict judge(const char *name, const uint32_t *answers, struct error *error)
{
    const struct probe *probe = probe_get();
    for (size_t row = 0; row < PROBE_ANSWERS; row++) {
        const size_t column = first_difference(answers, row);
        if (column == PROBE_CASES)
            continue;
        if (row >= PROBE_INPUTS && fuses(answers)) {
            error_set(error, STATUS_DEVICE,
                      "%s: its compiler fuses a*b + c although the kernels forbid that, so its "
                      "counts differ from those of other devices",
                      name);
            return FUSES;
        }
        error_set(error, STATUS_DEVICE,
                  "%s computes wrongly: %s of the words %08x and %08x gives %08x, and not %08x",
                  name, row < PROBE_INPUTS ? "Philox" : "a function", probe->inputs[0][column],
                  probe->inputs[1][column], answers[row * PROBE_CASES + column],
                  probe->answers[row][column]);
        return FAILED;
    }
    return AGREES;
}

static enum verdict examine(struct device *device, unsigned lanes, struct error *error)
{
    const struct probe *probe = probe_get();
    uint32_t *answers = NEW(uint32_t, (size_t)PROBE_ANSWERS * PROBE_CASES);
    enum verdict verdict = FAILED;
    if (arithmetic_probe(device, lanes, (const uint32_t *)probe->inputs, PROBE_CASES, probe->key,
                         answers, error))
        verdict = judge(device->info.name, answers, error);
    free(answers);
    return verdict;
}

bool arithmetic_test(struct device *device, unsigned lanes, struct error *error)
{
    return examine(device, lanes, error) == AGREES;
}

bool arithmetic_vet(struct device *device, struct error *error)
{
    if (device->is_probed)
        return true;
    struct text source = {0}, note = {0};
    source_of_probe(&device->info, 1, &source);
    const uint64_t key = hash_string(device_key(&device->info), source.data);
    const bool passed_before = cache_load("arithmetic", key, &note);
    text_free(&source);
    text_free(&note);

    const enum verdict verdict = passed_before ? AGREES : examine(device, 1, error);
    if (verdict == AGREES && !passed_before)
        cache_store("arithmetic", key, "agrees", sizeof "agrees");
    if (verdict == FUSES)
        warn("%s. Its kernels can be checked only roughly, and the render cannot be repeated count "
             "for count "
             "elsewhere",
             error->message);
    device->fuses = verdict == FUSES;
    device->is_probed = verdict != FAILED;
    return device->is_probed;
}
