#include "picture/formats/read.h"

#include <errno.h>
#include <string.h>

#include "base/file.h"
#include "picture/formats/reading.h"
#include "picture/tone/rows.h"

static bool read_picture(struct reading reading, struct error *error)
{
    reading.descriptor = system_open(reading.path, OPEN_TO_READ);
    if (reading.descriptor < 0)
        return file_fail_to_read(reading.path, error);
    const bool ok =
        is_tiff_path(reading.path) ? read_tiff(&reading, error) : read_png(&reading, error);
    system_close(reading.descriptor);
    errno = reading.failure;
    return reading.failure ? file_fail_to_read(reading.path, error) : ok;
}

bool picture_read_recipe(const char *path, struct text *recipe, struct error *error)
{
    const size_t start = recipe->length;
    if (!read_picture((struct reading){.path = path, .description = recipe}, error))
        return false;
    return strncmp(text_string(recipe) + start, RECIPE_HEADING, strlen(RECIPE_HEADING)) == 0 ||
           fail(error, STATUS_INPUT,
                "%s carries no scene: chaoswalk did not write one into it, or an editor has saved "
                "it since",
                path);
}

bool picture_read_profile(const char *path, struct text *profile, struct error *error)
{
    const size_t start = profile->length;
    if (!read_picture((struct reading){.path = path, .profile = profile}, error))
        return false;
    return profile->length > start || fail(error, STATUS_INPUT, "%s has no ICC profile", path);
}

bool picture_read_gray(const char *path, size_t most_pixels, struct gray_picture *picture,
                       struct error *error)
{
    *picture = (struct gray_picture){0};
    return read_picture(
        (struct reading){.path = path, .picture = picture, .most_pixels = most_pixels}, error);
}
