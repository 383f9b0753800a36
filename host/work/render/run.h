/* A render under way, as the files that carry it out share it. Callers need only render.h. */
#pragma once

#include "picture/grain/meter.h"
#include "work/render/budget.h"
#include "work/render/checkpoint.h"

struct run {
    const struct request *request;
    struct team *team;
    struct outcome *outcome;
    const struct plan *plan;
    struct tile_map map;
    struct budget budget;
    struct progress progress;
    struct checkpoint checkpoint; /* empty if none was asked for */
    struct outputs outputs;
    struct grain_meter grain_meter; /* empty if the grain is not measured */

    struct band band; /* the one on the devices */
    unsigned bands_made;
    uint64_t hits_read; /* from that band, so far */
};

/*
 * The first band from strip `first` on that lacks samples, or an empty one if none does. All strips
 * of a band have the same number of samples in the checkpoint.
 */
struct band run_next_band(const struct run *run, uint32_t first);

/* Adds to the present band what turns a render of `from` samples into one of `to`. */
bool run_walk(struct run *run, uint64_t from, uint64_t to, struct error *error);

/*
 * Adds one strip of the present band to `strip`. Take them in order: at the last one this fails
 * unless the band held every hit that the kernels counted. `context` is the run.
 */
bool run_read_strip(void *context, struct strip *strip, struct error *error);

/* Sets the counts in the outcome's record to those of a render of so many samples. */
void run_note_samples(const struct run *run, uint64_t samples);

/* The grain of the finished picture, or NaN if the grain meter has not seen all that it needs. */
double run_grain(const struct run *run);

/* Finishes the present band, and saves the checkpoint as it goes. In saving.c. */
bool run_walk_and_save(struct run *run, struct error *error);

/* Fills in the outcome's estimate, and writes no file. In dry_run.c. */
bool run_dry(struct run *run, struct error *error);
