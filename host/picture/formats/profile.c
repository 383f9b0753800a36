#include "picture/formats/profile.h"

#include <lcms2.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/machine.h"
#include "base/parallel.h"
#include "picture/formats/read.h"

enum { LARGEST_PROFILE = 64 << 20, SAMPLES_A_SIDE = 128 };

/* The header of a profile. It begins with the profile's size, in four big-endian bytes. */
enum { SIZE_BYTES = 4, VERSION_OFFSET = 8, DATE_OFFSET = 24, ID_OFFSET = 84, ID_BYTES = 16 };

/*
 * Distances in CIELAB: the least from gray that counts as coloured, and the least change that
 * counts as out of gamut.
 */
#define LEAST_CHROMA 10.0
#define PLAIN_DIFFERENCE 10.0

/* The share of the coloured pixels that may be out of gamut without a warning. */
#define TOLERATED_SHARE 0.2

/* Gray or RGB, with sRGB's primaries, and with its curve or a straight one. */
static cmsHPROFILE make_built_in(const struct look *look)
{
    static const double SRGB_CURVE[] = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
    static const cmsCIExyY D65 = {0.3127, 0.3290, 1};
    static const cmsCIExyYTRIPLE PRIMARIES = {{0.64, 0.33, 1}, {0.30, 0.60, 1}, {0.15, 0.06, 1}};
    const bool linear = look->depth == 32, gray = look_colors(look) == 1;
    if (!linear && !gray)
        return allocated(cmsCreate_sRGBProfile());
    cmsToneCurve *curve = allocated(linear ? cmsBuildGamma(NULL, 1)
                                           : cmsBuildParametricToneCurve(NULL, 4, SRGB_CURVE));
    cmsHPROFILE made = allocated(
        gray ? cmsCreateGrayProfile(cmsD50_xyY(), curve)
             : cmsCreateRGBProfile(&D65, &PRIMARIES, (cmsToneCurve *[]){curve, curve, curve}));
    cmsFreeToneCurve(curve);
    if (linear) {
        cmsMLU *name = allocated(cmsMLUalloc(NULL, 1));
        cmsMLUsetASCII(name, "en", "US", gray ? "Linear gray" : "Linear sRGB");
        cmsWriteTag(made, cmsSigProfileDescriptionTag, name);
        cmsMLUfree(name);
    }
    return made;
}

static void save_built_in(struct profile *profile)
{
    static const uint8_t FIXED_DATE[12] = {2026 >> 8, 2026 & 255, 0, 1, 0, 1};
    cmsHPROFILE own = make_built_in(profile->look);
    cmsUInt32Number length = 0;
    cmsSaveProfileToMem(own, NULL, &length);
    char *bytes = NEW(char, length + DATE_OFFSET + sizeof FIXED_DATE);
    cmsSaveProfileToMem(own, bytes, &length);
    /* Fix the profile's creation date, so that the same picture always gives the same bytes. */
    memcpy(bytes + DATE_OFFSET, FIXED_DATE, sizeof FIXED_DATE);
    text_append(&profile->bytes, bytes, length);
    free(bytes);
    cmsCloseProfile(own);
}

/* NULL if the bytes are no profile. */
static cmsHPROFILE open_target(const struct profile *profile)
{
    return cmsOpenProfileFromMem(text_string(&profile->bytes),
                                 (cmsUInt32Number)profile->bytes.length);
}

static cmsUInt32Number device_format(const struct profile *profile)
{
    return profile->cmyk ? TYPE_CMYK_16 : TYPE_RGB_16;
}

static void make_transform(struct profile *profile, cmsHPROFILE target)
{
    const struct look *look = profile->look;
    const cmsUInt32Number alpha = EXTRA_SH((cmsUInt32Number)look->transparent);
    cmsUInt32Number flags = cmsFLAGS_NOCACHE;
    profile->cmyk = cmsGetColorSpace(target) == cmsSigCmykData;
    if (!profile->cmyk && cmsGetColorSpace(target) != cmsSigRgbData)
        return;
    if (look->compensates_black_point)
        flags |= cmsFLAGS_BLACKPOINTCOMPENSATION;
    if (profile->cmyk && look->transparent)
        flags |= cmsFLAGS_COPY_ALPHA;
    cmsHPROFILE source = allocated(cmsCreate_sRGBProfile());
    profile->transform = cmsCreateTransform(source, TYPE_RGB_16 | alpha, target,
                                            device_format(profile) | alpha, look->intent, flags);
    cmsCloseProfile(source);
}

/* Links, abstract profiles and lists of named colours do not say what a pixel's numbers mean. */
static bool describes_pixels(cmsHPROFILE target)
{
    const cmsProfileClassSignature kind = cmsGetDeviceClass(target);
    return kind != cmsSigLinkClass && kind != cmsSigAbstractClass && kind != cmsSigNamedColorClass;
}

static size_t declared_size(const struct text *bytes)
{
    size_t size = 0;
    for (size_t k = 0; k < SIZE_BYTES; k++)
        size = size << 8 | (uint8_t)bytes->data[k];
    return size;
}

/*
 * Readers of pictures ignore a profile whose length is wrong. So this drops what follows its
 * declared end, and pads it to a multiple of four bytes, which is required from version 4 on.
 */
static void mend_length(struct text *bytes)
{
    bytes->length = declared_size(bytes);
    if (bytes->length % 4 == 0 || bytes->data[VERSION_OFFSET] < 4)
        return;
    text_append(bytes, "\0\0\0", 4 - bytes->length % 4);
    for (size_t k = 0; k < SIZE_BYTES; k++)
        bytes->data[k] = (char)(bytes->length >> 8 * (SIZE_BYTES - 1 - k));
    memset(bytes->data + ID_OFFSET, 0, ID_BYTES); /* a checksum, which may be absent */
}

