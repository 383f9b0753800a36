/* Documents to YAML, through libyaml. */
#include <string.h>
#include <yaml.h>

#include "readers/scene/document.h"

static int take_output(void *yaml, unsigned char *bytes, size_t length)
{
    text_append(yaml, bytes, length);
    return 1;
}

/* `tag` may be NULL. */
static void write_scalar(yaml_emitter_t *emitter, const char *text, bool quoted, const char *tag)
{
    /* In quotes its backslash is doubled, so \ud83c is not read back as one of JSON's escapes. */
    quoted = quoted || has_open_bracket(text) || text[0] == '#' || strcasestr(text, "\\ud");
    const yaml_scalar_style_t style =
        quoted ? YAML_DOUBLE_QUOTED_SCALAR_STYLE : YAML_ANY_SCALAR_STYLE;
    yaml_event_t event;
    /* Only text that is not UTF-8 is refused, and only an option can have brought that in. */
    if (!yaml_scalar_event_initialize(&event, NULL, (const yaml_char_t *)tag,
                                      (const yaml_char_t *)text, -1, !tag, !tag, style))
        yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)"?", -1, 1, 1, style);
    yaml_emitter_emit(emitter, &event);
}

/* Rows of numbers and small mappings read best on one line. */
static bool fits_a_line(const struct node *node)
{
    const unsigned depth = node_depth(node);
    if (node->kind == NODE_MAPPING)
        return depth <= 2 && node->count <= 5;
    return depth <= 2 || (depth == 3 && node->count <= 3 && node->first->kind == NODE_LIST);
}

static void write_node(yaml_emitter_t *emitter, const struct node *node, bool tagged)
{
    if (node->key)
        write_scalar(emitter, node->key, false, NULL);
    if (node->kind == NODE_SCALAR) {
        write_scalar(emitter, node->text, !node->is_null && is_null_word(node->text),
                     tagged && node->from_option && !node->is_null ? OPTION_TAG : NULL);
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
        write_node(emitter, child, tagged);
    if (node->kind == NODE_LIST)
        yaml_sequence_end_event_initialize(&event);
    else
        yaml_mapping_end_event_initialize(&event);
    yaml_emitter_emit(emitter, &event);
}

static void write_document(const struct document *document, bool tagged, struct text *yaml)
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
    write_node(&emitter, document->root, tagged);
    yaml_document_end_event_initialize(&event, 1);
    yaml_emitter_emit(&emitter, &event);
    yaml_stream_end_event_initialize(&event);
    allocated(yaml_emitter_emit(&emitter, &event) ? yaml : NULL);
    yaml_emitter_delete(&emitter);
}

void document_write(const struct document *document, struct text *yaml)
{
    write_document(document, false, yaml);
}

void document_write_tagged(const struct document *document, struct text *yaml)
{
    write_document(document, true, yaml);
}
