#include <stdlib.h>

#include "picture/formats/npy.h"
#include "tests/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    struct text file = {0};
    struct error ignored;
    double *values = NULL;
    uint32_t width = 0, height = 0;
    text_append(&file, bytes, length);
    npy_parse(&file, &values, &width, &height, &ignored);
    free(values);
    text_free(&file);
    return 0;
}
