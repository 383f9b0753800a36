#include <stdint.h>
#include <string.h>

#include "cli/arguments.h"

/* clang-format off */
const struct command COMMANDS[] = {
    {"render", RENDER, "SCENE", "play the chaos game, and write pictures or counts", 1, 1, run_render},
    {"develop", DEVELOP, "HIST.cwh", "make pictures from a stored histogram, with another look", 1, 1, run_develop},
    {"merge", MERGE, "HIST.cwh...", "add up the shards of one render", 1, SIZE_MAX, run_develop},
    {"sweep", SWEEP, "SCENE", "render a grid of parameter values into a folder", 1, 1, run_sweep},
    {"status", STATUS, "PATH...", "say how far a sweep, a sharded render or a checkpoint has come", 1, SIZE_MAX, run_status},
    {"analyze", ANALYZE, "SCENE", "say what the theory says of a system", 1, 1, run_analyze},
    {"orbit", ORBIT, "SCENE", "print one walker's path as CSV, or draw it as dots", 1, 1, run_orbit},
    {"distance", DISTANCE, "A B", "measure the Hutchinson and Hausdorff distances of two results", 2, 2, run_distance},
    {"collage", COLLAGE, "SCENE TARGET...", "bound the distance of a scene's measure from a target", 2, SIZE_MAX, run_collage},
    {"convert", CONVERT, "FILE", "write an .ifs entry, a flame or a poster's recipe as a scene", 1, 1, run_convert},
    {"bench", BENCH, "[SCENE...]", "measure a device", 0, SIZE_MAX, run_bench},
    {"devices", DEVICES, "", "list the OpenCL devices; test or tune them", 0, 0, run_devices},
    {"scenes", SCENES, "[FILE]", "list the built-in scenes, or the entries of a file", 0, 1, run_scenes},
    {"help", HELP, "[COMMAND]", "describe a command", 0, 1, run_help},
    {NULL},
};
/* clang-format on */

const struct command *command_find(const char *name, struct error *error)
{
    struct speller speller = {.word = name};
    for (const struct command *command = COMMANDS; command->name; command++) {
        if (strcmp(command->name, name) == 0)
            return command;
        speller_offer(&speller, command->name);
    }
    error_set(error, STATUS_INPUT, "there is no command '%s'%s; try chaoswalk --help", name,
              speller_hint(&speller));
    return NULL;
}
