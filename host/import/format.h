/* Knows the format of a text by its content, whatever the file is called. */
#pragma once

#include "import/pack.h"

/*
 * The text must be normalised. A flame that was copied from a web page is mended in place. Where
 * the content says nothing, the name's ending decides. The error says what the text is instead.
 */
bool format_of_text(struct text *text, const char *name, enum scene_format *format,
                    struct error *error);
