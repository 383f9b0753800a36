/* Each step is a loop without branches over a run's planes. plain_tone.c explains the curves. */
#include "picture/tone/tone.h"

#include "picture/tone/plain_tone.h"
#include "picture/tone/quick_math.h"

/* A run of pixels with each channel in an array of its own. */
struct planes {
    float of[MOST_SAMPLES_A_PIXEL][TONE_RUN];
};

static void separate(const struct look *look, const light *lights, struct planes *restrict planes)
{
    const float *numbers = (const float *)lights;
    const light balance = plain_balance(look);
    for (int x = 0; x < TONE_RUN; x++)
        for (int c = 0; c < 4; c++)
            planes->of[c][x] = numbers[4 * x + c] * balance[c];
}

/* Leaves alpha, up to 1, in the fourth plane. */
static void apply_gamma(const struct look *look, const struct planes *lights,
                        struct planes *restrict colors)
{
    const float power = (float)(1 / look->gamma), vibrancy = (float)look->vibrancy;
    const float threshold = fmaxf((float)look->gamma_threshold, 1e-37F);
    const float at_threshold = quick_pow(threshold, power), per_threshold = 1 / threshold;
    const float cover = (float)look->cover;
    for (int x = 0; x < TONE_RUN; x++) {
        const float amount = MAX(lights->of[AMOUNT][x], 0.0F);
        const float share = MIN(amount, threshold) * per_threshold;
        const float curved = quick_pow(amount, power);
        const float alpha =
            amount < threshold ? share * ((1 - share) * at_threshold + curved) : curved;
        const float gain = vibrancy * alpha / MAX(amount, 1e-37F);
        for (int c = 0; c < 3; c++)
            colors->of[c][x] = lights->of[c][x] * gain;
        colors->of[AMOUNT][x] = MIN(alpha * cover, 1.0F);
    }
}

static void tame_highlights(float power, struct planes *colors)
{
    float largest[TONE_RUN];
    int too_bright = 0;
    for (int x = 0; x < TONE_RUN; x++) {
        const float larger = MAX(colors->of[0][x], colors->of[1][x]);
        largest[x] = MAX(larger, colors->of[2][x]);
        too_bright |= largest[x] > CLIPPING;
    }
    if (!too_bright || power <= -1)
        return;
    for (int x = 0; x < TONE_RUN; x++) {
        const float fitting = CLIPPING / MAX(largest[x], CLIPPING);
        const float hue_kept = quick_pow(fitting, power);
        const float gain = power >= 0 ? fitting * hue_kept : (1 + power) * fitting - power;
        const float white = power >= 0 ? CLIPPING * (1 - hue_kept) : 0;
        for (int c = 0; c < 3; c++)
            colors->of[c][x] = colors->of[c][x] * gain + white;
    }
}

/* Adds the share 1 - vibrancy of the colour, with gamma applied to each channel separately. */
static void add_dull_share(const struct look *look, const struct planes *lights,
                           struct planes *restrict colors)
{
    const float power = (float)(1 / look->gamma), share = 1 - (float)look->vibrancy;
    for (int c = 0; c < 3; c++) {
        for (int x = 0; x < TONE_RUN; x++) {
            const float curved = quick_pow(lights->of[c][x], power);
            colors->of[c][x] += lights->of[c][x] > 0 ? share * curved : 0;
        }
    }
}

static void saturate(float saturation, struct planes *colors)
{
    for (int x = 0; x < TONE_RUN; x++) {
        const float lightness =
            color_lightness((struct color){{colors->of[0][x], colors->of[1][x], colors->of[2][x]}});
        for (int c = 0; c < 3; c++)
            colors->of[c][x] = lightness + (colors->of[c][x] - lightness) * saturation;
    }
}

static void follow_curves(const struct look *look, struct planes *restrict colors)
{
    for (int c = 0; c < 3; c++) {
        const float *curve = look->curves[c];
        for (int x = 0; x < TONE_RUN; x++) {
            const float value = MAX(colors->of[c][x], 0.0F), within = MIN(value, 1.0F);
            const float place = within * CURVE_STEPS;
            const int below = MIN((int)place, CURVE_STEPS - 1);
            colors->of[c][x] = curve[below] +
                               (curve[below + 1] - curve[below]) * (place - (float)below) +
                               (value - within);
        }
    }
}

