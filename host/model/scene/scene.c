#include "model/scene/scene.h"

const char *const SAMPLING_NAMES[] = {"auto", "plain", "focused", "guided", NULL};

void scene_free(struct scene *scene)
{
    arena_free(&scene->arena);
}
