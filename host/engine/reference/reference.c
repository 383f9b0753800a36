#include "engine/reference/reference.h"

#include <stdlib.h>

#include "system/subnormals.h"

enum { CREWS_AT_ONCE = MOST_WALKERS / USUAL_CREW };

/* Which of the points that pass a walker's gate are samples: numbers `from` to `to` - 1. */
struct quota {
    uint32_t made, from, to;
};

/* True with the chance `chance` / 2^31, as `passes` in kernels/walker.cl decides it. */
static bool passes(uint32_t word, uint32_t chance)
{
    return word * 0x9E3779B9U >> 1 < chance;
}

static bool passes_gate(const struct walkers *walkers, uint32_t k, uint32_t word)
{
    const struct tables *tables = walkers->tables;
    if (tables->leg_bits)
        return walkers->state[k] & END_TAKEN;
    const uint32_t row = tables->setup.accepts + walkers->gate * ROW_WORDS(tables->state_bits);
    return !tables->focused || passes(word, walkers_table(walkers, row)[walkers->state[k]]);
}

/* Starts the walkers of the packet's crews from number `first` on, as many as go side by side. */
static void start_crews(struct walkers *walkers, const struct packet *packet, uint32_t first,
                        struct quota *quotas)
{
    const uint32_t count = MIN(packet->crews - first, CREWS_AT_ONCE) * USUAL_CREW;
    for (uint32_t k = 0; k < count; k++) {
        const uint32_t crew = first + k / USUAL_CREW, later = USUAL_CREW - 1 - k % USUAL_CREW;
        const uint64_t id = packet_crew(packet, crew) * USUAL_CREW + k % USUAL_CREW;
        const uint32_t from = crew ? 0 : packet->skip,
                       to = crew + 1 < packet->crews ? USUAL_CREW * packet->length : packet->last;
        walkers->id_low[k] = (uint32_t)id;
        walkers->id_high[k] = (uint32_t)(id >> 32) | packet->leaf << 8;
        quotas[k] = (struct quota){0, packet->burn_in + (from + later) / USUAL_CREW,
                                   packet->burn_in + (to + later) / USUAL_CREW};
    }
    walkers_start(walkers, count, packet->gate);
}

/* Tallies the new points, and weighs them. Returns whether any walker has more to make. */
static bool weigh_points(struct walkers *walkers, uint32_t weight, struct quota *quotas,
                         uint64_t tallies[TALLIES], uint32_t *weights)
{
    const uint32_t *words = walkers_words(walkers, FOR_CHOICE),
                   *opacities = walkers_column(walkers, COLUMN_OPACITY);
    uint32_t samples = 0, bad = 0, hidden = 0;
    bool goes_on = false;
    for (uint32_t k = 0; k < walkers->all.count; k++) {
        struct quota *quota = &quotas[k];
        const bool passed = passes_gate(walkers, k, words[k]),
                   is_sample = passed && quota->made >= quota->from && quota->made < quota->to,
                   is_good = is_sample && !walkers->bad[k],
                   is_shown = is_good && passes(words[k], opacities[walkers->seen.map[k]]);
        quota->made += passed;
        goes_on |= quota->made < quota->to;
        samples += is_sample;
        bad += is_sample && !is_good;
        hidden += is_good && !is_shown;
        weights[k] = is_shown ? weight : 0;
    }
    tallies[TALLY_SAMPLES] += samples;
    tallies[TALLY_BAD] += bad;
    tallies[TALLY_HIDDEN] += hidden;
    return goes_on;
}

void reference_walk_crews(const struct plan *plan, const struct packet *packet,
                          struct sample_sink *sink)
{
    struct walkers *walkers = NEW(struct walkers, 1);
    struct quota quotas[MOST_WALKERS] = {0};
    uint32_t weights[MOST_WALKERS];
    walkers_open(walkers, &plan->tables, &USUAL_RULES);
    for (uint32_t first = 0; first < packet->crews; first += CREWS_AT_ONCE) {
        start_crews(walkers, packet, first, quotas);
        for (bool goes_on = true; goes_on; walkers->step++) {
            walkers_move(walkers);
            walkers_look(walkers);
            goes_on = weigh_points(walkers, packet->weight, quotas, sink->tallies, weights);
            sink->take(sink, packet, walkers, weights);
        }
    }
    walkers_close(walkers);
    free(walkers);
}

