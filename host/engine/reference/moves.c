/* What happens to the walkers' points: maps, symmetry, restarts, the camera and the lens. */
#include <float.h>
#include <string.h>

#include "engine/reference/parts.h"

void load_inputs(struct walkers *walkers, const struct particles *particles, struct subset subset,
                 const uint32_t *members)
{
    for (uint32_t lane = 0; lane < subset.count; lane++) {
        const uint32_t k = subset.numbers[lane];
        for (int axis = 0; axis < AXES; axis++)
            walkers->inputs[axis][lane] = particles->at[axis][k];
        walkers->inputs[INPUT_INDEX][lane] = members ? (float)members[k] : 1;
        walkers->inputs[INPUT_COLOR][lane] = particles->tint[k];
    }
    for (unsigned place = 0; place < scene_of(walkers)->memory; place++)
        for (uint32_t lane = 0; lane < subset.count; lane++)
            walkers->inputs[INPUT_MEMORY + place][lane] =
                walkers->memory[place][subset.numbers[lane]];
    memset(walkers->inputs[INPUT_STEP], 0, sizeof *walkers->inputs);
    memset(walkers->inputs[INPUT_PREVIOUS], 0, sizeof *walkers->inputs);
}

void run_program(struct walkers *walkers, const struct program *program, struct subset subset,
                 enum purpose purpose)
{
    struct blocks blocks;
    for (size_t k = 0; k < program->uniforms; k++) {
        if (k % BLOCK_WORDS == 0)
            draw_blocks(walkers, subset, purpose + (uint32_t)k / BLOCK_WORDS, &blocks);
        single_uniforms(blocks.word[k % BLOCK_WORDS], subset.count,
                        walkers->uniforms + k * SINGLE_LANES);
    }
    single_run(program, subset.count, *walkers->inputs, walkers->uniforms, walkers->values);
}

/* A tinting that is not finite is ignored, or the tint would stay NaN for the rest of the walk. */
static void take_results(struct walkers *walkers, const struct program *program,
                         struct subset subset, unsigned axes, struct particles *particles)
{
    const float *keep = result_of(walkers, program, RESULT_KEEP),
                *add = result_of(walkers, program, RESULT_ADD);
    for (unsigned axis = 0; axis < axes; axis++)
        for (uint32_t lane = 0; lane < subset.count; lane++)
            particles->at[axis][subset.numbers[lane]] = result_of(walkers, program, axis)[lane];
    for (uint32_t lane = 0; lane < subset.count; lane++) {
        float *tint = &particles->tint[subset.numbers[lane]];
        if (fabsf(keep[lane]) + fabsf(add[lane]) <= FLT_MAX)
            *tint = fmaf(keep[lane], *tint, add[lane]);
    }
    for (unsigned r = INPUT_MEMORY; r < program->result_count; r++)
        for (uint32_t lane = 0; lane < subset.count; lane++)
            walkers->memory[r - INPUT_MEMORY][subset.numbers[lane]] =
                result_of(walkers, program, r)[lane];
}

static void apply_formula(struct walkers *walkers, const struct program *program,
                          struct subset subset, const uint32_t *members)
{
    for (uint32_t first = 0; first < subset.count; first += SINGLE_LANES) {
        const struct subset lanes = lanes_from(subset, first);
        load_inputs(walkers, &walkers->particles, lanes, members);
        run_program(walkers, program, lanes, FOR_MAP);
        take_results(walkers, program, lanes, scene_of(walkers)->dimension, &walkers->particles);
    }
}

static void apply_affine(struct walkers *walkers, uint32_t map, struct subset subset)
{
    struct particles *particles = &walkers->particles;
    const unsigned dimension = scene_of(walkers)->dimension;
    float numbers[AFFINE_NUMBERS];
    for (uint32_t n = 0; n < AFFINE_NUMBERS; n++)
        numbers[n] = float_from_bits(walkers_column(walkers, COLUMN_NUMBERS + n)[map]);
    for (uint32_t lane = 0; lane < subset.count; lane++) {
        const uint32_t k = subset.numbers[lane];
        const float old[AXES] = {particles->at[0][k], particles->at[1][k], particles->at[2][k]};
        for (unsigned row = 0; row < dimension; row++) {
            float sum = numbers[4 * row + SHIFT];
            for (unsigned axis = 0; axis < dimension; axis++)
                sum = fmaf(numbers[4 * row + axis], old[axis], sum);
            particles->at[row][k] = sum;
        }
        particles->tint[k] = fmaf(numbers[NUMBER_KEEP], particles->tint[k], numbers[NUMBER_ADD]);
    }
}

/* Lists the walkers in the order of their maps: a radix sort, whose passes take a byte each. */
static void sort_by_map(const struct walkers *walkers, uint32_t *sorted)
{
    const uint32_t *maps = walkers->particles.map, count = walkers->all.count;
    const unsigned bits = walkers->tables->map_bits;
    uint32_t unsorted[MOST_WALKERS];
    memcpy(sorted, walkers->numbers, sizeof unsorted);
    for (unsigned shift = 0; shift < bits; shift += 8) {
        const uint32_t digits = 1U << MIN(bits - shift, 8);
        uint32_t starts[256 + 1];
        memset(starts, 0, (digits + 1) * sizeof *starts);
        memcpy(unsorted, sorted, sizeof unsorted);
        for (uint32_t k = 0; k < count; k++)
            starts[(maps[k] >> shift & 255) + 1]++;
        for (uint32_t digit = 1; digit < digits; digit++)
            starts[digit] += starts[digit - 1];
        for (uint32_t k = 0; k < count; k++)
            sorted[starts[maps[unsorted[k]] >> shift & 255]++] = unsorted[k];
    }
}

