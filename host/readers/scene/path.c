#include "readers/scene/path.h"

#include <ctype.h>
#include <string.h>

#include "base/quantity.h"
#include "model/variation/variation.h"
#include "readers/scene/read_scene.h"

/* The sections that may be empty, since all their keys have defaults. */
#define OPTIONAL_SECTIONS WORDS("image", "render", "walk", "symmetry", "driver")

/* Suggestions */

struct search {
    const char *wanted;
    struct arena *arena;
    struct allowed_keys allowed;
    struct speller whole;     /* among whole paths */
    struct speller last_part; /* among their last keys, for `gamma` or `maps.2.power` */
    const char *with_last_part;
};

static const char *last_part_of(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot ? dot + 1 : path;
}

static const char *join(struct arena *arena, const char *path, const char *key)
{
    return arena_format(arena, "%s%s%s", path, *path ? "." : "", key);
}

static const char *path_of_child(struct arena *arena, const char *path, const struct node *child,
                                 size_t number)
{
    if (!child->key)
        return arena_format(arena, "%s.%zu", path, number);
    return join(arena, strcmp(path, "params") == 0 ? "" : path, child->key);
}

static void offer(struct search *search, const char *path)
{
    const char *last = last_part_of(path);
    const size_t length = strlen(path);
    /* The wanted path begins with this one, so suggesting it would say nothing new. */
    if (strncmp(path, search->wanted, length) == 0 && strchr(".", search->wanted[length]))
        return;
    speller_offer(&search->whole, path);
    if (isdigit((unsigned char)*last) || last == path)
        return;
    speller_offer(&search->last_part, last);
    if (search->last_part.best == last)
        search->with_last_part = path;
}

/* Offers every path below the node: those that the scene has, and those that it could have. */
static void offer_below(struct search *search, const struct node *node, const char *path)
{
    enum { MOST_ITEMS_OFFERED = 64 };
    size_t number = 0;
    for (const struct node *child = node->first; child; child = child->next) {
        if (!child->key && ++number > MOST_ITEMS_OFFERED)
            break;
        const char *below = path_of_child(search->arena, path, child, number);
        if (*path)
            offer(search, below);
        offer_below(search, child, below);
    }
    for (size_t k = 0; *path && node->kind == NODE_MAPPING && k < search->allowed.keys.count; k++)
        if (search->allowed.keys.items[k].mapping == node)
            offer(search, join(search->arena, path, search->allowed.keys.items[k].key));
    if (node_has_key(node, "variations"))
        for (const struct variation *variation = VARIATIONS; variation->name; variation++)
            offer(search, join(search->arena, path, variation->name));
}

const char *path_nearest(const struct document *document, const char *path, struct arena *arena)
{
    struct document copy;
    struct search search = {path, arena, .whole.word = path, .last_part.word = last_part_of(path)};
    document_copy(&copy, document);
    for (const char *const *section = OPTIONAL_SECTIONS; *section; section++)
        document_section(&copy, *section);
    scene_list_keys(&copy, &search.allowed);
    offer_below(&search, copy.root, "");
    arena_free(&search.allowed.arena);
    document_free(&copy);
    /* A slip of one letter is likelier than a correct key in the wrong place; two are not. */
    const bool misplaced = search.with_last_part && search.last_part.distance == 0;
    if (search.whole.best && (search.whole.distance <= 1 || !misplaced))
        return search.whole.best;
    return misplaced || strlen(search.last_part.word) > 3 ? search.with_last_part : NULL;
}

/* Following a path */

/*
 * Whether the mapping may have the key. If an earlier error hides its keys, any key is allowed
 * here, and reading the scene reports that error.
 */
static bool allows_key(const struct document *document, const struct node *mapping, const char *key)
{
    enum variation_stage stage;
    if (node_has_key(mapping, "variations"))
        return variation_find(key, &stage) != NULL;
    if (node_has_key(mapping, "params") || node_has_key(mapping, "random"))
        return false;
    struct allowed_keys allowed = {0};
    bool listed = false, found = false;
    scene_list_keys(document, &allowed);
    for (size_t k = 0; k < allowed.keys.count; k++) {
        if (allowed.keys.items[k].mapping == mapping) {
            listed = true;
            found |= strcmp(allowed.keys.items[k].key, key) == 0;
        }
    }
    arena_free(&allowed.arena);
    return found || !listed;
}

static struct node *find_item(const struct node *list, const char *part, size_t *number)
{
    uint64_t wanted = 0;
    const bool by_number = parse_whole(part, &wanted);
    *number = 1;
    for (struct node *item = list->first; item; item = item->next, ++*number) {
        const struct node *name = node_find(item, "name");
        if (by_number ? *number == wanted : name && strcmp(name->text, part) == 0)
            return item;
    }
    return NULL;
}

