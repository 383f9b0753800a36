/* Reports as text for people, on standard output. */
#pragma once

#include "work/command/orbit.h"

typedef void show_function(const struct arguments *arguments, const json_t *report);

show_function show_analysis;
show_function show_distances;
show_function show_collage;
show_function show_converted_scene;
show_function show_devices;
show_function show_scenes;
show_function show_status;
show_function show_help;

/* Prints each step as it is taken, as CSV. */
bool show_orbit(const struct arguments *arguments, struct error *error);
