/*
 * Timed work whose counts are checked. A *round* is a fixed set of a trial's samples. A *timing*
 * walks it as many times as fill the wanted time, without a pause. Checksums add up, so after n
 * rounds the histogram must have n times the checksum of one, however fast the device is.
 *
 * A GPU may have more walkers at work than a round has. Copies of one walker would then hit the
 * same cells at the same time, which flatters its cache. So where hits go straight to the
 * histogram, a fast GPU warms up on the round, and is timed on a *long round* of the same render.
 */
#pragma once

#include "work/bench/trial.h"

struct round {
    uint64_t samples;  /* under focused sampling, about so many */
    uint64_t checksum; /* of the whole picture; 0 if it is not known beforehand */
};

struct fixed_work {
    struct round round, long_round;
};

struct rounds {
    struct trial *trial;
    struct fixed_work work;
    double seconds;        /* that a timing should take */
    struct round first;    /* the round, with its checksum in the trial's band */
    struct round timed;    /* the same, or the long round */
    bool is_self_checked;  /* whether the checksum of `timed` is the device's own first result */
    uint64_t first_walked; /* the exact samples of `first` */
    uint64_t copies;       /* the rounds of the next timing */
    uint64_t expected;     /* the checksum that the band should have now */
};

/*
 * Warms up the trial's device, and finds how many rounds fill a timing. The trial must have just
 * been loaded. The reference walker supplies a round's checksum if it is not known.
 */
bool rounds_begin(struct rounds *rounds, struct trial *trial, struct fixed_work work,
                  double seconds, struct error *error);

/* Loads the trial again, after it has made way for another. */
bool rounds_resume(struct rounds *rounds, struct error *error);

bool rounds_time(struct rounds *rounds, struct timing *timing, struct error *error);

/* Checks all that has been walked since the trial was loaded. */
bool rounds_verify(struct rounds *rounds, struct error *error);
