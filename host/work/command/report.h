/* What the commands that write histograms have in common. */
#pragma once

#include "work/command/command.h"

/* The record's counts and view, and the files that were written. */
json_t *report_of_record(const struct record *record, const struct targets *targets);

/* With no -o: the stem of `path`, and this ending, in the current folder. */
bool default_targets(const struct arguments *arguments, const char *path, const char *ending,
                     struct targets *targets, struct error *error);

/* The files as a list for people. */
const char *targets_listed(const struct targets *targets, struct arena *arena);
