/* Knows the format of a text by its content, whatever the file is called. */
#pragma once

#include "readers/files/pack.h"

/* Fails, saying what the file is, if its first bytes are those of a format that we do not read. */
bool format_may_be_text(const struct text *bytes, const char *name, struct error *error);

/* Whether the key `maps` stands where YAML or JSON would have it. */
bool format_has_maps_key(const char *text);

/*
 * The text must be normalised. A flame that was copied from a web page is mended in place. Where
 * the content says nothing, the name's ending decides. The error says what the text is instead.
 */
bool format_of_text(struct text *text, const char *name, enum scene_format *format,
                    struct error *error);
