/*
 * What the parts of scene_read share. Only the first error is kept. After it, calls change nothing
 * and return harmless values, so a caller need only check `failed` before it relies on a size.
 */
#pragma once

#include "model/expr/build.h"
#include "model/variation/blend.h"
#include "readers/scene/read_scene.h"

struct parameter {
    const char *name;
    double value;
};

/*
 * Places in the walker's memory are named here by their index among a map's results, so 0 is none.
 * revival.h and paint.h explain these two.
 */
struct revival {
    uint32_t period;
    unsigned state, clock, excess;
};

enum { PAINT_ADJUSTMENTS = 4 };
struct painting {
    unsigned place;  /* in the palette, of the colour that is plotted */
    unsigned mix[4]; /* the red, green and blue of other colours in it, and their share */
    unsigned amounts[PAINT_ADJUSTMENTS];
    double largest[PAINT_ADJUSTMENTS]; /* that any map adjusts towards */
};

struct reader {
    struct scene *scene;
    struct arena *arena;
    LIST(struct parameter) parameters;
    const struct node **map_nodes; /* the entry that each map came from */
    struct allowed_keys *allowed;  /* if not NULL, expect_keys adds to it */
    struct variation_rules variation_rules;
    struct revival revival;
    struct painting painting;
    bool failed;
    struct warnings *warnings; /* may be NULL */
    struct error *error;
};

void reject(struct reader *reader, const struct node *node, const char *format, ...) PRINTF_LIKE(3);

/* Records an error that another module has put in `cause`, with the node's place. */
void reject_for(struct reader *reader, const struct node *node, const struct error *cause);

/* Whether the node is a mapping with none but these keys. An absent node passes. */
bool expect_keys(struct reader *reader, const struct node *node, const char *what,
                 const char *const *keys);

/* Whether the node is a list of `count` items; of at least one, if `count` is 0. */
bool expect_list(struct reader *reader, const struct node *node, const char *what, size_t count);
const struct node *require(struct reader *reader, const struct node *mapping, const char *key,
                           const char *what);

/* Each of these gives the fallback if the node is absent. */
const char *read_text(struct reader *reader, const struct node *node, const char *fallback);
double read_number(struct reader *reader, const struct node *node, double fallback);
double read_between(struct reader *reader, const struct node *node, double fallback, double least,
                    double most);
uint32_t read_whole(struct reader *reader, const struct node *node, uint32_t fallback,
                    uint32_t least, uint32_t most);
double read_chance(struct reader *reader, const struct node *node, double fallback);
bool read_flag(struct reader *reader, const struct node *node, bool fallback);
unsigned read_choice(struct reader *reader, const struct node *node, unsigned fallback,
                     const char *const *choices);

/* The text, with YAML's 1_000, 0x1f, 0o17 and 0b11 turned into plain digits. */
const char *read_numeral(struct reader *reader, const struct node *node, const char *fallback);
uint64_t read_seed(struct reader *reader, const struct node *node);

/* Scales chances that sum to about 1 so that they do exactly, and rejects others. */
void normalise(struct reader *reader, const struct node *node, const char *what, double *chances,
               size_t count);

/* An expression graph that is being built, with the scene's parameters in its scope. */
struct formula {
    struct expr_graph graph;
    struct expr_scope scope;
};

void formula_begin(struct formula *formula, const struct reader *reader);
void formula_bind_point(struct formula *formula, const expr_ref point[AXES], unsigned dimension);
void formula_bind_inputs(struct formula *formula, unsigned dimension, expr_ref point[AXES]);
struct expr_value formula_read(struct formula *formula, struct reader *reader,
                               const struct node *node);
expr_ref formula_read_real(struct formula *formula, struct reader *reader, const struct node *node);

/* Turns the formula into a program, and frees it. */
struct program formula_extract(struct formula *formula, struct reader *reader,
                               const expr_ref *results, unsigned count);

/* Frees a formula that is not to become a program. */
void formula_end(struct formula *formula);

/* The parts, in the order in which they are read. */
void read_maps(struct reader *reader, const struct node *root);
void read_driver(struct reader *reader, const struct node *driver);
void read_graph(struct reader *reader, const struct node *driver);
void read_word(struct reader *reader, const struct node *driver);
void read_shown(struct reader *reader, const struct node *plot);
void read_look(struct reader *reader, const struct node *image);
void read_camera(struct reader *reader, const struct node *root);
