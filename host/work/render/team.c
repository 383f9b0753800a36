#include "work/render/team.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "system/thread.h"

#define EACH_SURVIVOR(member, team)                                                                \
    for (struct member * (member) = (team)->members; (member) < (team)->members + (team)->count;   \
         (member)++)                                                                               \
        if (!(member)->failed)

size_t team_survivors(const struct team *team)
{
    size_t count = 0;
    EACH_SURVIVOR (member, team)
        count++;
    return count;
}

/* Takes a member that has failed out of the team, passes on its error, and returns false. */
static bool drop(struct team *team, struct member *member, struct error *error)
{
    member->failed = true;
    *error = member->error;
    if (team_survivors(team))
        warn("%s; the other devices take over its work", error->message);
    return false;
}

/* The same, but a member that only lacked memory stays. */
static bool note_failure(struct team *team, struct member *member, struct error *error)
{
    member->lacks_memory = member->error.cause == ENOMEM;
    *error = member->error;
    return member->lacks_memory ? false : drop(team, member, error);
}

bool team_open(struct team *team, struct error *error)
{
    struct device_list list = {0};
    if (team->members)
        return team_survivors(team) ? true : fail(error, STATUS_DEVICE, "every device has failed");
    bool found = devices_find(&list, error);
    if (found)
        found = devices_choose(&list, team->wanted, error);
    if (found) {
        team->count = list.all.count;
        team->members = NEW(struct member, team->count);
    }
    for (size_t k = 0; k < team->count; k++)
        list.all.items[k].memory_cap = team->memory_cap;
    EACH_SURVIVOR (member, team)
        if (!device_open(&member->device, &list.all.items[member - team->members], &member->error))
            drop(team, member, error);
    free(list.all.items);
    return team_survivors(team) > 0;
}

void team_close(struct team *team)
{
    for (size_t k = 0; k < team->count; k++) {
        launcher_close(&team->members[k].launcher);
        device_close(&team->members[k].device);
    }
    free(team->members);
    team->members = NULL;
    team->count = 0;
}

bool team_start_plan(struct team *team, const struct plan *plan, struct error *error)
{
    if (!team_open(team, error))
        return false;
    EACH_SURVIVOR (member, team) {
        if (vet_and_load(&member->launcher, &member->device, plan, team->kernel, &member->error))
            continue;
        if (member->error.status == STATUS_STOPPED)
            return caller_cancels() ? fail_cancelled(error)
                                    : fail(error, STATUS_STOPPED,
                                           "stopped while compiling; no work is lost, and the same "
                                           "command goes on");
        drop(team, member, error);
    }
    return team_survivors(team) > 0;
}

void team_end_plan(struct team *team)
{
    for (size_t k = 0; k < team->count; k++)
        launcher_unload(&team->members[k].launcher);
}

uint64_t team_host_bytes(const struct team *team, size_t tiles)
{
    uint64_t bytes = 0;
    EACH_SURVIVOR (member, team)
        if (member->device.info.shares_host_memory)
            bytes += launcher_scratch_bytes(&member->launcher) +
                     tiles * device_tile_bytes(member->launcher.sums.channels);
    return bytes;
}

uint64_t team_device_bytes(const struct team *team)
{
    uint64_t bytes = 0;
    EACH_SURVIVOR (member, team)
        bytes = MAX(bytes, launcher_other_bytes(&member->launcher));
    return bytes;
}

size_t team_most_tiles(const struct team *team, uint64_t host_bytes)
{
    const uint64_t scratch = team_host_bytes(team, 0),
                   tile_bytes = team_host_bytes(team, 1) - scratch;
    uint64_t most = tile_bytes ? (host_bytes - MIN(host_bytes, scratch)) / tile_bytes : UINT64_MAX;
    EACH_SURVIVOR (member, team)
        most = MIN(most, launcher_most_tiles(&member->launcher));
    return (size_t)most;
}

static bool reserve_what_fits(struct member *member, size_t *tiles, size_t fewest)
{
    size_t tried = *tiles;
    member->lacks_memory = false;
    while (!launcher_reserve(&member->launcher, tried, &member->error)) {
        sums_release_band(&member->launcher.sums);
        if (tried <= fewest)
            return false;
        tried = MAX(tried / 4 * 3, fewest);
    }
    *tiles = tried;
    return true;
}

