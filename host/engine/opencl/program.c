#include "engine/opencl/program.h"

#include <stdlib.h>

#include "base/hash.h"
#include "engine/opencl/cache.h"

#define USUAL_OPTIONS "-cl-std=CL1.2 -cl-denorms-are-zero -w"

static const char *options_of(const struct program_source *source)
{
    return source->is_unoptimised ? USUAL_OPTIONS " -cl-opt-disable" : USUAL_OPTIONS;
}

uint64_t program_key(const struct device *device, const struct program_source *source)
{
    return hash_string(hash_string(device_key(&device->info), options_of(source)),
                       source->text.data);
}

static cl_int build(const struct device *device, const struct program_source *source,
                    cl_program program)
{
    return clBuildProgram(program, 1, &device->info.id, options_of(source), NULL, NULL);
}

static cl_program load(const struct device *device, const struct program_source *source,
                       const struct text *binary)
{
    const unsigned char *bytes = (const unsigned char *)binary->data;
    cl_program program = clCreateProgramWithBinary(device->context, 1, &device->info.id,
                                                   &binary->length, &bytes, NULL, NULL);
    if (!program || build(device, source, program) == CL_SUCCESS)
        return program;
    clReleaseProgram(program);
    return NULL;
}

static void fail_with_build_log(const struct device *device, cl_program program,
                                struct error *error)
{
    size_t length = 0;
    clGetProgramBuildInfo(program, device->info.id, CL_PROGRAM_BUILD_LOG, 0, NULL, &length);
    char *log = NEW(char, length + 1);
    clGetProgramBuildInfo(program, device->info.id, CL_PROGRAM_BUILD_LOG, length, log, NULL);
    error_set(error, STATUS_DEVICE, "%s: cannot compile the kernel: %.600s", device->info.name,
              *trim(log) ? trim(log) : "the compiler gives no reason");
    free(log);
}

static cl_program compile(const struct device *device, const struct program_source *source,
                          struct error *error)
{
    const char *text = source->text.data;
    cl_int status = CL_SUCCESS;
    cl_program program = clCreateProgramWithSource(device->context, 1, &text, NULL, &status);
    if (status == CL_SUCCESS)
        status = build(device, source, program);
    if (opencl_succeeded(status, &device->info, "compile the kernel", error))
        return program;
    if (status == CL_BUILD_PROGRAM_FAILURE)
        fail_with_build_log(device, program, error);
    if (program)
        clReleaseProgram(program);
    return NULL;
}

static struct built_program *wrap(cl_program program, uint64_t key)
{
    struct built_program *built = program ? NEW(struct built_program, 1) : NULL;
    if (built)
        *built = (struct built_program){.key = key, .program = program};
    return built;
}

struct built_program *program_recall(struct device *device, const struct program_source *source)
{
    const uint64_t key = program_key(device, source);
    for (size_t i = 0; i < device->programs.count; i++)
        if (device->programs.items[i]->key == key)
            return device->programs.items[i];
    struct text binary = {0};
    struct built_program *built =
        cache_load("checked", key, &binary) ? wrap(load(device, source, &binary), key) : NULL;
    text_free(&binary);
    if (built)
        APPEND(device->programs, built);
    return built;
}

struct built_program *program_build(const struct device *device,
                                    const struct program_source *source, const struct text *binary,
                                    struct error *error)
{
    cl_program program = binary && binary->length ? load(device, source, binary) : NULL;
    return wrap(program ? program : compile(device, source, error), program_key(device, source));
}

void program_get_binary(const struct built_program *program, struct text *binary)
{
    size_t length = 0;
    clGetProgramInfo(program->program, CL_PROGRAM_BINARY_SIZES, sizeof length, &length, NULL);
    unsigned char *bytes = NEW(unsigned char, length + 1);
    if (length && clGetProgramInfo(program->program, CL_PROGRAM_BINARIES, sizeof bytes, &bytes,
                                   NULL) == CL_SUCCESS)
        text_append(binary, bytes, length);
    free(bytes);
}

void program_keep(struct device *device, struct built_program *program, const struct text *binary)
{
    APPEND(device->programs, program);
    if (binary->length)
        cache_store("checked", program->key, binary->data, binary->length);
}
