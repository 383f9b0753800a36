#include "engine/store/record.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/quantity.h"
#include "model/expr/single.h"

json_t *view_to_json(const struct canvas *canvas)
{
    const struct view *view = &canvas->view;
    if (canvas->shown == 1)
        return json_pack("{s:[ff]}", "x", view->x[0], view->x[1]);
    return json_pack("{s:[ff], s:[ff]}", "x", view->x[0], view->x[1], "y", view->y[0], view->y[1]);
}

static json_t *hash_to_json(uint64_t hash)
{
    return json_sprintf("%016" PRIx64, hash);
}

static json_t *shards_to_json(const struct record *record)
{
    json_t *shards = json_array();
    for (uint32_t k = 0; k < record->shard_count; k++)
        if (record->has_shard[k])
            json_array_append_new(shards, json_count(k));
    return shards;
}

static json_t *guide_to_json(const struct record *record)
{
    const struct guide *guide = &record->guide;
    return allocated(json_pack("{s:f, s:[ff], s:[ff], s:f, s:o}", "hit_scale", record->hit_scale,
                               "scale", guide->scale[0], guide->scale[1], "shift", guide->shift[0],
                               guide->shift[1], "unit", guide->unit, "bytes",
                               json_count(guide->byte_count)));
}

/* Two hexadecimal digits for each code. */
static json_t *hit_ratios_to_json(const struct hit_ratios *ratios)
{
    struct text digits = {0};
    for (size_t k = 0; k < (size_t)ratios->columns * ratios->rows; k++)
        text_printf(&digits, "%02x", ratios->codes[k]);
    json_t *json = json_pack("{s:i, s:i, s:s}", "columns", ratios->columns, "rows", ratios->rows,
                             "codes", digits.data);
    text_free(&digits);
    return allocated(json);
}

static json_t *climb_to_json(const struct climb *climb)
{
    return allocated(json_pack("{s:o, s:o, s:f, s:b}", "recipe", hash_to_json(climb->recipe),
                               "goal", json_count(climb->goal), "least_grain", climb->least_grain,
                               "over", climb->is_over));
}

json_t *record_to_json(const struct record *record)
{
    const struct identity *identity = &record->identity;
    const struct {
        const char *key;
        json_t *value;
    } members[] = {
        {"scene", json_string(record->recipe)},
        {"width", json_count(record->canvas.width)},
        {"height", json_count(record->canvas.height)},
        {"view", view_to_json(&record->canvas)},
        {"channels", json_count(record->channels)},
        {"sampler", json_count(identity->sampler)},
        {"plan", hash_to_json(identity->data)},
        {"fingerprint", hash_to_json(identity->fingerprint)},
        {"brightness", json_figure(record->exposure.brightness)},
        {"knee", json_figure(record->exposure.knee)},
        {"mass", json_real(record->mass)},
        {"samples", json_count(record->samples)},
        {"shard_count", json_count(record->shard_count)},
        {"shards", shards_to_json(record)},
        {"offered", json_count(record->offered)},
        {"walkers", json_count(record->walkers)},
        {"hits", json_count(record->hits)},
        {"bad", json_count(record->bad)},
        {"hidden", json_count(record->hidden)},
    };
    json_t *json = allocated(json_object());
    for (size_t k = 0; k < COUNT_OF(members); k++)
        json_object_set_new(json, members[k].key, allocated(members[k].value));
    if (record_is_guided(record))
        json_object_set_new(json, "guide", guide_to_json(record));
    if (record->hit_ratios.columns)
        json_object_set_new(json, "hit_ratios", hit_ratios_to_json(&record->hit_ratios));
    if (record->climb.goal)
        json_object_set_new(json, "climb", climb_to_json(&record->climb));
    return json;
}

/* Returns a whole number in the range. For any other value it clears `ok` and returns `least`. */
static uint64_t within(const json_t *value, uint64_t least, uint64_t most, bool *ok)
{
    const uint64_t number = (uint64_t)json_integer_value(value);
    *ok = *ok && json_is_integer(value) && number >= least && number <= most;
    return *ok ? number : least;
}