static void paint_ground(const struct look *look, struct pixel_run run, struct planes *ground)
{
    const struct color flat = plain_ground(look, run.x, run.y);
    for (int c = 0; c < 3; c++)
        for (int x = 0; x < TONE_RUN; x++)
            ground->of[c][x] = flat.rgb[c];
    for (uint32_t x = 1; look->graded && x < run.count; x++) {
        const struct color here = plain_ground(look, run.x + x, run.y);
        for (int c = 0; c < 3; c++)
            ground->of[c][x] = here.rgb[c];
    }
}

/* Blends in the background. In a transparent picture it only colours pixels whose alpha is 0. */
static void add_ground(const struct look *look, struct pixel_run run,
                       struct planes *restrict colors)
{
    const bool transparent = look->transparent;
    struct planes ground;
    paint_ground(look, run, &ground);
    for (int c = 0; c < 3; c++) {
        for (int x = 0; x < TONE_RUN; x++) {
            const float alpha = colors->of[AMOUNT][x], color = colors->of[c][x],
                        behind = ground.of[c][x];
            if (transparent)
                colors->of[c][x] = alpha > 0 ? color / MAX(alpha, 1e-37F) : behind;
            else
                colors->of[c][x] = color + (1 - alpha) * behind;
        }
    }
}

static void shift_saturation(float shift, struct planes *colors)
{
    for (int x = 0; x < TONE_RUN; x++) {
        const light color = plain_shift_saturation(
            (light){colors->of[0][x], colors->of[1][x], colors->of[2][x]}, shift);
        for (int c = 0; c < 3; c++)
            colors->of[c][x] = color[c];
    }
}

/* Leaves the planes in the order of a pixel's samples. */
VECTORISED static void shade(const struct look *look, struct pixel_run run, bool taming,
                             struct planes *restrict colors)
{
    struct planes lights;
    separate(look, run.lights, &lights);
    apply_gamma(look, &lights, colors);
    if (taming)
        tame_highlights((float)look->highlight, colors);
    if (look->vibrancy != 1)
        add_dull_share(look, &lights, colors);
    if (look->saturation != 1)
        saturate((float)look->saturation, colors);
    if (look->curves[0] && look->curves_before_background)
        follow_curves(look, colors);
    add_ground(look, run, colors);
    if (look->curves[0] && !look->curves_before_background)
        follow_curves(look, colors);
    if (look->saturation_shift != 0 && look->coloring != COLOR_GRAY)
        shift_saturation((float)look->saturation_shift, colors);
    if (look_colors(look) == 1)
        memcpy(colors->of[1], colors->of[AMOUNT], sizeof colors->of[1]);
}

static void quantise_planes(const struct planes *colors, int planes, uint16_t *restrict samples)
{
    for (int x = 0; x < TONE_RUN; x++) {
        for (int c = 0; c < planes; c++) {
            const float level = MAX(colors->of[c][x] * 65536, 0.0F);
            samples[x * planes + c] = (uint16_t)(int32_t)MIN(level, 65535.0F);
        }
    }
}

/* The compiler can only interleave the planes in vectors if it knows how many there are. */
VECTORISED static void quantise(const struct planes *colors, unsigned planes, uint16_t *samples)
{
    if (planes == 1)
        quantise_planes(colors, 1, samples);
    else if (planes == 2)
        quantise_planes(colors, 2, samples);
    else if (planes == 3)
        quantise_planes(colors, 3, samples);
    else
        quantise_planes(colors, 4, samples);
}

void tone_run(const struct look *look, struct pixel_run run, uint16_t *samples)
{
    struct planes colors;
    uint16_t whole_run[TONE_RUN * MOST_SAMPLES_A_PIXEL];
    shade(look, run, true, &colors);
    quantise(&colors, look_samples(look), whole_run);
    memcpy(samples, whole_run, run.count * look_samples(look) * sizeof *samples);
}

/* The inverse of sRGB's curve, continued above 1. */
VECTORISED static void linearise(float plane[TONE_RUN])
{
    for (int x = 0; x < TONE_RUN; x++) {
        const float value = MAX(plane[x], 0.0F);
        const float curved = quick_pow((value + 0.055F) / 1.055F, 2.4F);
        plane[x] = value <= 0.04045F ? value / 12.92F : curved;
    }
}

void tone_run_linear(const struct look *look, struct pixel_run run, float *samples)
{
    const unsigned planes = look_samples(look);
    struct planes colors;
    shade(look, run, false, &colors);
    for (unsigned c = 0; c < look_colors(look); c++)
        linearise(colors.of[c]);
    for (uint32_t x = 0; x < run.count; x++)
        for (unsigned c = 0; c < planes; c++)
            samples[x * planes + c] = colors.of[c][x];
}
