/*
 * Colours that are not in the palette: a map's `paint` and `adjust`, and the camera's `fog`.
 *
 * The kernels can only plot an entry of the palette. So the camera works out the point's red, green
 * and blue, and the palette becomes a cube of colours. The camera picks one of the entries around
 * the point's colour, at random, with chances that make the mean exact.
 */
#pragma once

#include "readers/scene/step.h"

/* Gives out the memory that the scene's maps need. Call it before any is read. */
void paint_read(struct reader *reader, const struct node *root);

/* Follows a map, final or not, whose colour has been read. `from` is the point that it was
 * given, or NULL for the walker's own. */
void paint_follow_map(struct reader *reader, struct formula *formula, struct step *step,
                      const expr_ref from[AXES]);

/* Sets the colour that is plotted. The look must have been read; `depth` is after the camera. */
void paint_follow_camera(struct reader *reader, struct formula *formula, struct step *seen,
                         const struct node *fog, expr_ref depth);
