/* The drivers that follow a fixed sequence of letters. */
#include <math.h>
#include <string.h>

#include "readers/scene/reader.h"

enum { LONGEST_CYCLE = 1 << 24, HIGHEST_ORDER = 24 };

/* Each letter is a number from 1, or the name of a map. */
static uint32_t *read_letters(struct reader *reader, const struct node *list, const char *what)
{
    const struct scene *scene = reader->scene;
    if (!expect_list(reader, list, what, 0))
        return NULL;
    uint32_t *letters = ARENA_NEW(reader->arena, uint32_t, list->count), *letter = letters;
    for (const struct node *node = list->first; node; node = node->next, letter++) {
        for (size_t m = 0; m < scene->map_count && !*letter; m++)
            if (*node->text && strcmp(scene->maps[m].name, node->text) == 0)
                *letter = scene->maps[m].first_letter;
        if (!*letter)
            *letter = read_whole(reader, node, 1, 1, scene_letter_count(scene));
    }
    return letters;
}

/* The Lyndon words whose lengths divide the order, in dictionary order, make the least cycle. */
static void write_de_bruijn(uint32_t *cycle, const uint32_t *alphabet, uint32_t size,
                            uint32_t order)
{
    uint32_t word[HIGHEST_ORDER] = {0};
    for (uint32_t length = 1; length;) {
        for (uint32_t i = 0; order % length == 0 && i < length; i++)
            *cycle++ = alphabet ? alphabet[word[i]] : word[i] + 1;
        for (uint32_t i = length; i < order; i++)
            word[i] = word[i - length];
        length = order;
        while (length && word[length - 1] == size - 1)
            length--;
        if (length)
            word[length - 1]++;
    }
}

static void read_de_bruijn(struct reader *reader, const struct node *node)
{
    const struct node *list = node_find(node, "alphabet");
    const uint32_t order = read_whole(
        reader, require(reader, node, "order", "the de-bruijn driver"), 1, 1, HIGHEST_ORDER);
    const uint32_t *alphabet = list ? read_letters(reader, list, "alphabet") : NULL;
    const uint32_t size = list ? (uint32_t)list->count : scene_letter_count(reader->scene);
    const double length = pow(size, order);
    if (size == LAW_LAST)
        reject(reader, node, "over an infinite family, a de Bruijn cycle needs an 'alphabet'");
    if (length > LONGEST_CYCLE)
        reject(reader, node, "this cycle has %.3g letters, and the limit is %d; lower the order",
               length, LONGEST_CYCLE);
    if (reader->failed)
        return;
    uint32_t *cycle = ARENA_NEW(reader->arena, uint32_t, (size_t)length);
    write_de_bruijn(cycle, alphabet, size, order);
    reader->scene->driver.period_letters = cycle;
    reader->scene->driver.period = (size_t)length;
}

void read_word(struct reader *reader, const struct node *node)
{
    static const uint32_t ONLY_LETTER = 1;
    struct driver *driver = &reader->scene->driver;
    if (driver->kind == DRIVER_DE_BRUIJN) {
        read_de_bruijn(reader, node);
    } else if (driver->kind == DRIVER_WORD) {
        const struct node *symbols = require(reader, node, "symbols", "the word driver");
        driver->period_letters = read_letters(reader, symbols, "symbols");
        driver->period = symbols ? symbols->count : 0;
    } else if (scene_letter_count(reader->scene) == 1) {
        *driver = (struct driver){
            .kind = DRIVER_WORD, .state_count = 1, .period_letters = &ONLY_LETTER, .period = 1};
    }
}
