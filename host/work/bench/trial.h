/*
 * A *trial* is one scene on a team of devices, with one band of its histogram, to be checked and
 * timed.
 */
#pragma once

#include "work/render/recipe.h"
#include "work/render/renderer.h"

struct trial_case {
    const char *scene;               /* of the suite, unless there is a `document` */
    const struct document *document; /* or NULL */
    const char *size, *color, *sampling;
    struct kernel_choice kernel;
    bool insists; /* on guided sampling, even where it would not help */
};

struct trial {
    struct recipe recipe;
    struct plan plan;
    struct kernel_choice kernel;
    struct renderer renderer; /* its band is as much of the picture as fits */
};

struct rate {
    double median, least, most; /* samples a second */
};

/* There must be at least one. */
struct rate rate_of_timings(const double *rates, size_t count);

/* Plans and loads. Do not move the trial, and close it whether or not this succeeds. */
bool trial_open(struct trial *trial, struct team *team, const struct trial_case *wanted,
                struct error *error);
void trial_close(struct trial *trial);

/* A team holds one trial at a time. Loading compiles if need be, and begins an empty band. */
bool trial_load(struct trial *trial, struct error *error);
void trial_unload(struct trial *trial);

/* Whether the band is all of the picture. */
bool trial_is_whole(const struct trial *trial);

/* The samples of the large render whose parts are timed. */
uint64_t trial_large_samples(const struct trial *trial);

/* Reads the band back. Fails if it lacks hits that the kernels counted. */
bool trial_checksum(struct trial *trial, uint64_t *checksum, struct error *error);

/* Says that the team's first device gives wrong counts, and returns false. */
bool trial_fail(const struct trial *trial, const char *what, struct error *error);

/*
 * Compares a render of so many samples with that of engine/reference/reference.h.
 * It may be called again with more samples, but not after the trial has been timed.
 */
bool trial_check(struct trial *trial, uint64_t samples, struct error *error);

/*
 * Warms up, and then times `repeats` thinned-out copies of a large render, each about so long.
 * Their counts are not checked; work/bench/rounds.h does that.
 */
bool trial_time(struct trial *trial, unsigned repeats, double seconds, struct rate *rate,
                struct error *error);

/* Times a TIFF of the band, which must be whole. */
bool trial_time_writing(struct trial *trial, double *seconds, struct error *error);
