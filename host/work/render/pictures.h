/*
 * The pictures among the targets. Strips are developed by the thread that brings them, while
 * another thread converts, compresses and writes the rows before.
 */
#pragma once

#include "base/work_queue.h"
#include "picture/formats/profile.h"
#include "picture/tone/developer.h"
#include "work/render/targets.h"

/* Empty when zeroed. It must not be moved while it is open, since its thread points to it. */
struct pictures {
    struct developer developer;
    struct profile profile;
    LIST(struct row_sink *) sinks;
    struct work_queue rows;
};

/* Give them every strip in order, finish, and commit. Discard them in any case. */
bool pictures_open(struct pictures *pictures, const struct targets *targets,
                   const struct look *look, const struct histogram_info *info, const char *recipe,
                   struct error *error);

/*
 * Opens the profile and every sink, and discards them, to meet now whatever they would refuse.
 * `cmyk` is set to whether a TIFF would hold inks.
 */
bool pictures_rehearse(const struct targets *targets, const struct look *look, bool *cmyk,
                       struct error *error);

/* Takes over the strip. */
bool pictures_take(struct pictures *pictures, struct strip *strip, struct error *error);

/* Waits until all rows are written. */
bool pictures_finish(struct pictures *pictures, struct error *error);
bool pictures_commit(struct pictures *pictures, struct error *error);
void pictures_discard(struct pictures *pictures);

/* The most memory that they will need besides their sinks, if a strip has that many bytes. */
uint64_t pictures_bytes(const struct look *look, uint64_t strip_bytes);
