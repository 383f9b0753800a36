#include "image/tone.h"

#include <math.h>

/* flam3 counts to 256, and clips at 255. */
#define CLIPPING (255.0F / 256)

static float light_of(const struct tone *tone, uint64_t count)
{
    return (float)(tone->brightness * log1p((double)count * tone->density_of_hit));
}

void tone_prepare(struct tone *tone, const struct look *look, unsigned channels,
                  struct exposure exposure, double density_of_hit)
{
    const float lightness = color_lightness(look->background), ink = lightness > 0.5F ? 0 : 1;
    *tone = (struct tone){
        .look = look,
        .channels = channels,
        .colors = look_colors(look),
        .samples = look_colors(look) + look->transparent,
        .ink = {{ink, ink, ink}},
        .background = look->background,
        .brightness = exposure.brightness * exp2(look->exposure),
        .density_of_hit = density_of_hit / exposure.knee,
        .power = (float)(1 / look->gamma),
        .slope_at_threshold =
            look->gamma_threshold > 0 ? (float)pow(look->gamma_threshold, 1 / look->gamma - 1) : 0,
    };
    if (look->coloring == COLOR_GRAY)
        tone->background = (struct color){{lightness, lightness, lightness}};
    for (size_t count = 0; count < TABLED_COUNTS; count++)
        tone->light_of_count[count] = light_of(tone, count);
}

static light opaque(struct color color)
{
    return (light){color.rgb[0], color.rgb[1], color.rgb[2], 1};
}

/* Between the entries, so that a mean over many hits keeps more than the palette's ten bits. */
static light palette_at(const struct palette *palette, float index)
{
    const float place = index < PALETTE_SIZE - 1 ? index : PALETTE_SIZE - 1;
    const int below = MIN((int)place, PALETTE_SIZE - 2);
    const light first = opaque(palette->entry[below]);
    return first + (opaque(palette->entry[below + 1]) - first) * (place - (float)below);
}

light tone_color(const struct tone *tone, const uint64_t *cell, float density)
{
    if (tone->look->coloring == COLOR_GRAY)
        return opaque(tone->ink);
    if (tone->look->coloring == COLOR_BY_DENSITY)
        return palette_at(&tone->look->palette, density * PALETTE_SIZE);
    if (tone->channels == CHANNELS_TINT)
        return palette_at(&tone->look->palette, (float)cell[1] / (float)cell[0]);
    const float scale = 1 / (255 * (float)cell[0]);
    return (light){(float)cell[1] * scale, (float)cell[2] * scale, (float)cell[3] * scale, 1};
}

light tone_light(const struct tone *tone, const uint64_t *cell)
{
    const float amount =
        cell[0] < TABLED_COUNTS ? tone->light_of_count[cell[0]] : light_of(tone, cell[0]);
    return tone_color(tone, cell, amount) * amount;
}

/* Below the threshold the power gives way to a line, which keeps single hits from sparkling. */
static float alpha_of(const struct tone *tone, float amount)
{
    const float threshold = (float)tone->look->gamma_threshold, curved = powf(amount, tone->power);
    if (amount >= threshold)
        return curved;
    const float share = amount / threshold;
    return (1 - share) * amount * tone->slope_at_threshold + share * curved;
}

/* A colour that is too bright fades to white, or for a negative power is scaled or clipped. */
static light tame_highlight(light color, float power)
{
    const float largest = MAX(MAX(color[0], color[1]), color[2]);
    if (largest <= CLIPPING)
        return color;
    if (power >= 0)
        return CLIPPING * (1 - (1 - color / largest) * powf(CLIPPING / largest, power));
    const float kept = MIN(-power, 1);
    return color * (kept + (1 - kept) * CLIPPING / largest);
}

static uint16_t quantise(float value)
{
    return (uint16_t)(value >= 1 ? UINT16_MAX : value > 0 ? value * 65536 : 0);
}

void tone_pixel(const struct tone *tone, light value, uint16_t *pixel)
{
    const struct look *look = tone->look;
    const float vibrancy = (float)look->vibrancy,
                alpha = value[3] > 0 ? alpha_of(tone, value[3]) : 0, cover = MIN(alpha, 1);
    light color = {0};
    if (alpha > 0)
        color = tame_highlight(value * (vibrancy * alpha / value[3]), (float)look->highlight);
    for (unsigned c = 0; c < tone->colors; c++) {
        if (vibrancy != 1 && value[c] > 0)
            color[c] += (1 - vibrancy) * powf(value[c], tone->power);
        if (look->transparent)
            pixel[c] = quantise(cover > 0 ? color[c] / cover : tone->background.rgb[c]);
        else
            pixel[c] = quantise(color[c] + (1 - cover) * tone->background.rgb[c]);
    }
    if (look->transparent)
        pixel[tone->colors] = quantise(cover);
}
