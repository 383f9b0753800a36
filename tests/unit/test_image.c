/* The vectorised developer against a plain one, on random histograms and looks. */
#include "tests/unit/support.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/philox.h"
#include "picture/formats/npy.h"
#include "picture/tone/developer.h"
#include "picture/tone/plain_tone.h"
#include "picture/tone/quick_math.h"

enum { WIDTH = 83, HEIGHT = 71 };

static void quick_functions_are_accurate(void **state)
{
    struct random random = {.key = 1};
    (void)state;
    for (int trial = 0; trial < 100000; trial++) {
        const float x = (float)exp2(200 * random_uniform(&random) - 100),
                    power = (float)(random_uniform(&random) / 2);
        const uint64_t whole = random_bits(&random) >> trial % 64;
        assert_near(quick_log1p(x) / log1p((double)x), 1, 4e-7);
        assert_near(quick_pow(x, power) / pow((double)x, (double)power), 1, 4e-6);
        assert_true(quick_double(whole) == (double)whole);
    }
    assert_true(quick_log1p(0) == 0 && quick_pow(1, 3) == 1);
}

struct sample {
    struct arena arena;
    struct recipe recipe;
    struct look *look;
    struct histogram_info info;
    uint64_t *sums; /* by rows of the whole canvas */
};

static uint64_t *sums_at(const struct sample *sample, int x, int y)
{
    const int width = (int)sample->info.canvas.width, height = (int)sample->info.canvas.height;
    x = x < 0 ? -1 - x : x >= width ? 2 * width - 1 - x : x;
    y = y < 0 ? -1 - y : y >= height ? 2 * height - 1 - y : y;
    return sample->sums + ((size_t)y * (size_t)width + (size_t)x) * sample->info.channels;
}

/* From bare ground at the left, through scattered hits, to dense cells. A hit is `unit` sums. */
static void fill_cells(const struct sample *sample, uint64_t unit)
{
    const struct canvas *canvas = &sample->info.canvas;
    const unsigned channels = sample->info.channels;
    struct random random = {.key = unit};
    for (uint32_t y = 0; y < canvas->height; y++) {
        for (uint32_t x = 0; x < canvas->width; x++) {
            const double along = (double)x / canvas->width, chance = 3 * (along - 0.4);
            uint64_t *cell = sums_at(sample, (int)x, (int)y);
            if (random_uniform(&random) > chance)
                continue;
            cell[0] = (uint64_t)((double)unit * exp2(14 * along * random_uniform(&random) - 3));
            for (unsigned c = 1; c < channels; c++)
                cell[c] = (uint64_t)((double)cell[0] * random_uniform(&random) *
                                     (channels == CHANNELS_TINT ? PALETTE_SIZE - 1 : 255));
        }
    }
}

static void sample_make(struct sample *sample, const char *image, uint64_t unit)
{
    *sample = (struct sample){.look = &sample->recipe.scene.look};
    recipe_of(&sample->recipe,
              arena_format(&sample->arena,
                           "{maps: [{affine: [[0.5, 0, 0], [0, 0.5, 0]]}], image: {%s}}", image),
              arena_format(&sample->arena, "%dx%d", WIDTH, HEIGHT), "plain");
    const struct canvas canvas = canvas_of_look(&(struct view){{0, WIDTH}, {0, HEIGHT}}, 2,
                                                sample->look, sample->look->supersample);
    sample->info =
        (struct histogram_info){canvas, sample->look->channels, 1 / (double)unit, 0.01, {0.4, 1}};
    sample->sums = ARENA_NEW(&sample->arena, uint64_t,
                             (size_t)canvas.width * canvas.height * sample->look->channels);
    fill_cells(sample, unit);
}

static void sample_free(struct sample *sample)
{
    recipe_free(&sample->recipe);
    arena_free(&sample->arena);
}

static struct strip strip_of(const struct sample *sample, uint32_t index)
{
    const struct canvas *canvas = &sample->info.canvas;
    const unsigned channels = sample->info.channels;
    struct strip strip = strip_make(index, canvas_columns(canvas), channels);
    for (uint32_t y = index * TILE; y < MIN((index + 1) * TILE, canvas->height); y++) {
        for (uint32_t x = 0; x < canvas->width; x++) {
            const uint64_t *cell = sums_at(sample, (int)x, (int)y);
            if (*cell)
                memcpy(strip_tile(&strip, x / TILE) + (y % TILE * TILE + x % TILE) * channels, cell,
                       channels * sizeof *cell);
        }
    }
    return strip;
}

