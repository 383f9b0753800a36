/* What is found out about a scene before any sample is placed. None of it depends on the size. */
#pragma once

#include "plan/canvas.h"
#include "theory/pilot.h"

enum { PILOT_POINTS = 1 << 15 };

struct survey {
    const struct scene *scene;
    struct states states;
    struct pilot pilot; /* empty if the scene leaves nothing for it to find */

    const char *no_recursion; /* why there is none, or NULL */
    struct recursion recursion;
    const struct box *gates; /* NULL unless there is a recursion, and it contracts */

    struct view view;    /* the scene's, or one around the attractor */
    struct point origin; /* of the frame that the walkers compute in */
};

/* Fails on a system that flies apart. */
bool survey_make(struct survey *survey, const struct scene *scene, struct arena *arena,
                 struct error *error);

/* NULL, or why focused sampling is not for this scene. */
const char *survey_obstacle_to_focus(const struct survey *survey);
