#include "work/command/arguments.h"

#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"
#include "picture/formats/read.h"
#include "readers/files/palette_file.h"
#include "readers/scene/override.h"

enum { USUAL_CHECKPOINT_SECONDS = 300 };

const struct option *arguments_find_option(const struct arguments *arguments, const char *spelling,
                                           struct error *error)
{
    const struct command *command = arguments->command;
    char *name = arena_format(arguments->arena, "%s", spelling);
    for (char *at = name; (at = strchr(at, '_'));)
        *at = '-';
    struct speller speller = {.word = name};
    for (const struct option *option = OPTIONS; option->name; option++) {
        if ((option->commands & command->bit) && strcmp(option->name, name) == 0)
            return option;
        if (option->commands & command->bit)
            speller_offer(&speller, option->name);
    }
    error_set(error, STATUS_INPUT, "%s has no option --%s%s; try chaoswalk %s --help",
              command->name, name, speller_hint(&speller), command->name);
    return NULL;
}

void arguments_init(struct arguments *arguments, const struct command *command)
{
    *arguments = (struct arguments){.command = command, .arena = NEW(struct arena, 1)};
}

bool arguments_add(struct arguments *arguments, const struct option *option, const char *value,
                   struct error *error)
{
    if (option->value && !value)
        return fail(error, STATUS_INPUT, "--%s needs a value: %s", option->name, option->value);
    if (value && !option->value && !option->section)
        return fail(error, STATUS_INPUT, "--%s takes no value", option->name);
    APPEND(arguments->options, (struct given){option, value ? value : "true"});
    return true;
}

bool arguments_check_operands(const struct arguments *arguments, struct error *error)
{
    const struct command *command = arguments->command;
    const size_t count = arguments->operands.count;
    if (count < command->fewest || count > command->most)
        return fail(error, STATUS_INPUT, "too %s operands. Usage: chaoswalk %s %s [OPTION...]",
                    count < command->fewest ? "few" : "many", command->name, command->operands);
    return true;
}

void arguments_free(struct arguments *arguments)
{
    free(arguments->options.items);
    free(arguments->inputs.items);
    free((void *)arguments->operands.items);
    arena_free(arguments->arena);
    free(arguments->arena);
}

const char *argument(const struct arguments *arguments, const char *name)
{
    for (size_t k = arguments->options.count; k--;)
        if (strcmp(arguments->options.items[k].option->name, name) == 0)
            return arguments->options.items[k].value;
    return NULL;
}

const char **argument_list(const struct arguments *arguments, const char *name, size_t *count)
{
    const char **values = ARENA_NEW(arguments->arena, const char *, arguments->options.count + 1);
    *count = 0;
    for (size_t k = 0; k < arguments->options.count; k++)
        if (strcmp(arguments->options.items[k].option->name, name) == 0)
            values[(*count)++] = arguments->options.items[k].value;
    return values;
}

bool argument_number(const struct arguments *arguments, const char *name, double least, double most,
                     double *value, struct error *error)
{
    const char *text = argument(arguments, name);
    if (text && !(parse_number(text, value) && *value >= least && *value <= most))
        return fail(error, STATUS_INPUT, "--%s must be a number from %g to %g, and not '%s'", name,
                    least, most, text);
    return true;
}

bool argument_whole(const struct arguments *arguments, const char *name, uint64_t least,
                    uint64_t most, uint64_t *value, struct error *error)
{
    double number = (double)*value;
    if (!argument_number(arguments, name, (double)least, (double)most, &number, error))
        return false;
    *value = (uint64_t)number;
    if ((double)*value != number)
        return fail(error, STATUS_INPUT, "--%s must be a whole number", name);
    return true;
}

bool argument_choice(const struct arguments *arguments, const char *name,
                     const char *const *choices, unsigned *choice, struct error *error)
{
    const char *text = argument(arguments, name);
    struct text known = {0};
    bool found = !text;
    for (unsigned k = 0; !found && choices[k]; k++) {
        found = strcasecmp(text, choices[k]) == 0;
        *choice = found ? k : *choice;
        text_add_item(&known, choices[k]);
    }
    if (!found)
        error_set(error, STATUS_INPUT, "--%s is one of %s, and not '%s'", name, known.data, text);
    text_free(&known);
    return found;
}

struct input argument_input(const struct arguments *arguments, const char *path)
{
    for (size_t k = 0; path && k < arguments->inputs.count; k++)
        if (strcmp(arguments->inputs.items[k].path, path) == 0)
            return arguments->inputs.items[k];
    return (struct input){path};
}

struct source argument_source(const struct arguments *arguments, const char *path)
{
    return (struct source){argument_input(arguments, path), argument(arguments, "entry"),
                           argument(arguments, "skip-unknown") != NULL};
}

struct targets argument_targets(const struct arguments *arguments)
{
    struct targets targets = {.are_only_planned = argument(arguments, "dry-run") != NULL};
    targets.paths = argument_list(arguments, "output", &targets.count);
    return targets;
}

