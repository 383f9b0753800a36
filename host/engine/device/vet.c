#include "engine/device/vet.h"

#include <inttypes.h>

#include "base/machine.h"
#include "engine/device/arithmetic.h"
#include "engine/device/test_walk.h"
#include "engine/kernel/source.h"
#include "engine/opencl/cache.h"
#include "engine/opencl/compiler.h"

/* A design that has been tried. */
struct attempt {
    struct kernel_design design;
    uint64_t key;
    struct built_program *program; /* NULL if it failed */
    bool is_wrong;                 /* whether it failed by giving wrong counts */
    struct error error;
};

/* A compiler that fuses is known to give other counts, so then the tallies need only be near. */
static bool compare(const struct walk_result *got, const struct walk_result *expected,
                    const struct device *device, struct error *error)
{
    static const char *const NAMES[TALLIES] = {"samples", "hits", "bad points", "hidden points"};
    const uint64_t *want = expected->tallies,
                   slack = device->fuses
                               ? (want[TALLY_HITS] + want[TALLY_BAD] + want[TALLY_HIDDEN]) / 5
                               : 0;
    for (enum tally k = 0; k < TALLIES; k++)
        if (got->tallies[k] > want[k] + slack || got->tallies[k] + slack < want[k])
            return fail(error, STATUS_DEVICE,
                        "%s: the kernel gives wrong counts: %" PRIu64
                        " %s, where the reference walker has %" PRIu64,
                        device->info.name, got->tallies[k], NAMES[k], want[k]);
    return got->checksum == expected->checksum || device->fuses ||
           fail(error, STATUS_DEVICE,
                "%s: the kernel gives wrong counts: its histogram is not the reference walker's",
                device->info.name);
}

/* The benchmark's half kernels have no right counts, and only have to run. */
static bool passes(struct attempt *attempt, const struct test_walk *walk, struct device *device)
{
    struct walk_result got;
    if (!test_walk_run(walk, device, attempt->program, &got, &attempt->error))
        return false;
    attempt->is_wrong = walk->design.part == WHOLE_KERNEL &&
                        !compare(&got, &walk->expected, device, &attempt->error);
    return !attempt->is_wrong;
}

static void build_and_test(struct attempt *attempt, struct device *device, const struct plan *plan,
                           const struct program_source *source)
{
    struct test_walk walk;
    struct text input = {0}, binary = {0};
    test_walk_make(&walk, plan, attempt->design, &device->info);
    test_walk_pack(&walk, &input);
    attempt->program =
        compiler_build(device, source, TASK_RUN_WALK, &input, &binary, &attempt->error);
    if (attempt->program && passes(attempt, &walk, device)) {
        if (!binary.length)
            program_get_binary(attempt->program, &binary);
        /* A test with no hits has shown too little to stand for other numbers. */
        if (!walk.expected.tallies[TALLY_HITS])
            text_free(&binary);
        program_keep(device, attempt->program, &binary);
    } else {
        built_program_free(attempt->program);
        attempt->program = NULL;
    }
    text_free(&input);
    text_free(&binary);
    test_walk_free(&walk);
}

/* A busy card or a killed process must not condemn a sound kernel, so it gets a second try. */
static void build_with_patience(struct attempt *attempt, struct device *device,
                                const struct plan *plan, const struct program_source *source)
{
    enum { PATIENCE_SECONDS = 60 };
    const double began = machine_clock();
    build_and_test(attempt, device, plan, source);
    if (!attempt->program && !attempt->is_wrong && attempt->error.status != STATUS_STOPPED &&
        machine_clock() - began < PATIENCE_SECONDS)
        build_and_test(attempt, device, plan, source);
}

static bool recall_failure(uint64_t key, struct error *error)
{
    struct text note = {0};
    const bool found = cache_load("failed", key, &note);
    if (found)
        error_set(error, STATUS_DEVICE,
                  "%.*s (as chaoswalk's cache remembers; delete that to try again)",
                  (int)note.length, note.data);
    text_free(&note);
    return found;
}

