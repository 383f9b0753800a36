#include "model/scene/scene.h"

const char *const FILTER_NAMES[] = {
    "box",      "triangle",        "hermite",  "gaussian",  "quadratic", "bspline",
    "mitchell", "catmull-rom",     "blackman", "hann",      "hamming",   "lanczos2",
    "lanczos3", "mitchell-smooth", "sinepow5", "sinepow10", "sinepow15", NULL};
const char *const SAMPLING_NAMES[] = {"auto", "plain", "focused", "guided", NULL};

void scene_free(struct scene *scene)
{
    arena_free(&scene->arena);
}
