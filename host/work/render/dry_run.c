/* A dry run times a little of the first band that has any tiles, and scales that up. */
#include "work/render/run.h"

bool run_dry(struct run *run, struct error *error)
{
    const struct request *request = run->request;
    const struct look *look = &request->scene->look;
    struct band band = run_next_band(run, 0);
    while (!band_tiles(&run->map, band) && band.end < run->map.strips)
        band = run_next_band(run, band.end);
    double rate = 0;
    if (!team_begin_band(run->team, &run->map, band, error))
        return false;
    if (!estimate_rate(run->team, run->plan, request->shard, band, &rate, error))
        return false;
    run->outcome->estimate.file_bytes = estimate_file_bytes(&request->targets, request->scene);
    run->outcome->estimate.seconds =
        (double)run->progress.total / rate +
        estimate_writing_seconds(look, run->map.before[run->map.strips]);
    return true;
}
