#include <string.h>

#include "work/cli/arguments.h"

/* Returns how many words it took, or 0 on an error. */
static size_t parse_option(struct arguments *arguments, char **words, struct error *error)
{
    const char *word = strcmp(*words, "-o") == 0   ? "--output"
                       : strcmp(*words, "-h") == 0 ? "--help"
                                                   : *words;
    const char *equals = strchr(word, '=');
    const char *name =
        arena_format(arguments->arena, "%.*s", (int)strcspn(word, "="), word) + strspn(word, "-");
    const struct option *option = arguments_find_option(arguments, name, error);
    if (!option)
        return 0;
    const bool takes_next = option->value && !equals;
    if (!arguments_add(arguments, option,
                       takes_next ? words[1]
                       : equals   ? equals + 1
                                  : NULL,
                       error))
        return 0;
    return takes_next ? 2 : 1;
}

bool arguments_parse(struct arguments *arguments, const struct command *command, char **words,
                     struct error *error)
{
    bool only_operands = false;
    arguments_init(arguments, command);
    while (*words) {
        size_t taken = 1;
        if (only_operands || **words != '-' || strcmp(*words, "-") == 0)
            APPEND(arguments->operands, *words);
        else if (strcmp(*words, "--") == 0)
            only_operands = true;
        else
            taken = parse_option(arguments, words, error);
        if (!taken)
            return false;
        words += taken;
    }
    if (argument(arguments, "help"))
        return true;
    return arguments_check_operands(arguments, error);
}
