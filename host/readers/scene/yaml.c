/* Documents from YAML and JSON, through libyaml. */
#include <string.h>
#include <yaml.h>

#include "readers/scene/document.h"
#include "readers/scene/json_forms.h"

enum {
    DEEPEST = 32,
    MOST_NODES = 2000000,
    MOST_KEYS = 4096,
    MOST_ANCHORS = 10000,
    MOST_ALIASED_MIB = 64
};

struct anchor {
    const char *name;
    const struct node *node;
};

struct loader {
    yaml_parser_t parser;
    yaml_event_t event;
    struct document *document;
    const char *yaml;
    const char *cursor;  /* follows the parser through `yaml` */
    size_t cursor_index; /* in characters, as libyaml counts */
    LIST(struct anchor) anchors;
    size_t aliased_bytes;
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

static size_t bytes_of_text(const struct node *node)
{
    size_t bytes = strlen(node->text);
    for (const struct node *child = node->first; child; child = child->next)
        bytes += (child->key ? strlen(child->key) : 0) + bytes_of_text(child);
    return bytes;
}

static bool check_size(struct loader *loader)
{
    if (loader->document->node_count > MOST_NODES || loader->anchors.count > MOST_ANCHORS)
        return refuse(loader, "more than %d values, counting each use of an alias, or %d anchors",
                      MOST_NODES, MOST_ANCHORS);
    if (loader->aliased_bytes >> 20 >= MOST_ALIASED_MIB)
        return refuse(loader, "the aliases stand for more than %d MiB of text", MOST_ALIASED_MIB);
    return true;
}

/*
 * An alias shares its text in memory, but a recipe writes each copy out, so each use counts towards
 * the limit.
 */
static const struct node *follow_alias(struct loader *loader)
{
    const char *name = (const char *)loader->event.data.alias.anchor;
    for (size_t i = loader->anchors.count; i--;) {
        const struct anchor *anchor = &loader->anchors.items[i];
        if (strcmp(anchor->name, name) == 0) {
            loader->aliased_bytes += bytes_of_text(anchor->node);
            return check_size(loader) ? anchor->node : NULL;
        }
    }
    (void)refuse(loader, "the alias *%s has no anchor &%s before it", name, name);
    return NULL;
}

static bool load_alias(struct loader *loader, struct node *parent, const char *key, unsigned depth)
{
    const struct node *original = follow_alias(loader);
    if (!original)
        return false;
    if (depth + node_depth(original) > DEEPEST)
        return refuse(loader, "nested more than %d deep", DEEPEST);
    node_add_copy(loader->document, parent, key, original);
    return true;
}

/* Copies into the mapping those keys of `lender` that it lacks. */
static bool borrow_keys(struct loader *loader, struct node *mapping, const struct node *lender)
{
    if (lender->kind != NODE_MAPPING)
        return refuse(loader, "<< and !!omap take mappings");
    for (const struct node *child = lender->first; child; child = child->next) {
        if (mapping->count > MOST_KEYS)
            return refuse(loader, "more than %d keys in one mapping", MOST_KEYS);
        if (!node_find(mapping, child->key))
            node_add_copy(loader->document, mapping, child->key, child);
    }
    return check_size(loader);
}

static bool borrow_from_each(struct loader *loader, struct node *mapping, const struct node *list)
{
    for (const struct node *lender = list->first; lender; lender = lender->next)
        if (!borrow_keys(loader, mapping, lender))
            return false;
    return true;
}

/* `<<: *defaults` and `<<: [*first, *second]` lend their keys to the mapping that holds them. */
static bool merge_defaults(struct loader *loader, struct node *mapping)
{
    const struct node *defaults = node_find(mapping, "<<");
    if (!defaults)
        return true;
    node_remove(mapping, "<<");
    return defaults->kind == NODE_LIST ? borrow_from_each(loader, mapping, defaults)
                                       : borrow_keys(loader, mapping, defaults);
}

/* An !!omap is a mapping that is written as a list of its pairs. */
static bool join_pairs(struct loader *loader, struct node *node)
{
    const struct node pairs = *node;
    node->kind = NODE_MAPPING;
    node->first = node->last = NULL;
    node->count = 0;
    return borrow_from_each(loader, node, &pairs);
}

static bool has_tag(const yaml_char_t *tag, const char *wanted)
{
    return tag && strcmp((const char *)tag, wanted) == 0;
}

/* Where the current event starts in the text. */
static const char *event_text(struct loader *loader)
{
    for (; *loader->cursor && loader->cursor_index < loader->event.start_mark.index;
         loader->cursor_index++)
        do
            loader->cursor++;
        while ((*loader->cursor & 0xc0) == 0x80);
    return loader->cursor;
}

/*
 * Two common mistakes also leave a value empty, and must not be taken for null: `color: #ff8800`,
 * where the colour is a comment, and `{p: 0,5}`, where 5 is a key with no colon.
 */
static bool is_left_empty(struct loader *loader)
{
    const char *at = event_text(loader), *before = at, *after = at + strspn(at, " \t");
    while (before > loader->yaml && before[-1] == ' ')
        before--;
    return before > loader->yaml && before[-1] == ':' && (*after != '#' || strchr(" \n", after[1]));
}

static bool is_null(struct loader *loader, const char *text)
{
    const yaml_event_t *event = &loader->event;
    if (event->data.scalar.tag || event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE)
        return has_tag(event->data.scalar.tag, YAML_NULL_TAG);
    return *text ? is_null_word(text) : is_left_empty(loader);
}

static bool load_scalar(struct loader *loader, struct node *parent, const char *key,
                        bool in_brackets)
{
    const char *text = (const char *)loader->event.data.scalar.value;
    if (strlen(text) != loader->event.data.scalar.length)
        return refuse(loader, "a text cannot hold the character NUL");
    if (in_brackets && loader->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
        has_open_bracket(text))
        return refuse(loader,
                      "'%.60s' has no ')'. Between [ ] or { } a comma ends the value, so put "
                      "quotes around an expression like \"f(a, b)\"",
                      text);
    struct node *node = node_add_text(loader->document, parent, key, text);
    node->is_null = is_null(loader, text);
    node->from_option |= has_tag(loader->event.data.scalar.tag, OPTION_TAG);
    return true;
}

static bool load_node(struct loader *loader, struct node *parent, const char *key, unsigned depth,
                      bool in_brackets);

/* Returns the text of the scalar or the alias that is a key, or NULL. */
static const char *key_text(struct loader *loader)
{
    if (loader->event.type == YAML_SCALAR_EVENT)
        return arena_format(&loader->document->arena, "%s",
                            (const char *)loader->event.data.scalar.value);
    if (loader->event.type == YAML_ALIAS_EVENT) {
        const struct node *original = follow_alias(loader);
        if (!original || original->kind == NODE_SCALAR)
            return original ? original->text : NULL;
    }
    (void)refuse(loader, "a key must be a plain word");
    return NULL;
}

static bool load_key(struct loader *loader, const struct node *mapping, const char **key)
{
    *key = key_text(loader);
    if (!*key)
        return false;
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
            loader->event.type == YAML_MAPPING_END_EVENT)
            return merge_defaults(loader, node);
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

static bool load_collection(struct loader *loader, struct node *parent, const char *key,
                            unsigned depth)
{
    const yaml_event_t *event = &loader->event;
    const bool list = event->type == YAML_SEQUENCE_START_EVENT;
    const bool flow = list ? event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE
                           : event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
    const bool pairs = list && has_tag(event->data.sequence_start.tag, "tag:yaml.org,2002:omap");
    struct node *node = node_add(loader->document, parent, key, list ? NODE_LIST : NODE_MAPPING);
    if (!load_children(loader, node, depth, flow))
        return false;
    return pairs ? join_pairs(loader, node) : true;
}

static bool load_node(struct loader *loader, struct node *parent, const char *key, unsigned depth,
                      bool in_brackets)
{
    if (depth == DEEPEST)
        return refuse(loader, "nested more than %d deep", DEEPEST);
    if (!check_size(loader))
        return false;
    if (loader->event.type == YAML_ALIAS_EVENT)
        return load_alias(loader, parent, key, depth);

    /* The anchor comes first in all three kinds of event. */
    const char *label = (const char *)loader->event.data.scalar.anchor;
    label = label ? arena_format(&loader->document->arena, "%s", label) : NULL;
    const bool loaded = loader->event.type == YAML_SCALAR_EVENT
                            ? load_scalar(loader, parent, key, in_brackets)
                            : load_collection(loader, parent, key, depth);
    if (loaded && label)
        APPEND(loader->anchors, (struct anchor){label, parent->last});
    return loaded;
}

static bool is_empty_scalar(const yaml_event_t *event)
{
    return event->type == YAML_SCALAR_EVENT && !event->data.scalar.length;
}

/* Adds the stream's one value to `holder`. Empty documents, as after a last ---, do not count. */
static bool load_stream(struct loader *loader, struct node *holder)
{
    while (advance(loader)) {
        const yaml_event_type_t type = loader->event.type;
        if (type == YAML_STREAM_END_EVENT)
            return holder->count ||
                   refuse(loader, "the file is empty; a scene needs a list of maps");
        if (type == YAML_STREAM_START_EVENT || type == YAML_DOCUMENT_START_EVENT ||
            type == YAML_DOCUMENT_END_EVENT || is_empty_scalar(&loader->event))
            continue;
        if (holder->count)
            return refuse(loader, "a second YAML document starts here; a file holds one scene");
        if (!load_node(loader, holder, NULL, 0, false))
            return false;
    }
    return false;
}

struct node *document_parse_value(struct document *document, const char *yaml, struct error *error)
{
    char *text = json_forms_to_yaml(yaml);
    struct loader loader = {.document = document, .yaml = text, .cursor = text, .error = error};
    struct node holder = {.kind = NODE_LIST};
    allocated(yaml_parser_initialize(&loader.parser) ? &loader : NULL);
    yaml_parser_set_input_string(&loader.parser, (const unsigned char *)text, strlen(text));
    const bool loaded = load_stream(&loader, &holder);
    yaml_event_delete(&loader.event);
    yaml_parser_delete(&loader.parser);
    free(loader.anchors.items);
    free(text);
    return loaded ? holder.first : NULL;
}

static bool key_is_among(const struct node *node, const char *const *keys)
{
    return node->key && is_among(node->key, keys);
}

/* Whether a key that is null has a meaning all the same, or must be reported. */
static bool keeps_null(const struct node *root, const struct node *parent, const struct node *node)
{
    /*
     * These sections may be empty. They stay in the recipe, by which a sweep knows its finished
     * jobs.
     */
    if (parent == root)
        return !*node->text && key_is_among(node, WORDS("name", "description", "params", "driver",
                                                        "symmetry", "walk", "image", "render"));
    /* `swirl:` could mean a weight of 1 as well as none. */
    if (node_has_key(parent, "variations"))
        return !*node->text;
    /* An edge must have both ends, so there null is the name of a state. */
    const struct node *type = node_find(node_find(root, "driver"), "type");
    return key_is_among(node, WORDS("from", "to")) && type &&
           is_among(type->text, WORDS("recurrent", "graph"));
}

/* $schema is for editors, and keys like x-defaults are places to keep anchors. */
static bool is_for_other_tools(const char *key)
{
    return key[0] == '$' || key[0] == '.' || strncmp(key, "x-", 2) == 0;
}

static void remove_idle_keys(const struct node *root, struct node *node)
{
    for (struct node *child = node->first; child; child = child->next) {
        if (child->key && ((child->is_null && !keeps_null(root, node, child)) ||
                           (node == root && is_for_other_tools(child->key))))
            node_remove(node, child->key);
        else
            remove_idle_keys(root, child);
    }
}

bool document_parse(struct document *document, const char *yaml, struct error *error)
{
    struct node *root = document_parse_value(document, yaml, error);
    if (!root)
        return false;
    if (root->kind != NODE_MAPPING)
        return fail(error, STATUS_INPUT, "%s:%u: a scene is a mapping with the key 'maps'",
                    document->origin, root->line);
    document->root = root;
    document->line = root->line;
    remove_idle_keys(root, root);
    return true;
}
