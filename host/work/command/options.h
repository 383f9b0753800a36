/* The table of options, from which come the parser, the help and the keywords of Python. */
#pragma once

#include "base/memory.h"

enum command_bit {
    RENDER = 1 << 0,
    DEVELOP = 1 << 1,
    MERGE = 1 << 2,
    SWEEP = 1 << 3,
    ANALYZE = 1 << 4,
    ORBIT = 1 << 5,
    DISTANCE = 1 << 6,
    COLLAGE = 1 << 7,
    CONVERT = 1 << 8,
    BENCH = 1 << 9,
    DEVICES = 1 << 10,
    SCENES = 1 << 11,
    STATUS = 1 << 12,
    HELP = 1 << 13,
    USES_DEVICES = RENDER | SWEEP | BENCH | DEVICES,
    EVERY_COMMAND = (1 << 14) - 1
};

enum option_trait {
    REPEATABLE = 1 << 0,     /* every use counts, and not only the last */
    LISTS_CHOICES = 1 << 1,  /* its `value` is the words that it takes, with | between them */
    FOR_SLURM = 1 << 2,      /* it means nothing without --slurm, or is that option */
    NOT_WITH_SLURM = 1 << 3, /* it is refused beside --slurm */
    GOES_TO_TASKS = 1 << 4,  /* Slurm's tasks get it too */
    DEFINES_JOBS = 1 << 5 /* of a sweep: Slurm's tasks get it, and so does the job that collects */
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order of its table */
struct option {
    const char *name;
    const char *value; /* what stands for it in the help; NULL for a switch */
    unsigned commands;
    const char *help;
    const char *section; /* of the scene, if the option overrides the key of its name there */
    unsigned traits;
};

/* A NULL name ends it. */
extern const struct option OPTIONS[];

#define EACH_OPTION(option, command)                                                               \
    for (const struct option *(option) = OPTIONS; (option)->name; (option)++)                      \
        if ((option)->commands & (command)->bit)
