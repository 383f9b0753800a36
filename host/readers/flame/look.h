/* A flame's size, background, tone and filters. */
#pragma once

#include "readers/flame/camera.h"

/*
 * Adds them to the scene's `image`. `copies` is how many points the program that wrote the file
 * plots for each one of ours.
 */
void flame_write_look(struct flame_reader *reader, const struct flame_frame *frame, double copies,
                      struct node *image);

/* The `filter_shape` for which the program draws a filter of ours, or NULL. */
const char *flame_filter_shape(const struct flame_program *program, const char *filter);
