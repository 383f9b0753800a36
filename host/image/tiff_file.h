/* libtiff on a descriptor, in silence, and with the system's errors told apart from its own. */
#pragma once

#include <stdbool.h>
#include <tiffio.h>

struct tiff_file {
    TIFF *tiff;
    int descriptor;
    int failure; /* the errno of the first read or write that failed, or 0 */
};

/* `mode` is libtiff's. The struct must stay where it is, and the descriptor stays the caller's. */
bool tiff_file_open(struct tiff_file *file, int descriptor, const char *mode);

/* Harmless on a file that is zeroed or closed. */
void tiff_file_close(struct tiff_file *file);
