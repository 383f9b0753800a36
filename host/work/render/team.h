/*
 * A *team* is the devices that a render uses. Each member has its own copy of the band, and takes
 * packets from one shared list at its own pace. The copies are added up as they are read back.
 */
#pragma once

#include "base/turn.h"
#include "engine/device/vet.h"
#include "picture/histogram/strip.h"
#include "work/render/bands.h"
#include "work/render/progress.h"

struct member {
    struct device device;
    struct launcher launcher;
    bool failed;       /* then it takes no further part, and `error` says why */
    bool lacks_memory; /* then it needs a smaller band */
    struct error error;
    uint64_t tallies[TALLIES]; /* of the band */
};

/* Set the members up to `turn`, and zero the rest. Devices are opened when first needed. */
struct team {
    const char *wanted; /* as --device gives it */
    struct kernel_choice kernel;
    uint64_t memory_cap; /* of each device, or 0 */
    struct turn turn;    /* held by the render that is using the devices */
    struct member *members;
    size_t count;
};

/* Close the team whether or not any of this succeeds. One team can serve many plans in turn. */
bool team_open(struct team *team, struct error *error);
void team_close(struct team *team);

/* Opens the team if need be, and compiles the kernels. Fails only if every member does. */
bool team_start_plan(struct team *team, const struct plan *plan, struct error *error);
void team_end_plan(struct team *team);

/* The host's memory that the devices take for a band of so many tiles. */
uint64_t team_host_bytes(const struct team *team, size_t tiles);

/* The most memory that any device needs besides its band. */
uint64_t team_device_bytes(const struct team *team);

/* The largest band that fits both on every device and in so much of the host's memory. */
size_t team_most_tiles(const struct team *team, uint64_t host_bytes);

/*
 * Allocates a band on each device. One may have less memory to give than it claims, and then
 * `tiles` is lowered until it fits. A device that cannot hold `fewest` drops out.
 */
bool team_reserve(struct team *team, size_t *tiles, size_t fewest, struct error *error);

/*
 * If one of these fails on a device, the band must be begun again. The device drops out, unless it
 * lacked memory: then reserve a smaller band.
 */
bool team_begin_band(struct team *team, const struct tile_map *map, struct band band,
                     struct error *error);
bool team_walk(struct team *team, struct work *work, struct progress *progress,
               struct error *error);
size_t team_survivors(const struct team *team);
bool team_lacks_memory(const struct team *team);

/* Takes the devices that lacked memory out of the team. */
void team_drop_short_devices(struct team *team);

/* The members' sum, since the band began. */
uint64_t team_tally(const struct team *team, enum tally tally);

/* Adds a strip of the band to `strip`, and its hits to `hits`. */
bool team_read(struct team *team, const struct tile_map *map, struct band band, struct strip *strip,
               uint64_t *hits, struct error *error);

/* The names of the devices, and of their kernels. */
void team_describe(const struct team *team, struct text *devices, struct text *kernels);