static const uint16_t *develop(struct sample *sample)
{
    const size_t row = look_part(sample->look).width * look_samples(sample->look);
    uint16_t *pixels = ARENA_NEW(&sample->arena, uint16_t, row * HEIGHT);
    struct developer developer;
    developer_open(&developer, sample->look, &sample->info);
    for (uint32_t index = 0; index < canvas_strips(&sample->info.canvas); index++) {
        struct strip strip = strip_of(sample, index);
        developer_take(&developer, &strip);
        for (struct rows *rows; (rows = developer_develop(&developer)); rows_free(rows))
            memcpy(pixels + rows->top * row, rows->samples, rows->count * row * sizeof *pixels);
    }
    assert_int_equal(developer.rows_done, look_part(sample->look).height);
    developer_close(&developer);
    return pixels;
}

/* The width in cells over which flam3 spreads a cell. */
static double plain_width(const struct sample *sample, int x, int y)
{
    const struct look *look = sample->look;
    const int cells = (int)look->supersample, reach = cells / 2;
    double hits = 0;
    for (int j = -reach; j <= reach; j++)
        for (int k = -reach; k <= reach; k++)
            hits += (double)*sums_at(sample, x + k, y + j) * sample->info.hit_scale;
    hits *= cells % 2 ? 1 : pow(cells / (cells + 1.0), 2);
    const double rounded =
        hits <= 100 ? ceil(hits)
                    : 101 + pow(floor(pow(hits - 100, look->smooth_curve)), 1 / look->smooth_curve);
    return fmax(cells * look->smooth_least + 1,
                (cells * look->smooth + 1) / pow(rounded, look->smooth_curve));
}

static double plain_bell(int j, int k, double width)
{
    return j * j + k * k <= width * width ? exp(-4.5 * (j * j + k * k) / (width * width)) : 0;
}

static void plain_spread(const struct sample *sample, int x, int y, struct region region,
                         light *lights)
{
    const struct histogram_info *info = &sample->info;
    const struct look *look = sample->look;
    const uint64_t *cell = sums_at(sample, x, y);
    const double density =
        (double)*cell * info->hit_scale * info->hit_mass / pow(canvas_cell_side(&info->canvas), 2);
    const light value = plain_light(look, plain_cell_color(look, cell, info->channels),
                                    plain_amount(look, info->exposure, density));
    const double width = plain_width(sample, x, y);
    const int radius = (int)ceil(width) - 1,
              rim = MIN((int)width, (int)ceil(look->supersample * look->smooth));
    double total = 0;
    for (int j = -rim; j <= rim; j++)
        for (int k = -rim; k <= rim; k++)
            total += plain_bell(j, k, width);
    for (int row = y - radius - region.top; row <= y + radius - region.top; row++)
        for (int column = x - radius - region.left; column <= x + radius - region.left; column++)
            if (row >= 0 && row < region.height && column >= 0 && column < region.width)
                lights[row * region.width + column] +=
                    value *
                    (float)(plain_bell(row + region.top - y, column + region.left - x, width) /
                            total);
}

static void expect_plain_pixels(struct sample *sample, const uint16_t *pixels)
{
    const struct look *look = sample->look;
    const struct filter filter = filter_make(look, &sample->arena);
    const struct region region = region_widened(
        (struct region){0, 0, WIDTH * filter.step, HEIGHT * filter.step}, filter.margin);
    const struct region source = region_widened(region, spreads_margin(look));
    light *lights = ARENA_NEW(&sample->arena, light, (size_t)region.width * (size_t)region.height);
    for (int y = source.top; y < source.top + source.height; y++)
        for (int x = source.left; x < source.left + source.width; x++)
            if (*sums_at(sample, x, y))
                plain_spread(sample, x, y, region, lights);
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        const int x = i % WIDTH, y = i / WIDTH;
        light sum = {0};
        for (int j = 0; j < filter.taps; j++)
            for (int k = 0; k < filter.taps; k++)
                sum += lights[(y * filter.step + j) * region.width + x * filter.step + k] *
                       (filter.weights[j] * filter.weights[k]);
        const light want = plain_pixel(look, sum, plain_ground(look, (uint32_t)x, (uint32_t)y));
        for (unsigned c = 0; c < look_samples(look); c++)
            assert_near(*pixels++, 65536.0 * want[c < look_colors(look) ? c : AMOUNT], 2);
    }
}

static const char *const LOOKS[] = {
    "",
    "color: gray, background: white, gamma: 4, gamma_threshold: 0",
    "color: density, exposure: 2, highlight: 0.3, smooth: 4",
    "mix: rgb, supersample: 2, filter: gaussian, smooth: 3, smooth_curve: 0.6, highlight: -1",
    "supersample: 3, filter: box, filter_width: 0, smooth: 2, smooth_least: 0.4, vibrancy: 0.5",
    "supersample: 4, filter: gaussian, smooth: 1.5, transparent: true",
    "supersample: 2, exposure: 3, highlight: -0.5, background: '#203040'",
    "color: gray, transparent: true, filter: bspline, curves: '0:0, 0.3:0.5, 1:0.9'",
    "saturation: 1.6, background_corners: 'black, #f00, #0f0, #00f', curves: {red: [0, 0.8, 1]}",
    "background: light, curves: {overall: [[0.1, 0], [0.9, 1]], before_background: true}",
};

