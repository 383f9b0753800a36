#include "work/render/budget.h"

#include <inttypes.h>

#include "base/machine.h"

enum { MARGIN_BYTES = 24 << 20 }; /* for all that is too small to count */

/* What the render will need besides the band: strips on their way to files, and lists of work. */
static uint64_t overhead_bytes(const struct request *request, const struct plan *plan,
                               const struct tile_map *map)
{
    const struct look *look = &request->scene->look;
    /* The host's sums have 64 bits, twice as many as a device's. */
    const uint64_t strip_bytes = 2 * map->widest * device_tile_bytes(look->channels);
    return MARGIN_BYTES + targets_bytes(&request->targets, look, strip_bytes) +
           (request->checkpoint ? 3 * strip_bytes : 0) +
           2 * plan->leaf_count * sizeof(struct sample_range);
}

static bool fail_for_device_memory(const struct team *team, uint64_t strip_bytes,
                                   struct error *error)
{
    const uint64_t needed = team_device_bytes(team) + strip_bytes;
    if (team->memory_cap && team->memory_cap <= needed + strip_bytes / 64)
        return fail(error, STATUS_INPUT,
                    "this render needs at least %" PRIu64
                    " MiB on the device, and --device-memory allows %" PRIu64,
                    (needed >> 20) + 2, team->memory_cap >> 20);
    return fail(error, STATUS_DEVICE,
                "%d rows of this picture take %" PRIu64 " MiB, more than the device holds", TILE,
                strip_bytes >> 20);
}

bool budget_make(struct budget *budget, const struct request *request, struct renderer *renderer,
                 uint64_t other_bytes, struct error *error)
{
    const struct plan *plan = renderer->plan;
    const struct tile_map *map = &renderer->map;
    const struct team *team = renderer->team;
    const uint64_t tile_bytes = device_tile_bytes(request->scene->look.channels);
    const uint64_t cap = request->memory ? request->memory : machine_memory() / 10 * 8;
    const uint64_t in_use = machine_memory_in_use();
    const uint64_t fixed = in_use + other_bytes + overhead_bytes(request, plan, map);
    size_t tiles = team_most_tiles(team, cap - MIN(cap, fixed));
    if (team_most_tiles(team, UINT64_MAX) < map->widest)
        return fail_for_device_memory(team, map->widest * tile_bytes, error);
    if (tiles < map->widest || cap < fixed)
        return fail(error, request->memory ? STATUS_INPUT : STATUS_NO_MEMORY,
                    "this render needs about %" PRIu64
                    " MiB of memory, of which the OpenCL driver and the plan hold %" PRIu64
                    ", and %s %" PRIu64 " MiB",
                    (fixed + team_host_bytes(team, map->widest)) / (1 << 20) + 1, in_use >> 20,
                    request->memory ? "--memory allows" : "the machine has", cap >> 20);
    if (plan->focused && !request->checkpoint)
        tiles = MIN(tiles, MAX(FOCUSED_BAND_BYTES / tile_bytes, 16 * map->widest));
    tiles = MIN(tiles, map->before[map->strips]);
    if (!renderer_reserve(renderer, tiles, map->widest, error))
        return false;
    const uint64_t peak = fixed + team_host_bytes(team, renderer->most_tiles);
    *budget = (struct budget){peak, cap - MIN(cap, peak)};
    return true;
}
