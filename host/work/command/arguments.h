/* A command's options and operands, and the values that several commands take from them. */
#pragma once

#include "base/json.h"
#include "work/command/options.h"
#include "work/render/recipe.h"
#include "work/render/render.h"

struct arguments;
struct resources;

/*
 * See work/command/command.h. `*report` starts as NULL. A command that fails only in part, such as
 * a sweep with a failed job, may set it and return false.
 */
typedef bool command_function(const struct arguments *arguments, const struct resources *resources,
                              json_t **report, struct error *error);

struct command {
    const char *name;
    enum command_bit bit;
    const char *operands, *summary;
    size_t fewest, most;   /* operands */
    command_function *run; /* NULL if only the program has this command */
};

struct given {
    const struct option *option;
    const char *value;
};

struct arguments {
    const struct command *command;
    LIST(struct given) options;
    LIST(const char *) operands;
    LIST(struct input) inputs; /* those operands that are in memory */
    struct arena *arena;       /* lives as long as the command */
};

void arguments_init(struct arguments *arguments, const struct command *command);
void arguments_free(struct arguments *arguments);

/* Finds an option of the command, spelt with _ or - between its words. NULL on an error. */
const struct option *arguments_find_option(const struct arguments *arguments, const char *spelling,
                                           struct error *error);

/* `value` is NULL for a switch. It must live as long as the arguments. */
bool arguments_add(struct arguments *arguments, const struct option *option, const char *value,
                   struct error *error);

/* Whether the command has as many operands as it takes. */
bool arguments_check_operands(const struct arguments *arguments, struct error *error);

/* The last value that was given, or NULL. */
const char *argument(const struct arguments *arguments, const char *name);
const char **argument_list(const struct arguments *arguments, const char *name, size_t *count);

/* These leave the value as it is if the option is absent. */
bool argument_number(const struct arguments *arguments, const char *name, double least, double most,
                     double *value, struct error *error);
bool argument_whole(const struct arguments *arguments, const char *name, uint64_t least,
                    uint64_t most, uint64_t *value, struct error *error);
bool argument_choice(const struct arguments *arguments, const char *name,
                     const char *const *choices, unsigned *choice, struct error *error);

/* The bytes that were given under this name, or else the file. */
struct input argument_input(const struct arguments *arguments, const char *path);
struct source argument_source(const struct arguments *arguments, const char *path);
struct targets argument_targets(const struct arguments *arguments);

/* --device and --kernel; and --shard, --memory, --checkpoint-every and --quiet. */
bool argument_team(const struct arguments *arguments, struct team *team, struct error *error);
bool argument_request(const struct arguments *arguments, struct request *request,
                      struct error *error);

/* Applies the options that change the scene, such as --set and --size, to its document. */
bool arguments_override(const struct arguments *arguments, struct document *document,
                        struct error *error);

/*
 * Says so if pictures will have a profile that no option asked for, because the histogram at `path`
 * was made with it. Fails if that profile is gone.
 */
bool arguments_tell_of_stored_profile(const struct arguments *arguments, const char *path,
                                      const struct look *look, struct error *error);

/* Loads the scene at `path` with its options. Free the recipe whether or not this succeeds. */
bool arguments_read_recipe(const struct arguments *arguments, const char *path,
                           struct recipe *recipe, struct error *error);

/* The same, and says the warnings of reading it. */
bool arguments_recipe(const struct arguments *arguments, const char *path, struct recipe *recipe,
                      struct error *error);
