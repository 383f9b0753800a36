/*
 * The *survey* is all that is found out about a scene before any sample is placed. None of it
 * depends on the size of the picture.
 */
#pragma once

#include "model/scene/canvas.h"
#include "model/theory/pilot.h"

enum { PILOT_POINTS = 1 << 15 };

struct survey {
    const struct scene *scene;
    struct states states;
    struct pilot pilot; /* a short orbit; empty if the scene gives all that it would find */

    const char *no_recursion; /* why the scene has no `recursion`, or NULL if it has */
    struct recursion recursion;
    const struct box *gates; /* bounds each gate's points; NULL unless the recursion contracts */
    const char *cut_off;     /* NULL, or a clause that says that the escape changes the measure */

    struct view view;    /* the scene's, or one around the attractor */
    struct point origin; /* from which the walkers measure their points */
};

/* Fails on a system that flies apart, or whose escape leaves no point. */
bool survey_make(struct survey *survey, const struct scene *scene, struct arena *arena,
                 struct error *error);

/* NULL, or why focused sampling is not for this scene. */
const char *survey_obstacle_to_focus(const struct survey *survey);
