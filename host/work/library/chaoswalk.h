/*
 * libchaoswalk plays the chaos game on any OpenCL device, with the same counts on all of them.
 *
 * A job is one command of the program `chaoswalk`, with the same options and operands. Besides
 * writing files it can keep its results in memory. A session keeps devices open and kernels
 * compiled from one job to the next.
 *
 *     chaoswalk_job *job = chaoswalk_job_new("render");
 *     chaoswalk_job_add_file(job, "fern");
 *     chaoswalk_job_set(job, "size", "800x600");
 *     chaoswalk_job_keep(job, CHAOSWALK_PICTURE);
 *     if (chaoswalk_job_run(job, NULL) == CHAOSWALK_OK)
 *         show(chaoswalk_job_result(job, CHAOSWALK_PICTURE));
 *     else
 *         complain(chaoswalk_job_error(job));
 *     chaoswalk_job_free(job);
 *
 * Errors. Only `chaoswalk_job_run` reports them, so the calls that prepare a job need no checks.
 * They take a NULL job too, which then runs as CHAOSWALK_NO_MEMORY.
 *
 * Threads. Any number of threads may run jobs at once, in one session or in several. One job is for
 * one thread at a time. Callbacks come on the thread that called `chaoswalk_job_run`.
 *
 * The process. The library prints nothing, never exits, and leaves signals, limits, the locale and
 * the environment alone. Numbers have a decimal point in any locale. Strings and bytes that you
 * pass are copied.
 *
 * Build with `pkg-config --cflags --libs chaoswalk`. The manual's library.md has more.
 */
#ifndef CHAOSWALK_H
#define CHAOSWALK_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* The version of the library that is loaded, such as "1.2.0". */
const char *chaoswalk_version(void);

/* Sessions */

typedef struct chaoswalk_session chaoswalk_session;

/* Opens no device until a job needs it. NULL if there is no memory. */
chaoswalk_session *chaoswalk_session_new(void);

/* Closes the devices. No job may be running in the session. NULL is allowed. */
void chaoswalk_session_free(chaoswalk_session *session);

/* Preparing a job */

typedef struct chaoswalk_job chaoswalk_job;

/*
 * `command` is "render", "develop", "merge", "sweep", "status", "analyze", "orbit", "distance",
 * "collage", "convert", "devices", "scenes" or "help". NULL if there is no memory.
 */
chaoswalk_job *chaoswalk_job_new(const char *command);

/* Frees its report and its results too. NULL is allowed. */
void chaoswalk_job_free(chaoswalk_job *job);

/*
 * Adds an option, named without its dashes: ("samples", "1e9"), ("set", "lean=0.07"). As on the
 * command line, a later value overrides an earlier one unless the option is repeatable. A switch
 * takes "true" or "false". No picture or histogram is written unless an option names its file.
 */
void chaoswalk_job_set(chaoswalk_job *job, const char *option, const char *value);

/* Adds an operand: a path, or the name of a built-in scene. */
void chaoswalk_job_add_file(chaoswalk_job *job, const char *path);

/*
 * Adds an operand that is in memory: the text of a scene, a CHAOSWALK_HISTOGRAM, or the bytes of an
 * .npy. `name` stands for it in messages and must differ from the other operands. Its ending says
 * what kind of file it is, as in "leaf.flame" or "first.cwh".
 */
void chaoswalk_job_add_bytes(chaoswalk_job *job, const char *name, const void *bytes, size_t size);

/* What "render", "develop" and "merge" can keep in memory. */
typedef enum chaoswalk_product {
    CHAOSWALK_HISTOGRAM, /* the bytes of a .cwh, for "develop" or "merge" */
    CHAOSWALK_COUNTS,    /* the hits of each pixel, as in an .npy: CHAOSWALK_UINT64 or _FLOAT64 */
    CHAOSWALK_PICTURE,   /* RGB or RGBA: CHAOSWALK_UINT16, or linear _FLOAT32 at depth 32 */
    CHAOSWALK_PREVIEW,   /* the bytes of a PNG, shrunk to at most 1024 pixels each way */
    CHAOSWALK_SCENE,     /* the scene with its options, as YAML; a NUL follows it */
    CHAOSWALK_PIXELS     /* as CHAOSWALK_PICTURE, but dithered CHAOSWALK_UINT8 at depth 8 */
} chaoswalk_product;

