#include "readers/scene/document.h"

#include <string.h>

void document_init(struct document *document, const char *origin)
{
    *document = (struct document){0};
    document->origin = arena_format(&document->arena, "%s", origin);
}

void document_free(struct document *document)
{
    warnings_free(&document->warnings);
    arena_free(&document->arena);
    *document = (struct document){0};
}

struct node *node_add(struct document *document, struct node *parent, const char *key,
                      enum node_kind kind)
{
    struct node *node = ARENA_NEW(&document->arena, struct node, 1);
    *node = (struct node){.kind = kind,
                          .origin = document->origin,
                          .line = document->line,
                          .from_option = document->from_option,
                          .text = ""};
    node->key = key ? arena_format(&document->arena, "%s", key) : NULL;
    document->node_count++;
    if (!parent)
        return document->root = node;
    *(parent->last ? &parent->last->next : &parent->first) = node;
    parent->count++;
    return parent->last = node;
}

struct node *node_add_text(struct document *document, struct node *parent, const char *key,
                           const char *text)
{
    struct node *node = node_add(document, parent, key, NODE_SCALAR);
    node->text = arena_format(&document->arena, "%s", text);
    return node;
}

struct node *node_add_number(struct document *document, struct node *parent, const char *key,
                             double number)
{
    const struct decimal decimal = decimal_of(number + 0.0); /* the sum turns -0 into 0 */
    return node_add_text(document, parent, key, decimal.digits);
}

struct node *node_add_numbers(struct document *document, struct node *parent, const char *key,
                              const double *numbers, size_t count)
{
    struct node *list = node_add(document, parent, key, NODE_LIST);
    for (size_t i = 0; i < count; i++)
        node_add_number(document, list, NULL, numbers[i]);
    return list;
}

struct node *node_add_copy(struct document *document, struct node *parent, const char *key,
                           const struct node *original)
{
    struct node *copy = node_add(document, parent, NULL, original->kind);
    copy->key = key;
    copy->is_null = original->is_null;
    copy->from_option = original->from_option;
    copy->text = original->text;
    copy->syntax = original->syntax;
    copy->origin = original->origin;
    copy->line = original->line;
    for (const struct node *child = original->first; child; child = child->next)
        node_add_copy(document, copy, child->key, child);
    return copy;
}

struct node *node_find(const struct node *mapping, const char *key)
{
    if (!mapping || mapping->kind != NODE_MAPPING)
        return NULL;
    struct node *child = mapping->first;
    while (child && strcmp(child->key, key) != 0)
        child = child->next;
    return child;
}

bool node_has_key(const struct node *node, const char *key)
{
    return node->key && strcmp(node->key, key) == 0;
}

void node_remove(struct node *mapping, const char *key)
{
    const struct node *unwanted = node_find(mapping, key);
    if (!unwanted)
        return;
    struct node **link = &mapping->first, *before = NULL;
    for (; *link != unwanted; link = &before->next)
        before = *link;
    *link = unwanted->next;
    if (mapping->last == unwanted)
        mapping->last = before;
    mapping->count--;
}

struct node *document_section(struct document *document, const char *key)
{
    struct node *section = node_find(document->root, key);
    if (section && section->kind == NODE_MAPPING)
        return section;
    node_remove(document->root, key);
    return node_add(document, document->root, key, NODE_MAPPING);
}

void document_set(struct document *document, const char *section, const char *key, const char *text)
{
    struct node *mapping = document_section(document, section), *old = node_find(mapping, key);
    if (!old) {
        node_add_text(document, mapping, key, text);
        return;
    }
    /* The node keeps its position among its siblings, since a parameter may use earlier ones. */
    *old = (struct node){.kind = NODE_SCALAR,
                         .line = document->line,
                         .origin = document->origin,
                         .from_option = document->from_option,
                         .key = old->key,
                         .text = arena_format(&document->arena, "%s", text),
                         .next = old->next};
}

static void parse_expressions_below(struct node *node, struct arena *arena)
{
    double unused = 0;
    if (*node->text && !parse_number(node->text, &unused))
        node->syntax = syntax_parse(node->text, arena);
    for (struct node *child = node->first; child; child = child->next)
        parse_expressions_below(child, arena);
}

void document_parse_expressions(struct document *document)
{
    parse_expressions_below(document->root, &document->arena);
}

void document_copy(struct document *copy, const struct document *original)
{
    document_init(copy, original->origin);
    node_add_copy(copy, NULL, NULL, original->root);
}

bool has_open_bracket(const char *text)
{
    long open = 0;
    for (; *text; text++)
        open += (*text == '(') - (*text == ')');
    return open > 0;
}

unsigned node_depth(const struct node *node)
{
    unsigned deepest = 0;
    for (const struct node *child = node->first; child; child = child->next) {
        const unsigned depth = node_depth(child);
        deepest = MAX(deepest, depth);
    }
    return deepest + 1;
}

bool is_null_word(const char *text)
{
    return !strcmp(text, "~") || !strcmp(text, "null") || !strcmp(text, "Null") ||
           !strcmp(text, "NULL");
}
