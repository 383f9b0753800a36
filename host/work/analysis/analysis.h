/* All that the theory says of a scene. */
#pragma once

#include <jansson.h>

#include "readers/scene/document.h"

struct analysis_options {
    unsigned order;
    const char *derivative; /* a parameter's name, or NULL */
};

/* docs/theory.md has the keys. A quantity with no meaning is null, and `why_not` says why. */
bool analyze(const struct document *document, struct analysis_options options, json_t **report,
             struct error *error);
