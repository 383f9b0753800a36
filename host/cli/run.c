/* Runs the commands of host/command as the program: with Slurm and signals, and printing. */
#include <stdio.h>

#include "base/signals.h"
#include "cli/show.h"
#include "cli/submit.h"
#include "command/command.h"

void print_json(json_t *object)
{
    json_dumpf(allocated(object), stdout, JSON_INDENT(2));
    putchar('\n');
    json_decref(object);
}

/* `show` is NULL for a command that prints nothing without --json. */
static bool run(const struct arguments *arguments, command_function *command, show_function *show,
                struct error *error)
{
    struct team team;
    const struct resources resources = {
        .team = &team, .submit_render = render_on_slurm, .submit_sweep = sweep_on_slurm};
    json_t *report = NULL;
    if (!argument_team(arguments, &team, error))
        return false;
    const bool ok = command(arguments, &resources, &report, error);
    if (report && argument(arguments, "json"))
        print_json(json_incref(report));
    else if (report && show)
        show(arguments, report);
    json_decref(report);
    team_close(&team);
    return ok;
}

bool run_render(const struct arguments *arguments, struct error *error)
{
    if (!check_slurm_options(arguments, error))
        return false;
    if (argument(arguments, "checkpoint"))
        signals_hold_stops();
    return run(arguments, command_render, NULL, error);
}

bool run_sweep(const struct arguments *arguments, struct error *error)
{
    if (!check_slurm_options(arguments, error))
        return false;
    if (!argument(arguments, "slurm"))
        signals_hold_stops();
    return run(arguments, command_sweep, NULL, error);
}

bool run_orbit(const struct arguments *arguments, struct error *error)
{
    if (!argument(arguments, "output") && !argument(arguments, "json"))
        return show_orbit(arguments, error);
    return run(arguments, command_orbit, NULL, error);
}

bool run_develop(const struct arguments *arguments, struct error *error)
{
    return run(arguments, command_develop, NULL, error);
}

bool run_analyze(const struct arguments *arguments, struct error *error)
{
    return run(arguments, command_analyze, show_analysis, error);
}

bool run_convert(const struct arguments *arguments, struct error *error)
{
    return run(arguments, command_convert, show_converted_scene, error);
}

bool run_devices(const struct arguments *arguments, struct error *error)
{
    return run(arguments, command_devices, show_devices, error);
}

bool run_scenes(const struct arguments *arguments, struct error *error)
{
    return run(arguments, command_scenes, show_scenes, error);
}
