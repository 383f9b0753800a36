#include "tests/fuzz/input.h"

#include "base/encoding.h"
#include "work/render/recipe.h"

struct text normalised(const uint8_t *bytes, size_t length)
{
    struct text text = {0};
    struct error ignored;
    text_append(&text, bytes, length);
    if (!encoding_normalise(&text, &ignored))
        text_free(&text);
    return text;
}

void read_as(const char *name, const uint8_t *bytes, size_t length)
{
    struct text file = {0};
    struct pack pack;
    struct error ignored;
    text_append(&file, bytes, length);
    const bool opened = pack_from_bytes(&pack, name, &file, &ignored);
    for (size_t k = 0; opened && k < MIN(pack.entries.count, 3); k++) {
        struct recipe recipe = {0};
        if (load_entry(&recipe.document, &pack, k, true, &ignored))
            recipe_finish(&recipe, &ignored);
        recipe_free(&recipe);
    }
    pack_free(&pack);
    text_free(&file);
}
