/* Stored histograms, added up and written out again. It needs no device. */
#pragma once

#include "work/render/outputs.h"

/* The parts of one render. Empty when zeroed. */
struct parts {
    struct arena arena;
    struct cwh_reader *readers;
    size_t count;
    struct record record; /* of their sum */
};

/* Refuses a part given twice, or from another render. Close them whether or not this succeeds. */
bool parts_open(struct parts *parts, const struct input *inputs, size_t count, struct error *error);
void parts_close(struct parts *parts);

/*
 * Fails unless a histogram that was rendered with the look `stored` can be developed with `wanted`.
 */
bool check_new_look(const struct record *record, const struct look *stored,
                    const struct look *wanted, struct error *error);

/* Writes the sum of the readers' histograms, which `record` describes, to the targets. */
bool replay(const struct cwh_reader *readers, size_t count, const struct record *record,
            const struct look *look, struct exposure exposure, const struct targets *targets,
            struct error *error);
