#include "work/render/guides.h"

#include "engine/samplers/guiding.h"
#include "engine/samplers/planning.h"
#include "engine/store/cwh.h"

bool take_stored_guide(struct plan *plan, const struct record *record)
{
    if (plan->scene->sampling != SAMPLING_GUIDED || plan->guide.sampler ||
        !record_is_guided(record))
        return false;
    return guiding_adopt(plan, &record->guide);
}

/* Errors are ignored here, since checkpoint_open will report them. */
static void take_from_checkpoint(struct plan *plan, const char *path)
{
    struct cwh_reader reader;
    struct error ignored;
    if (cwh_open(&reader, path, &ignored))
        take_stored_guide(plan, &reader.record);
    cwh_close(&reader);
}

static bool take_from_file(struct plan *plan, struct input file, struct error *error)
{
    const char *path = file.path;
    struct cwh_reader reader;
    bool ok = cwh_open_input(&reader, file, error);
    if (ok && !record_is_guided(&reader.record))
        ok = fail(error, STATUS_INPUT, "--guide: %s was made without guided sampling", path);
    if (ok)
        take_stored_guide(plan, &reader.record);
    if (ok && !(plan->guide.sampler && identities_agree(&plan->identity, &reader.record.identity)))
        ok = fail(error, STATUS_INPUT,
                  "--guide: %s is of another render: its scene, size, view, colour or seed differs",
                  path);
    cwh_close(&reader);
    return ok;
}

/* Options may have made it another render than the file's, which then needs a guide of its own. */
static void take_if_it_fits(struct plan *plan, struct input file)
{
    const enum sampler_id usual = plan->identity.sampler;
    struct error ignored;
    if (!take_from_file(plan, file, &ignored))
        guiding_undo(plan, usual);
}

static void take_from_scene(struct plan *plan, const struct scene *scene)
{
    struct plan other;
    struct error ignored;
    bool found = plan_make(&other, scene, &ignored);
    if (found)
        found = guiding_find(&other) == NULL;
    if (found)
        guiding_adopt(plan, &other.guide);
    else
        guiding_adopt(plan, &(struct guide){plan->identity.sampler});
    plan_free(&other);
}

bool settle_guide(struct plan *plan, struct guide_source source, const char *checkpoint,
                  struct error *error)
{
    const struct scene *scene = plan->scene;
    if (scene->sampling != SAMPLING_GUIDED)
        return source.file.path ? fail(error, STATUS_INPUT, "--guide needs --sampling guided")
                                : true;
    if (scene->samples > MOST_GUIDED_SAMPLES)
        return fail(error, STATUS_INPUT, "%s: guided sampling takes at most %.0e samples",
                    scene->origin, (double)MOST_GUIDED_SAMPLES);
    if (checkpoint && file_exists(checkpoint))
        take_from_checkpoint(plan, checkpoint);
    if (source.file.path)
        return take_from_file(plan, source.file, error);
    if (source.origin.path && !plan->guide.sampler)
        take_if_it_fits(plan, source.origin);
    if (source.scene && !plan->guide.sampler)
        take_from_scene(plan, source.scene);
    const char *obstacle = plan->guide.sampler ? NULL : guiding_find(plan);
    if (obstacle)
        warn("%s gets %s sampling in place of guided, because %s", scene->origin,
             sampler_name(plan->identity.sampler), obstacle);
    return true;
}
