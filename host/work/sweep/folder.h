/*
 * The files in a sweep's folder; docs/formats.md has the layout.
 *
 * Each job has a key, which is a hash of everything that decides its output. When a job ends it
 * writes a record, a small JSON file with that key. A later sweep compares the keys to find what is
 * left to do.
 */
#pragma once

#include "base/json.h"
#include "base/text.h"
#include "readers/grid/grid.h"

enum { SWEEP_VERSION = 1 };

/* Makes the folder and writes sweep.json, the list of keys. Refuses a folder of a later version. */
bool folder_begin(const char *folder, json_t *keys, struct error *error);

/* The keys in sweep.json. The caller releases them. */
bool folder_keys(const char *folder, json_t **keys, struct error *error);

/* The first two are relative to the folder. Numbers are padded, so that frames sort in order. */
const char *job_file(struct arena *arena, size_t job, size_t jobs, const char *format);
const char *job_thumbnail(struct arena *arena, size_t job);
const char *job_record_path(struct arena *arena, const char *folder, size_t job);

/* A finished job's first file. It keeps its padding when the sweep grows or shrinks. */
const char *job_file_written(struct arena *arena, size_t job, const json_t *record,
                             const char *format);

/* Whether `job_file` could have given this name to the job, in a sweep of any size and format. */
bool is_job_file(const char *name, size_t job);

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
