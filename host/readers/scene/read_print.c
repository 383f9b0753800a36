#include "readers/scene/read_print.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/quantity.h"

/* In pixels, rounded up, since a printer asks for at least so much. */
static uint32_t read_bleed(struct reader *reader, const struct node *node, double dpi)
{
    const struct {
        const char *name;
        double pixels;
    } units[] = {{"mm", dpi / 25.4}, {"cm", dpi / 2.54}, {"in", dpi}, {"pt", dpi / 72}, {"px", 1}};
    const char *text = read_text(reader, node, "0");
    const int digits = (int)strspn(text, "0123456789. ");
    double length = -1, pixels = -1;
    if (parse_number(trim(arena_format(reader->arena, "%.*s", digits, text)), &length) &&
        length == 0)
        return 0;
    for (size_t k = 0; k < COUNT_OF(units); k++)
        if (length > 0 && strcasecmp(text + digits, units[k].name) == 0)
            pixels = ceil(length * units[k].pixels - 1e-6);
    if (pixels >= 0)
        return (uint32_t)fmin(pixels, LONGEST_SIDE);
    reject(reader, node, "'%s' is no bleed; write a length like 3mm, 0.125in or 36px", text);
    return 0;
}

static void read_size(struct reader *reader, const struct node *image, struct look *look)
{
    const struct node *size = node_find(image, "size"), *bleed = node_find(image, "bleed");
    struct error cause;
    look->dpi = read_between(reader, node_find(image, "dpi"), 0, 1, 100000);
    if (!parse_size(read_text(reader, size, reader->scene->shown == 1 ? "2048x768" : "2048x2048"),
                    &look->dpi, &look->width, &look->height, &cause))
        reject_for(reader, size, &cause);
    look->bleed = read_bleed(reader, bleed, look->dpi > 0 ? look->dpi : PRINT_DPI);
    look->width += 2 * look->bleed;
    look->height += 2 * look->bleed;
    if ((uint64_t)MAX(look->width, look->height) * look->supersample > LONGEST_SIDE)
        reject(reader, look->bleed ? bleed : size,
               "a side%s times the supersampling may be at most %d",
               look->bleed ? " with its bleed" : "", LONGEST_SIDE);
}

/* "WxH+X+Y". A number that is too large for any picture stays too large. */
static bool parse_rectangle(const char *text, struct rectangle *rectangle)
{
    static const char FOLLOWERS[] = "x++";
    uint32_t numbers[4] = {0};
    for (size_t k = 0; k < COUNT_OF(numbers); k++, text++) {
        if (!isdigit((unsigned char)*text))
            return false;
        for (; isdigit((unsigned char)*text); text++)
            numbers[k] = MIN(numbers[k] * 10 + (uint32_t)(*text - '0'), LONGEST_SIDE + 1);
        if ((*text == 'X' ? 'x' : *text) != FOLLOWERS[k])
            return false;
    }
    *rectangle = (struct rectangle){numbers[2], numbers[3], numbers[0], numbers[1]};
    return rectangle->width && rectangle->height;
}

static void read_crop(struct reader *reader, const struct node *node, struct look *look)
{
    const char *text = read_text(reader, node, "none");
    const struct rectangle *crop = &look->crop;
    if (strcasecmp(text, "none") == 0)
        return;
    if (!parse_rectangle(text, &look->crop))
        reject(reader, node,
               "'%s' is no crop; write WxH+X+Y in pixels from the top left, like 800x600+2000+1500",
               text);
    else if (crop->left + crop->width > look->width || crop->top + crop->height > look->height)
        reject(reader, node, "the crop %s reaches beyond the picture, which has %ux%u pixels", text,
               look->width, look->height);
}

static void read_storage(struct reader *reader, const struct node *image, struct look *look)
{
    static const unsigned DEPTHS[] = {16, 8, 32};
    const struct node *depth = node_find(image, "depth");
    const char *profile = read_text(reader, node_find(image, "profile"), "srgb");
    look->depth = DEPTHS[read_choice(reader, depth, 0, WORDS("16", "8", "32"))];
    look->compressed =
        read_choice(reader, node_find(image, "compression"), 1, WORDS("none", "deflate"));
    look->profile =
        strcasecmp(profile, "srgb") == 0 ? NULL : arena_format(reader->arena, "%s", profile);
    look->intent = read_choice(reader, node_find(image, "intent"), RENDERING_RELATIVE,
                               WORDS("perceptual", "relative", "saturation", "absolute"));
    look->compensates_black_point =
        read_flag(reader, node_find(image, "black_point_compensation"), true);
    if (look->depth == 32 && look->profile)
        reject(reader, depth,
               "a depth of 32 is linear sRGB, and takes no other profile; add --profile srgb, and "
               "convert after grading");
}

void read_print(struct reader *reader, const struct node *image, struct look *look)
{
    read_size(reader, image, look);
    read_crop(reader, node_find(image, "crop"), look);
    read_storage(reader, image, look);
}
