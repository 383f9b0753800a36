/* The program's part of a command: it parses the command line, runs it and prints its report. */
#pragma once

#include "work/command/command.h"

/* `words` follow the command's name, up to a NULL. Free the arguments even if this fails. */
bool arguments_parse(struct arguments *arguments, const struct command *command, char **words,
                     struct error *error);

/* Prints the object, and releases it. */
void print_json(json_t *object);

bool run_command(const struct arguments *arguments, struct error *error);

/* Only the program has `bench`, which prints its table as it goes. */
bool run_bench(const struct arguments *arguments, struct error *error);

/* Of one command, or of the program if that is NULL. */
void print_help(const struct command *command);
