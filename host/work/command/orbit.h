/* One walker's path. The program steps through it itself to print CSV of any length. */
#pragma once

#include "model/theory/walker.h"
#include "work/command/arguments.h"

struct orbit {
    struct recipe recipe;
    struct states states;
    struct walker *walker; /* at its start */
    uint64_t steps;        /* how many were asked for */
};

/* Close the orbit whether or not this succeeds. It must stay where it is. */
bool orbit_open(struct orbit *orbit, const struct arguments *arguments, struct error *error);

/* Warns if the walker met points that were not finite. */
void orbit_close(struct orbit *orbit);

/* The names of what each step gives: "step", "map", and the coordinates. */
json_t *orbit_columns(const struct walker *walker, struct arena *arena);
