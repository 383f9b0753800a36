/*
 * Opens libtiff on a file descriptor. It prints nothing, and I/O errors are kept apart from errors
 * in the file's contents.
 */
#pragma once

#include <stdbool.h>
#include <tiffio.h>

struct tiff_file {
    TIFF *tiff;
    int descriptor;
    int failure; /* the errno of the first read or write that failed, or 0 */
};

/* `mode` is as for TIFFOpen. The struct must not be moved, and the caller closes the descriptor. */
bool tiff_file_open(struct tiff_file *file, int descriptor, const char *mode);

/* Harmless on a file that is zeroed or closed. */
void tiff_file_close(struct tiff_file *file);
