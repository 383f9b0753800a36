#include "work/cli/show.h"

#include <math.h>
#include <stdio.h>

#include "base/csv.h"

void show_distances(const struct arguments *arguments, const json_t *report)
{
    const json_t *range = json_object_get(report, "hutchinson_range");
    (void)arguments;
    printf("Hutchinson  %.6g (surely from %.6g to %.6g)\nHausdorff   %.6g\nA cell      %.6g\n",
           json_amount(report, "hutchinson"), json_number_value(json_array_get(range, 0)),
           json_number_value(json_array_get(range, 1)), json_amount(report, "hausdorff"),
           json_amount(report, "cell"));
}

void show_collage(const struct arguments *arguments, const json_t *report)
{
    (void)arguments;
    printf("Collage distance  %.6g\nContractivity     %.6g\nBound             %.6g, to within "
           "about a cell of %.3g\n",
           json_amount(report, "collage_distance"), json_amount(report, "contractivity"),
           json_amount(report, "bound"), json_amount(report, "cell"));
}

void show_converted_scene(const struct arguments *arguments, const json_t *report)
{
    if (!argument(arguments, "output"))
        fputs(json_string_of(report, "scene"), stdout);
}

static void show_device(const json_t *device)
{
    const json_t *tuning = json_object_get(device, "tuning");
    const char *type = json_string_of(device, "type");
    printf("%.0f  %s\n   %s %s; %s, %.0f units, %.1f GiB; ", json_amount(device, "number"),
           json_string_of(device, "name"), json_string_of(device, "platform"),
           json_string_of(device, "driver"),
           *type == 'g'   ? "GPU"
           : *type == 'c' ? "CPU"
                          : type,
           json_amount(device, "units"), json_amount(device, "memory") / 0x1p30);
    if (*json_string_of(device, "unusable"))
        printf("not usable: %s\n", json_string_of(device, "unusable"));
    else
        printf("%s kernel\n", json_string_of(device, "kernel"));
    if (*json_string_of(device, "test"))
        printf("   self-test: %s\n", json_string_of(device, "test"));
    if (tuning)
        printf("   tuned: %.0f lanes, %.0f samples a sorting; %.0f work-items a group, %.0f "
               "walkers each\n",
               json_amount(tuning, "lanes"), json_amount(tuning, "bucket_samples"),
               json_amount(tuning, "group_size"), json_amount(tuning, "batch"));
}

void show_devices(const struct arguments *arguments, const json_t *report)
{
    const json_t *devices = json_object_get(report, "devices");
    (void)arguments;
    for (size_t k = 0; k < json_array_size(devices); k++)
        show_device(json_array_get(devices, k));
}

void show_scenes(const struct arguments *arguments, const json_t *report)
{
    const json_t *scenes = json_object_get(report, "scenes");
    for (size_t k = 0; k < json_array_size(scenes); k++) {
        const json_t *scene = json_array_get(scenes, k);
        if (argument(arguments, "quiet"))
            puts(json_string_of(scene, "name"));
        else
            printf("%-*s %s\n", arguments->operands.count ? 4 : 22, json_string_of(scene, "name"),
                   json_string_of(scene, "title"));
    }
}

static void show_run(const json_t *report)
{
    const double done = json_amount(report, "done"), total = json_amount(report, "total");
    /* Only finished work may be rounded up to 100%. */
    const double percent = fmin(100 * json_amount(report, "share"), done < total ? 99.9 : 100);
    printf("%s: %.1f%%; %.0f of %.0f %s done", json_string_of(report, "path"), percent, done, total,
           json_string_of(report, "kind"));
    if (json_amount(report, "failed") > 0)
        printf(", %.0f failed", json_amount(report, "failed"));
    if (json_amount(report, "ignored") > 0)
        printf("; files of other renders, which are not counted: %.0f",
               json_amount(report, "ignored"));
    putchar('\n');
}

void show_status(const struct arguments *arguments, const json_t *report)
{
    const json_t *runs = json_object_get(report, "runs");
    (void)arguments;
    for (size_t k = 0; k < json_array_size(runs); k++)
        show_run(json_array_get(runs, k));
}

static void print_csv(struct walker *walker, uint64_t steps, const json_t *columns)
{
    struct text header = {0};
    for (size_t k = 0; k < json_array_size(columns); k++)
        csv_add(&header, json_string_value(json_array_get(columns, k)), k == 0);
    puts(header.data);
    text_free(&header);
    while (walker->step < steps && !ferror(stdout)) {
        walker_step(walker);
        printf("%llu,%u", (unsigned long long)walker->step, walker->letter);
        for (size_t v = 0; v < walker->particle_count; v++)
            for (unsigned axis = 0; axis < walker->scene->dimension; axis++)
                printf(",%s", decimal_of(walker->particles[v].point.at[axis]).digits);
        putchar('\n');
    }
}

bool show_orbit(const struct arguments *arguments, struct error *error)
{
    struct orbit orbit;
    const bool ok = orbit_open(&orbit, arguments, error);
    if (ok) {
        json_t *columns = orbit_columns(orbit.walker, arguments->arena);
        print_csv(orbit.walker, orbit.steps, columns);
        json_decref(columns);
    }
    orbit_close(&orbit);
    return ok;
}
