/* The tables of commands and options as a report, from which Python makes its keywords. */
#include "base/version.h"
#include "work/command/command.h"

static json_t *form_of(const struct option *option)
{
    return json_pack("{s:o, s:b}", "value", json_text(option->value), "repeatable",
                     (option->traits & REPEATABLE) != 0);
}

bool command_help(const struct arguments *arguments, const struct resources *resources,
                  json_t **report, struct error *error)
{
    const bool has_slurm = resources->submit_render != NULL;
    if (arguments->operands.count && !command_find(arguments->operands.items[0], error))
        return false;
    json_t *helps = json_object(), *forms = json_object();
    for (const struct command *command = COMMANDS; command->name; command++) {
        json_t *its_helps = json_object(), *its_forms = json_object();
        EACH_OPTION (option, command) {
            if (option->traits & FOR_SLURM && !has_slurm)
                continue;
            json_object_set_new(its_helps, option->name, json_text(option->help));
            json_object_set_new(its_forms, option->name, form_of(option));
        }
        json_object_set_new(helps, command->name, its_helps);
        json_object_set_new(forms, command->name, its_forms);
    }
    *report = json_pack("{s:s, s:o, s:o}", "version", CHAOSWALK_VERSION, "commands", helps, "forms",
                        forms);
    return true;
}