/* The large unit is that of weighted sums: they reach 2^60, and a cell may hold part of a hit. */
static void developer_agrees_with_the_plain_one(void **state)
{
    (void)state;
    for (size_t k = 0; k < 2 * COUNT_OF(LOOKS); k++) {
        struct sample sample;
        sample_make(&sample, LOOKS[k / 2], k % 2 ? UINT64_C(1) << 39 : 1);
        expect_plain_pixels(&sample, develop(&sample));
        sample_free(&sample);
    }
}

static void a_crop_has_the_very_same_pixels(void **state)
{
    struct random random = {.key = 2};
    (void)state;
    for (size_t k = 0; k < COUNT_OF(LOOKS); k++) {
        struct sample sample;
        sample_make(&sample, LOOKS[k], 3);
        const uint16_t *whole = develop(&sample);
        const uint32_t left = (uint32_t)(random_bits(&random) % 60),
                       top = (uint32_t)(random_bits(&random) % 60);
        const struct rectangle crop = {left, top, WIDTH - left - (uint32_t)k,
                                       HEIGHT - top - (uint32_t)k};
        const size_t samples = look_samples(sample.look);
        sample.look->crop = crop;
        const uint16_t *part = develop(&sample);
        for (size_t y = 0; y < crop.height; y++)
            assert_memory_equal(part + y * crop.width * samples,
                                whole + ((top + y) * WIDTH + left) * samples,
                                crop.width * samples * sizeof *part);
        sample_free(&sample);
    }
}

static void one_pixel_is_shown_as_in_the_picture(void **state)
{
    struct sample sample;
    (void)state;
    sample_make(&sample, "background: '#102030', gamma: 3", 1);
    const uint16_t *pixels = develop(&sample);
    for (int x = 0; x < WIDTH; x++) {
        const uint64_t *cell = sums_at(&sample, x, 0);
        const struct color mean =
            *cell ? plain_cell_color(sample.look, cell, CHANNELS_TINT) : (struct color){{0}};
        const struct color shown = plain_shown(sample.look, sample.info.exposure,
                                               (double)*cell * sample.info.hit_mass, mean);
        for (int c = 0; c < 3; c++)
            assert_near(pixels[3 * x + c], 65536.0 * shown.rgb[c], 2);
    }
    sample_free(&sample);
}

static void weighted_sums_are_written_as_hits(void **state)
{
    char path[] = "/tmp/chaoswalk-test-XXXXXX";
    struct sample sample;
    struct text file = {0};
    struct error error;
    double *hits = NULL;
    uint32_t width = 0, height = 0;
    (void)state;
    close(mkstemp(path));
    sample_make(&sample, "color: gray, supersample: 2", UINT64_C(1) << 52);
    const struct histogram histogram = {sample.look, sample.info.canvas, true,
                                        sample.info.hit_scale};
    struct strip_sink *sink =
        allocated(NPY_FORMAT.open_strips(&(struct target){&NPY_FORMAT, path}, &histogram, &error));
    for (uint32_t index = 0; index < canvas_strips(&sample.info.canvas); index++) {
        struct strip strip = strip_of(&sample, index);
        assert_succeeds(sink->take(sink, &strip, &error), &error);
        strip_free(&strip);
    }
    assert_succeeds(sink->commit(sink, &error), &error);
    assert_succeeds(file_read(path, 1 << 20, &file, &error), &error);
    unlink(path);
    assert_succeeds(npy_parse(&file, &hits, &width, &height, &error), &error);
    assert_true(width == WIDTH && height == HEIGHT);
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        double want = 0;
        for (int k = 0; k < 4; k++) {
            const int x = i % WIDTH * 2 + k % 2, y = i / WIDTH * 2 + k / 2;
            want += ldexp((double)*sums_at(&sample, x, y), -52);
        }
        assert_near(hits[i], want, 1e-9);
    }
    free(hits);
    text_free(&file);
    sink->close(sink);
    sample_free(&sample);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(quick_functions_are_accurate),
                                       cmocka_unit_test(developer_agrees_with_the_plain_one),
                                       cmocka_unit_test(a_crop_has_the_very_same_pixels),
                                       cmocka_unit_test(one_pixel_is_shown_as_in_the_picture),
                                       cmocka_unit_test(weighted_sums_are_written_as_hits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
