#include "readers/scene/override.h"

#include <string.h>

#include "readers/scene/path.h"

static void come_from(struct document *document, const char *option)
{
    document->origin = arena_format(&document->arena, "%s: --%s", document->root->origin, option);
    document->line = 0;
    document->from_option = true;
}

/* A scene's `palette_steps` is about the scene's own palette. An option's is about any palette. */
static bool has_steps_of_its_palette(const struct node *image)
{
    const struct node *palette = node_find(image, "palette"),
                      *steps = node_find(image, "palette_steps");
    /* A path has just made the key, with no value, if the scene lacked it. */
    const bool has_palette = palette && (palette->count || *palette->text);
    return has_palette && steps && !steps->from_option;
}

/* Removes the key that a new value for `key` contradicts, if there is one. */
static void remove_rival_key(struct node *mapping, const char *key)
{
    static const char *const AMOUNTS[] = {"samples", "quality", "noise", NULL};
    for (size_t k = 0; is_among(key, AMOUNTS) && AMOUNTS[k]; k++)
        if (strcmp(key, AMOUNTS[k]) != 0)
            node_remove(mapping, AMOUNTS[k]);
    if (strcmp(key, "palette") == 0 && has_steps_of_its_palette(mapping))
        node_remove(mapping, "palette_steps");
}

void override_key(struct document *document, const char *section, const char *option,
                  const char *value)
{
    char *key = arena_format(&document->arena, "%s", option);
    for (char *at = key; (at = strchr(at, '-'));)
        *at = '_';
    come_from(document, option);
    remove_rival_key(document_section(document, section), key);
    document_set(document, section, key, value);
}

bool override_parameter(struct document *document, const char *name, const char *value,
                        struct error *error)
{
    double unused = 0;
    if (!node_find(node_find(document->root, "params"), name))
        return scene_parameter(document, name, &unused, error);
    come_from(document, arena_format(&document->arena, "set %s", name));
    document_set(document, "params", name, value);
    return true;
}

/* A value in [ ] or { } is YAML. Any other is taken as it is, so that #ff8800 is no comment. */
static struct node *parse_value(struct document *document, const char *value, struct error *error)
{
    struct node holder = {.kind = NODE_LIST};
    if (*value == '[' || *value == '{')
        return document_parse_value(document, value, error);
    return node_add_text(document, &holder, NULL, value);
}

bool override_path(struct document *document, const char *path, const char *value,
                   struct error *error)
{
    struct place place;
    come_from(document, arena_format(&document->arena, "set %s", path));
    if (!path_reach(document, path, &place, error))
        return false;
    struct node *fresh = parse_value(document, value, error);
    if (!fresh)
        return false;
    /* A number for a variation is its weight, and leaves its parameters alone. */
    if (fresh->kind == NODE_SCALAR && place.node->kind == NODE_MAPPING &&
        node_has_key(place.parent, "variations")) {
        struct node *weight = node_find(place.node, "w");
        place.node = weight ? weight : node_add(document, place.node, "w", NODE_SCALAR);
    }
    const bool in_section =
        node_has_key(place.parent, "render") || node_has_key(place.parent, "image");
    if (in_section && place.node->key)
        remove_rival_key(place.parent, place.node->key);
    fresh->key = place.node->key;
    fresh->next = place.node->next;
    *place.node = *fresh;
    return true;
}

bool override_assignment(struct document *document, const char *assignment, struct error *error)
{
    char *value = arena_format(&document->arena, "%s", assignment), *name = strsep(&value, "=");
    if (!value)
        return fail(error, STATUS_INPUT, "--set %s: write NAME=VALUE", assignment);
    return override_path(document, trim(name), value, error);
}

static struct node *empty_view(struct document *document)
{
    come_from(document, "view");
    node_remove(document->root, "view");
    return document_section(document, "view");
}

bool override_view(struct document *document, const char *view, struct error *error)
{
    struct node *section = empty_view(document);
    char *rest = arena_format(&document->arena, "%s", view);
    for (char *high; (high = strsep(&rest, ","));) {
        const char *low = strsep(&high, ":");
        if (!high || section->count == 2)
            return fail(error, STATUS_INPUT,
                        "--view %s: write X0:X1,Y0:Y1, or X0:X1 on the line, with decimal points "
                        "and not commas",
                        view);
        struct node *range = node_add(document, section, section->count ? "y" : "x", NODE_LIST);
        node_add_text(document, range, NULL, low);
        node_add_text(document, range, NULL, high);
    }
    return true;
}

void override_view_exactly(struct document *document, const struct view *view, unsigned shown)
{
    struct node *section = empty_view(document);
    node_add_numbers(document, section, "x", view->x, 2);
    if (shown == 2)
        node_add_numbers(document, section, "y", view->y, 2);
}

void override_states(struct document *document, const char *const *states, size_t count)
{
    come_from(document, "state");
    struct node *section = document_section(document, "render");
    node_remove(section, "states");
    struct node *list = node_add(document, section, "states", NODE_LIST);
    for (size_t k = 0; k < count; k++)
        node_add_text(document, list, NULL, states[k]);
}
