#include "work/command/noise.h"

#include <math.h>

#include "base/json.h"
#include "base/quantity.h"
#include "engine/samplers/guiding.h"
#include "work/render/forecast.h"

#define LONG_SECONDS 30 /* beside which a pilot's second or two do not matter */
#define CLEAR_GAIN 2
#define CLEAR_MISS 1.25

/* A checkpoint that is cleaner than was asked for is as good. */
static uint64_t samples_in_checkpoint(const char *path)
{
    struct cwh_reader reader = {0};
    struct error ignored;
    const bool opened = path && file_exists(path) ? cwh_open(&reader, path, &ignored) : false;
    const uint64_t samples = opened ? reader.record.samples : 0;
    cwh_close(&reader);
    return samples;
}

bool noise_settle(struct recipe *recipe, const struct request *request, struct team *team,
                  struct error *error)
{
    const double noise = recipe->scene.noise;
    struct forecast forecast;
    if (!forecast_settle(recipe, samples_in_checkpoint(request->checkpoint), team, &forecast,
                         error))
        return false;
    if (!request->quiet)
        inform("a grain of %g%s takes %.3g samples, which this machine walks in about %s", noise,
               recipe->scene.look.smooth > 0 ? " before smoothing" : "", forecast.samples,
               duration_in_words(forecast.seconds, &recipe->document.arena));
    return true;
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

void noise_report(double wanted, const struct request *request, struct outcome *outcome,
                  json_t *report)
{
    if (wanted == 0) {
        suggest_guiding(request, outcome);
        return;
    }
    json_object_set_new(report, "noise", json_figure(outcome->grain));
    const double miss = outcome->grain / wanted;
    if (miss > CLEAR_MISS)
        warn("the grain is %.2g, and not %g; that would take about --samples %.1e --sampling %s",
             outcome->grain, wanted, (double)request->scene->samples * miss * miss,
             SAMPLING_NAMES[request->scene->sampling]);
    else if (!isnan(miss) && !request->quiet)
        inform("the grain is %.2g", outcome->grain);
}
