/*
 * A scene as a tree of text, before any of it has a meaning. Every file format is read into such
 * a tree, and options are written into it, so the tree alone is the recipe of a picture.
 */
#pragma once

#include "base/memory.h"
#include "base/text.h"
#include "base/warnings.h"
#include "model/expr/syntax.h"

enum node_kind { NODE_SCALAR, NODE_LIST, NODE_MAPPING };

struct node {
    enum node_kind kind;
    unsigned line;             /* from 1; 0 if the origin is no file */
    const char *origin;        /* the file or the option that it came from */
    const char *key;           /* within a mapping */
    const char *text;          /* of a scalar */
    bool is_null;              /* the scalar is YAML's null, and not the word "null" */
    bool from_option;          /* an option gave this value, and not the scene's file */
    const struct term *syntax; /* of `text`, or NULL: see document_parse_expressions */
    struct node *first, *last, *next;
    size_t count;
};

struct document {
    struct arena arena;
    struct node *root;
    struct warnings warnings; /* from its files, and from reading it as a recipe; a copy has none */

    /* The nodes that are added next get these three. */
    const char *origin;
    unsigned line;
    bool from_option;

    size_t node_count;
};

void document_init(struct document *document, const char *origin);
void document_free(struct document *document);

/* These add a child at the end. `key` is NULL within a list; `parent` is NULL for the root. */
struct node *node_add(struct document *document, struct node *parent, const char *key,
                      enum node_kind kind);
struct node *node_add_text(struct document *document, struct node *parent, const char *key,
                           const char *text);
struct node *node_add_number(struct document *document, struct node *parent, const char *key,
                             double number);
struct node *node_add_numbers(struct document *document, struct node *parent, const char *key,
                              const double *numbers, size_t count);

/* The copy shares its texts and `key` with the original, which must outlive it. */
struct node *node_add_copy(struct document *document, struct node *parent, const char *key,
                           const struct node *original);

/* NULL if there is no such key, or no mapping. */
struct node *node_find(const struct node *mapping, const char *key);
void node_remove(struct node *mapping, const char *key);

bool node_has_key(const struct node *node, const char *key); /* its own key, in its parent */

/* 1 for a scalar. */
unsigned node_depth(const struct node *node);

/* The mapping under that key of the root, made if need be. */
struct node *document_section(struct document *document, const char *key);

/* Puts a scalar in the place of whatever `key` held in that section. */
void document_set(struct document *document, const char *section, const char *key,
                  const char *text);

/*
 * For a document that will be read with many values. Each text that might be an expression is
 * parsed now, and copies share the result, so that reading one only binds the names to their
 * values.
 */
void document_parse_expressions(struct document *document);

/* The copy shares text with the original, which must outlive it. */
void document_copy(struct document *copy, const struct document *original);

/* Reads normalised YAML or JSON into an initialised document. A key set to null is left out. */
bool document_parse(struct document *document, const char *yaml, struct error *error);

/* Reads one value, such as "[0, 1]". It belongs to the document, but is not yet in its tree. */
struct node *document_parse_value(struct document *document, const char *yaml, struct error *error);
void document_write(const struct document *document, struct text *yaml);

/* The same, with this tag on each value that is `from_option`, so that reading restores that. */
#define OPTION_TAG "!option"
void document_write_tagged(const struct document *document, struct text *yaml);

/* Texts that YAML would misread without quotes: "f(a" cut off at a comma, and "null". */
bool has_open_bracket(const char *text);
bool is_null_word(const char *text);
