/* YAML for places that take only ASCII, such as the tags of a TIFF. */
#pragma once

#include "base/text.h"

/*
 * Appends YAML that means the same as `yaml`, with other characters as escapes in double quotes.
 * ASCII is copied as it is. Returns false if `yaml` had to be parsed, and is not valid.
 */
bool yaml_in_ascii(const char *yaml, struct text *ascii);
