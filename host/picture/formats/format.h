/*
 * A *format* is a kind of output, and a *target* is one output of that kind: a file, or something
 * in memory. Opening a target gives a sink, either for the strips of the histogram or for the rows
 * of the picture. A format is defined in one file, and those of files are listed in
 * work/render/targets.c.
 */
#pragma once

#include "base/file.h"
#include "picture/formats/array.h"
#include "picture/histogram/strip.h"
#include "picture/tone/rows.h"

struct target {
    const struct format *format;
    const char *path;      /* of the file; with an array, only a name for messages */
    struct array *array;   /* to be filled in place of a file, or NULL */
    void *context;         /* for a format that writes to neither; its header says what this is */
    uint32_t longest_side; /* of a reduced copy of the picture, which a PNG can be; or 0 */
};

/* What a sink for strips must know besides them. What it points to outlives the sink. */
struct histogram {
    const struct look *look;
    struct canvas canvas;
    bool weighted;               /* the counts are sums of weights */
    double hit_scale;            /* then, the hits that a count of 1 stands for */
    const struct record *record; /* for a .cwh to store (engine/store/record.h) */
};

/* What is known of an output's size before the work begins. */
struct extent {
    const struct look *look;
    uint32_t rows;        /* of pixels in the histogram: the look's height, or 1 on the line */
    bool cmyk;            /* whether the profile is a press's, with four inks */
    uint64_t strip_bytes; /* the most that one strip takes */
};

struct needs {
    uint64_t memory; /* the most that the open sink takes */
    uint64_t bytes;  /* of the result before compression; 0 if that cannot be known */
    bool deflated;
};

struct format {
    const char *endings[3]; /* of its files' names, the usual one first; NULL ends them */
    bool ignores_crop;      /* it needs every cell of the histogram */

    /* A format has one of these two. They return NULL on an error. */
    struct strip_sink *(*open_strips)(const struct target *target,
                                      const struct histogram *histogram, struct error *error);
    struct row_sink *(*open_rows)(const struct target *target, const struct picture *picture,
                                  struct error *error);

    struct needs (*needs)(const struct extent *extent); /* NULL if they are too small to count */
};

/* The bytes that a sink writes, on their way to the target's file or array. Empty when zeroed. */
struct stream {
    struct draft draft;
    struct array *array;
    const char *path; /* for messages */
};

/* As for a draft (base/file.h): write, commit, and discard it in any case. */
bool stream_open(struct stream *stream, const struct target *target, struct error *error);
bool stream_write(struct stream *stream, const void *bytes, size_t length, struct error *error);
bool stream_commit(struct stream *stream, struct error *error);
void stream_discard(struct stream *stream);
