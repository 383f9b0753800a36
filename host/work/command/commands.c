#include <stdint.h>
#include <string.h>

#include "work/command/command.h"

/* clang-format off */
const struct command COMMANDS[] = {
    {"render", RENDER, "SCENE", "play the chaos game, and write pictures or counts", 1, 1, command_render},
    {"develop", DEVELOP, "HIST.cwh", "make pictures from a stored histogram, with another look", 1, 1, command_develop},
    {"merge", MERGE, "HIST.cwh...", "add up the shards of one render", 1, SIZE_MAX, command_develop},
    {"sweep", SWEEP, "SCENE", "render a grid of parameter values into a folder", 1, 1, command_sweep},
    {"status", STATUS, "PATH...", "say how far a sweep, a sharded render or a checkpoint has come", 1, SIZE_MAX, command_status},
    {"analyze", ANALYZE, "SCENE", "say what the theory says of a system", 1, 1, command_analyze},
    {"orbit", ORBIT, "SCENE", "print one walker's path as CSV, or draw it as dots", 1, 1, command_orbit},
    {"distance", DISTANCE, "A B", "measure the Hutchinson and Hausdorff distances of two results", 2, 2, command_distance},
    {"collage", COLLAGE, "SCENE TARGET...", "bound the distance of a scene's measure from a target", 2, SIZE_MAX, command_collage},
    {"convert", CONVERT, "FILE", "write an .ifs entry, a flame or a poster's recipe as a scene, or a scene as a flame", 1, 1, command_convert},
    {"bench", BENCH, "[SCENE...]", "measure a device", 0, SIZE_MAX, NULL},
    {"devices", DEVICES, "", "list the OpenCL devices; test or tune them", 0, 0, command_devices},
    {"scenes", SCENES, "[FILE]", "list the built-in scenes, or the entries of a file", 0, 1, command_scenes},
    {"help", HELP, "[COMMAND]", "describe a command", 0, 1, command_help},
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