/* Call it once for each product that you want. */
void chaoswalk_job_keep(chaoswalk_job *job, chaoswalk_product product);

/* Callbacks. Each gets its `context` back. None may use the job, or jump out of the call. */

typedef enum chaoswalk_level { CHAOSWALK_INFORMATION, CHAOSWALK_WARNING } chaoswalk_level;

/* A message for people, with no line end. Without this callback, messages are dropped. */
typedef void chaoswalk_log_callback(void *context, chaoswalk_level level, const char *message);
void chaoswalk_job_on_log(chaoswalk_job *job, chaoswalk_log_callback *callback, void *context);

/* The samples of a render that have been walked, and how many there are; also if "quiet". */
typedef void chaoswalk_progress_callback(void *context, uint64_t done, uint64_t total);
void chaoswalk_job_on_progress(chaoswalk_job *job, chaoswalk_progress_callback *callback,
                               void *context);

/*
 * Asked before the job starts and then about 20 times a second. Anything but 0 cancels the job. A
 * render with a checkpoint saves it first. Planning, or compiling a kernel, is finished first.
 */
typedef int chaoswalk_cancel_callback(void *context);
void chaoswalk_job_on_cancel(chaoswalk_job *job, chaoswalk_cancel_callback *callback,
                             void *context);

/* Running a job */

typedef enum chaoswalk_status {
    CHAOSWALK_OK = 0,
    CHAOSWALK_FAILED = 1,    /* reading or writing failed, or a result failed its check */
    CHAOSWALK_BAD_INPUT = 2, /* an option, a scene or a file is wrong */
    CHAOSWALK_NO_DEVICE = 3, /* there is no usable device, or it failed */
    CHAOSWALK_NO_MEMORY = 4,
    CHAOSWALK_CANCELLED = 75
} chaoswalk_status;

/*
 * Returns when the job has ended. With a NULL session, devices are opened for this job alone.
 * A job may be given more options and run again, which frees what its last run left.
 */
chaoswalk_status chaoswalk_job_run(chaoswalk_job *job, chaoswalk_session *session);

/* What a run leaves. It belongs to the job, and lasts until that is run again or freed. */

/* Why the run failed, in the program's words; or "". */
const char *chaoswalk_job_error(const chaoswalk_job *job);

/* If the run failed to read or write a file, the errno that says why, such as ENOENT; or 0. */
int chaoswalk_job_errno(const chaoswalk_job *job);

/* The path of that file, or NULL if it is not known. */
const char *chaoswalk_job_error_path(const chaoswalk_job *job);

/* The JSON object that the program prints for --json, or NULL. A run that failed may have one. */
const char *chaoswalk_job_report(const chaoswalk_job *job);

typedef enum chaoswalk_type {
    CHAOSWALK_BYTES,
    CHAOSWALK_UINT16,
    CHAOSWALK_UINT64,
    CHAOSWALK_FLOAT32,
    CHAOSWALK_FLOAT64,
    CHAOSWALK_UINT8
} chaoswalk_type;

/* Rows run from the top, with no gaps. Only the library makes these, so members may be added. */
typedef struct chaoswalk_array {
    void *data;  /* aligned for its type; you may write to it */
    size_t size; /* in bytes */
    chaoswalk_type type;
    size_t rows, columns, channels; /* bytes are one row, with one channel */
} chaoswalk_array;

/* NULL unless the product was kept and the run succeeded. */
const chaoswalk_array *chaoswalk_job_result(const chaoswalk_job *job, chaoswalk_product product);

/*
 * A callback that gets the picture of "render", "develop" or "merge" as it is made, a few rows at
 * a time from the top, so that it need never be in memory whole. The rows are as those of
 * CHAOSWALK_PIXELS, and last only for the call. The first is row `top` of the picture's `height`.
 * The job waits for the call, and anything but 0 cancels it.
 */
typedef int chaoswalk_rows_callback(void *context, const chaoswalk_array *rows, size_t top,
                                    size_t height);
void chaoswalk_job_on_rows(chaoswalk_job *job, chaoswalk_rows_callback *callback, void *context);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
