/*
 * An expression as it is written: a tree of terms, in which names have no values yet. Text is
 * parsed once, and model/expr/build.h then gives the names their values as often as is wanted.
 *
 * Parsing never fails. A mistake becomes a term, and is reported if building comes to it. So the
 * first error in the text is the one reported, whatever its kind, and a part that is not used may
 * be wrong.
 */
#pragma once

#include "base/memory.h"

enum { DEEPEST_TERM = 200 };

enum term_kind {
    TERM_MISTAKE,     /* `text` should have stood at `at` */
    TERM_TOO_LONG,    /* the parser gave up here, because of the depth or the length */
    TERM_NUMBER,      /* `number` */
    TERM_NAME,        /* `text` */
    TERM_CALL,        /* of the function `text`; the parts are its arguments */
    TERM_ARGUMENT,    /* one part, which ends at `at`. If it is passed over, it ends at `end` */
    TERM_OPERAND,     /* one part; these are what the limits on depth and length count */
    TERM_NEGATED,     /* one part */
    TERM_WHOLE_POWER, /* one part, to the power `number` */
    TERM_CHAIN,       /* from left to right; each part but the first has a `join` */
    TERM_SEQUENCE,    /* definitions, and then perhaps a value */
    TERM_BRACKETS,    /* the same, but the definitions are known only within it */
    TERM_DEFINITION,  /* of the name `text`, as its one part */
    TERM_FUNCTION,    /* defines `text`; the parts are its parameters' names, and then its body */
    TERM_LOOP /* with the counter `text`; the parts are its bound, its body and any mistake */
};

enum join {
    JOIN_AT_MOST,
    JOIN_AT_LEAST,
    JOIN_LESS,
    JOIN_GREATER,
    JOIN_EQUAL,
    JOIN_UNEQUAL,
    JOIN_ADD,
    JOIN_SUBTRACT,
    JOIN_MULTIPLY,
    JOIN_DIVIDE,
    JOIN_POWER
};
extern const char *const JOIN_SYMBOLS[];

struct term {
    enum term_kind kind;
    enum join join;
    const char *text; /* of a whole expression, or of a function's body: the source */
    double number;
    const char *at, *end;             /* places in the source, for messages */
    struct term *first, *last, *next; /* its parts, and its place among its parent's */
};

/* The terms belong to the arena, and point into the source. */
const struct term *syntax_parse(const char *source, struct arena *arena);

/* For a string constant of the program, which is parsed at the first call and then remembered. */
const struct term *syntax_of_constant(const char *source);

/* Whether a scene could give this name to a parameter. */
bool expr_is_name(const char *name);
