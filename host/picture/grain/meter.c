#include "picture/grain/meter.h"

#include <math.h>

enum { COPY_COLUMNS = 16 }; /* of tiles */

_Static_assert(GRAIN_METER_TILES % COPY_COLUMNS == 0, "each tile of a copy has a weight");

static double expected_tiles(const float *chances, size_t tiles, double scale)
{
    double sum = 0;
    for (size_t k = 0; k < tiles; k++)
        sum += fmin(chances[k] * scale, 1);
    return sum;
}

/* The factor that turns the chances into probabilities, none above 1, that fill the meter. */
static double scale_of_chances(const float *chances, size_t tiles)
{
    enum { BISECTIONS = 16 };
    double low = 1e-9, high = 1e3;
    for (int k = 0; k < BISECTIONS; k++) {
        const double middle = sqrt(low * high);
        if (expected_tiles(chances, tiles, middle) > GRAIN_METER_TILES)
            high = middle;
        else
            low = middle;
    }
    return low;
}

/*
 * The probabilities are laid end to end, and one tile is taken from each unit of that line. Its
 * place in the unit moves on by the golden ratio, so that the tiles do not line up in columns.
 */
struct grain_meter grain_meter_make(const struct canvas *canvas, unsigned channels,
                                    const float *chances)
{
    const uint32_t columns = canvas_columns(canvas);
    const size_t tiles = (size_t)columns * canvas_strips(canvas);
    const double scale = scale_of_chances(chances, tiles);
    struct grain_meter meter = {*canvas, channels};
    double passed = 0;
    for (size_t k = 0; k < tiles; k++) {
        const double probability = fmin(chances[k] * scale, 1);
        passed += probability;
        while (meter.count < GRAIN_METER_TILES &&
               meter.count + fmod(0.5 + 0.6180339887 * meter.count, 1) < passed) {
            meter.tiles[meter.count] =
                (struct tile_place){(uint32_t)(k % columns), (uint32_t)(k / columns)};
            meter.weights[meter.count++] = (float)(1 / probability);
        }
    }
    return meter;
}

static uint32_t copy_columns(const struct grain_meter *meter)
{
    return CLAMP(meter->count, 1, COPY_COLUMNS);
}

static uint32_t copy_rows(const struct grain_meter *meter)
{
    return MAX(DIVIDE_UP(meter->count, COPY_COLUMNS), 1);
}

struct small_histogram grain_meter_blank(const struct grain_meter *meter)
{
    return small_histogram_make(copy_columns(meter) * TILE, copy_rows(meter) * TILE,
                                meter->channels);
}

uint64_t grain_meter_copy_bytes(const struct grain_meter *meter)
{
    return sizeof(uint64_t) * copy_columns(meter) * copy_rows(meter) * TILE_CELLS * meter->channels;
}

static bool take(struct strip_sink *sink, struct strip *strip, struct error *error)
{
    const struct grain_meter_sink *own = (struct grain_meter_sink *)sink;
    const struct grain_meter *meter = own->meter;
    (void)error;
    for (uint32_t k = 0; k < meter->count; k++)
        if (meter->tiles[k].strip == strip->index)
            small_histogram_add_tile(own->copy, k % COPY_COLUMNS, k / COPY_COLUMNS,
                                     strip->tiles[meter->tiles[k].column], own->subtracts);
    return true;
}

static bool wants(const struct strip_sink *sink, uint32_t index)
{
    const struct grain_meter *meter = ((const struct grain_meter_sink *)sink)->meter;
    for (uint32_t k = 0; k < meter->count; k++)
        if (meter->tiles[k].strip == index)
            return true;
    return false;
}

struct grain_meter_sink grain_meter_sink(const struct grain_meter *meter,
                                         struct small_histogram *copy, bool subtracts)
{
    return (struct grain_meter_sink){{take, .wants = wants}, meter, copy, subtracts};
}

struct difference grain_meter_compare(const struct grain_meter *meter,
                                      const struct small_histogram *first,
                                      const struct small_histogram *second, double second_scale,
                                      struct exposing exposing)
{
    uint8_t codes[GRAIN_METER_TILES];
    if (exposing.hit_ratios.columns && meter->count) {
        for (uint32_t k = 0; k < GRAIN_METER_TILES; k++) {
            const struct tile_place tile = meter->tiles[MIN(k, meter->count - 1)];
            codes[k] =
                hit_ratios_code_at(&exposing.hit_ratios, &meter->canvas,
                                   tile.column * TILE + TILE / 2, tile.strip * TILE + TILE / 2);
        }
        exposing.hit_ratios = (struct hit_ratios){copy_columns(meter), copy_rows(meter), codes};
    }
    exposing.tile_weights = meter->weights;
    return pictures_differ(first, second, second_scale, &exposing);
}
