#include "image/profile.h"

#include <lcms2.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/machine.h"
#include "base/parallel.h"
#include "image/read.h"

enum { LARGEST_PROFILE = 64 << 20, DATE_OFFSET = 24 };

static cmsHPROFILE gray_like_srgb(void)
{
    const double curve[] = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
    cmsToneCurve *tone = allocated(cmsBuildParametricToneCurve(NULL, 4, curve));
    cmsHPROFILE gray = allocated(cmsCreateGrayProfile(cmsD50_xyY(), tone));
    cmsFreeToneCurve(tone);
    return gray;
}

static void save_built_in(struct profile *profile, const struct look *look)
{
    static const uint8_t FIXED_DATE[12] = {2026 >> 8, 2026 & 255, 0, 1, 0, 1};
    cmsHPROFILE own =
        look_colors(look) == 1 ? gray_like_srgb() : allocated(cmsCreate_sRGBProfile());
    cmsUInt32Number length = 0;
    cmsSaveProfileToMem(own, NULL, &length);
    char *bytes = NEW(char, length + DATE_OFFSET + sizeof FIXED_DATE);
    cmsSaveProfileToMem(own, bytes, &length);
    /* The time of day would make two files of the same picture differ. */
    memcpy(bytes + DATE_OFFSET, FIXED_DATE, sizeof FIXED_DATE);
    text_append(&profile->bytes, bytes, length);
    free(bytes);
    cmsCloseProfile(own);
}

bool profile_open(struct profile *profile, const struct look *look, struct error *error)
{
    *profile = (struct profile){0};
    if (!look->profile) {
        save_built_in(profile, look);
        return true;
    }
    if (is_tiff_path(look->profile)
            ? !tiff_read_profile(look->profile, &profile->bytes, error)
            : !file_read(look->profile, LARGEST_PROFILE, &profile->bytes, error))
        return false;
    cmsHPROFILE target =
        cmsOpenProfileFromMem(text_string(&profile->bytes), (cmsUInt32Number)profile->bytes.length);
    cmsHPROFILE source = allocated(cmsCreate_sRGBProfile());
    const cmsUInt32Number format = look->transparent ? TYPE_RGBA_16 : TYPE_RGB_16;
    if (target && cmsGetColorSpace(target) == cmsSigRgbData)
        profile->transform =
            cmsCreateTransform(source, format, target, format, INTENT_RELATIVE_COLORIMETRIC,
                               cmsFLAGS_NOCACHE | cmsFLAGS_BLACKPOINTCOMPENSATION);
    cmsCloseProfile(source);
    if (target)
        cmsCloseProfile(target);
    return profile->transform ||
           fail(error, STATUS_INPUT,
                "%s is no ICC profile for RGB output (a CMYK profile is the print shop's to apply)",
                look->profile);
}

void profile_close(struct profile *profile)
{
    if (profile->transform)
        cmsDeleteTransform(profile->transform);
    text_free(&profile->bytes);
    *profile = (struct profile){0};
}

struct conversion {
    cmsHTRANSFORM transform;
    const struct look *look;
    uint16_t *samples;
};

static void convert_row(void *context, size_t row, unsigned thread)
{
    const struct conversion *conversion = context;
    uint16_t *samples =
        conversion->samples + row * conversion->look->width * (3U + conversion->look->transparent);
    (void)thread;
    cmsDoTransform(conversion->transform, samples, samples, conversion->look->width);
}

void profile_convert(const struct profile *profile, const struct look *look, struct rows *rows)
{
    if (profile->transform)
        parallel_for(rows->count, machine_cores(), convert_row,
                     &(struct conversion){profile->transform, look, rows->samples});
}
