/*
 * The open targets of a histogram, as one sink that feeds all of theirs. The work is done by
 * threads of their own, so that the caller can go on reading back and walking.
 */
#pragma once

#include "engine/store/cwh.h"
#include "work/render/pictures.h"

/* Empty when zeroed. It must not be moved while it is open, since its threads point to it. */
struct outputs {
    struct strip_sink sink; /* it keeps the strips, as `outputs_take` does */
    struct record record;   /* its `hits` are those of the strips taken so far */
    LIST(struct strip_sink *) sinks;
    bool has_pictures;
    struct pictures pictures;
    struct work_queue strips;
};

/* The most memory that writing them will need, with the caller's strip and without a backlog. */
uint64_t targets_bytes(const struct targets *targets, const struct look *look,
                       uint64_t strip_bytes);

/* Give them every strip in order, and commit. Discard them in any case. */
bool outputs_open(struct outputs *outputs, const struct targets *targets,
                  const struct record *record, const struct look *look, struct exposure exposure,
                  struct error *error);

/*
 * Lets strips of so many bytes in all wait to be written, so that a whole band can be handed over
 * before the next is walked. Without this, a strip is taken when the one before is done.
 */
void outputs_allow_backlog(struct outputs *outputs, uint64_t bytes);

/* Takes over the strip. An error may be that of an earlier strip, or show only at the commit. */
bool outputs_take(struct outputs *outputs, struct strip *strip, struct error *error);

/* The figures are complete after this. */
bool outputs_commit(struct outputs *outputs, struct error *error);
void outputs_discard(struct outputs *outputs);
