#include "readers/files/palette_file.h"
#include "tests/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    static const char *const ENTRIES[] = {NULL, "2", "dusk"};
    struct text text = normalised(bytes, length);
    struct document document;
    struct error ignored;
    document_init(&document, "input");
    palette_file_parse(&document, node_add(&document, NULL, NULL, NODE_LIST), text_string(&text),
                       ENTRIES[length % COUNT_OF(ENTRIES)], &ignored);
    document_free(&document);
    text_free(&text);
    return 0;
}
