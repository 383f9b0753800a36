#include "engine/device/compiler_process.h"

#include <stdlib.h>
#include <string.h>

#include "base/version.h"
#include "engine/device/arithmetic.h"
#include "engine/device/test_walk.h"
#include "engine/opencl/compiler.h"

static bool open_device(struct device *device, const struct compiler_request *header,
                        struct error *error)
{
    struct device_list list;
    bool ok = devices_find(&list, error);
    if (ok && (header->device_number >= list.all.count ||
               device_key(&list.all.items[header->device_number]) != header->device_key))
        ok = fail(error, STATUS_DEVICE, "the list of devices has changed");
    if (ok)
        ok = device_open(device, &list.all.items[header->device_number], error);
    device->tuning = header->tuning;
    free(list.all.items);
    return ok;
}

/* The results do not matter here: the parent makes the same run, and judges that. */
static bool run_once(struct device *device, struct built_program *program, enum compiler_task task,
                     const char *input, struct error *error)
{
    if (task == TASK_RUN_PROBE) {
        unsigned lanes = 0;
        memcpy(&lanes, input, sizeof lanes);
        return arithmetic_run_once(device, program, lanes, error);
    }
    struct test_walk walk;
    struct walk_result result;
    test_walk_unpack(&walk, input);
    const bool ok = test_walk_run(&walk, device, program, &result, error);
    test_walk_free(&walk);
    return ok;
}

static bool build_and_run(struct device *device, const struct compiler_request *header,
                          const char *rest, struct text *binary, struct error *error)
{
    struct program_source source = {.is_unoptimised = header->is_unoptimised};
    text_append(&source.text, rest, header->source_bytes);
    struct built_program *program = program_build(device, &source, NULL, error);
    const bool ok =
        program && run_once(device, program, header->task, rest + header->source_bytes, error);
    if (ok)
        program_get_binary(program, binary);
    built_program_free(program);
    text_free(&source.text);
    return ok;
}

static bool do_task(struct device *device, const struct text *request, struct text *binary,
                    struct error *error)
{
    struct compiler_request header;
    if (request->length < sizeof header || strcmp(request->data, CHAOSWALK_VERSION) != 0)
        return fail(error, STATUS_FAILURE, "the request is from another version");
    memcpy(&header, request->data, sizeof header);
    if (header.task == TASK_OPEN_DEVICE)
        return open_device(device, &header, error);
    return build_and_run(device, &header, request->data + sizeof header, binary, error);
}

static void answer_request(void *device, const struct text *request, struct text *answer)
{
    struct error error;
    text_printf(answer, "%c", ANSWER_DONE);
    if (do_task(device, request, answer, &error))
        return;
    text_free(answer);
    text_printf(answer, "%c%s", ANSWER_FAILED, error.message);
}

void compiler_process_serve(void)
{
    struct device device = {0};
    coprocess_serve(answer_request, &device);
    device_close(&device);
}