static bool read_range(json_t *list, double range[2])
{
    if (json_unpack(list, "[FF]", &range[0], &range[1]) != 0)
        return false;
    return range[0] < range[1] && isfinite(range[1] - range[0]);
}

static bool read_canvas(struct canvas *canvas, json_t *json)
{
    json_t *view = json_object_get(json, "view");
    bool ok = true;
    *canvas = (struct canvas){.shown = json_object_get(view, "y") ? 2 : 1, .view.y = {0, 1}};
    canvas->width = (uint32_t)within(json_object_get(json, "width"), 1, LONGEST_SIDE, &ok);
    canvas->height = (uint32_t)within(json_object_get(json, "height"), 1,
                                      canvas->shown == 2 ? LONGEST_SIDE : 1, &ok);
    if (ok)
        ok = read_range(json_object_get(view, "x"), canvas->view.x);
    if (ok && canvas->shown == 2)
        ok = read_range(json_object_get(view, "y"), canvas->view.y);
    return ok;
}

/* Version 1 has `focused` in place of `sampler`, and no `plan`. */
static bool read_identity(struct identity *identity, const json_t *json)
{
    const json_t *focused = json_object_get(json, "focused");
    bool ok = *json_string_of(json, "fingerprint") != '\0';
    identity->data = strtoull(json_string_of(json, "plan"), NULL, 16);
    identity->fingerprint = strtoull(json_string_of(json, "fingerprint"), NULL, 16);
    if (json_is_boolean(focused))
        identity->sampler = json_is_true(focused) ? SAMPLER_FOCUSED : SAMPLER_PLAIN;
    else
        identity->sampler = (enum sampler_id)within(json_object_get(json, "sampler"), SAMPLER_PLAIN,
                                                    LAST_SAMPLER, &ok);
    return ok;
}

static struct exposure read_exposure(const json_t *json)
{
    const struct exposure exposure = {json_amount(json, "brightness"), json_amount(json, "knee")};
    return exposure.brightness > 0 && exposure.knee > 0 ? exposure : (struct exposure){0};
}

static bool read_guide(struct record *record, json_t *json)
{
    double scale[2], shift[2], unit;
    if (!json)
        return !sampler_is_guided(record->identity.sampler);
    bool ok =
        json_unpack(json, "{s:F, s:[FF], s:[FF], s:F}", "hit_scale", &record->hit_scale, "scale",
                    &scale[0], &scale[1], "shift", &shift[0], &shift[1], "unit", &unit) == 0;
    if (!ok)
        return false;
    record->guide = (struct guide){
        .sampler = record->identity.sampler,
        .scale = {to_float(scale[0]), to_float(scale[1])},
        .shift = {to_float(shift[0]), to_float(shift[1])},
        .unit = to_float(unit),
        .byte_count = within(json_object_get(json, "bytes"), 0, MOST_GUIDE_BYTES, &ok)};
    return ok && record->hit_scale > 0;
}

static bool read_hit_ratios(struct hit_ratios *ratios, const json_t *json, struct arena *arena)
{
    bool ok = true;
    if (!json)
        return true;
    const char *digits = json_string_of(json, "codes");
    const uint64_t columns = within(json_object_get(json, "columns"), 1, MOST_HIT_RATIO_SIDE, &ok),
                   rows = within(json_object_get(json, "rows"), 1, MOST_HIT_RATIO_SIDE, &ok);
    if (!ok || strspn(digits, "0123456789abcdef") != 2 * columns * rows)
        return false;
    uint8_t *codes = ARENA_NEW(arena, uint8_t, (columns * rows));
    for (size_t k = 0; k < columns * rows; k++)
        codes[k] = (uint8_t)strtoul((char[]){digits[2 * k], digits[2 * k + 1], '\0'}, NULL, 16);
    *ratios = (struct hit_ratios){(uint32_t)columns, (uint32_t)rows, codes};
    return true;
}

