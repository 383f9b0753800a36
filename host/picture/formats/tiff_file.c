#include "picture/formats/tiff_file.h"

#include <errno.h>

#include "base/memory.h"
#include "system/file.h"

static tmsize_t note_failure(struct tiff_file *file)
{
    file->failure = file->failure ? file->failure : errno;
    return 0;
}

static tmsize_t on_read(thandle_t handle, void *bytes, tmsize_t length)
{
    struct tiff_file *file = handle;
    for (tmsize_t done = 0, got; done < length; done += got) {
        got = system_read(file->descriptor, (char *)bytes + done, (size_t)(length - done));
        if (got <= 0)
            return got < 0 ? note_failure(file) : done;
    }
    return length;
}

static tmsize_t on_write(thandle_t handle, void *bytes, tmsize_t length)
{
    struct tiff_file *file = handle;
    return system_write(file->descriptor, bytes, (size_t)length) ? length : note_failure(file);
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
    const struct tiff_file *file = handle;
    return (toff_t)system_seek(file->descriptor, (int64_t)offset, whence);
}

static int on_close(thandle_t file)
{
    (void)file;
    return 0;
}

static toff_t on_size(thandle_t handle)
{
    struct tiff_file *file = handle;
    struct file_facts facts;
    if (system_facts(file->descriptor, &facts))
        return facts.size;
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
