/* Documents to and from YAML, through libyaml. */
#include <string.h>
#include <yaml.h>

#include "read/document.h"

enum { DEEPEST = 32, MOST_NODES = 2000000, MOST_KEYS = 4096, MOST_ANCHORS = 10000 };

struct anchor {
    const char *name;
    const struct node *node;
};

struct loader {
    yaml_parser_t parser;
    yaml_event_t event;
    struct document *document;
    const char *yaml;
    LIST(struct anchor) anchors;
    struct error *error;
};

#define refuse(loader, ...)                                                                        \
    (error_set((loader)->error, STATUS_INPUT, __VA_ARGS__),                                        \
     fail_within((loader)->error, "%s:%u", (loader)->document->origin, (loader)->document->line))

static bool line_has_tab(const char *yaml, size_t line)
{
    for (; line && strchr(yaml, '\n'); line--)
        yaml = strchr(yaml, '\n') + 1;
    return yaml[strcspn(yaml, "\t\n")] == '\t';
}

static bool advance(struct loader *loader)
{
    yaml_event_delete(&loader->event);
    if (yaml_parser_parse(&loader->parser, &loader->event)) {
        loader->document->line = (unsigned)loader->event.start_mark.line + 1;
        return true;
    }
    const yaml_parser_t *parser = &loader->parser;
    const char *problem = parser->problem ? parser->problem : "out of memory";
    loader->document->line = (unsigned)parser->problem_mark.line + 1;
    if (line_has_tab(loader->yaml, parser->problem_mark.line))
        return refuse(loader, "%s; this line has a tab, and YAML is indented with spaces", problem);
    if (parser->context)
        return refuse(loader, "%s, %s from line %zu", problem, parser->context,
                      parser->context_mark.line + 1);
    return refuse(loader, "%s", problem);
}

static bool has_open_bracket(const char *text)
{
    long open = 0;
    for (; *text; text++)
        open += (*text == '(') - (*text == ')');
    return open > 0;
}

static unsigned depth_of(const struct node *node)
{
    unsigned deepest = 0;
    for (const struct node *child = node->first; child; child = child->next) {
        const unsigned depth = depth_of(child);
        deepest = MAX(deepest, depth);
    }
    return deepest + 1;
}

static bool load_alias(struct loader *loader, struct node *parent, const char *key, unsigned depth)
{
    const char *name = (const char *)loader->event.data.alias.anchor;
    for (size_t i = loader->anchors.count; i--;) {
        const struct anchor *anchor = &loader->anchors.items[i];
        if (strcmp(anchor->name, name) != 0)
            continue;
        if (depth + depth_of(anchor->node) > DEEPEST)
            return refuse(loader, "nested more than %d deep", DEEPEST);
        node_add_copy(loader->document, parent, key, anchor->node);
        return true;
    }
    return refuse(loader, "the alias *%s has no anchor &%s before it", name, name);
}

/* `<<: *defaults` lends its keys to the mapping that holds it. */
static void merge_defaults(struct document *document, struct node *mapping)
{
    const struct node *defaults = node_find(mapping, "<<");
    if (!defaults || defaults->kind != NODE_MAPPING)
        return;
    node_remove(mapping, "<<");
    for (const struct node *child = defaults->first; child; child = child->next)
        if (!node_find(mapping, child->key))
            node_add_copy(document, mapping, child->key, child);
}

static bool load_node(struct loader *loader, struct node *parent, const char *key, unsigned depth,
                      bool in_brackets);

static bool load_key(struct loader *loader, const struct node *mapping, const char **key)
{
    if (loader->event.type != YAML_SCALAR_EVENT)
        return refuse(loader, "a key must be a plain word");
    *key =
        arena_format(&loader->document->arena, "%s", (const char *)loader->event.data.scalar.value);
    const struct node *earlier = node_find(mapping, *key);
    if (earlier)
        return refuse(loader, "the key '%s' is given twice; see line %u", *key, earlier->line);
    return mapping->count < MOST_KEYS ||
           refuse(loader, "more than %d keys in one mapping", MOST_KEYS);
}

static bool load_children(struct loader *loader, struct node *node, unsigned depth,
                          bool in_brackets)
{
    while (advance(loader)) {
        if (loader->event.type == YAML_SEQUENCE_END_EVENT ||
            loader->event.type == YAML_MAPPING_END_EVENT) {
            merge_defaults(loader->document, node);
            return true;
        }
        const char *key = NULL;
        const unsigned line = loader->document->line;
        if (node->kind == NODE_MAPPING && !(load_key(loader, node, &key) && advance(loader)))
            return false;
        if (!load_node(loader, node, key, depth + 1, in_brackets))
            return false;
        node->last->line = line;
    }
    return false;
}

