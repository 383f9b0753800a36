#include "engine/plan/tables.h"

#include <stdlib.h>
#include <string.h>

#include "base/alias.h"
#include "engine/plan/formulas.h"

enum { ALIGNMENT = 16, PADDING = 64, POOL_POINTS = 4096, FEWEST_POOL_BITS = 4 };

uint32_t tables_add(struct tables *tables, size_t count)
{
    const size_t start = tables->words.count, end = start + DIVIDE_UP(count, ALIGNMENT) * ALIGNMENT;
    tables->words.items =
        reserve(tables->words.items, &tables->words.capacity, end, sizeof(uint32_t));
    memset(tables->words.items + start, 0, (end - start) * sizeof(uint32_t));
    tables->words.count = end;
    return (uint32_t)start;
}

/* A chance as the kernels' `passes` takes it. One that is not 0 never rounds to 0. */
static uint32_t in_31_bits(double chance)
{
    return chance > 0 ? (uint32_t)fmax(rint(chance * 0x1p31), 1) : 0;
}

static uint32_t add_alias_rows(struct tables *tables, const double *weights, size_t rows,
                               size_t count, unsigned bits)
{
    const uint32_t start = tables_add(tables, rows << bits);
    for (size_t row = 0; row < rows; row++)
        alias_build(weights + row * count, count, bits,
                    tables->words.items + start + (row << bits));
    return start;
}

static void put_numbers(const struct tables *tables, const struct map *map, struct point origin,
                        uint32_t *first)
{
    const size_t stride = tables->column_words;
    if (map->is_affine) {
        const struct affine affine = in_frame(map->affine, origin);
        for (size_t k = 0; k < NUMBER_KEEP; k++)
            put_float(first + k * stride, affine.m[k / 4][k % 4]);
        put_float(first + NUMBER_KEEP * stride, map->tinting.keep);
        put_float(first + NUMBER_ADD * stride, map->tinting.add);
        return;
    }
    const struct program *program = &map->program;
    for (size_t i = 1, k = 0; i < program->node_count; i++)
        if (program->nodes[i].op == OP_NUMBER)
            put_float(first + k++ * stride, program->nodes[i].number);
}

static void add_columns(struct tables *tables, struct point origin)
{
    const struct scene *scene = tables->walked;
    const size_t stride = tables->column_words;
    size_t numbers = AFFINE_NUMBERS;
    for (size_t m = 0; m < scene->map_count; m++)
        numbers = MAX(numbers, program_number_count(&scene->maps[m].program));
    tables->setup.columns = tables_add(tables, (COLUMN_NUMBERS + numbers) * stride);
    uint32_t laws = scene->driver.holds ? 2 * (uint32_t)scene->map_count : 0;
    const uint32_t single = laws++;
    for (size_t m = 0; m < scene->map_count; m++) {
        const struct map *map = &scene->maps[m];
        uint32_t *row = tables->words.items + tables->setup.columns + m;
        row[COLUMN_STATE * stride] = scene_state_after(scene, map);
        row[COLUMN_SHAPE * stride] = tables->shapes[m];
        row[COLUMN_OPACITY * stride] = in_31_bits(map->opacity);
        row[COLUMN_FIRST_LETTER * stride] = map->first_letter;
        row[COLUMN_MEMBER_LAW * stride] = map->member_law.bins ? laws++ : single;
        put_numbers(tables, map, origin, row + COLUMN_NUMBERS * stride);
    }
}

/*
 * The laws come in this order: each map's hold, what is left of each hold at a random moment, the
 * law that always gives member 1, and the law of each family's members.
 */
static void add_laws(struct tables *tables)
{
    const struct scene *scene = tables->walked;
    struct arena scratch = {0};
    LIST(struct law) laws = {0};
    for (size_t m = 0; scene->driver.holds && m < scene->map_count; m++)
        APPEND(laws, scene->driver.holds[m].law);
    for (size_t m = 0; scene->driver.holds && m < scene->map_count; m++)
        APPEND(laws, law_residual(&scene->driver.holds[m].law, &scratch));
    static const double CERTAIN = 1;
    APPEND(laws, (struct law){.mass = &CERTAIN, .bins = 1, .last = 1});
    for (size_t m = 0; m < scene->map_count; m++)
        if (scene->maps[m].member_law.bins)
            APPEND(laws, scene->maps[m].member_law);

    struct setup *setup = &tables->setup;
    for (size_t k = 0; k < laws.count; k++)
        setup->law_bits = MAX(setup->law_bits, bits_for(laws.items[k].bins));
    setup->laws = tables_add(tables, laws.count << setup->law_bits);
    setup->law_lasts = tables_add(tables, laws.count);
    for (size_t k = 0; k < laws.count; k++) {
        alias_build(laws.items[k].mass, laws.items[k].bins, setup->law_bits,
                    tables->words.items + setup->laws + (k << setup->law_bits));
        tables->words.items[setup->law_lasts + k] = laws.items[k].last;
    }
    free(laws.items);
    arena_free(&scratch);
}

