#include "engine/device/pace.h"

#include <math.h>

#include "base/memory.h"

#define USUAL_SECONDS 0.1
#define LONGEST_SECONDS 0.4
#define MOST_GROWTH 8

/*
 * A GPU takes as long over one work-group as over enough to fill it. If that alone is near the
 * usual time, launches must be allowed to take longer, or they would never grow.
 */
static double seconds_to_aim_for(const struct pace *pace)
{
    return fmax(CLAMP(3 * pace->latency, USUAL_SECONDS, LONGEST_SECONDS), 1.25 * pace->latency);
}

void pace_learn(struct pace *pace, uint64_t samples, double seconds)
{
    /* A tiny launch, of the last samples that were left, says nothing about the speed. */
    if (2 * samples < pace->least)
        return;
    seconds = fmax(seconds, 1e-6);
    if (samples <= 2 * pace->least)
        pace->latency = pace->latency > 0 ? fmin(pace->latency, seconds) : seconds;
    const double growth = seconds_to_aim_for(pace) / seconds;
    double fitting = (double)samples * fmin(growth, MOST_GROWTH);
    if (growth >= 1)
        fitting = fmax(fitting, (double)pace->samples);
    pace->samples = (uint64_t)CLAMP(fitting, (double)pace->least, MOST_LAUNCH_SAMPLES);
}
