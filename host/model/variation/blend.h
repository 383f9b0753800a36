/*
 * Sends a point through a map's variations, as nodes of a graph: each pre_ variation in turn, then
 * the sum of the plain ones, then each post_ variation in turn.
 */
#pragma once

#include "model/expr/scope.h"
#include "model/variation/variation.h"

/* What holds for all the maps of a scene. */
struct variation_rules {
    enum dialect dialect;
    bool preserve_depth;  /* every plain variation without a depth of its own carries the point's */
    unsigned memory_used; /* the places in a walker's memory that are given out so far */
    bool hides;           /* a variation so far uses MEMORY_HIDDEN */
};

static inline bool rules_are_jwildfires(const struct variation_rules *rules)
{
    return rules->dialect == DIALECT_JWILDFIRE || rules->dialect == DIALECT_NEARLY_JWILDFIRE;
}

/* Gives out a place in the walker's memory, which is beyond MOST_MEMORY if there is no room. */
unsigned rules_take_memory(struct variation_rules *rules);

/* In JWildfire's dialect, this place in a walker's memory says whether its points are hidden. */
enum { MEMORY_HIDDEN = 0 };

/* A walker, as far as variations can change it. */
struct blend_state {
    struct expr_value plane;
    expr_ref depth, color;
    expr_ref memory[MOST_MEMORY];
};

/* Gives the value of a parameter, or of the weight, whose name is "w". */
typedef expr_ref parameter_source(void *context, const char *name, double usual);

/* Gives the text of a parameter that is a formula, or NULL for its default. */
typedef const char *text_source(void *context, const char *name);

struct blend {
    struct expr_graph *graph;
    struct variation_rules *rules;
    struct blend_state *state;
    bool in_space;      /* if not, the depth stays 0 */
    text_source *texts; /* may be NULL */

    struct expr_scope scope; /* the formulas' own names, apart from a scene's parameters */
    bool summing;            /* `state` holds the sum, and `entry` the point */
    bool scope_has_entry;    /* the scope's z, r and so on are those of `entry` */
    struct expr_value entry;
    expr_ref entry_depth;
};

/* Set the first five members, and then call this. The map's coefficients are in rows. */
void blend_begin(struct blend *blend, const expr_ref coefficients[2][3]);

/* Uses must come in the order of their stages. */
bool blend_apply(struct blend *blend, struct variation_use use, parameter_source *source,
                 void *context, struct error *error);
void blend_end(struct blend *blend);
