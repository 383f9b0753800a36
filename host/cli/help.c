#include "cli/help.h"

#include <stdio.h>
#include <string.h>

#include "base/version.h"

const char ABOUT[] =
    "chaoswalk plays the chaos game for iterated function systems, on any OpenCL device,\n"
    "and gives the same counts on all of them.";
const char ABOUT_SCENES[] =
    "SCENE is a .yaml, .json, .ifs, .flame or .flam3 file, a .cwh or .tif that chaoswalk wrote,\n"
    "or the name of a built-in scene.";
const char ABOUT_STATUS[] =
    "0 done; 1 failure; 2 bad usage or input; 3 no usable device, or it failed;\n"
    "75 stopped by a signal with the work saved.";

void print_help(const struct command *command)
{
    if (!command) {
        printf("%s\n\nUsage: chaoswalk COMMAND [OPTION...]\n\n", ABOUT);
        for (command = COMMANDS; command->name; command++)
            printf("  %-9s %-16s %s\n", command->name, command->operands, command->summary);
        printf("\n%s\n", ABOUT_SCENES);
        puts("Every command takes --help. Try: chaoswalk render nordic-leaf -o leaf.png");
        printf("\nExit status: %s\n", ABOUT_STATUS);
        return;
    }
    printf("Usage: chaoswalk %s %s [OPTION...]\n  %s\n\n", command->name, command->operands,
           command->summary);
    EACH_OPTION (option, command)
        printf("  --%s %-*s %s\n", option->name, 28 - (int)strlen(option->name),
               option->value ? option->value : "", option->help);
}

static json_t *commands_as_json(void)
{
    json_t *commands = json_object();
    for (const struct command *command = COMMANDS; command->name; command++) {
        json_t *options = json_object();
        EACH_OPTION (option, command)
            json_object_set_new(options, option->name, json_text(option->help));
        json_object_set_new(commands, command->name, options);
    }
    return json_pack("{s:s, s:o}", "version", CHAOSWALK_VERSION, "commands", commands);
}

bool run_help(const struct arguments *arguments, struct error *error)
{
    const struct command *command = NULL;
    if (arguments->operands.count && !(command = command_find(arguments->operands.items[0], error)))
        return false;
    if (argument(arguments, "json"))
        print_json(commands_as_json());
    else if (argument(arguments, "man"))
        print_manual_page(arguments->arena);
    else if (argument(arguments, "completion"))
        print_completion();
    else
        print_help(command);
    return true;
}
