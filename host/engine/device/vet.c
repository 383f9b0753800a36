#include "engine/device/vet.h"

#include <inttypes.h>

#include "engine/device/arithmetic.h"
#include "engine/device/cache.h"
#include "engine/device/compiler.h"
#include "engine/device/test_walk.h"
#include "engine/kernel/source.h"

/* A design that has been tried. */
struct attempt {
    struct kernel_design design;
    uint64_t key;
    struct built_program *program; /* NULL if it failed */
    struct error error;
};

static bool compare(const struct walk_result *got, const struct walk_result *expected,
                    const char *device, struct error *error)
{
    static const char *const NAMES[TALLIES] = {"samples", "hits", "bad points", "hidden points"};
    for (enum tally k = 0; k < TALLIES; k++)
        if (got->tallies[k] != expected->tallies[k])
            return fail(error, STATUS_DEVICE,
                        "%s: the kernel gives wrong counts: %" PRIu64
                        " %s, where the reference walker has %" PRIu64,
                        device, got->tallies[k], NAMES[k], expected->tallies[k]);
    return got->checksum == expected->checksum ||
           fail(error, STATUS_DEVICE,
                "%s: the kernel gives wrong counts: its histogram is not the reference walker's",
                device);
}

/*
 * The benchmark's half kernels have no right counts, and a compiler that fuses is known to give
 * others. Those only have to run.
 */
static bool passes(const struct test_walk *walk, struct device *device,
                   struct built_program *program, struct error *error)
{
    struct walk_result got;
    if (!test_walk_run(walk, device, program, &got, error))
        return false;
    return device->fuses || !design_is_whole(&walk->design) ||
           compare(&got, &walk->expected, device->info.name, error);
}

static struct built_program *build_and_test(struct device *device, const struct plan *plan,
                                            const struct program_source *source,
                                            struct kernel_design design, struct error *error)
{
    struct test_walk walk;
    struct text input = {0}, binary = {0};
    test_walk_make(&walk, plan, design, &device->info);
    test_walk_pack(&walk, &input);
    struct built_program *program =
        compiler_build(device, source, TASK_RUN_WALK, &input, &binary, error);
    if (program && passes(&walk, device, program, error)) {
        if (!binary.length)
            program_get_binary(program, &binary);
        /* A test with no hits has shown too little to stand for other numbers. */
        program_keep(device, program,
                     walk.expected.tallies[TALLY_HITS] ? &binary : &(struct text){0});
    } else {
        built_program_free(program);
        program = NULL;
    }
    text_free(&input);
    text_free(&binary);
    test_walk_free(&walk);
    return program;
}

static bool recall_failure(uint64_t key, struct error *error)
{
    struct text note = {0};
    const bool found = cache_load("failed", key, &note);
    if (found)
        error_set(error, STATUS_DEVICE, "%.*s", (int)note.length, note.data);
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
        attempt->program = build_and_test(device, plan, &source, attempt->design, &attempt->error);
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
        attempts[k].design = designs[k];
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
