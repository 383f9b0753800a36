/* The choice of each walker's next map, as the files of kernels/drivers/ make and explain it. */
#include <stdlib.h>
#include <string.h>

#include "base/alias.h"
#include "engine/reference/parts.h"

static uint32_t pick(const struct walkers *walkers, uint32_t table, uint32_t row, unsigned bits,
                     uint32_t word)
{
    return alias_pick(walkers_table(walkers, table + (row << bits)), bits, word);
}

static uint32_t draw_by_law(const struct walkers *walkers, uint32_t k, uint32_t law, uint32_t word,
                            unsigned spare_word)
{
    const struct setup *setup = setup_of(walkers);
    const uint32_t bin = pick(walkers, setup->laws, law, setup->law_bits, word);
    if (bin < LAW_SINGLES)
        return bin + 1;
    const struct law range = {.last = *walkers_table(walkers, setup->law_lasts + law)};
    struct blocks within;
    draw_blocks(walkers, (struct subset){&k, 1}, FOR_WITHIN_BIN, &within);
    return law_bin_first(bin) + word_below(within.word[spare_word][0], law_bin_width(&range, bin));
}

/* Draws a member of each map's family, and applies it. */
static void apply_families(struct walkers *walkers)
{
    uint32_t members[MOST_WALKERS];
    const bool has_families = walkers->tables->has_families;
    const uint32_t *words = has_families ? walkers_words(walkers, FOR_MEMBER) : NULL,
                   *laws = walkers_column(walkers, COLUMN_MEMBER_LAW);
    for (uint32_t k = 0; has_families && k < walkers->all.count; k++)
        members[k] = draw_by_law(walkers, k, laws[walkers->particles.map[k]], words[k], 0);
    apply_maps(walkers, has_families ? members : NULL);
}

/* By chance */

void choose_by_odds(struct walkers *walkers, uint32_t *maps)
{
    const uint32_t *words = walkers_words(walkers, FOR_CHOICE), table = setup_of(walkers)->choices;
    const unsigned bits = walkers->tables->map_bits;
    for (uint32_t k = 0, count = walkers->all.count; k < count; k++)
        maps[k] = pick(walkers, table, walkers->state[k], bits, words[k]);
}

static uint32_t choose_above_floor(const float *odds, size_t count, float floor, float left)
{
    float excess[MOST_MAPS], total = 0, above = 0;
    for (size_t m = 0; m < count; m++)
        total += odds[m * SINGLE_LANES];
    for (size_t m = 0; m < count; m++)
        above += excess[m] = fmaxf(fmaf(-floor, total, odds[m * SINGLE_LANES]), 0);
    const bool any = above >= 0x1p-126F;
    const float least = any ? floor : single_operate(OP_DIVIDE, 1, (float)count, 0),
                scale =
                    any ? single_operate(OP_DIVIDE, fmaf(least, -(float)count, 1), above, 0) : 0;
    uint32_t map = 0;
    for (size_t m = 0; m + 1 < count; m++) {
        left -= fmaf(excess[m], scale, least);
        map += left >= 0;
    }
    return map;
}

/* Fills a row of SINGLE_LANES odds for each map. */
static void find_odds(struct walkers *walkers, struct subset lanes, float *odds)
{
    const struct scene *scene = scene_of(walkers);
    load_inputs(walkers, &walkers->particles, lanes, NULL);
    for (uint32_t lane = 0; lane < lanes.count; lane++) {
        walkers->inputs[INPUT_INDEX][lane] = 0;
        walkers->inputs[INPUT_STEP][lane] = (float)(walkers->step + 1);
        walkers->inputs[INPUT_PREVIOUS][lane] =
            (float)(walkers->particles.map[lanes.numbers[lane]] + 1);
    }
    for (size_t m = 0; m < scene->map_count; m++) {
        run_program(walkers, &scene->maps[m].odds, lanes, FOR_DRIVER);
        const float *values = result_of(walkers, &scene->maps[m].odds, 0);
        for (uint32_t lane = 0; lane < lanes.count; lane++)
            odds[m * SINGLE_LANES + lane] = values[lane] > 0 ? fminf(values[lane], 1e30F) : 0;
    }
}

static void choose_by_formulas(struct walkers *walkers, uint32_t *maps)
{
    const size_t count = scene_of(walkers)->map_count;
    float *odds = NEW(float, (count * SINGLE_LANES)), uniforms[MOST_WALKERS];
    single_uniforms(walkers_words(walkers, FOR_CHOICE), walkers->all.count, uniforms);
    for (uint32_t k = 0; k < walkers->all.count; k++) {
        if (k % SINGLE_LANES == 0)
            find_odds(walkers, lanes_from(walkers->all, k), odds);
        maps[k] = choose_above_floor(odds + k % SINGLE_LANES, count, setup_of(walkers)->floor,
                                     uniforms[k]);
    }
    free(odds);
}