bool team_reserve(struct team *team, size_t *tiles, size_t fewest, struct error *error)
{
    EACH_SURVIVOR (member, team)
        if (!reserve_what_fits(member, tiles, fewest))
            drop(team, member, error);
    return team_survivors(team) > 0;
}

bool team_lacks_memory(const struct team *team)
{
    EACH_SURVIVOR (member, team)
        if (member->lacks_memory)
            return true;
    return false;
}

void team_drop_short_devices(struct team *team)
{
    struct error ignored;
    EACH_SURVIVOR (member, team)
        if (member->lacks_memory)
            drop(team, member, &ignored);
}

bool team_begin_band(struct team *team, const struct tile_map *map, struct band band,
                     struct error *error)
{
    uint32_t *directory = band_directory(map, band);
    bool ok = true;
    EACH_SURVIVOR (member, team) {
        memset(member->tallies, 0, sizeof member->tallies);
        if (!launcher_begin_band(&member->launcher, directory,
                                 (size_t)(band.end - band.first) * map->columns,
                                 band_tiles(map, band), &member->error))
            ok = note_failure(team, member, error);
    }
    free(directory);
    return ok;
}

struct shared_work {
    struct team *team;
    struct work *work;
    struct progress *progress;
    bool *succeeded;
    bool abandoned; /* set when a member fails, so that the others stop too */
    struct mutex lock;
};

/* Fills the launcher's next launch. Returns false if there is nothing more for it to do. */
static bool take_shared(struct shared_work *shared, struct launcher *launcher)
{
    mutex_lock(&shared->lock);
    const uint64_t samples = shared->abandoned || shared->progress->cancelled
                                 ? 0
                                 : launcher_take(launcher, shared->work);
    progress_add(shared->progress, samples);
    mutex_unlock(&shared->lock);
    return samples > 0;
}

static bool walk_until_done(struct shared_work *shared, struct member *member)
{
    for (;;) {
        if (!launcher_await_room(&member->launcher, &member->error))
            return false;
        if (!take_shared(shared, &member->launcher))
            return launcher_finish(&member->launcher, member->tallies, &member->error);
        if (!launcher_submit(&member->launcher, &member->error))
            return false;
    }
}

static void walk_as_member(void *context, size_t index, unsigned thread)
{
    struct shared_work *shared = context;
    struct member *member = &shared->team->members[index];
    (void)thread;
    if (member->failed)
        return;
    shared->succeeded[index] = walk_until_done(shared, member);
    mutex_lock(&shared->lock);
    shared->abandoned = shared->abandoned || !shared->succeeded[index];
    mutex_unlock(&shared->lock);
}

bool team_walk(struct team *team, struct work *work, struct progress *progress, struct error *error)
{
    struct shared_work shared = {
        team, work, progress, NEW(bool, team->count), false, MUTEX_INITIALIZER};
    parallel_for(team->count, (unsigned)team->count, walk_as_member, &shared);
    EACH_SURVIVOR (member, team)
        if (!shared.succeeded[member - team->members])
            note_failure(team, member, error);
    free(shared.succeeded);
    return progress->cancelled ? fail_cancelled(error) : !shared.abandoned;
}

uint64_t team_tally(const struct team *team, enum tally tally)
{
    uint64_t sum = 0;
    EACH_SURVIVOR (member, team)
        sum += member->tallies[tally];
    return sum;
}

bool team_read(struct team *team, const struct tile_map *map, struct band band, struct strip *strip,
               uint64_t *hits, struct error *error)
{
    const size_t first = band_tiles(map, (struct band){band.first, strip->index});
    const bool *reached = map->reached + (size_t)strip->index * map->columns;
    uint64_t ***tiles = NEW(uint64_t **, map->columns); /* where each tile that exists goes */
    size_t count = 0;
    bool ok = true;
    for (uint32_t column = 0; column < map->columns; column++)
        if (reached[column])
            tiles[count++] = &strip->tiles[column];
    EACH_SURVIVOR (member, team)
        if (ok && member->tallies[TALLY_HITS])
            ok = sums_read(&member->launcher.sums, first, count, tiles, hits, error);
    free(tiles);
    return ok;
}

void team_describe(const struct team *team, struct text *devices, struct text *kernels)
{
    EACH_SURVIVOR (member, team) {
        const char *kernel = KERNEL_NAMES[member->launcher.design.kind];
        text_add_item(devices, member->device.info.name);
        if (!strstr(text_string(kernels), kernel))
            text_add_item(kernels, kernel);
    }
}
