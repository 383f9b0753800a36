/* A finished expression with one or more results: evaluated on the host, or emitted as OpenCL C. */
#pragma once

#include "base/affine.h"
#include "base/philox.h"
#include "base/text.h"
#include "model/expr/graph.h"

/*
 * A map's results are the coordinates of the image, and then KEEP and ADD: the colour coordinate c
 * becomes KEEP*c + ADD. If the map changes the walker's memory, the new values follow, at the same
 * indices as among the inputs.
 */
enum { RESULT_KEEP = AXES, RESULT_ADD, USUAL_RESULTS, MOST_RESULTS = INPUT_COUNT };

struct program {
    const struct expr_node *nodes; /* only those that the results need */
    size_t node_count;
    expr_ref results[MOST_RESULTS];
    unsigned result_count; /* 0 stands for no program at all */
    unsigned uniforms;
};

/* Copies what the results need out of the graph, into the arena. */
struct program program_extract(const struct expr_graph *graph, const expr_ref *results,
                               unsigned count, struct arena *arena);

/* Makes one result a constant. */
void program_fix_result(struct program *program, unsigned result, double number,
                        struct arena *arena);

/* `random` may be NULL if the program draws nothing. */
void program_run(const struct program *program, const double inputs[INPUT_COUNT],
                 struct random *random, double *results);

/* As `count` runs, one after another. Each input and each result is a row of so many numbers. */
void program_run_lanes(const struct program *program, size_t count, const double *inputs,
                       struct random *random, double *results);

/* One run of a program with one result. */
double program_value(const struct program *program, const double inputs[INPUT_COUNT],
                     struct random *random);

/* Recognises a map whose form makes it affine in x, y and z, with one colour throughout. */
bool program_is_affine(const struct program *program, struct affine *affine,
                       struct tinting *tinting);

/* Whether two programs differ in nothing but their numbers, and so can share their code. */
bool program_same_shape(const struct program *a, const struct program *b);

/* The nodes that are numbers, apart from the zero at the start. */
size_t program_number_count(const struct program *program);

/* What a run costs a kernel, in vector instructions, roughly. */
unsigned program_cost(const struct program *program);

/*
 * Emits statements that end by setting out->at[]. They read in->at[], take the k-th number from
 * NUMBER(k), and draw through UNIFORMS(block). No text of the user's is in them.
 */
void program_emit(const struct program *program, struct text *source);
