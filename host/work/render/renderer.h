/*
 * A *renderer* walks a plan's samples on a team of devices, a little at a time:
 *
 *     renderer_open, renderer_reserve
 *     for each band: renderer_begin_band
 *         as often as you like: renderer_walk_to, renderer_read
 *     renderer_close
 *
 * The band is always that of a finished render, whatever numbers of samples led up to it.
 */
#pragma once

#include "engine/store/record.h"
#include "work/render/team.h"

struct renderer {
    struct team *team;
    struct plan *plan;
    struct shard shard;
    struct tile_map map;
    struct progress progress; /* silent unless its owner starts it */
    bool is_open;

    const bool *only_leaves; /* NULL, or a flag for each leaf that is walked */
    uint64_t first_crew;     /* of each leaf; with any but 0, the samples are not the render's */

    size_t most_tiles;  /* of a band */
    struct band band;   /* the one on the devices */
    uint64_t samples;   /* it is that of a render with this many */
    size_t devices;     /* how many began it */
    bool has_lost_hits; /* this is why reading failed */
    double compiling_seconds, walking_seconds;
};

/* Uses no device yet, but has its map of tiles. The team and the plan must outlive it. */
struct renderer renderer_make(struct team *team, struct plan *plan, struct shard shard);

/* Before it is opened: leaves out the leaves that have no flag. The flags must outlive it. */
void renderer_narrow(struct renderer *renderer, const bool *leaves);

/*
 * Waits for the team, which renders on other threads may be using, and compiles the kernels. Close
 * the renderer whether or not this succeeds. Closing is harmless on one that is not open.
 */
bool renderer_open(struct renderer *renderer, struct error *error);
void renderer_close(struct renderer *renderer);

/* Makes room for bands of `most` tiles, or of as few as `fewest` if a device cannot give more. */
bool renderer_reserve(struct renderer *renderer, size_t most, size_t fewest, struct error *error);

/* The longest band that there is room for, from strip `first` and not beyond `end`. */
struct band renderer_band_from(const struct renderer *renderer, uint32_t first, uint32_t end);

/* The devices begin with no hits. The first `samples` are left out, as a checkpoint has them. */
bool renderer_begin_band(struct renderer *renderer, struct band band, uint64_t samples,
                         struct error *error);

/* Adds what makes the band that of a render with so many samples. */
bool renderer_walk_to(struct renderer *renderer, uint64_t samples, struct error *error);

/*
 * Gives the sink the strips of the band that it wants, and does not commit it. If it wants all,
 * this fails before the last one unless they hold every hit that the kernels counted.
 */
bool renderer_read(struct renderer *renderer, struct strip_sink *sink, struct error *error);

/* What the kernels have counted since the band began. */
uint64_t renderer_tally(const struct renderer *renderer, enum tally tally);

/*
 * After a band has failed: whether it can be begun again, on the devices that are left or with
 * fewer tiles. What the devices had gathered of it is lost.
 */
bool renderer_recover(struct renderer *renderer, struct error *error);

/* About 1 / `parts` of a render of `samples`, from all over the picture. `part` says which. */
struct slice {
    uint64_t samples, part, parts;
};

struct timing {
    double samples, seconds;
};

/* Walks a slice to time it. The band is then no finished render, but can still be read. */
bool renderer_time(struct renderer *renderer, struct slice slice, struct timing *timing,
                   struct error *error);

/*
 * The record of the whole render, but for its tallies, and for samples that `noise` has yet to
 * find. It lives as long as the plan.
 */
struct record renderer_record(const struct renderer *renderer, const char *recipe);

/*
 * Gives the record the tallies of a render with so many samples. `stored` has those of the samples
 * that were left out, and is zero if none were.
 */
void renderer_note_tallies(const struct renderer *renderer, uint64_t samples,
                           const struct record *stored, struct record *record);
