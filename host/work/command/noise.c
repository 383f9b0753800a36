#include "work/command/noise.h"

#include <math.h>

#include "base/json.h"
#include "engine/samplers/guiding.h"

#define LONG_SECONDS 30 /* beside which a pilot's second or two do not matter */
#define CLEAR_GAIN 2

bool noise_settle(struct recipe *recipe, struct request request, struct team *team,
                  struct error *error)
{
    struct outcome outcome;
    request.only_finds_samples = true;
    const bool ok = render(&request, team, &outcome, error);
    const uint64_t samples = outcome.scene.samples;
    outcome_free(&outcome);
    return ok && recipe_set_samples(recipe, samples, error);
}

static void suggest_guiding(const struct request *request, struct outcome *outcome)
{
    if (request->quiet || request->scene->sampling != SAMPLING_AUTO || request->shard.count > 1 ||
        outcome->walking_seconds < LONG_SECONDS)
        return;
    const double gain = guiding_gain(&outcome->plan);
    if (gain >= CLEAR_GAIN)
        inform("--sampling guided, or --noise, would make this picture as clean about %.0f times "
               "sooner",
               gain);
}

void noise_report(const struct request *request, struct outcome *outcome, json_t *report)
{
    if (request->scene->noise == 0) {
        suggest_guiding(request, outcome);
        return;
    }
    json_object_set_new(report, "noise", json_figure(outcome->grain));
    if (outcome->grain > 0 && !request->quiet)
        inform("the grain is %.2g", outcome->grain);
}
