/* What a histogram is to be written to. picture/formats/format.h says what a target is. */
#pragma once

#include "model/scene/scene.h"
#include "picture/formats/format.h"

enum { MOST_OTHER_TARGETS = 8 };

struct targets {
    const char *const *paths; /* of the files that the user has named; their endings give formats */
    size_t count;
    struct target others[MOST_OTHER_TARGETS]; /* such as a thumbnail, or an array in memory */
    size_t other_count;
    const char *picture_recipe; /* what pictures carry, if that is not the histogram's own recipe */
    bool are_only_planned;      /* as in a dry run, for which a lack of room is only a warning */
};

/* By the ending of the name. NULL if no format has it. */
const struct format *format_of(const char *path);

void targets_add(struct targets *targets, struct target target);

/* The named files come first, and then the others. */
size_t targets_total(const struct targets *targets);
struct target targets_at(const struct targets *targets, size_t k);

/* Nothing is known of a file whose ending is unknown. */
struct needs target_needs(struct target target, const struct extent *extent);
struct extent extent_of_scene(const struct scene *scene, bool cmyk);

bool targets_have_format(const struct targets *targets, const struct format *format);
bool targets_have_picture(const struct targets *targets);

/* A picture is developed with the exposure, and a .cwh stores it. */
bool targets_need_exposure(const struct targets *targets);

/* The cells that a crop needs. The width is 0 if the whole histogram is needed. */
struct rectangle targets_cells_wanted(const struct targets *targets, const struct look *look,
                                      const struct canvas *canvas);

/*
 * Fails unless they can all be written: it tries each path, begins each picture with its real
 * sink, and asks the disks for room. Call it before the work, so that none is wasted.
 */
bool targets_check(const struct targets *targets, const struct scene *scene, struct error *error);
