#include <stdio.h>

#include "base/version.h"
#include "work/cli/help.h"

static const char OPENING[] = ".TH CHAOSWALK 1 \"\" \"chaoswalk " CHAOSWALK_VERSION "\"\n"
                              ".SH NAME\n"
                              "chaoswalk \\- exact, fast renderer of iterated function systems\n"
                              ".SH SYNOPSIS\n"
                              ".B chaoswalk\n"
                              ".I command\n"
                              ".RI [ option ...]";

static const char CLOSING[] =
    ".SH FILES\n"
    ".TP\n"
    ".I $XDG_CACHE_HOME/chaoswalk\n"
    "Compiled kernels and launch settings. It may be deleted at any time.\n"
    ".SH \"SEE ALSO\"\n"
    "The manual, in\n"
    ".IR share/doc/chaoswalk .";

static void print_roff(const char *request, const char *text)
{
    printf("%s\\&", request);
    for (; *text; text++)
        printf(*text == '-' || *text == '\\' ? "\\%c" : "%c", *text);
    putchar('\n');
}

void print_manual_page(struct arena *arena)
{
    puts(OPENING);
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
    print_roff(".SH \"EXIT STATUS\"\n", ABOUT_STATUS);
    puts(CLOSING);
}
