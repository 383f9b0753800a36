/* The completion script for bash. */
#include <stdio.h>
#include <string.h>

#include "work/cli/help.h"

static const char OPENING[] =
    "_chaoswalk()\n"
    "{\n"
    "    local word=${COMP_WORDS[COMP_CWORD]} words=\n"
    "    case $COMP_CWORD:${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD - 1]}:$word in";

static const char SCENE_NAMES[] =
    "words=$(\"${COMP_WORDS[0]}\" scenes --quiet); compopt -o filenames 2>/dev/null";

static const char CLOSING[] = "    esac\n"
                              "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\"\n"
                              "        [ \"$COMP_CWORD\" != 2 ] || compgen -f -- \"$word\")\n"
                              "}\n"
                              "complete -o default -F _chaoswalk chaoswalk";

static void complete_value(const struct option *option)
{
    if (!(option->traits & LISTS_CHOICES))
        return;
    printf("    *:*:--%s:*) words='", option->name);
    for (const char *at = option->value; *at; at++)
        putchar(*at == '|' ? ' ' : *at);
    puts("' ;;");
}

static void complete_command(const struct command *command)
{
    printf("    *:%s:*:-*) words='", command->name);
    EACH_OPTION (option, command)
        printf(" --%s", option->name);
    puts("' ;;");
    if (strstr(command->operands, "SCENE"))
        printf("    2:%s:*) %s ;;\n", command->name, SCENE_NAMES);
}

void print_completion(void)
{
    puts(OPENING);
    printf("    1:*) words='--help --version");
    for (const struct command *command = COMMANDS; command->name; command++)
        printf(" %s", command->name);
    puts("' ;;");
    for (const struct option *option = OPTIONS; option->name; option++)
        complete_value(option);
    for (const struct command *command = COMMANDS; command->name; command++)
        complete_command(command);
    puts(CLOSING);
}
