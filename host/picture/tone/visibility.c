#include "picture/tone/visibility.h"

#include "picture/tone/plain_tone.h"
#include "picture/tone/quick_math.h"

/* A table is indexed by a float's exponent and the first bits of its fraction. */
enum {
    STEP = (1 << FRACTION_BITS) / STEPS_AN_OCTAVE,
    LOWEST = (EXPONENT_BIAS - OCTAVES) << FRACTION_BITS
};

#define DISPLAY_GAMMA 2.2

/* A palette's colours are taken to go this far from the ground towards white, or black. */
#define USUAL_CONTRAST 0.8

static double difference_from_ground(const struct look *look, double amount)
{
    const double ground = color_lightness(look->background);
    const double contrast = USUAL_CONTRAST * (plain_ink(look).rgb[0] - ground);
    return fabs(pow(ground + contrast * plain_alpha(look, amount), DISPLAY_GAMMA) -
                pow(ground, DISPLAY_GAMMA));
}

static float entry_at(int step)
{
    return float_of_signed(LOWEST + step * STEP);
}

void visibility_prepare(struct visibility *visibility, const struct look *look)
{
    const double full = difference_from_ground(look, 1);
    float *seen = visibility->of_amount, *amounts = visibility->amount_of;
    seen[0] = amounts[0] = 0;
    for (int step = 1; step <= VISIBILITY_STEPS; step++) {
        const double share = difference_from_ground(look, entry_at(step)) / full;
        seen[step] = fmaxf((float)fmin(share, 1), seen[step - 1]);
    }
    seen[VISIBILITY_STEPS] = seen[VISIBILITY_STEPS + 1] = 1;
    for (int step = 1, above = 1; step <= VISIBILITY_STEPS; step++) {
        while (seen[above] < entry_at(step))
            above++;
        const float share = (entry_at(step) - seen[above - 1]) / (seen[above] - seen[above - 1]);
        amounts[step] = entry_at(above - 1) + (entry_at(above) - entry_at(above - 1)) * share;
    }
    amounts[VISIBILITY_STEPS + 1] = amounts[VISIBILITY_STEPS];
}

VECTORISED static void look_up(const float *restrict table, float *restrict numbers, int count)
{
    for (int i = 0; i < count; i++) {
        const int32_t raised = MAX(signed_bits_of(numbers[i]), LOWEST) - LOWEST;
        const int32_t place = MIN(raised, VISIBILITY_STEPS * STEP), step = place / STEP;
        numbers[i] = table[step] + (table[step + 1] - table[step]) * ((float)(place % STEP) / STEP);
    }
}

void visibility_of_amounts(const struct visibility *visibility, float *numbers, int count)
{
    look_up(visibility->of_amount, numbers, count);
}

void visibility_to_amounts(const struct visibility *visibility, float *numbers, int count)
{
    look_up(visibility->amount_of, numbers, count);
}