static void add_symmetries(struct tables *tables, struct point origin)
{
    const struct scene *scene = tables->walked;
    tables->setup.symmetries = tables_add(tables, 6 * (size_t)tables->symmetry_slots);
    for (size_t k = 0; k < scene->symmetry_count; k++) {
        const struct affine element = in_frame(scene->symmetries[k], origin);
        for (size_t entry = 0; entry < 6; entry++)
            put_float(tables->words.items + tables->setup.symmetries +
                          entry * tables->symmetry_slots + k,
                      element.m[entry / 3][entry % 3 == 2 ? SHIFT : entry % 3]);
    }
}

/*
 * The law of a walker's first state, and under focused sampling each gate's chances of taking a
 * point. A plain walker starts in the stationary law, and a focused one in its gate's mixture.
 */
static void add_gates(struct tables *tables, const struct survey *survey)
{
    const size_t count = survey->states.count, row_words = ROW_WORDS(tables->state_bits);
    tables->setup.starts =
        add_alias_rows(tables, tables->focused ? survey->recursion.before : survey->states.share,
                       tables->focused ? count : 1, count, tables->state_bits);
    if (!tables->focused)
        return;
    double *chances = NEW(double, count);
    tables->setup.accepts = tables_add(tables, count * row_words);
    for (size_t gate = 0; gate < count; gate++) {
        gate_acceptance(&survey->recursion, gate, chances);
        for (size_t s = 0; s < count; s++)
            tables->words.items[tables->setup.accepts + gate * row_words + s] =
                in_31_bits(chances[s]);
    }
    free(chances);
}

static void put_start(const struct tables *tables, const struct pilot_point *start,
                      struct point origin, uint32_t *words)
{
    for (int axis = 0; axis < AXES; axis++)
        put_float(&words[axis], start->point.at[axis] - origin.at[axis]);
    put_float(&words[POOL_TINT], start->tint);
    words[POOL_LETTER] = start->letter;
    words[POOL_MAP] = tables->focused ? 0 : start->map;
}

/* Starting points for each state, taken evenly from those that the pilot found in it. */
static void add_pool(struct tables *tables, const struct survey *survey)
{
    const struct pilot *pilot = &survey->pilot;
    const struct pilot_point given = {.point = survey->scene->start,
                                      .letter = survey->scene->driver.first};
    const bool from_pilot = pilot->count && tables->setup.scatter == 0;
    const unsigned bits = tables->setup.pool_bits =
        MAX(bits_for(POOL_POINTS / survey->states.count), FEWEST_POOL_BITS);
    tables->setup.pool = tables_add(tables, (survey->states.count << bits) * POOL_WORDS);
    uint32_t *words = tables->words.items + tables->setup.pool;
    size_t *found = NEW(size_t, pilot->count + 1);
    struct random random = {.key = survey->scene->seed, .name = UINT32_MAX};
    for (size_t state = 0; state < survey->states.count; state++) {
        size_t count = 0;
        for (size_t i = 0; i < pilot->count; i++)
            if (pilot->points[i].state == state)
                found[count++] = i;
        for (size_t k = 0; k < (size_t)1 << bits; k++, words += POOL_WORDS) {
            /* Random within its share of the list: even spaces might match an orbit's period. */
            const size_t place = (k * count + (count ? random_bits(&random) % count : 0)) >> bits;
            put_start(tables, from_pilot ? &pilot->points[found[place]] : &given, survey->origin,
                      words);
        }
    }
    free(found);
}

static void add_graph_choices(struct tables *tables)
{
    const struct driver *driver = &tables->walked->driver;
    const size_t count = driver->turns ? driver->state_count : driver->joint_count;
    tables->setup.second_bits = MAX(bits_for(count), 4);
    tables->setup.joint = add_alias_rows(tables, driver->turns ? driver->turns : driver->joint_odds,
                                         count > 0, count, tables->setup.second_bits);
    const uint32_t edges = tables_add(tables, driver->joint_count * driver->state_count);
    for (size_t i = 0; i < driver->joint_count * driver->state_count; i++)
        tables->words.items[edges + i] = driver->joint_maps[i];
}