bool profile_open(struct profile *profile, const struct look *look, struct error *error)
{
    *profile = (struct profile){.look = look};
    if (!look->profile) {
        save_built_in(profile);
        return true;
    }
    const bool read = is_picture_path(look->profile)
                          ? picture_read_profile(look->profile, &profile->bytes, error)
                          : file_read(look->profile, LARGEST_PROFILE, &profile->bytes, error);
    if (!read)
        return false;
    cmsHPROFILE target = open_target(profile);
    if (target && describes_pixels(target))
        make_transform(profile, target);
    if (target)
        cmsCloseProfile(target);
    if (!profile->transform)
        return fail(error, STATUS_INPUT, "%s is no ICC profile for RGB or CMYK output",
                    look->profile);
    if (declared_size(&profile->bytes) > profile->bytes.length)
        return fail(error, STATUS_INPUT, "the profile %s is cut short: it has %zu of its %zu bytes",
                    look->profile, profile->bytes.length, declared_size(&profile->bytes));
    mend_length(&profile->bytes);
    return true;
}

void profile_close(struct profile *profile)
{
    if (profile->transform)
        cmsDeleteTransform(profile->transform);
    text_free(&profile->bytes);
    free(profile->samples.items);
    *profile = (struct profile){0};
}

/* Keeps the pixels on a coarse grid, other than those that are mostly transparent. */
static void keep_samples(struct profile *profile, const struct rows *rows)
{
    const struct look *look = profile->look;
    const uint32_t across = DIVIDE_UP(rows->width, SAMPLES_A_SIDE),
                   down = DIVIDE_UP(look_part(look).height, SAMPLES_A_SIDE);
    for (uint32_t y = (down - rows->top % down) % down; y < rows->count; y += down) {
        for (uint32_t x = 0; x < rows->width; x += across) {
            const uint16_t *pixel =
                rows->samples + ((size_t)y * rows->width + x) * look_samples(look);
            if (!look->transparent || pixel[3] > UINT16_MAX / 2)
                APPEND(profile->samples, (struct rgb_sample){{pixel[0], pixel[1], pixel[2]}});
        }
    }
}

struct conversion {
    const struct profile *profile;
    const struct rows *rows;
};

static void convert_row(void *context, size_t row, unsigned thread)
{
    const struct conversion *conversion = context;
    const struct rows *rows = conversion->rows;
    const size_t samples = look_samples(conversion->profile->look), first = row * rows->width;
    uint16_t *from = rows->samples + first * samples;
    (void)thread;
    cmsDoTransform(conversion->profile->transform, from,
                   rows->inks ? rows->inks + first * (samples + 1) : from, rows->width);
}

void profile_convert(struct profile *profile, struct rows *rows)
{
    if (!profile->transform)
        return;
    keep_samples(profile, rows);
    if (profile->cmyk)
        rows->inks =
            NEW(uint16_t, (size_t)rows->count * rows->width * (look_samples(profile->look) + 1));
    parallel_for(rows->count, machine_cores(), convert_row, &(struct conversion){profile, rows});
}

/* Converts a few pixels with a temporary transform, using black-point compensation. */
static bool convert_few(cmsHPROFILE from, cmsUInt32Number from_format, const void *input,
                        cmsHPROFILE to, cmsUInt32Number to_format, void *output, size_t count)
{
    cmsHTRANSFORM transform =
        cmsCreateTransform(from, from_format, to, to_format, INTENT_RELATIVE_COLORIMETRIC,
                           cmsFLAGS_NOOPTIMIZE | cmsFLAGS_BLACKPOINTCOMPENSATION);
    if (!transform)
        return false;
    cmsDoTransform(transform, input, output, (cmsUInt32Number)count);
    cmsDeleteTransform(transform);
    return true;
}

/* The samples as they should look, and as they do after going to the device and back. */
static bool find_round_trip(const struct profile *profile, cmsCIELab *wanted, cmsCIELab *got)
{
    const size_t count = profile->samples.count;
    const struct rgb_sample *samples = profile->samples.items;
    uint16_t *device = NEW(uint16_t, 4 * count);
    cmsHPROFILE srgb = allocated(cmsCreate_sRGBProfile()),
                lab = allocated(cmsCreateLab4Profile(NULL)),
                target = allocated(open_target(profile));
    bool ok = convert_few(srgb, TYPE_RGB_16, samples, lab, TYPE_Lab_DBL, wanted, count);
    if (ok)
        ok = convert_few(srgb, TYPE_RGB_16, samples, target, device_format(profile), device, count);
    if (ok)
        ok = convert_few(target, device_format(profile), device, lab, TYPE_Lab_DBL, got, count);
    cmsCloseProfile(srgb);
    cmsCloseProfile(lab);
    cmsCloseProfile(target);
    free(device);
    return ok;
}

void profile_warn_of_gamut(const struct profile *profile)
{
    const size_t count = profile->samples.count;
    if (!count)
        return;
    cmsCIELab *wanted = NEW(cmsCIELab, count), *got = NEW(cmsCIELab, count);
    const bool known = find_round_trip(profile, wanted, got);
    double colored = 0, outside = 0;
    for (size_t i = 0; known && i < count; i++) {
        if (hypot(wanted[i].a, wanted[i].b) >= LEAST_CHROMA) {
            colored++;
            outside += cmsDeltaE(&wanted[i], &got[i]) > PLAIN_DIFFERENCE;
        }
    }
    if (outside > TOLERATED_SHARE * colored)
        warn("%.0f%% of the picture's coloured pixels are out of the gamut of %s, and will look "
             "duller; a lower --saturation or another palette brings them in",
             100 * outside / colored, profile->look->profile);
    free(wanted);
    free(got);
}
