#include "engine/opencl/compiler.h"

#include <stdlib.h>
#include <string.h>

#include "base/caller.h"
#include "base/file.h"
#include "base/version.h"

/* The largest flames have taken a minute. After this long, the compiler is taken to hang. */
enum { MOST_SECONDS = 900, SHOWN_BYTES = 300 };

static const char *own_program;

void compiler_set_program(const char *path)
{
    own_program = path;
}

/* The program lies beside the library in a build and in a wheel, and in bin/ once installed. */
static const char *find_program(struct arena *arena)
{
    static const char *const PLACES[] = {"chaoswalk", "../bin/chaoswalk", "../../bin/chaoswalk"};
    char *folder = own_program ? NULL : system_module_path();
    if (!folder)
        return own_program;
    folder[path_name(arena_adopt(arena, folder)) - folder] = '\0';
    for (size_t k = 0; k < COUNT_OF(PLACES); k++) {
        const char *path = arena_format(arena, "%s%s%s", folder, PLACES[k], PROGRAM_ENDING);
        if (file_is_regular(path))
            return path;
    }
    return NULL;
}

static void begin_request(const struct device *device, enum compiler_task task,
                          const struct program_source *source, struct text *request)
{
    const struct compiler_request header = {.version = CHAOSWALK_VERSION,
                                            .task = task,
                                            .device_number = device->info.number,
                                            .device_key = device_key(&device->info),
                                            .tuning = device->tuning,
                                            .is_unoptimised = source->is_unoptimised,
                                            .source_bytes = source->text.length};
    text_append(request, &header, sizeof header);
    text_add(request, text_string(&source->text));
}

/* Adds the end of what the compiler printed, on one line. */
static bool fail_by_crash(struct device *device, struct error *error)
{
    struct text *printed = &device->compiler.printed;
    const struct error cause = *error;
    for (size_t k = 0; k < printed->length; k++)
        if ((unsigned char)printed->data[k] < ' ')
            printed->data[k] = ' ';
    const char *last_words =
        printed->length ? trim(printed->data + printed->length - MIN(printed->length, SHOWN_BYTES))
                        : "";
    return fail(error, STATUS_DEVICE, "%s: the process that compiled and tried the kernel %s%s%s",
                device->info.name, cause.message, *last_words ? ", after printing: " : "",
                last_words);
}

/* Frees the request. `result` gets what follows the answer's first byte. */
static bool ask(struct device *device, struct text *request, struct text *result,
                struct error *error)
{
    struct text answer = {0};
    bool ok = coprocess_ask(&device->compiler, request, MOST_SECONDS, &answer, error);
    if (!ok && error->status != STATUS_STOPPED)
        fail_by_crash(device, error);
    else if (ok && *text_string(&answer) != ANSWER_DONE)
        ok = fail(error, STATUS_DEVICE, "%s", answer.length ? answer.data + 1 : "no answer");
    else if (ok)
        text_append(result, answer.data + 1, answer.length - 1);
    text_free(&answer);
    text_free(request);
    return ok;
}

/* A card may be set to allow only one process, so this can fail on a sound device. */
static bool start(struct device *device)
{
    struct arena scratch = {0};
    struct text request = {0}, nothing = {0};
    struct error ignored;
    const char *program = find_program(&scratch);
    bool started =
        program && coprocess_start(&device->compiler, WORDS(program, COMPILER_PROCESS_ARGUMENT));
    if (started) {
        begin_request(device, TASK_OPEN_DEVICE, &(struct program_source){0}, &request);
        started = ask(device, &request, &nothing, &ignored);
    }
    if (!started)
        compiler_stop(device);
    text_free(&nothing);
    arena_free(&scratch);
    return started;
}

struct built_program *compiler_build(struct device *device, const struct program_source *source,
                                     enum compiler_task task, const struct text *input,
                                     struct text *binary, struct error *error)
{
    if (coprocess_is_running(&device->compiler) || start(device)) {
        struct text request = {0};
        begin_request(device, task, source, &request);
        text_append(&request, input->data, input->length);
        if (!ask(device, &request, binary, error))
            return NULL;
    } else if (caller_wants_stop()) {
        error_set(error, STATUS_STOPPED, "cancelled");
        return NULL;
    }
    return program_build(device, source, binary, error);
}

void compiler_stop(struct device *device)
{
    coprocess_stop(&device->compiler);
}