/* `julian: 0.5` is short for `julian: {w: 0.5}`, and an empty section for one with no keys. */
static void spell_out(struct document *document, const struct place *place)
{
    struct node *node = place->node;
    if (node->kind != NODE_SCALAR)
        return;
    const struct node scalar = *node;
    const bool is_variation = node_has_key(place->parent, "variations");
    if (is_variation || (place->parent == document->root && !*node->text)) {
        node->kind = NODE_MAPPING;
        node->text = "";
        node->is_null = false;
    }
    if (is_variation)
        node_add_copy(document, node, "w", &scalar);
}

/*
 * Adds a missing key only if it is a section or the last part of the path. Otherwise a wrong map
 * number, as in maps.1.variations.julian.power, would silently give that map a new variation.
 */
static struct node *add_key(struct document *document, struct node *mapping, const char *key,
                            bool is_last)
{
    if (mapping->kind != NODE_MAPPING)
        return NULL;
    if (is_last)
        return allows_key(document, mapping, key) ? node_add(document, mapping, key, NODE_SCALAR)
                                                  : NULL;
    const bool is_section =
        mapping == document->root && (is_among(key, OPTIONAL_SECTIONS) || strcmp(key, "view") == 0);
    return is_section && allows_key(document, mapping, key) ? document_section(document, key)
                                                            : NULL;
}

/* Moves the place one level down. If there is no such part, it stays. */
static bool step_down(struct document *document, struct place *place, const char *part,
                      bool is_last)
{
    size_t number = 0;
    spell_out(document, place);
    struct node *node = place->node;
    struct node *child =
        node->kind == NODE_LIST ? find_item(node, part, &number) : node_find(node, part);
    if (!child)
        child = add_key(document, node, part, is_last);
    if (child)
        *place = (struct place){node, child,
                                path_of_child(&document->arena, place->path, child, number)};
    return child != NULL;
}

static void list_keys(const struct node *mapping, struct text *list)
{
    for (const struct node *child = mapping ? mapping->first : NULL;
         child && child->key && list->length < 400; child = child->next)
        text_add_item(list, child->key);
    text_add(list, list->length ? "" : "none");
}

/* `reached` is as far as the path could be followed. */
static void explain(const struct document *document, const char *path, const struct place *reached,
                    struct error *error)
{
    struct arena arena = {0};
    struct text keys = {0};
    const struct node *node = reached->node;
    const char *nearest = path_nearest(document, path, &arena);
    const char *hint = nearest ? arena_format(&arena, " (did you mean '%s'?)", nearest) : "";
    const char *cause = "`chaoswalk convert` prints the values that it has";
    const bool is_parameter = !strchr(path, '.') || strncmp(path, "params.", 7) == 0;
    list_keys(is_parameter ? node_find(document->root, "params") : node, &keys);
    if (is_parameter)
        cause = arena_format(&arena, "the scene has %s", keys.data);
    else if (node->kind == NODE_LIST)
        cause = arena_format(&arena, "%s has the items 1 to %zu", reached->path, node->count);
    else if (node->kind == NODE_SCALAR)
        cause = arena_format(&arena, "%s is a single value", reached->path);
    else if (node->count && node != document->root)
        cause = arena_format(&arena, "%s now has %s", reached->path, keys.data);
    error_set(error, STATUS_INPUT, "%s: %s '%.200s'%s; %s", document->root->origin,
              is_parameter ? "there is no parameter" : "the scene has no", path, hint, cause);
    text_free(&keys);
    arena_free(&arena);
}

static bool follow(struct document *document, const char *path, struct place *place)
{
    const bool is_parameter = node_find(node_find(document->root, "params"), path) != NULL;
    char *rest = arena_format(&document->arena, "%s%s", is_parameter ? "params." : "", path);
    *place = (struct place){document->root, document->root, ""};
    while (rest) {
        const char *part = strsep(&rest, ".");
        if (!step_down(document, place, part, !rest))
            return false;
    }
    return true;
}

bool path_reach(struct document *document, const char *path, struct place *place,
                struct error *error)
{
    if (follow(document, path, place))
        return true;
    explain(document, path, place, error);
    return false;
}

/* A scene's own keys are in lower case, but its parameters need not be. */
static const char *mend_case(struct document *document, const char *path)
{
    const struct node *params = node_find(document->root, "params");
    for (const struct node *node = params ? params->first : NULL; node; node = node->next)
        if (strcasecmp(node->key, path) == 0)
            return node->key;
    char *lower = arena_format(&document->arena, "%s", path);
    for (char *at = lower; *at; at++)
        if (*at >= 'A' && *at <= 'Z')
            *at = (char)(*at - 'A' + 'a');
    return lower;
}

const char *path_spelling(const struct document *document, const char *path, struct arena *arena,
                          struct error *error)
{
    struct document copy;
    struct place place, mended;
    const char *spelling = NULL;
    document_copy(&copy, document);
    if (follow(&copy, path, &place))
        spelling = arena_format(arena, "%s", place.path);
    else if (follow(&copy, mend_case(&copy, path), &mended))
        spelling = arena_format(arena, "%s", mended.path);
    else if (error)
        explain(&copy, path, &place, error);
    document_free(&copy);
    return spelling;
}
