/* The expression language: docs/scenes.md describes it. */
#pragma once

#include "expr/graph.h"

struct expr_binding {
    const char *name;
    struct expr_value value;
};

/* The names that an expression may use. Later ones hide earlier ones. Empty when zeroed. */
struct expr_scope {
    LIST(struct expr_binding) bindings;
    struct arena names;
};

void expr_bind(struct expr_scope *scope, const char *name, struct expr_value value);
void expr_bind_real(struct expr_scope *scope, const char *name, expr_ref value);
void expr_scope_free(struct expr_scope *scope);

/* Whether a scene could give this name to a parameter. */
bool expr_is_name(const char *name);

/*
 * Adds an expression to the graph. Names that it defines (`s = x^2; s + 1`) stay in the scope.
 * The error names the column; the caller knows the file and the line.
 */
bool expr_parse(struct expr_graph *graph, struct expr_scope *scope, const char *source,
                struct expr_value *value, struct error *error);
