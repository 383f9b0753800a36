/*
 * Deletes what an earlier sweep left in the folder, so that its frames do not pass for this one's.
 * A file goes only if a job's record names it, and it still has the size and checksum noted there.
 */
#pragma once

#include "work/sweep/sweep.h"

/* A job's old files are of two kinds: those that it writes again if it succeeds, and the rest. */
enum { FILES_TO_REPLACE = 1, FILES_OF_OTHER_FORMATS = 2 };

/* Adds the checksums of its files to the record of a job that has just written them. */
void leftovers_note_checksums(const struct sweep *sweep, size_t job, json_t *record);

/* A job's record from an earlier sweep, or NULL. The caller releases it. */
json_t *leftovers_record(const struct sweep *sweep, size_t job);

/* Returns whether all the files of those kinds are gone. */
bool leftovers_delete(const struct sweep *sweep, size_t job, const json_t *record, unsigned kinds);

/* Deletes the files and the records of the jobs beyond the sweep's last. */
void leftovers_delete_surplus(const struct sweep *sweep);
