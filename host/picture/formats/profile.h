/* A picture's ICC profile. Pixels are developed in sRGB, and converted to any other. */
#pragma once

#include "base/memory.h"
#include "picture/tone/rows.h"

struct rgb_sample {
    uint16_t rgb[3];
};

/* Empty when zeroed. */
struct profile {
    const struct look *look;
    struct text bytes;
    bool cmyk;
    void *transform;                 /* NULL for a built-in profile */
    LIST(struct rgb_sample) samples; /* evenly spaced pixels, kept for the gamut warning */
};

/* Close the profile whether or not this succeeds. */
bool profile_open(struct profile *profile, const struct look *look, struct error *error);
void profile_close(struct profile *profile);

/* RGB is converted in place. For CMYK the rows get inks, and their samples stay in sRGB. */
void profile_convert(struct profile *profile, struct rows *rows);

/* Warns if much of what was converted lies outside the profile's gamut. */
void profile_warn_of_gamut(const struct profile *profile);
