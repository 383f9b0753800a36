#include "picture/tone/plain_tone.h"

#include <math.h>

#include "base/memory.h"

static struct color gray(float level)
{
    return (struct color){{level, level, level}};
}

static struct color blend(struct color from, struct color to, float share)
{
    for (int c = 0; c < 3; c++)
        from.rgb[c] += (to.rgb[c] - from.rgb[c]) * share;
    return from;
}

struct color plain_ink(const struct look *look)
{
    return gray(color_lightness(look->background) > 0.5F ? 0.0F : 1.0F);
}

/* How far a pixel's middle lies along a side, from 0 to 1 between the trimmed edges. */
static float share_along(uint32_t place, uint32_t size, uint32_t bleed)
{
    const float share = ((float)place + 0.5F - (float)bleed) / (float)(size - 2 * bleed);
    return CLAMP(share, 0, 1);
}

/* A colour in the middle bends each quarter of the gradient, and leaves the edges as they are. */
static struct color graded_ground(const struct look *look, float across, float down)
{
    struct color ground = blend(blend(look->corners[0], look->corners[1], across),
                                blend(look->corners[2], look->corners[3], across), down);
    const float nearness = (1 - fabsf(2 * across - 1)) * (1 - fabsf(2 * down - 1));
    for (int c = 0; look->has_middle && c < 3; c++)
        ground.rgb[c] += nearness * (look->middle.rgb[c] - look->background.rgb[c]);
    return ground;
}

struct color plain_ground(const struct look *look, uint32_t x, uint32_t y)
{
    const struct color ground = look->graded
                                    ? graded_ground(look, share_along(x, look->width, look->bleed),
                                                    share_along(y, look->height, look->bleed))
                                    : look->background;
    return look->coloring == COLOR_GRAY ? gray(color_lightness(ground)) : ground;
}

/* Between the entries, so that a mean over many hits keeps more than the palette's ten bits. */
static struct color palette_at(const struct palette *palette, double index)
{
    const double place = fmin(index, PALETTE_SIZE - 1);
    const int below = MIN((int)place, PALETTE_SIZE - 2);
    return blend(palette->entry[below], palette->entry[below + 1], (float)(place - below));
}

struct color plain_cell_color(const struct look *look, const uint64_t *cell, unsigned channels)
{
    struct color color = plain_ink(look);
    if (channels == CHANNELS_TINT)
        color = palette_at(&look->palette, (double)cell[1] / (double)cell[0]);
    for (int c = 0; channels == CHANNELS_RGB && c < 3; c++)
        color.rgb[c] = (float)((double)cell[1 + c] / (double)cell[0] / 255);
    return color;
}

light plain_light(const struct look *look, struct color color, double amount)
{
    if (look->coloring == COLOR_GRAY)
        color = plain_ink(look);
    else if (look->coloring == COLOR_BY_DENSITY)
        color = palette_at(&look->palette, amount * PALETTE_SIZE);
    return (light){color.rgb[0], color.rgb[1], color.rgb[2], 1} * (float)amount;
}

double plain_amount(const struct look *look, struct exposure exposure, double density)
{
    return exposure.brightness * exp2(look->exposure) * log1p(density / exposure.knee);
}

/* Below the threshold the power gives way to a line, which keeps single hits from sparkling. */
float plain_alpha(const struct look *look, double amount)
{
    const double threshold = look->gamma_threshold, curved = pow(amount, 1 / look->gamma);
    if (amount >= threshold)
        return (float)curved;
    const double share = amount / threshold;
    return (float)((1 - share) * share * pow(threshold, 1 / look->gamma) + share * curved);
}

/* A colour that is too bright fades to white, or for a negative power is scaled or clipped. */
static light tame_highlight(light color, float power)
{
    const float largest = fmaxf(fmaxf(color[0], color[1]), color[2]);
    if (largest <= CLIPPING)
        return color;
    if (power >= 0)
        return CLIPPING * (1 - (1 - color / largest) * powf(CLIPPING / largest, power));
    const float kept = fminf(-power, 1);
    return color * (kept + (1 - kept) * CLIPPING / largest);
}