bool argument_team(const struct arguments *arguments, struct team *team, struct error *error)
{
    unsigned kernel = KERNEL_AUTO;
    const char *cap = argument(arguments, "device-memory");
    const bool ok = argument_choice(arguments, "kernel", KERNEL_NAMES, &kernel, error);
    *team = (struct team){.wanted = argument(arguments, "device"),
                          .kernel = {kernel, WHOLE_KERNEL},
                          .turn = TURN_INITIALIZER};
    if (cap && !parse_bytes(cap, &team->memory_cap, error))
        return fail_within(error, "--device-memory");
    return ok;
}

static bool parse_shard(const struct arguments *arguments, const char *text, struct shard *shard,
                        struct error *error)
{
    char *second = arena_format(arguments->arena, "%s", text), *first = strsep(&second, "/");
    uint64_t index = 0, count = 0;
    if (!second || !parse_whole(first, &index) || !parse_whole(second, &count) || index >= count ||
        count > MOST_SHARDS)
        return fail(error, STATUS_INPUT,
                    "--shard %s: write K/N, with K from 0 to N - 1, and N at most %d", text,
                    MOST_SHARDS);
    *shard = (struct shard){(uint32_t)index, (uint32_t)count};
    return true;
}

bool argument_request(const struct arguments *arguments, struct request *request,
                      struct error *error)
{
    const char *shard = argument(arguments, "shard"), *memory = argument(arguments, "memory");
    *request = (struct request){.shard = {0, 1},
                                .checkpoint_seconds = USUAL_CHECKPOINT_SECONDS,
                                .quiet = argument(arguments, "quiet") != NULL};
    if (memory && !parse_bytes(memory, &request->memory, error))
        return fail_within(error, "--memory");
    if (shard && !parse_shard(arguments, shard, &request->shard, error))
        return false;
    return argument_number(arguments, "checkpoint-every", 0, 1e9, &request->checkpoint_seconds,
                           error);
}

bool arguments_override(const struct arguments *arguments, struct document *document,
                        struct error *error)
{
    size_t count = 0;
    const char **states = argument_list(arguments, "state", &count);
    if (argument(arguments, "samples") && argument(arguments, "quality"))
        return fail(error, STATUS_INPUT, "give --samples or --quality, not both");
    if (argument(arguments, "noise") &&
        (argument(arguments, "samples") || argument(arguments, "quality")))
        return fail(error, STATUS_INPUT,
                    "--noise takes the place of --samples and --quality; give one");
    for (size_t k = 0; k < arguments->options.count; k++) {
        const struct option *option = arguments->options.items[k].option;
        const char *value = arguments->options.items[k].value;
        bool ok = true;
        if (option->section)
            override_key(document, option->section, option->name, value);
        else if (strcmp(option->name, "set") == 0)
            ok = override_assignment(document, value, error);
        else if (strcmp(option->name, "view") == 0)
            ok = override_view(document, value, error);
        if (!ok)
            return false;
    }
    if (count)
        override_states(document, states, count);
    return palette_file_include(document, error);
}

bool arguments_tell_of_stored_profile(const struct arguments *arguments, const char *path,
                                      const struct look *look, struct error *error)
{
    if (!look->profile || argument(arguments, "profile"))
        return true;
    struct profile profile;
    const bool opened = profile_open(&profile, look, error), cmyk = profile.cmyk;
    profile_close(&profile);
    if (!opened)
        return fail_within(error, "%s was made with a profile; give it or srgb as --profile", path);
    const char *name = strcmp(look->profile, path) == 0 ? "that it embeds" : look->profile;
    if (cmyk)
        warn("%s was made with the CMYK profile %s, so a TIFF of it holds inks; --profile srgb "
             "gives RGB",
             path, name);
    else
        inform("%s was made with the profile %s, so its pictures get that too; --profile srgb "
               "gives sRGB",
               path, name);
    return true;
}

/* With no -o, a render writes a TIFF. So does a sweep with no --format. */
static bool may_write_picture(const struct arguments *arguments)
{
    const struct targets targets = argument_targets(arguments);
    const char *formats = argument(arguments, "format");
    if (arguments->command->bit == SWEEP)
        return !formats || strcasestr(formats, "tif") || strcasestr(formats, "png");
    return !targets.count || targets_have_picture(&targets);
}

bool arguments_read_recipe(const struct arguments *arguments, const char *path,
                           struct recipe *recipe, struct error *error)
{
    const struct source source = argument_source(arguments, path);
    *recipe = (struct recipe){0};
    if (!recipe_load(&recipe->document, &source, error))
        return false;
    if (!arguments_override(arguments, &recipe->document, error))
        return false;
    return recipe_finish(recipe, error);
}

bool arguments_recipe(const struct arguments *arguments, const char *path, struct recipe *recipe,
                      struct error *error)
{
    const bool ok = arguments_read_recipe(arguments, path, recipe, error);
    warnings_say(&recipe->document.warnings);
    if (!ok)
        return false;
    if ((arguments->command->bit == RENDER || arguments->command->bit == SWEEP) &&
        (has_extension(path, ".cwh") || is_picture_path(path)) && may_write_picture(arguments))
        return arguments_tell_of_stored_profile(arguments, path, &recipe->scene.look, error);
    return true;
}
