/*
 * The *compiler process*. A driver's compiler may crash or hang, and so may what it makes. So a new
 * program is built and first run by another copy of chaoswalk, which sends back its binary. If that
 * copy cannot be started, or cannot open the device, the work is done in this process.
 *
 * This is the asking side. engine/device/compiler_process.h is the other.
 */
#pragma once

#include "engine/opencl/program.h"

/* The argument that makes the program a compiler process. */
#define COMPILER_PROCESS_ARGUMENT "--compiler-process"

/* Every request begins with this. The source follows, and then the input of the first run. */
struct compiler_request {
    char version[16];
    enum compiler_task { TASK_OPEN_DEVICE, TASK_RUN_PROBE, TASK_RUN_WALK } task;
    unsigned device_number;
    uint64_t device_key;
    struct tuning tuning;
    bool is_unoptimised;
    size_t source_bytes;
};

/* An answer begins with one of these bytes. The binary follows, or the error's message. */
enum { ANSWER_DONE = 'D', ANSWER_FAILED = 'F' };

/* The program tells where it is. Without this it is looked for near the library. */
void compiler_set_program(const char *path);

/*
 * As program_build, but it survives the compiler. `binary` gets the program's, if the compiler
 * process has made one.
 */
struct built_program *compiler_build(struct device *device, const struct program_source *source,
                                     enum compiler_task task, const struct text *input,
                                     struct text *binary, struct error *error);

/* Ends the device's compiler process, if it has one. That frees what it holds of the device. */
void compiler_stop(struct device *device);