static light saturate(light color, float saturation)
{
    const float lightness = color_lightness((struct color){{color[0], color[1], color[2]}});
    return lightness + (color - lightness) * saturation;
}

light plain_balance(const struct look *look)
{
    return (light){(float)look->balance[0], (float)look->balance[1], (float)look->balance[2], 1};
}

/* The colour keeps its hue and its lightness. A gray has the hue of red. */
light plain_shift_saturation(light color, float shift)
{
    for (int c = 0; c < 3; c++)
        color[c] = CLAMP(color[c], 0, 1);
    const float high = fmaxf(fmaxf(color[0], color[1]), color[2]),
                low = fminf(fminf(color[0], color[1]), color[2]), lightness = (high + low) / 2;
    const float widest = 1 - fabsf(high + low - 1),
                range = CLAMP(high - low + shift * widest, 0, widest);
    const light hue =
        high - low > 1e-6F ? (color - lightness) / (high - low) : (light){0.5F, -0.5F, -0.5F};
    return lightness + hue * range;
}

static light follow_curves(const struct look *look, light color)
{
    for (int c = 0; look->curves[0] && c < 3; c++) {
        const float place = CLAMP(color[c], 0, 1) * CURVE_STEPS;
        const int below = MIN((int)place, CURVE_STEPS - 1);
        const float *values = look->curves[c] + below;
        color[c] =
            values[0] + (values[1] - values[0]) * (place - (float)below) + fmaxf(color[c] - 1, 0);
    }
    return color;
}

/* The colour before the background is added, already times alpha. The fourth is alpha. */
static light foreground(const struct look *look, light value)
{
    const float vibrancy = (float)look->vibrancy;
    const float alpha = value[AMOUNT] > 0 ? plain_alpha(look, value[AMOUNT]) : 0;
    light color = {0};
    value *= plain_balance(look);
    if (alpha > 0)
        color = tame_highlight(value * (vibrancy * alpha / value[AMOUNT]), (float)look->highlight);
    for (int c = 0; vibrancy != 1 && c < 3; c++)
        color[c] += (1 - vibrancy) * powf(fmaxf(value[c], 0), (float)(1 / look->gamma));
    color = saturate(color, (float)look->saturation);
    if (look->curves_before_background)
        color = follow_curves(look, color);
    color[AMOUNT] = fminf(alpha * (float)look->cover, 1);
    return color;
}

static light finish(const struct look *look, light color, float alpha)
{
    if (!look->curves_before_background)
        color = follow_curves(look, color);
    if (look->saturation_shift != 0 && look->coloring != COLOR_GRAY)
        color = plain_shift_saturation(color, (float)look->saturation_shift);
    for (int c = 0; c < 3; c++)
        color[c] = CLAMP(color[c], 0, 1);
    color[AMOUNT] = alpha;
    return color;
}

static light over(light color, struct color ground)
{
    return color + (light){ground.rgb[0], ground.rgb[1], ground.rgb[2]} * (1 - color[AMOUNT]);
}

light plain_pixel(const struct look *look, light value, struct color ground)
{
    const light color = foreground(look, value);
    const float alpha = color[AMOUNT];
    if (!look->transparent)
        return finish(look, over(color, ground), 1);
    return finish(look, alpha > 0 ? color / alpha : over((light){0}, ground), alpha);
}

struct color plain_shown(const struct look *look, struct exposure exposure, double density,
                         struct color color)
{
    const light value = plain_light(look, color, plain_amount(look, exposure, density));
    const struct color ground = plain_ground(look, look->width / 2, look->height / 2);
    const light pixel = finish(look, over(foreground(look, value), ground), 1);
    return (struct color){{pixel[0], pixel[1], pixel[2]}};
}
