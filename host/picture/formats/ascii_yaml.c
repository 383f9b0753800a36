#include "picture/formats/ascii_yaml.h"

#include <string.h>
#include <yaml.h>

#include "base/memory.h"

enum { LINE_WIDTH = 100 };

static bool is_ascii(const char *text)
{
    for (; *text; text++)
        if ((unsigned char)*text > 127)
            return false;
    return true;
}

static int take_output(void *ascii, unsigned char *bytes, size_t length)
{
    text_append(ascii, bytes, length);
    return 1;
}

/* An emitter that is not told to write Unicode quotes and escapes it. */
static bool copy_events(yaml_parser_t *parser, yaml_emitter_t *emitter)
{
    for (bool ended = false; !ended;) {
        yaml_event_t event;
        if (!yaml_parser_parse(parser, &event))
            return false;
        ended = event.type == YAML_STREAM_END_EVENT;
        if (event.type == YAML_SCALAR_EVENT)
            event.data.scalar.quoted_implicit = 1; /* or the quotes would come with a tag */
        if (!yaml_emitter_emit(emitter, &event))
            return false;
    }
    return true;
}

bool yaml_in_ascii(const char *yaml, struct text *ascii)
{
    if (is_ascii(yaml)) {
        text_add(ascii, yaml);
        return true;
    }
    yaml_parser_t parser;
    yaml_emitter_t emitter;
    allocated(yaml_parser_initialize(&parser) ? &parser : NULL);
    allocated(yaml_emitter_initialize(&emitter) ? &emitter : NULL);
    yaml_parser_set_input_string(&parser, (const unsigned char *)yaml, strlen(yaml));
    yaml_emitter_set_output(&emitter, take_output, ascii);
    yaml_emitter_set_width(&emitter, LINE_WIDTH);
    const bool ok = copy_events(&parser, &emitter);
    yaml_emitter_delete(&emitter);
    yaml_parser_delete(&parser);
    return ok;
}