static bool load_node(struct loader *loader, struct node *parent, const char *key, unsigned depth,
                      bool in_brackets)
{
    struct document *document = loader->document;
    const yaml_event_t *event = &loader->event;
    if (depth == DEEPEST)
        return refuse(loader, "nested more than %d deep", DEEPEST);
    if (document->node_count > MOST_NODES || loader->anchors.count > MOST_ANCHORS)
        return refuse(loader, "more than %d values, counting each use of an alias, or %d anchors",
                      MOST_NODES, MOST_ANCHORS);
    if (event->type == YAML_ALIAS_EVENT)
        return load_alias(loader, parent, key, depth);

    /* The anchor comes first in all three kinds of event. */
    const char *label = (const char *)event->data.scalar.anchor;
    label = label ? arena_format(&document->arena, "%s", label) : NULL;
    struct node *node = NULL;
    if (event->type == YAML_SCALAR_EVENT) {
        node = node_add_text(document, parent, key, (const char *)event->data.scalar.value);
        if (in_brackets && event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
            has_open_bracket(node->text))
            return refuse(loader,
                          "'%.60s' has no ')'. Between [ ] or { } a comma ends the value, so put "
                          "quotes around an expression like \"f(a, b)\"",
                          node->text);
    } else {
        const bool list = event->type == YAML_SEQUENCE_START_EVENT;
        const bool flow = list ? event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE
                               : event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
        node = node_add(document, parent, key, list ? NODE_LIST : NODE_MAPPING);
        if (!load_children(loader, node, depth, flow))
            return false;
    }
    if (label)
        APPEND(loader->anchors, (struct anchor){label, node});
    return true;
}

static bool advance_twice(struct loader *loader)
{
    const bool once = advance(loader);
    return once && advance(loader);
}

static bool load_stream(struct loader *loader)
{
    if (!advance_twice(loader))
        return false;
    if (loader->event.type == YAML_STREAM_END_EVENT)
        return refuse(loader, "the file is empty; a scene needs a list of maps");
    if (!advance(loader) || !load_node(loader, NULL, NULL, 0, false) || !advance_twice(loader))
        return false;
    if (loader->event.type != YAML_STREAM_END_EVENT)
        return refuse(loader, "a second YAML document starts here; a file holds one scene");
    loader->document->line = loader->document->root->line;
    return loader->document->root->kind == NODE_MAPPING ||
           refuse(loader, "a scene is a mapping with the key 'maps'");
}

bool document_parse(struct document *document, const char *yaml, struct error *error)
{
    struct loader loader = {.document = document, .yaml = yaml, .error = error};
    allocated(yaml_parser_initialize(&loader.parser) ? &loader : NULL);
    yaml_parser_set_input_string(&loader.parser, (const unsigned char *)yaml, strlen(yaml));
    const bool loaded = load_stream(&loader);
    yaml_event_delete(&loader.event);
    yaml_parser_delete(&loader.parser);
    free(loader.anchors.items);
    return loaded;
}

static int take_output(void *yaml, unsigned char *bytes, size_t length)
{
    text_append(yaml, bytes, length);
    return 1;
}

static void write_scalar(yaml_emitter_t *emitter, const char *text)
{
    const yaml_scalar_style_t style = has_open_bracket(text) || text[0] == '#'
                                          ? YAML_DOUBLE_QUOTED_SCALAR_STYLE
                                          : YAML_ANY_SCALAR_STYLE;
    yaml_event_t event;
    /* Only text that is not UTF-8 is refused, and only an option can have brought that in. */
    if (!yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)text, -1, 1, 1,
                                      style))
        yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)"?", -1, 1, 1, style);
    yaml_emitter_emit(emitter, &event);
}

/* Rows of numbers and small mappings read best on one line. */
static bool fits_a_line(const struct node *node)
{
    const unsigned depth = depth_of(node);
    if (node->kind == NODE_MAPPING)
        return depth <= 2 && node->count <= 5;
    return depth <= 2 || (depth == 3 && node->count <= 3 && node->first->kind == NODE_LIST);
}

static void write_node(yaml_emitter_t *emitter, const struct node *node)
{
    if (node->key)
        write_scalar(emitter, node->key);
    if (node->kind == NODE_SCALAR) {
        write_scalar(emitter, node->text);
        return;
    }
    yaml_event_t event;
    const bool flow = fits_a_line(node);
    if (node->kind == NODE_LIST)
        yaml_sequence_start_event_initialize(
            &event, NULL, NULL, 1, flow ? YAML_FLOW_SEQUENCE_STYLE : YAML_BLOCK_SEQUENCE_STYLE);
    else
        yaml_mapping_start_event_initialize(
            &event, NULL, NULL, 1, flow ? YAML_FLOW_MAPPING_STYLE : YAML_BLOCK_MAPPING_STYLE);
    yaml_emitter_emit(emitter, &event);
    for (const struct node *child = node->first; child; child = child->next)
        write_node(emitter, child);
    if (node->kind == NODE_LIST)
        yaml_sequence_end_event_initialize(&event);
    else
        yaml_mapping_end_event_initialize(&event);
    yaml_emitter_emit(emitter, &event);
}

void document_write(const struct document *document, struct text *yaml)
{
    yaml_emitter_t emitter;
    yaml_event_t event;
    allocated(yaml_emitter_initialize(&emitter) ? &emitter : NULL);
    yaml_emitter_set_output(&emitter, take_output, yaml);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, 100);
    yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING);
    yaml_emitter_emit(&emitter, &event);
    yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1);
    yaml_emitter_emit(&emitter, &event);
    write_node(&emitter, document->root);
    yaml_document_end_event_initialize(&event, 1);
    yaml_emitter_emit(&emitter, &event);
    yaml_stream_end_event_initialize(&event);
    allocated(yaml_emitter_emit(&emitter, &event) ? yaml : NULL);
    yaml_emitter_delete(&emitter);
}
