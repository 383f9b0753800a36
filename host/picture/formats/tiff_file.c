#include "picture/formats/tiff_file.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

static tmsize_t transfer(struct tiff_file *file, char *bytes, tmsize_t length, bool writing)
{
    tmsize_t done = 0;
    while (done < length) {
        const size_t rest = (size_t)(length - done);
        const ssize_t moved = writing ? write(file->descriptor, bytes + done, rest)
                                      : read(file->descriptor, bytes + done, rest);
        if (moved < 0 && errno == EINTR)
            continue;
        if (moved < 0 && !file->failure)
            file->failure = errno;
        if (moved <= 0)
            break;
        done += moved;
    }
    return done;
}

static tmsize_t on_read(thandle_t file, void *bytes, tmsize_t length)
{
    return transfer(file, bytes, length, false);
}

static tmsize_t on_write(thandle_t file, void *bytes, tmsize_t length)
{
    return transfer(file, bytes, length, true);
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
    const struct tiff_file *file = handle;
    return (toff_t)lseek(file->descriptor, (off_t)offset, whence);
}

static int on_close(thandle_t file)
{
    (void)file;
    return 0;
}

static toff_t on_size(thandle_t handle)
{
    struct tiff_file *file = handle;
    struct stat about;
    if (fstat(file->descriptor, &about) == 0)
        return (toff_t)about.st_size;
    file->failure = errno;
    return 0;
}

/* Only since version 4.5 can libtiff be silenced for one file, and not for the whole process. */
#if TIFFLIB_VERSION >= 20221213
static int on_message(TIFF *tiff, void *context, const char *module, const char *format,
                      va_list arguments)
{
    (void)tiff, (void)context, (void)module, (void)format, (void)arguments;
    return 1;
}

static TIFF *open_silently(struct tiff_file *file, const char *mode)
{
    TIFFOpenOptions *options = allocated(TIFFOpenOptionsAlloc());
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, NULL);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
    TIFF *tiff = TIFFClientOpenExt("", mode, file, on_read, on_write, on_seek, on_close, on_size,
                                   NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}
#else
static TIFF *open_silently(struct tiff_file *file, const char *mode)
{
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    return TIFFClientOpen("", mode, file, on_read, on_write, on_seek, on_close, on_size, NULL,
                          NULL);
}
#endif

bool tiff_file_open(struct tiff_file *file, int descriptor, const char *mode)
{
    *file = (struct tiff_file){.descriptor = descriptor};
    file->tiff = open_silently(file, mode);
    return file->tiff;
}

void tiff_file_close(struct tiff_file *file)
{
    if (file->tiff)
        TIFFClose(file->tiff);
    file->tiff = NULL;
}
