/* Writes a picture as an 8-bit PNG. A reduced copy has the means of pixels, and no recipe. */
#pragma once

#include "picture/formats/format.h"

/* The keyword of the text that holds the scene. */
#define PNG_RECIPE_KEYWORD "Description"

extern const struct format PNG_FORMAT;