static uint64_t checksum_weight(uint32_t x, uint32_t y, unsigned channel)
{
    uint64_t mixed = ((uint64_t)y << 32 | x << 2 | channel) * UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 31) * UINT64_C(0xD6E8FEB86659FD93);
    return (mixed ^ mixed >> 29) | 1;
}

uint64_t checksum_of_tile(const uint64_t *tile, uint32_t column, uint32_t strip, unsigned channels)
{
    uint64_t checksum = 0;
    for (uint32_t k = 0; tile && k < TILE_CELLS * channels; k++)
        if (tile[k])
            checksum += tile[k] * checksum_weight(column * TILE + k / channels % TILE,
                                                  strip * TILE + k / channels / TILE, k % channels);
    return checksum;
}

struct checksum_sink {
    struct sample_sink sink;
    uint32_t band_top;
    uint64_t checksum;
};

static bool is_in_window(const struct packet *packet, struct place place)
{
    return !signbit(place.x) && !signbit(place.y) && place.x < (float)packet->width &&
           place.y >= (float)packet->first_row && place.y < (float)packet->end_row;
}

static uint64_t checksum_of_hit(const struct tables *tables, uint32_t x, uint32_t y, uint32_t tint)
{
    const uint32_t color = tables->words.items[tables->setup.palette + tint];
    const unsigned channels = tables->walked->look.channels;
    uint64_t sum = checksum_weight(x, y, 0);
    for (unsigned channel = 1; channel < channels; channel++)
        sum += checksum_weight(x, y, channel) *
               (channels == CHANNELS_TINT ? tint : color >> 8 * channel & 255);
    return sum;
}

static void add_to_checksum(struct sample_sink *sink, const struct packet *packet,
                            const struct walkers *walkers, const uint32_t *weights)
{
    struct checksum_sink *own = (struct checksum_sink *)sink;
    const uint32_t base_row = own->band_top + packet->top + packet->end_row - 1;
    struct place places[MOST_WALKERS];
    walkers_places(walkers, &packet->lens, places);
    for (uint32_t k = 0; k < walkers->all.count; k++) {
        if (!weights[k] || !is_in_window(packet, places[k]))
            continue;
        own->checksum +=
            weights[k] * checksum_of_hit(walkers->tables, packet->left + (uint32_t)places[k].x,
                                         base_row - (uint32_t)places[k].y, places[k].tint);
        sink->tallies[TALLY_HITS] += weights[k];
    }
}

void reference_walk_into(struct work *work, struct sample_sink *sink)
{
    const struct plan *plan = work->plan;
    fenv_t before;
    system_flush_subnormals(&before);
    for (struct packet packet; work_take(work, work_most_crews(plan), &packet);)
        plan->sampler->walk_packet(plan, &packet, sink);
    fesetenv(&before);
}

uint64_t reference_walk(struct work *work, uint64_t tallies[TALLIES])
{
    struct checksum_sink own = {{add_to_checksum}, work->band.first * TILE};
    reference_walk_into(work, &own.sink);
    for (enum tally k = 0; k < TALLIES; k++)
        tallies[k] += own.sink.tallies[k];
    return own.checksum;
}

struct point_sink {
    struct sample_sink sink;
    double *const *xy;
    size_t count;
};

static void keep_points(struct sample_sink *sink, const struct packet *packet,
                        const struct walkers *walkers, const uint32_t *weights)
{
    struct point_sink *own = (struct point_sink *)sink;
    (void)packet;
    for (uint32_t k = 0; k < walkers->all.count; k++) {
        for (int axis = 0; weights[k] && axis < 2; axis++)
            own->xy[axis][own->count] = walkers->seen.at[axis][k];
        own->count += weights[k] > 0;
    }
}

size_t reference_points(const struct plan *plan, uint32_t gate, double *const xy[2], size_t count)
{
    const struct packet packet = {.gate = gate, .weight = 1, .crews = 1, .last = (uint32_t)count};
    struct point_sink own = {{keep_points}, xy};
    plan->sampler->walk_packet(plan, &packet, &own.sink);
    return own.count;
}