static void run_maps(struct walkers *walkers, const uint32_t *members)
{
    const uint32_t *maps = walkers->particles.map, count = walkers->all.count;
    uint32_t sorted[MOST_WALKERS];
    sort_by_map(walkers, sorted);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        const uint32_t m = maps[sorted[first]];
        const struct map *map = &scene_of(walkers)->maps[m];
        while (end < count && maps[sorted[end]] == m)
            end++;
        const struct subset subset = {sorted + first, end - first};
        if (map->is_affine)
            apply_affine(walkers, m, subset);
        else
            apply_formula(walkers, &map->program, subset, members);
    }
}

static void follow_with_symmetry(struct walkers *walkers)
{
    const size_t slots = walkers->tables->symmetry_slots;
    const uint32_t *words = walkers_words(walkers, FOR_SYMMETRY);
    struct particles *particles = &walkers->particles;
    for (uint32_t k = 0; k < walkers->all.count; k++) {
        const uint32_t *element = walkers_table(walkers, setup_of(walkers)->symmetries) +
                                  word_below(words[k], setup_of(walkers)->symmetry_count);
        const float x = particles->at[0][k], y = particles->at[1][k];
        for (unsigned row = 0; row < MIN(scene_of(walkers)->dimension, 2);
             row++, element += 3 * slots)
            particles->at[row][k] =
                fmaf(float_from_bits(element[slots]), y,
                     fmaf(float_from_bits(element[0]), x, float_from_bits(element[2 * slots])));
    }
}

/* The walker keeps its tint and its map. */
static void restart(struct walkers *walkers, uint32_t k)
{
    struct particles *particles = &walkers->particles;
    const float tint = particles->tint[k];
    const uint32_t map = particles->map[k];
    struct blocks blocks;
    draw_blocks(walkers, (struct subset){&k, 1}, FOR_RESTART, &blocks);
    place_at_entry(walkers, pool_entry(walkers, walkers->state[k], blocks.word[3][0]),
                   BLOCK_OF(blocks, 0), particles, k);
    particles->tint[k] = tint;
    particles->map[k] = map;
}

/* Flags the walkers in which a coordinate is NaN or beyond the limit. Returns whether there is any.
 */
static bool flag_strays(struct walkers *walkers, const struct particles *particles, unsigned axes,
                        float limit)
{
    const size_t count = walkers->all.count;
    uint32_t any = 0;
    for (unsigned axis = 0; axis < axes; axis++)
        for (size_t k = 0; k < count; k++)
            any |= walkers->bad[k] |= fabsf(particles->at[axis][k]) <= limit ? 0 : 1;
    return any;
}

static void guard(struct walkers *walkers)
{
    const unsigned dimension = scene_of(walkers)->dimension;
    const uint32_t count = walkers->all.count;
    if (flag_strays(walkers, &walkers->particles, dimension, setup_of(walkers)->escape))
        for (uint32_t k = 0; k < count; k++)
            if (walkers->bad[k])
                restart(walkers, k);
    for (unsigned axis = 0; axis < dimension; axis++) {
        float *at = walkers->particles.at[axis];
        for (size_t k = 0; k < count; k++)
            at[k] = fabsf(at[k]) < 0x1p-100F ? 0 : at[k];
    }
}

IN_VECTORS void apply_maps(struct walkers *walkers, const uint32_t *members)
{
    run_maps(walkers, members);
    if (scene_of(walkers)->symmetry_count > 1)
        follow_with_symmetry(walkers);
    if (!walkers->tables->focused)
        guard(walkers);
}

IN_VECTORS void walkers_look(struct walkers *walkers)
{
    const struct scene *scene = scene_of(walkers);
    walkers->seen = walkers->particles;
    if (scene->camera.is_affine)
        return;
    for (uint32_t first = 0; first < walkers->all.count; first += SINGLE_LANES) {
        const struct subset lanes = lanes_from(walkers->all, first);
        load_inputs(walkers, &walkers->seen, lanes, NULL);
        run_program(walkers, &scene->camera.program, lanes, FOR_CAMERA);
        take_results(walkers, &scene->camera.program, lanes, MAX(scene->dimension, 2),
                     &walkers->seen);
    }
    flag_strays(walkers, &walkers->seen, 2, FLT_MAX);
}

IN_VECTORS void walkers_places(const struct walkers *walkers, const struct lens *lens,
                               struct place *restrict places)
{
    const struct particles *seen = &walkers->seen;
    const unsigned axes = scene_lens_axes(scene_of(walkers));
    const struct lens own = *lens;
    for (size_t k = 0, count = walkers->all.count; k < count; k++)
        places[k] = place_through_lens(
            &own, axes, (float[]){seen->at[0][k], seen->at[1][k], seen->at[2][k]}, seen->tint[k]);
}
