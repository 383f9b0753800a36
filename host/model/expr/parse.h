/* The expression language: docs/scenes.md describes it. */
#pragma once

#include "model/expr/scope.h"

/* Whether a scene could give this name to a parameter. */
bool expr_is_name(const char *name);

/*
 * Adds an expression to the graph. Names that it defines (`s = x^2; s + 1`) stay in the scope.
 * The error names the column; the caller knows the file and the line.
 */
bool expr_parse(struct expr_graph *graph, struct expr_scope *scope, const char *source,
                struct expr_value *value, struct error *error);
