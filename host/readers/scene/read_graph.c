/* The drivers whose maps are edges: recurrent, and graph. */
#include <string.h>

#include "base/quantity.h"
#include "readers/scene/reader.h"

static unsigned find_label(const struct scene *scene, const char *name)
{
    unsigned label = 0;
    while (label < scene->label_count && strcmp(scene->labels[label], name) != 0)
        label++;
    return label;
}

static unsigned read_end(struct reader *reader, size_t map, const char *key)
{
    struct scene *scene = reader->scene;
    const char *name =
        read_text(reader, require(reader, reader->map_nodes[map], key, "an edge"), "");
    const unsigned label = find_label(scene, name);
    if (label == scene->label_count)
        scene->labels[scene->label_count++] = arena_format(reader->arena, "%s", name);
    return label;
}

/* States are numbered in the order in which `from` first names them. */
static void read_ends(struct reader *reader)
{
    struct scene *scene = reader->scene;
    scene->label_count = 0;
    for (size_t m = 0; m < scene->map_count; m++)
        scene->maps[m].from = read_end(reader, m, "from");
    for (size_t m = 0; m < scene->map_count; m++)
        scene->maps[m].label = scene->maps[m].to = read_end(reader, m, "to");
    scene->driver.state_count = scene->label_count;
}

/* By name, or by number from 1. */
static unsigned read_edge(struct reader *reader, const struct node *node)
{
    const struct scene *scene = reader->scene;
    const char *name = read_text(reader, node, "");
    for (unsigned m = 0; m < scene->map_count; m++)
        if (strcmp(scene->maps[m].name, name) == 0)
            return m;
    uint64_t number = 0;
    if (parse_whole(name, &number) && number >= 1 && number <= scene->map_count)
        return (unsigned)number - 1;
    reject(reader, node, "no map is named '%s'", name);
    return 0;
}

/* `edges` gets the edge into each vertex. */
static void read_joint_edges(struct reader *reader, const struct node *list, unsigned *edges)
{
    const struct scene *scene = reader->scene;
    bool entered[MOST_VERTICES] = {false};
    if (!expect_list(reader, list, "the maps of a joint choice, one into each vertex,",
                     scene->label_count))
        return;
    for (const struct node *name = list->first; name; name = name->next) {
        const unsigned edge = read_edge(reader, name), vertex = scene->maps[edge].to;
        if (entered[vertex])
            reject(reader, name, "two maps of this choice enter vertex %s", scene->labels[vertex]);
        entered[vertex] = true;
        edges[vertex] = edge;
    }
}

/* The odds of the single edges become the marginals of the joint law. */
static void read_joint(struct reader *reader, const struct node *list, double *odds)
{
    struct scene *scene = reader->scene;
    const size_t vertices = scene->label_count;
    if (expect_list(reader, list, "joint", 0) && list->count > MOST_MAPS)
        reject(reader, list, "there are %zu joint choices, and the limit is %d", list->count,
               MOST_MAPS);
    if (reader->failed)
        return;
    unsigned *edges = ARENA_NEW(reader->arena, unsigned, (list->count * vertices));
    double *chances = ARENA_NEW(reader->arena, double, list->count);
    size_t row = 0;
    for (const struct node *node = list->first;
         node && expect_keys(reader, node, "a joint choice", WORDS("maps", "p"));
         node = node->next, row++) {
        read_joint_edges(reader, require(reader, node, "maps", "a joint choice"),
                         &edges[row * vertices]);
        chances[row] = read_chance(reader, require(reader, node, "p", "a joint choice"), 0);
    }
    normalise(reader, list, "the p of the joint choices", chances, list->count);
    for (size_t i = 0; i < list->count * vertices; i++)
        odds[i % vertices * scene->map_count + edges[i]] += chances[i / vertices];
    scene->driver.joint_count = list->count;
    scene->driver.joint_maps = edges;
    scene->driver.joint_odds = chances;
}

static void read_turns(struct reader *reader, const struct node *q)
{
    const size_t vertices = reader->scene->label_count;
    double *turns = ARENA_NEW(reader->arena, double, vertices);
    const struct node *entry =
        q && expect_list(reader, q, "q, with a chance for each vertex,", vertices) ? q->first
                                                                                   : NULL;
    for (size_t v = 0; v < vertices; v++, entry = entry ? entry->next : NULL) {
        turns[v] = read_chance(reader, entry, 1.0 / (double)vertices);
        if (turns[v] == 0)
            reject(reader, entry, "with a q of 0, vertex %s would never move",
                   reader->scene->labels[v]);
    }
    normalise(reader, q, "q", turns, vertices);
    reader->scene->driver.turns = turns;
}

/* Where no edge of a state has a `p`, they are equally likely. */
static void read_row(struct reader *reader, unsigned state, bool entering, double *row)
{
    const struct scene *scene = reader->scene;
    const struct node *place = NULL;
    size_t edges = 0, given = 0;
    for (size_t m = 0; m < scene->map_count; m++) {
        if ((entering ? scene->maps[m].to : scene->maps[m].from) != state)
            continue;
        const struct node *p = node_find(reader->map_nodes[m], "p");
        place = p && place ? place : reader->map_nodes[m];
        row[m] = read_chance(reader, p, 1);
        given += p != NULL;
        edges++;
    }
    const char *where = arena_format(
        reader->arena, entering ? "entering vertex %s" : "leaving state %s", scene->labels[state]);
    if (!edges)
        reject(reader, reader->map_nodes[0], "there is no map %s", where);
    if (given && given < edges)
        reject(reader, place, "some maps %s have a 'p', and some have none", where);
    for (size_t m = 0; edges && !given && m < scene->map_count; m++)
        row[m] /= (double)edges;
    normalise(reader, place, arena_format(reader->arena, "the p %s", where), row, scene->map_count);
}

void read_graph(struct reader *reader, const struct node *driver)
{
    struct scene *scene = reader->scene;
    const bool graph = driver_has_vertices(&scene->driver);
    const struct node *joint = node_find(driver, "joint"), *q = node_find(driver, "q");
    const bool one = read_choice(reader, node_find(driver, "update"), 0, WORDS("all", "one"));
    const size_t limit = graph ? MOST_VERTICES : MOST_STATES;
    read_ends(reader);
    if (scene->label_count > limit)
        reject(reader, driver, "there are %zu %s, and the limit is %zu", scene->label_count,
               graph ? "vertices" : "states", limit);
    if ((one && joint) || (!one && q))
        reject(reader, driver, "'joint' goes with update: all, and 'q' with update: one");
    if (reader->failed)
        return;
    double *odds = ARENA_NEW(reader->arena, double, scene->label_count * scene->map_count);
    scene->driver.odds = odds;
    if (joint)
        read_joint(reader, joint, odds);
    for (unsigned state = 0; !joint && state < scene->label_count; state++)
        read_row(reader, state, graph, &odds[state * scene->map_count]);
    if (one)
        read_turns(reader, q);
}
