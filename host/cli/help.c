/* The help, the manual page and the completion script. */
#include <stdio.h>
#include <string.h>

#include "base/version.h"
#include "cli/arguments.h"

static const char ABOUT[] = "chaoswalk plays the chaos game for iterated function systems, on any "
                            "OpenCL device,\nand gives the same counts on all of them.";
static const char ABOUT_SCENES[] =
    "SCENE is a .yaml, .json, .ifs, .flame or .flam3 file, a .cwh or .tif that chaoswalk "
    "wrote,\nor the name of a built-in scene.";
static const char ABOUT_STATUS[] =
    "Exit status: 0 done; 1 failure; 2 bad usage or input; 3 no usable device, or it failed;\n75 "
    "stopped by a signal with the work saved.";

#define EACH_OPTION(option, command)                                                               \
    for (const struct option *(option) = OPTIONS; (option)->name; (option)++)                      \
        if ((option)->commands & (command)->bit)

void print_help(const struct command *command)
{
    if (!command) {
        printf("%s\n\nUsage: chaoswalk COMMAND [OPTION...]\n\n", ABOUT);
        for (command = COMMANDS; command->name; command++)
            printf("  %-9s %-16s %s\n", command->name, command->operands, command->summary);
        printf("\n%s\nEvery command takes --help. Try: chaoswalk render nordic-leaf -o "
               "leaf.png\n\n%s\n",
               ABOUT_SCENES, ABOUT_STATUS);
        return;
    }
    printf("Usage: chaoswalk %s %s [OPTION...]\n  %s\n\n", command->name, command->operands,
           command->summary);
    EACH_OPTION(option, command)
    printf("  --%s %-*s %s\n", option->name, 28 - (int)strlen(option->name),
           option->value ? option->value : "", option->help);
}

static void print_roff(const char *request, const char *text)
{
    printf("%s\\&", request);
    for (; *text; text++)
        printf(*text == '-' || *text == '\\' ? "\\%c" : "%c", *text);
    putchar('\n');
}

static void print_manual_page(struct arena *arena)
{
    puts(".TH CHAOSWALK 1 \"\" \"chaoswalk " CHAOSWALK_VERSION
         "\"\n.SH NAME\nchaoswalk \\- exact, fast renderer of iterated function systems\n.SH "
         "SYNOPSIS\n.B chaoswalk\n.I command\n.RI [ option ...]");
    print_roff(".SH DESCRIPTION\n", ABOUT);
    print_roff(".PP\n", ABOUT_SCENES);
    puts(".SH COMMANDS");
    for (const struct command *command = COMMANDS; command->name; command++) {
        print_roff(".TP\n.B ", arena_format(arena, "%s %s", command->name, command->operands));
        print_roff("", command->summary);
    }
    puts(".SH OPTIONS");
    for (const struct option *option = OPTIONS; option->name; option++) {
        struct text takers = {0};
        for (const struct command *command = COMMANDS; command->name; command++)
            if (option->commands & command->bit)
                text_add_item(&takers, command->name);
        print_roff(".TP\n.B ", arena_format(arena, "--%s %s", option->name,
                                            option->value ? option->value : ""));
        print_roff("",
                   arena_format(arena, "%s [%s]", option->help,
                                option->commands == EVERY_COMMAND ? "all commands" : takers.data));
        text_free(&takers);
    }
    print_roff(".SH \"EXIT STATUS\"\n", ABOUT_STATUS + strlen("Exit status: "));
    puts(
        ".SH FILES\n.TP\n.I $XDG_CACHE_HOME/chaoswalk\nCompiled kernels and launch settings. It "
        "may be deleted at any time.\n.SH \"SEE ALSO\"\nThe manual, in\n.IR share/doc/chaoswalk .");
}

/* A value such as auto|plain|focused lists its own completions. */
static void print_completion(void)
{
    puts("_chaoswalk()\n{\n    local word=${COMP_WORDS[COMP_CWORD]} words=\n    case "
         "$COMP_CWORD:${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD - 1]}:$word in");
    printf("    1:*) words='--help --version");
    for (const struct command *command = COMMANDS; command->name; command++)
        printf(" %s", command->name);
    puts("' ;;");
    for (const struct option *option = OPTIONS; option->name; option++) {
        if (!option->value || !strchr(option->value, '|') || strpbrk(option->value, "NT"))
            continue;
        printf("    *:*:--%s:*) words='", option->name);
        for (const char *at = option->value; *at; at++)
            putchar(*at == '|' ? ' ' : *at);
        puts("' ;;");
    }
    for (const struct command *command = COMMANDS; command->name; command++) {
        printf("    *:%s:*:-*) words='", command->name);
        EACH_OPTION(option, command)
        printf(" --%s", option->name);
        puts("' ;;");
        if (strstr(command->operands, "SCENE"))
            printf("    2:%s:*) words=$(\"${COMP_WORDS[0]}\" scenes --quiet); compopt -o filenames "
                   "2>/dev/null ;;\n",
                   command->name);
    }
    puts("    esac\n    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\"\n        [ "
         "\"$COMP_CWORD\" != 2 ] || compgen -f -- \"$word\")\n}\ncomplete -o default -F _chaoswalk "
         "chaoswalk");
}

static json_t *commands_as_json(void)
{
    json_t *commands = json_object();
    for (const struct command *command = COMMANDS; command->name; command++) {
        json_t *options = json_object();
        EACH_OPTION(option, command)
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
