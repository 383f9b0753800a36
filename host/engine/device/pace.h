/*
 * How many samples to give a launch. A display's watchdog resets a GPU whose launch takes two
 * seconds, and Intel's driver may after 0.64. What a device claims about itself says little of its
 * speed, so launches start small and grow by the time that they take.
 */
#pragma once

#include <stdint.h>

enum { MOST_LAUNCH_SAMPLES = 1 << 29 };

struct pace {
    uint64_t samples; /* for the next launch */
    uint64_t least;   /* the smallest launch that is worth making */
    double latency;   /* the least time that a launch of that size has taken, or 0 */
};

/* Sets the size of the next launch from how long a finished one took. */
void pace_learn(struct pace *pace, uint64_t samples, double seconds);
