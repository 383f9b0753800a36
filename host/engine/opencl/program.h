/*
 * Programs, from their source to the cache. A program is *kept*, by its device and on disk, only
 * once it has been seen to give the right results. So one that is recalled needs no check.
 */
#pragma once

#include "engine/opencl/device.h"

struct program_source {
    struct text text;
    bool is_unoptimised; /* to get round a fault of the optimiser */
};

/* Names the program on this device and driver. */
uint64_t program_key(const struct device *device, const struct program_source *source);

/* A program that was kept before, or NULL. The device owns it. */
struct built_program *program_recall(struct device *device, const struct program_source *source);

/*
 * Loads `binary` if there is one and the driver takes it, and otherwise compiles the source. Keep
 * the result or free it. It is NULL on failure.
 */
struct built_program *program_build(const struct device *device,
                                    const struct program_source *source, const struct text *binary,
                                    struct error *error);

/* Appends its binary, if the driver gives one. Some drivers compile only now, or at a launch. */
void program_get_binary(const struct built_program *program, struct text *binary);

/* Gives the program to the device. Its binary goes to the cache, unless it is empty. */
void program_keep(struct device *device, struct built_program *program, const struct text *binary);
