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
    struct renderer renderer; /* its band is as much of the picture as fits */
};

struct rate {
    double median, least, most; /* samples a second */
};

/* Plans and compiles. Do not move the trial, and close it whether or not this succeeds. */
bool trial_open(struct trial *trial, struct team *team, const struct trial_case *wanted,
                struct error *error);
void trial_close(struct trial *trial);

/*
 * Compares a render of so many samples with that of engine/reference/reference.h.
 * It may be called again with more samples, but not after the trial has been timed.
 */
bool trial_check(struct trial *trial, uint64_t samples, struct error *error);

/* Warms up, and then times `repeats` thinned-out copies of a large render, each about so long. */
bool trial_time(struct trial *trial, unsigned repeats, double seconds, struct rate *rate,
                struct error *error);

/* Reads the band back and checks its total. With `writing`, also times a TIFF of it. */
bool trial_collect(struct trial *trial, bool writing, double *seconds, struct error *error);
