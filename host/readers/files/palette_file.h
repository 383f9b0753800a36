/* Palettes in files: Fractint's .map, and the .ugr and .gradient of Ultra Fractal and Apophysis. */
#pragma once

#include "readers/scene/document.h"

/* Whether a normalised text is one of them. */
bool palette_file_is(const char *text);

/*
 * Adds the colours to a list, in the form of a scene's palette. `entry` picks a gradient by its
 * name or by a number from 1; NULL picks the first.
 */
bool palette_file_parse(struct document *document, struct node *list, const char *text,
                        const char *entry, struct error *error);

/*
 * If the scene's palette is "FILE" or "FILE:ENTRY", puts the file's colours in its place, so that
 * the recipe does not need the file.
 */
bool palette_file_include(struct document *document, struct error *error);
