#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "engine/store/cwh.h"
#include "tests/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    const int descriptor = memfd_create("input", 0);
    struct cwh_reader reader = {0};
    struct error ignored;
    char path[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    bool ok =
        write(descriptor, bytes, length) == (ssize_t)length && cwh_open(&reader, path, &ignored);
    for (uint32_t index = 0; ok && index < canvas_strips(&reader.record.canvas); index++) {
        struct strip strip =
            strip_make(index, canvas_columns(&reader.record.canvas), reader.record.channels);
        ok = cwh_add_to(&reader, &strip, &ignored);
        strip_free(&strip);
    }
    cwh_close(&reader);
    close(descriptor);
    return 0;
}
