/* The folder in which the shards of one render keep their work, and the jobs that merge them. */
#pragma once

#include "engine/plan/plan.h"
#include "work/render/outputs.h"
#include "work/slurm/slurm.h"

enum { SHARDS_VERSION = 1 };

/* What the latest submission asked for. The folder may also hold files from earlier ones. */
struct shards {
    const char *folder;
    uint32_t count;
    uint64_t samples;
    bool guided;
};

/* These write and read FOLDER/shards.json. `count` is 0 if the folder has none. */
bool shards_save(const struct shards *shards, struct error *error);
bool shards_load(struct shards *shards, const char *folder, struct error *error);

/* Refuses a folder whose checkpoints the tasks would refuse, before any task is queued. */
bool shards_check_resumable(const struct shards *shards, struct plan *plan, struct error *error);

/* Refuses a histogram that is not of this scene, or that has another number of samples. */
bool shards_check_scene(const struct record *record, const struct scene *scene,
                        struct error *error);

/* How many files one job should merge at most. */
uint32_t shards_usual_fan_in(const struct plan *plan);

/* These add the stages of the work. `scene` is the path of the recipe. */
void shards_add_tasks(const struct shards *shards, const char *scene,
                      struct submission *submission);
void shards_add_merges(const struct shards *shards, const char *scene, uint32_t fan_in,
                       const struct targets *targets, struct submission *submission);
