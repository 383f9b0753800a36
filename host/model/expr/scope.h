/* The names that an expression may use. */
#pragma once

#include "model/expr/graph.h"
#include "model/expr/syntax.h"

enum binding_kind {
    BINDING_VALUE,
    BINDING_FUNCTION,
    BINDING_DRAW /* each use of the name is a new random number in (0, 1) */
};

struct expr_binding {
    const char *name;
    enum binding_kind kind;
    struct expr_value value;
    const struct term *function;
};

/* The first `count` bindings of a scope, and all that the scope itself can see. */
struct scope_view {
    const struct expr_scope *scope;
    size_t count;
};

/* Later names hide earlier ones. Empty when zeroed. */
struct expr_scope {
    LIST(struct expr_binding) bindings;
    struct arena arena;      /* for names and terms that must last as long as the scope */
    struct scope_view outer; /* within a function: the names that were defined before it */
};

/* The name is not copied. */
void expr_scope_add(struct expr_scope *scope, struct expr_binding binding);
void expr_bind(struct expr_scope *scope, const char *name, struct expr_value value);
void expr_bind_real(struct expr_scope *scope, const char *name, expr_ref value);

/* NULL if there is no such name. `before`, which may be NULL, gets what was defined before it. */
const struct expr_binding *expr_scope_find(const struct expr_scope *scope, const char *name,
                                           struct scope_view *before);
void expr_scope_free(struct expr_scope *scope);
