/* Archives, PNG files and pasted pages: only their content says what they are. */
#include "tests/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    read_as("input", bytes, length);
    return 0;
}
