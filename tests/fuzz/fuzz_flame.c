#include "tests/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    read_as("input.flame", bytes, length);
    return 0;
}
