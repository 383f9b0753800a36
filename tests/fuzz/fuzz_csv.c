#include "batch/grid.h"
#include "tests/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    struct text text = normalised(bytes, length);
    struct grid grid = {0};
    struct error ignored;
    grid_add_rows(&grid, text_string(&text), "input.csv", &ignored);
    grid_free(&grid);
    text_free(&text);
    return 0;
}
