#include "readers/grid/rows.h"
#include "tests/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    struct text text = normalised(bytes, length);
    struct grid grid = {0};
    struct error ignored;
    struct document scene;
    document_init(&scene, "input.yaml");
    if (document_parse(&scene, "{params: {a: 0, b: 1}, maps: [{affine: [[a, b]]}]}", &ignored))
        rows_read(&grid, text_string(&text), "input.csv", &scene, &ignored);
    document_free(&scene);
    grid_free(&grid);
    text_free(&text);
    return 0;
}