/* A walker that is in a hold keeps its map, and any other begins a new hold. */
static void keep_held_maps(struct walkers *walkers, uint32_t *maps)
{
    const uint32_t *words = walkers_words(walkers, FOR_SECOND);
    for (uint32_t k = 0; k < walkers->all.count; k++) {
        if (walkers->hold_left[k])
            maps[k] = walkers->state[k];
        else
            walkers->hold_left[k] = draw_by_law(walkers, k, maps[k], words[k], 1);
        walkers->hold_left[k]--;
    }
}

static void move_by_chance(struct walkers *walkers)
{
    const struct driver *driver = &scene_of(walkers)->driver;
    const uint32_t *states = walkers_column(walkers, COLUMN_STATE);
    uint32_t maps[MOST_WALKERS] = {0};
    (driver->odds ? walkers->rules->choose : choose_by_formulas)(walkers, maps);
    if (driver->holds)
        keep_held_maps(walkers, maps);
    memcpy(walkers->particles.map, maps, walkers->all.count * sizeof *maps);
    for (uint32_t k = 0; driver->state_count > 1 && k < walkers->all.count; k++)
        walkers->state[k] = states[maps[k]];
    apply_families(walkers);
}

/* By letters */

static void follow_chain(struct walkers *walkers, struct subset lanes)
{
    const struct program *next = &scene_of(walkers)->driver.next;
    load_inputs(walkers, &walkers->particles, lanes, walkers->letter);
    run_program(walkers, next, lanes, FOR_DRIVER);
    for (uint32_t lane = 0; lane < lanes.count; lane++) {
        const float letter = rintf(result_of(walkers, next, 0)[lane]);
        walkers->letter[lanes.numbers[lane]] =
            MIN(letter > 1 ? (uint32_t)fminf(letter, 0x1p31F) : 1, setup_of(walkers)->letter_count);
    }
}

/* With an infinite family, the numerals of length L use only the first L letters. */
static uint32_t letter_of_champernowne(uint64_t position, uint32_t letter_count)
{
    if (letter_count == 1)
        return 1;
    for (uint32_t length = 1;; length++) {
        const uint32_t base = letter_count == LAW_LAST ? length : letter_count;
        uint64_t letters = length; /* of all the numerals of this length */
        for (uint32_t k = 0; k < length; k++)
            letters = letters > UINT64_MAX / base ? UINT64_MAX : letters * base;
        if (position >= letters) {
            position -= letters;
            continue;
        }
        uint64_t numeral = position / length;
        for (uint64_t later = length - 1 - position % length; later > 0; later--)
            numeral /= base;
        return (uint32_t)(numeral % base) + 1;
    }
}

/* Each walker follows its own passage of the sequence. */
static void follow_sequence(struct walkers *walkers)
{
    const struct driver *driver = &scene_of(walkers)->driver;
    for (uint32_t k = 0; k < walkers->all.count; k++) {
        const uint64_t id = (uint64_t)walkers->id_high[k] << 32 | walkers->id_low[k],
                       position = id * setup_of(walkers)->length + walkers->step;
        walkers->letter[k] =
            driver->period ? driver->period_letters[position % driver->period]
                           : letter_of_champernowne(position, setup_of(walkers)->letter_count);
    }
}

static void move_by_letters(struct walkers *walkers)
{
    const struct scene *scene = scene_of(walkers);
    uint32_t members[MOST_WALKERS];
    if (driver_traits(&scene->driver)->is_fixed_sequence)
        follow_sequence(walkers);
    else
        for (uint32_t first = 0; first < walkers->all.count; first += SINGLE_LANES)
            follow_chain(walkers, lanes_from(walkers->all, first));
    for (uint32_t k = 0; k < walkers->all.count; k++) {
        uint32_t map = (uint32_t)scene->map_count - 1;
        while (scene->maps[map].first_letter > walkers->letter[k])
            map--;
        walkers->particles.map[k] = map;
        members[k] = walkers->letter[k] - scene->maps[map].first_letter + 1;
    }
    apply_maps(walkers, members);
}

/* Along the edges of a graph */

static void copy_particle(struct particles *to, const struct particles *from, uint32_t k)
{
    for (int axis = 0; axis < AXES; axis++)
        to->at[axis][k] = from->at[axis][k];
    to->tint[k] = from->tint[k];
    to->map[k] = from->map[k];
}

/* A joint choice, or the vertex that moves. */
static void pick_second(struct walkers *walkers, uint32_t *picks)
{
    const struct setup *setup = setup_of(walkers);
    const uint32_t *words = walkers_words(walkers, FOR_SECOND);
    for (uint32_t k = 0; k < walkers->all.count; k++)
        picks[k] = pick(walkers, setup->joint, 0, setup->second_bits, words[k]);
}

/* Each walker takes the particle at the start of its edge, and moves it along. */
static void follow_edges(struct walkers *walkers, const uint32_t *edges)
{
    for (uint32_t k = 0; k < walkers->all.count; k++) {
        copy_particle(&walkers->particles,
                      &walkers->vertices[scene_of(walkers)->maps[edges[k]].from], k);
        walkers->particles.map[k] = edges[k];
    }
    apply_families(walkers);
}