void tables_add_choices(struct tables *tables)
{
    const struct scene *scene = tables->walked;
    const struct driver *driver = &scene->driver;
    if (driver->odds)
        tables->setup.choices = add_alias_rows(tables, driver->odds, driver->state_count,
                                               scene->map_count, tables->map_bits);
    if (driver_has_vertices(driver))
        add_graph_choices(tables);
    tables->setup.period_letters = tables_add(tables, driver->period);
    for (size_t i = 0; i < driver->period; i++)
        tables->words.items[tables->setup.period_letters + i] = driver->period_letters[i];
}

static void add_lone_numbers(struct tables *tables)
{
    size_t count = 0;
    const struct program *program;
    for (size_t k = 0; (program = lone_program(tables->walked, k)); k++)
        count += program_number_count(program);
    tables->setup.numbers = tables_add(tables, count);
    uint32_t *word = tables->words.items + tables->setup.numbers;
    for (size_t k = 0; (program = lone_program(tables->walked, k)); k++)
        for (size_t i = 1; i < program->node_count; i++)
            if (program->nodes[i].op == OP_NUMBER)
                put_float(word++, program->nodes[i].number);
}

static void add_palette(struct tables *tables, const struct look *look)
{
    tables->setup.palette = tables_add(tables, PALETTE_SIZE);
    for (size_t i = 0; look->channels == CHANNELS_RGB && i < PALETTE_SIZE; i++) {
        uint32_t *word = &tables->words.items[tables->setup.palette + i];
        *word = 1;
        for (unsigned c = 0; c < 3; c++)
            *word |= (uint32_t)lrintf(255 * look->palette.entry[i].rgb[c]) << 8 * (c + 1);
    }
}

/* For each map, the first map whose formula differs from its own only in its numbers. */
static const unsigned *find_shapes(const struct scene *scene)
{
    unsigned *shapes = NEW(unsigned, scene->map_count);
    for (unsigned m = 0; m < scene->map_count; m++) {
        const struct map *map = &scene->maps[m];
        for (shapes[m] = 0; shapes[m] < m; shapes[m]++) {
            const struct map *other = &scene->maps[shapes[m]];
            if (map->is_affine == other->is_affine &&
                (map->is_affine || program_same_shape(&map->program, &other->program)))
                break;
        }
    }
    return shapes;
}

static void note_kinds_of_maps(struct tables *tables)
{
    for (size_t m = 0; m < tables->walked->map_count; m++) {
        const struct map *map = &tables->walked->maps[m];
        tables->shape_count += tables->shapes[m] == m;
        tables->has_families = tables->has_families || map->members > 1;
        tables->has_opacity = tables->has_opacity || map->opacity < 1;
    }
}

void tables_begin(struct tables *tables, const struct scene *scene, bool focused,
                  struct lifetime lifetime)
{
    *tables = (struct tables){.walked = scene,
                              .focused = focused,
                              .shapes = find_shapes(scene),
                              .map_bits = bits_for(scene->map_count),
                              .state_bits = bits_for(scene->driver.state_count)};
    note_kinds_of_maps(tables);
    tables->column_words = ROW_WORDS(tables->map_bits);
    tables->symmetry_slots = ROW_WORDS(bits_for(scene->symmetry_count));
    tables->setup = (struct setup){
        .symmetry_count = (uint32_t)scene->symmetry_count,
        .map_count = (uint32_t)scene->map_count,
        .letter_count = scene_letter_count(scene),
        .period = (uint32_t)scene->driver.period,
        .key_low = (uint32_t)scene->seed,
        .key_high = (uint32_t)(scene->seed >> 32),
        .burn_in = lifetime.burn_in,
        .length = lifetime.length,
        .escape = to_float(scene->walk.escape),
        .scatter = focused ? 0 : to_float(scene->walk.scatter),
        .floor = to_float(scene->driver.floor),
    };
    tables_add(tables, offsetof(struct setup, guiding) / sizeof(uint32_t));
}

void tables_finish(struct tables *tables, const struct survey *survey)
{
    add_columns(tables, survey->origin);
    add_symmetries(tables, survey->origin);
    add_gates(tables, survey);
    add_laws(tables);
    add_lone_numbers(tables);
    add_palette(tables, &tables->walked->look);
    add_pool(tables, survey);
    tables_add(tables, PADDING);
    memcpy(tables->words.items, &tables->setup, offsetof(struct setup, guiding));
}

void tables_free(struct tables *tables)
{
    free(tables->words.items);
    free((void *)tables->shapes);
    *tables = (struct tables){0};
}

bool tables_shape_is_shared(const struct tables *tables, size_t first)
{
    for (size_t m = first + 1; m < tables->walked->map_count; m++)
        if (tables->shapes[m] == first)
            return true;
    return false;
}