/* One that is absent or makes no sense is begun again. */
static struct climb read_climb(const json_t *json)
{
    bool ok = json_amount(json, "least_grain") >= 0;
    const struct climb climb = {strtoull(json_string_of(json, "recipe"), NULL, 16),
                                within(json_object_get(json, "goal"), 1, MOST_SAMPLES, &ok),
                                json_amount(json, "least_grain"),
                                json_is_true(json_object_get(json, "over"))};
    return ok ? climb : (struct climb){0};
}

bool record_from_json(struct record *record, json_t *json, struct arena *arena)
{
    const char *recipe = NULL;
    json_t *shards = NULL;
    bool ok = json_unpack(json, "{s:s, s:F, s:o}", "scene", &recipe, "mass", &record->mass,
                          "shards", &shards) == 0;
    if (!ok)
        return false;
    if (!read_canvas(&record->canvas, json))
        return false;
    if (!read_identity(&record->identity, json))
        return false;
    if (!read_guide(record, json_object_get(json, "guide")))
        return false;
    if (!read_hit_ratios(&record->hit_ratios, json_object_get(json, "hit_ratios"), arena))
        return false;
    const bool weighted = sampler_is_guided(record->identity.sampler);
    record->recipe = arena_format(arena, "%s", recipe);
    record->exposure = read_exposure(json);
    record->climb = read_climb(json_object_get(json, "climb"));
    record->channels =
        (unsigned)within(json_object_get(json, "channels"), CHANNELS_COUNT, CHANNELS_RGB, &ok);
    record->samples = within(json_object_get(json, "samples"), 0, MOST_SAMPLES, &ok);
    record->offered = within(json_object_get(json, "offered"), 0, record->samples, &ok);
    record->walkers = within(json_object_get(json, "walkers"), 0, record->samples, &ok);
    record->hits =
        within(json_object_get(json, "hits"), 0, weighted ? INT64_MAX : MOST_SAMPLES, &ok);
    record->bad =
        within(json_object_get(json, "bad"), 0, weighted ? INT64_MAX : record->offered, &ok);
    record->hidden =
        within(json_object_get(json, "hidden"), 0, weighted ? INT64_MAX : record->offered, &ok);
    record->shard_count =
        (uint32_t)within(json_object_get(json, "shard_count"), 1, MOST_SHARDS, &ok);
    record->has_shard = ARENA_NEW(arena, bool, record->shard_count);
    for (size_t i = 0; i < json_array_size(shards); i++)
        record->has_shard[within(json_array_get(shards, i), 0, record->shard_count - 1, &ok)] =
            true;
    return ok && record->channels != 3 && record->mass >= 0;
}

bool records_share_plan(const struct record *a, const struct record *b)
{
    return identities_agree(&a->identity, &b->identity) && a->channels == b->channels &&
           a->canvas.width == b->canvas.width && a->canvas.height == b->canvas.height;
}

bool record_missing_shards(const struct record *record, struct text *list)
{
    for (uint32_t first = 0, end = 0; first < record->shard_count; first = end + 1) {
        for (end = first; end < record->shard_count && !record->has_shard[end];)
            end++;
        if (end > first)
            text_printf(list, "%s%u", list->length ? ", " : "", first);
        if (end > first + 1)
            text_printf(list, "-%u", end - 1);
    }
    return list->length > 0;
}

/* Turns a tally into samples, at most `left`, and subtracts them from `left`. */
static uint64_t take(uint64_t sum, double scale, uint64_t *left)
{
    const uint64_t taken = (uint64_t)fmin(round((double)sum * scale), (double)*left);
    *left -= taken;
    return taken;
}

struct fates record_fates(const struct record *record)
{
    const double scale = record_plain_hit_scale(record);
    struct fates fates = {.outside = record->offered};
    fates.bad = take(record->bad, scale, &fates.outside);
    fates.hits = take(record->hits, scale, &fates.outside);
    fates.hidden = take(record->hidden, scale, &fates.outside);
    return fates;
}

double record_hit_mass(const struct record *record)
{
    uint64_t offered = record->offered;
    const uint64_t bad = take(record->bad, record_hit_scale(record), &offered);
    return record->mass / (double)MAX(record->samples - bad, 1);
}
