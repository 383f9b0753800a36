/* What a sweep keeps in its folder. docs/formats.md has the layout. */
#pragma once

#include "base/json.h"
#include "base/text.h"
#include "batch/grid.h"

enum { SWEEP_VERSION = 1 };

/* Writes sweep.json, which lists the key of each job; and refuses a folder of a later version. */
bool folder_begin(const char *folder, json_t *keys, struct error *error);

/* The keys in sweep.json. The caller releases them. */
bool folder_keys(const char *folder, json_t **keys, struct error *error);

/* Names within the folder. Numbers have five digits or more, so that frames sort in order. */
const char *job_file(struct arena *arena, size_t job, size_t jobs, const char *format);
const char *job_thumbnail(struct arena *arena, size_t job);
const char *job_record_path(struct arena *arena, const char *folder, size_t job);

enum job_state {
    JOB_PENDING, /* it has no sound record, or one of its files is gone */
    JOB_DONE,
    JOB_FAILED,
    JOB_OUTDATED,   /* its record has another key: the scene, the options or its values changed */
    JOB_UNREADABLE, /* the disk failed to give its record, so nothing is known */
    JOB_STATES
};

/*
 * Reads a job's record, and compares it with `key`. `*record` gets the record or NULL, for the
 * caller to release, and `*error` the cause of JOB_UNREADABLE. Either pointer may be NULL.
 */
enum job_state job_look_up(const char *folder, size_t job, const char *key, json_t **record,
                           struct error *error);