static bool has_failed_in_this_process(const struct device *device, uint64_t key)
{
    for (size_t k = 0; k < device->failed_programs.count; k++)
        if (device->failed_programs.items[k] == key)
            return true;
    return false;
}

/* With `may_skip`, a design that has failed before is not tried again. */
static void try_design(struct attempt *attempt, struct device *device, const struct plan *plan,
                       bool may_skip)
{
    struct program_source source = {.is_unoptimised = attempt->design.caution == UNOPTIMISED};
    source_of_walk(&device->info, plan, &attempt->design, &source.text);
    attempt->key = program_key(device, &source);
    attempt->program = program_recall(device, &source);
    attempt->error = (struct error){STATUS_DEVICE, "a kernel has failed"};
    const bool is_skipped = !attempt->program && may_skip &&
                            (recall_failure(attempt->key, &attempt->error) ||
                             has_failed_in_this_process(device, attempt->key));
    if (!attempt->program && !is_skipped)
        build_with_patience(attempt, device, plan, &source);
    text_free(&source.text);
}

/*
 * Failures are remembered only once another kernel has passed. If none does, the cause may well be
 * a full disk or a busy card.
 */
static void note_failures(struct device *device, const struct attempt *attempts,
                          const struct attempt *passed)
{
    if (has_failed_in_this_process(device, attempts->key))
        return;
    warn("%s. Using the %s kernel in its place, which gives the right counts, but may be slower",
         attempts->error.message, design_name(&passed->design));
    for (const struct attempt *failed = attempts; failed < passed; failed++) {
        APPEND(device->failed_programs, failed->key);
        cache_store("failed", failed->key, failed->error.message, strlen(failed->error.message));
    }
}

static bool fail_for_all(const struct attempt *attempts, size_t count, struct kernel_choice choice,
                         struct error *error)
{
    if (count == 1)
        return fail(error, STATUS_DEVICE, "%s", attempts->error.message);
    return fail(error, STATUS_DEVICE, "%s. %zu simpler kernel%s failed too; try another %s",
                attempts->error.message, count - 1, count > 2 ? "s" : "",
                choice.kind == KERNEL_CPU ? "--kernel" : "--device, or a newer driver");
}

static const struct attempt *find_kernel(struct attempt attempts[MOST_DESIGNS],
                                         struct device *device, const struct plan *plan,
                                         struct kernel_choice choice, struct error *error)
{
    struct kernel_design designs[MOST_DESIGNS];
    const size_t count = kernel_designs(plan, choice, device, designs);
    for (size_t k = 0; k < count; k++) {
        attempts[k] = (struct attempt){.design = designs[k]};
        try_design(&attempts[k], device, plan, k + 1 < count);
        if (attempts[k].program && k > 0)
            note_failures(device, attempts, &attempts[k]);
        if (attempts[k].program)
            return &attempts[k];
        if (attempts[k].error.status == STATUS_STOPPED) {
            *error = attempts[k].error;
            return NULL;
        }
    }
    fail_for_all(attempts, count, choice, error);
    return NULL;
}

bool vet_and_load(struct launcher *launcher, struct device *device, const struct plan *plan,
                  struct kernel_choice choice, struct error *error)
{
    struct attempt attempts[MOST_DESIGNS];
    struct arena scratch = {0};
    const struct attempt *found =
        kernel_check_kind(choice.kind, &device->info, error) && arithmetic_vet(device, error)
            ? find_kernel(attempts, device, plan, choice, error)
            : NULL;
    compiler_stop(device);
    const struct kernel_data data = kernel_data_of(plan, &scratch);
    /* Some drivers finish compiling at the first launch, which must not be timed or budgeted. */
    const bool ok = found &&
                    launcher_load(launcher, device, found->program, found->design, &data, error) &&
                    (found->program->launch_samples || launcher_reserve(launcher, 1, error));
    arena_free(&scratch);
    return ok;
}
