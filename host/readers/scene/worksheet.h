/* Lets the reader add formulas of its own to a map's graph, with names apart from the scene's. */
#pragma once

#include "readers/scene/reader.h"

struct worksheet {
    struct reader *reader;
    struct formula *formula;
    struct expr_scope scope; /* has `draw`, a new uniform number at each use */
};

struct worksheet worksheet_begin(struct reader *reader, struct formula *formula);
void worksheet_end(struct worksheet *sheet);

/* The names must outlive the worksheet. */
void worksheet_bind(struct worksheet *sheet, const char *name, expr_ref value);
void worksheet_bind_number(struct worksheet *sheet, const char *name, double number);
void worksheet_bind_point(struct worksheet *sheet, const expr_ref point[AXES]);

/*
 * Runs definitions, which must be a constant text, and returns the value of their last expression.
 * `cause` is the node to blame if the graph is full.
 */
expr_ref worksheet_run(struct worksheet *sheet, const struct node *cause, const char *definitions);

expr_ref worksheet_value(const struct worksheet *sheet, const char *name);
void worksheet_take_point(const struct worksheet *sheet, expr_ref point[AXES]);
