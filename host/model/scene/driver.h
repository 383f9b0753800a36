/* A driver chooses the next map. */
#pragma once

#include "model/scene/law.h"

/* The numbers of these are part of a plan's identity, so a new one goes last. */
enum driver_kind {
    DRIVER_INDEPENDENT,
    DRIVER_ADAPTIVE,
    DRIVER_MARKOV,
    DRIVER_SEMI_MARKOV,
    DRIVER_RECURRENT,
    DRIVER_GRAPH,
    DRIVER_CHAIN,
    DRIVER_CHAMPERNOWNE,
    DRIVER_DE_BRUIJN,
    DRIVER_WORD
};
extern const char *const DRIVER_NAMES[];

/* What code outside the readers may ask of a kind of driver. */
struct driver_traits {
    enum driver_choice {
        CHOICE_BY_ODDS,     /* at random, by the odds of its state */
        CHOICE_BY_FORMULAS, /* at random, by odds that depend on the point */
        CHOICE_OF_EDGES,    /* an edge into each vertex of a graph */
        CHOICE_OF_LETTERS   /* one of all the members of all the maps */
    } choice;
    enum driver_states {
        STATES_NONE,
        STATES_ARE_MAPS, /* the state is the last map */
        STATES_ARE_NAMED /* by the maps' `from` and `to` */
    } states;
    bool is_fixed_sequence; /* with nothing random in it */

    /* What proves that the chaos game converges, or NULL. */
    const char *theorem_if_contracting, *theorem_if_contracting_on_average;

    const char *kernel_file;
    const char *kernel_macro; /* that picks its part of that file, or NULL */
};

struct hold {
    struct law law;
    enum { HOLD_LISTED, HOLD_GEOMETRIC, HOLD_WEIGHTED } form;
    double stay; /* if geometric */
};

struct driver {
    enum driver_kind kind;

    /*
     * Row s has the chance of each map in state s; for a graph, of each edge into vertex s.
     * Drivers that do not choose this way have one state and no rows.
     */
    size_t state_count;
    const double *odds;

    const struct hold *holds; /* semi-markov: one a map */
    double floor;             /* adaptive */

    const double *turns; /* graph, update one: the chance that each vertex moves */
    size_t joint_count;  /* graph: choices of one edge a vertex, made together */
    const unsigned *joint_maps;
    const double *joint_odds;

    uint32_t first; /* chain */
    struct program next;

    const uint32_t *period_letters; /* de-bruijn and word: the letters of one period */
    size_t period;
};

const struct driver_traits *driver_traits(const struct driver *driver);

static inline bool driver_chooses(const struct driver *driver, enum driver_choice choice)
{
    return driver_traits(driver)->choice == choice;
}

/* Whether a walker holds a point for each vertex of a graph, and not just one. */
static inline bool driver_has_vertices(const struct driver *driver)
{
    return driver_chooses(driver, CHOICE_OF_EDGES);
}

/* The points that a walker holds. */
static inline size_t driver_points(const struct driver *driver)
{
    return driver_has_vertices(driver) ? driver->state_count : 1;
}
