/* Runs the commands of host/work/command as the program: with Slurm and signals, and printing. */
#include <stdio.h>

#include "system/program.h"
#include "work/cli/pocl.h"
#include "work/cli/show.h"
#include "work/cli/signals.h"
#include "work/cli/submit.h"

void print_json(json_t *object)
{
    json_dumpf(allocated(object), stdout, JSON_INDENT(2));
    putchar('\n');
    json_decref(object);
}

/* `show` is NULL for a command that prints nothing without --json. */
static bool run_and_show(const struct arguments *arguments, show_function *show,
                         struct error *error)
{
    struct team team;
    const struct resources resources = {
        .team = &team, .submit_render = render_on_slurm, .submit_sweep = sweep_on_slurm};
    json_t *report = NULL;
    if (!argument_team(arguments, &team, error))
        return false;
    const bool ok = arguments->command->run(arguments, &resources, &report, error);
    if (report && argument(arguments, "json"))
        print_json(json_incref(report));
    else if (report && show)
        show(arguments, report);
    json_decref(report);
    team_close(&team);
    return ok;
}

/* The changes to the process that a command needs. The library leaves them to its host. */
static void prepare_process(const struct arguments *arguments)
{
    const enum command_bit bit = arguments->command->bit;
    /*
     * Slurm copies our environment to the tasks, and PoCL's settings for this machine may not suit
     * theirs.
     */
    if (argument(arguments, "slurm"))
        return;
    if (bit & USES_DEVICES)
        pocl_prepare_environment();
    if (bit == MERGE) /* its parts are all open at once, and there may be thousands */
        system_allow_many_files();
    if (bit == SWEEP || argument(arguments, "checkpoint"))
        signals_hold_stops();
}

bool run_command(const struct arguments *arguments, struct error *error)
{
    if (argument(arguments, "slurm") && !system_has_shell())
        return fail(error, STATUS_INPUT,
                    "--slurm does not work on Windows; run this command on the cluster itself");
    if (!check_slurm_options(arguments, error))
        return false;
    prepare_process(arguments);
    switch (arguments->command->bit) {
    case DISTANCE:
        return run_and_show(arguments, show_distances, error);
    case COLLAGE:
        return run_and_show(arguments, show_collage, error);
    case BENCH:
        return run_bench(arguments, error);
    case ANALYZE:
        return run_and_show(arguments, show_analysis, error);
    case CONVERT:
        return run_and_show(arguments, show_converted_scene, error);
    case DEVICES:
        return run_and_show(arguments, show_devices, error);
    case SCENES:
        return run_and_show(arguments, show_scenes, error);
    case STATUS:
        return run_and_show(arguments, show_status, error);
    case HELP:
        return run_and_show(arguments, show_help, error);
    case ORBIT:
        if (!argument(arguments, "output") && !argument(arguments, "json"))
            return show_orbit(arguments, error);
        return run_and_show(arguments, NULL, error);
    default:
        return run_and_show(arguments, NULL, error);
    }
}
