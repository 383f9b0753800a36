/*
 * Deletes what an earlier sweep left in the folder, so that its frames do not pass for this one's.
 * A file goes only if a job's record names it, and it has not changed since that was written.
 */
#pragma once

#include <time.h>

#include "work/sweep/sweep.h"

/* A job's old files are of two kinds: those that it writes again if it succeeds, and the rest. */
enum { FILES_TO_REPLACE = 1, FILES_OF_OTHER_FORMATS = 2 };

/* A job's record from an earlier sweep, which outlives its file. */
struct old_record {
    json_t *contents; /* NULL if there was none; the caller releases it */
    struct timespec written;
};

struct old_record old_record_read(const struct sweep *sweep, size_t job);
void leftovers_delete(const struct sweep *sweep, size_t job, const struct old_record *record,
                      unsigned kinds);

/* Deletes the files and the records of the jobs beyond the sweep's last. */
void leftovers_delete_surplus(const struct sweep *sweep);
