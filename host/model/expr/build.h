/* From an expression's terms to nodes of a graph. docs/scenes.md describes the language. */
#pragma once

#include "model/expr/scope.h"

/*
 * Adds an expression to the graph, with the values that its names have in the scope. Names that it
 * defines (`s = x^2; s + 1`) stay in the scope, so the terms must outlive that. The error names the
 * column; the caller knows the file and the line.
 */
bool expr_build(struct expr_graph *graph, struct expr_scope *scope, const struct term *syntax,
                struct expr_value *value, struct error *error);

/* Parses and builds, for a text that is used once. */
bool expr_read(struct expr_graph *graph, struct expr_scope *scope, const char *source,
               struct expr_value *value, struct error *error);
