#include "work/cli/help.h"

#include <stdio.h>
#include <string.h>

#include "work/cli/show.h"

const char ABOUT[] =
    "chaoswalk plays the chaos game for iterated function systems, on any OpenCL device,\n"
    "and gives the same counts on all of them.";
const char ABOUT_SCENES[] =
    "SCENE is a YAML, JSON, .ifs or flame file, also in a .zip, .gz or PNG; - for standard input;\n"
    "a .cwh, .tif or .png that chaoswalk wrote; or the name of a built-in scene.";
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

void show_help(const struct arguments *arguments, const json_t *report)
{
    struct error ignored; /* the command has checked its operand */
    (void)report;
    if (argument(arguments, "man"))
        print_manual_page(arguments->arena);
    else if (argument(arguments, "completion"))
        print_completion();
    else
        print_help(arguments->operands.count ? command_find(arguments->operands.items[0], &ignored)
                                             : NULL);
}
