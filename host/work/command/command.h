/*
 * The commands that the program and the library share. Each takes options and operands, writes the
 * files that they name, and makes the report that --json shows. None of them prints.
 */
#pragma once

#include "work/command/arguments.h"
#include "work/command/products.h"
#include "work/sweep/sweep.h"

/* What the program or the library lends to a command. */
struct resources {
    struct team *team;         /* as --device and --kernel ask */
    struct products *products; /* NULL for the program, which writes a file if none is named */

    /* What --slurm does in place of the work. Only the program has these. */
    bool (*submit_render)(const struct arguments *arguments, const struct request *request,
                          json_t **report, struct error *error);
    bool (*submit_sweep)(const struct arguments *arguments, const struct sweep *sweep,
                         json_t **report, struct error *error);
};

/* A NULL name ends it. */
extern const struct command COMMANDS[];
const struct command *command_find(const char *name, struct error *error);

command_function command_render;
command_function command_develop; /* and merge */
command_function command_sweep;
command_function command_analyze;
command_function command_orbit;
command_function command_distance;
command_function command_collage;
command_function command_convert;
command_function command_devices;
command_function command_scenes;
command_function command_status;
command_function command_help;
