#include "readers/flame/flame.h"

#include <ctype.h>
#include <string.h>

#include "model/scene/scene.h"
#include "readers/flame/leftovers.h"
#include "readers/flame/look.h"
#include "readers/flame/maps.h"
#include "readers/flame/palette.h"
#include "readers/flame/samples.h"

/* Whether the text begins with this start of a tag, and then with the end of the tag's name. */
static bool is_tag(const char *at, const char *start)
{
    const size_t length = strlen(start);
    return strncasecmp(at, start, length) == 0 &&
           (isspace((unsigned char)at[length]) || at[length] == '>' || at[length] == '/');
}

/* The next tag outside a comment, or NULL. */
static const char *next_tag(const char *at)
{
    while ((at = strchr(at, '<')) && strncmp(at, "<!--", 4) == 0)
        if (!(at = strstr(at, "-->")))
            break;
    return at;
}

static const char *end_of_tag(const char *at)
{
    at += 1 + strcspn(at + 1, "<>");
    return at + (*at == '>');
}

struct flame_place flame_find(const char *text)
{
    const char *start = NULL, *at = text;
    bool has_xform = false;
    for (; (at = next_tag(at)); at++) {
        const bool opens = is_tag(at, "<flame") || is_tag(at, "<jwf-flame");
        const bool closes = is_tag(at, "</flame") || is_tag(at, "</jwf-flame");
        if (has_xform && (opens || closes))
            return (struct flame_place){start, (size_t)((closes ? end_of_tag(at) : at) - start)};
        if (opens || closes)
            start = opens ? at : NULL;
        has_xform = has_xform || (start && is_tag(at, "<xform"));
    }
    return has_xform ? (struct flame_place){start, strlen(start)} : (struct flame_place){0};
}

const char *flame_name(struct flame_place place, struct arena *arena)
{
    struct xml heading = {0};
    struct error cut_short;
    const char *end = place.start;
    while (end && !is_tag(end, "<xform"))
        end = next_tag(end + 1);
    xml_parse(&heading, place.start, end ? (size_t)(end - place.start) : place.length, "", 1,
              &cut_short);
    const char *name =
        heading.elements.count ? xml_attribute(heading.elements.items, "name") : NULL;
    name = arena_format(arena, "%s", name ? name : "");
    xml_free(&heading);
    return name;
}

static void find_dialect(struct flame_reader *reader)
{
    flame_text(reader->flame, "version");
    reader->program = flame_program_of(reader->flame);
    reader->rules.dialect = reader->program->dialect;
    const double preserves = flame_setting(reader, "preserve_z", 0),
                 is_new = flame_setting(reader, "new_linear", 0);
    reader->rules.preserve_depth =
        flame_is_from(reader, DIALECT_JWILDFIRE) && (preserves != 0 || is_new != 0);
}

static void write_heading(struct flame_reader *reader, bool in_space)
{
    struct document *document = reader->document;
    const char *name = flame_text(reader->flame, "name");
    node_add(document, NULL, NULL, NODE_MAPPING);
    node_add_number(document, document->root, "version", SCENE_VERSION);
    if (name && *name)
        node_add_text(document, document->root, "name", name);
    if (!flame_is_from(reader, DIALECT_PLAIN))
        node_add_text(document, document->root, "dialect", DIALECT_NAMES[reader->rules.dialect]);
    if (reader->rules.preserve_depth && in_space)
        node_add_text(document, document->root, "preserve_depth", "true");
}

static void write_scene(struct flame_reader *reader, const layer_list *layers)
{
    const struct flame_frame frame = flame_read_frame(reader);
    const struct depth_needs depth =
        flame_depth_needs(reader, layers, flame_camera_sees_depth(reader));
    write_heading(reader, depth.finals);
    flame_write_maps(reader, layers, depth.xforms);
    const double copies = flame_write_finals(reader, layers, depth.finals);
    flame_write_camera(reader, &frame);
    flame_write_sampling(reader, &frame, copies, depth.xforms);
    struct node *image = document_section(reader->document, "image");
    flame_write_look(reader, &frame, copies, image);
    flame_write_palette(reader, layers, image);
    flame_make_room(reader);
}

static void report(struct flame_reader *reader, bool skip_unknown)
{
    const char *origin = reader->document->origin;
    if (reader->unknown.length && !skip_unknown)
        flame_reject(reader, &(struct element){.line = reader->unknown_line},
                     "this flame uses variations that chaoswalk lacks: %s. --skip-unknown goes on "
                     "without them",
                     reader->unknown.data);
    if (reader->failed)
        return;
    flame_note_leftovers(reader);
    if (reader->unknown.length)
        warnings_add(&reader->document->warnings, "%s:%u: going on without the variations %s",
                     origin, reader->unknown_line, reader->unknown.data);
    if (reader->ignored.length)
        warnings_add(&reader->document->warnings,
                     "%s:%u: these are ignored, so the picture may differ from its author's: %s",
                     origin, reader->flame->line, reader->ignored.data);
}

bool flame_read(struct document *document, struct flame_place place, bool skip_unknown,
                struct error *error)
{
    struct flame_reader reader = {.document = document, .layer_gain = 1, .error = error};
    reader.failed =
        !xml_parse(&reader.xml, place.start, place.length, document->origin, document->line, error);
    if (!reader.failed) {
        reader.flame = reader.xml.elements.items;
        find_dialect(&reader);
        layer_list layers = flame_read_layers(&reader);
        if (!reader.failed)
            write_scene(&reader, &layers);
        flame_free_layers(&layers);
        report(&reader, skip_unknown);
    }
    text_free(&reader.unknown);
    text_free(&reader.ignored);
    xml_free(&reader.xml);
    return !reader.failed;
}