/* The vertex that gives the sample need not be the one that moves. */
static void move_one_vertex(struct walkers *walkers, uint32_t shown)
{
    uint32_t edges[MOST_WALKERS];
    pick_second(walkers, walkers->state);
    choose_by_odds(walkers, edges);
    follow_edges(walkers, edges);
    for (uint32_t k = 0; k < walkers->all.count; k++)
        copy_particle(&walkers->vertices[walkers->state[k]], &walkers->particles, k);
    walkers->particles = walkers->vertices[shown];
}

/* The vertices move in turn, each from the points that all had before the first moved. */
static void move_next_vertex(struct walkers *walkers, uint32_t vertex)
{
    const struct driver *driver = &scene_of(walkers)->driver;
    uint32_t edges[MOST_WALKERS];
    for (uint32_t k = 0; k < walkers->all.count; k++)
        walkers->state[k] = vertex;
    choose_by_odds(walkers, edges);
    if (driver->joint_count && vertex == 0)
        pick_second(walkers, walkers->joint_choice);
    for (uint32_t k = 0; driver->joint_count && k < walkers->all.count; k++)
        edges[k] = driver->joint_maps[walkers->joint_choice[k] * driver->state_count + vertex];
    follow_edges(walkers, edges);
    walkers->moved_vertices[vertex] = walkers->particles;
    if (vertex + 1 == driver->state_count)
        memcpy(walkers->vertices, walkers->moved_vertices,
               driver->state_count * sizeof *walkers->vertices);
}

/* By legs. A walker's `state` is the end of its last leg. */

static uint32_t choose_end(const struct walkers *walkers, uint32_t state, uint32_t word)
{
    const unsigned bits = walkers->tables->leg_bits;
    const size_t row = walkers->gate * scene_of(walkers)->driver.state_count + state % END_TAKEN;
    const uint32_t *column = walkers_table(walkers, setup_of(walkers)->choices) +
                             (row << bits | word >> (32 - bits)) * LEG_COLUMN_WORDS;
    return column[word < column[LEG_LIMIT] ? LEG_OWN_END : LEG_ALIAS_END];
}

IN_VECTORS static void move_by_legs(struct walkers *walkers)
{
    const size_t states = scene_of(walkers)->driver.state_count;
    const unsigned dimension = MIN(scene_of(walkers)->dimension, AXES);
    const uint32_t *words = walkers_words(walkers, FOR_CHOICE),
                   *legs = walkers_table(walkers, setup_of(walkers)->choices) +
                           (states * states << walkers->tables->leg_bits) * LEG_COLUMN_WORDS;
    struct particles *particles = &walkers->particles;
    for (uint32_t k = 0; k < walkers->all.count; k++) {
        const uint32_t end = walkers->state[k] = walkers->next_end[k];
        const uint32_t *word = legs + (size_t)(end / END_LEG_UNIT) * LEG_WORDS(dimension);
        const float old[AXES] = {particles->at[0][k], particles->at[1][k], particles->at[2][k]};
        for (unsigned row = 0; row < dimension; row++, word += dimension + 1) {
            float sum = float_from_bits(word[dimension]);
            for (unsigned axis = 0; axis < dimension; axis++)
                sum = fmaf(float_from_bits(word[axis]), old[axis], sum);
            particles->at[row][k] = sum;
        }
        particles->tint[k] =
            fmaf(float_from_bits(word[0]), particles->tint[k], float_from_bits(word[1]));
        walkers->next_end[k] = choose_end(walkers, end, words[k]);
    }
}

void start_driver(struct walkers *walkers, const struct blocks *start,
                  const struct blocks *scattering)
{
    const struct driver *driver = &scene_of(walkers)->driver;
    const uint32_t states = (uint32_t)driver->state_count;
    for (uint32_t k = 0; k < walkers->all.count; k++) {
        const uint32_t state = walkers->state[k], word = start->word[2][k];
        if (driver->holds)
            walkers->hold_left[k] = draw_by_law(walkers, k, state + states, word, 2) - 1;
        if (walkers->tables->leg_bits)
            walkers->next_end[k] = choose_end(walkers, state, word);
        for (uint32_t v = 0; walkers->vertices && v < states; v++)
            place_at_entry(walkers, pool_entry(walkers, v, start->word[1][k]),
                           BLOCK_OF(*scattering, k), &walkers->vertices[v], k);
    }
}

void walkers_move(struct walkers *walkers)
{
    const struct driver *driver = &scene_of(walkers)->driver;
    const uint32_t vertex = walkers->step % (uint32_t)driver->state_count;
    memset(walkers->bad, 0, sizeof walkers->bad);
    if (walkers->tables->leg_bits)
        move_by_legs(walkers);
    else if (driver_has_vertices(driver))
        (driver->turns ? move_one_vertex : move_next_vertex)(walkers, vertex);
    else if (driver_chooses(driver, CHOICE_OF_LETTERS))
        move_by_letters(walkers);
    else
        move_by_chance(walkers);
}
