/* A picture's ICC profile. Pixels are developed in sRGB, and converted to any other. */
#pragma once

#include "base/text.h"
#include "image/darkroom.h"

struct profile {
    struct text bytes;
    void *transform; /* or NULL */
};

/* Close the profile whether or not this succeeds. */
bool profile_open(struct profile *profile, const struct look *look, struct error *error);
void profile_close(struct profile *profile);
void profile_convert(const struct profile *profile, const struct look *look, struct rows *rows);
