#include <stdio.h>
#include <string.h>

#include "base/version.h"
#include "engine/device/compiler_process.h"
#include "engine/opencl/compiler.h"
#include "system/path.h"
#include "system/program.h"
#include "work/cli/arguments.h"
#include "work/cli/signals.h"
#include "work/cli/terminal.h"

static bool run_words(char **words, struct error *error)
{
    const struct command *command = command_find(words[0], error);
    struct arguments arguments;
    if (!command)
        return false;
    bool ok = arguments_parse(&arguments, command, words + 1, error);
    if (ok && argument(&arguments, "help"))
        print_help(command);
    else if (ok)
        ok = run_command(&arguments, error);
    arguments_free(&arguments);
    return ok;
}

int main(int count, char **words)
{
    struct error error = {STATUS_FAILURE, "failed"};
    bool ok = true;
    words = system_start_program(&count, words);
    caller_set(&TERMINAL);
    if (count == 2 && strcmp(words[1], COMPILER_PROCESS_ARGUMENT) == 0) {
        system_become_server();
        compiler_process_serve();
        return STATUS_DONE;
    }
    signals_watch();
    compiler_set_program(system_program_path());
    if (count < 2)
        ok = fail(&error, STATUS_INPUT,
                  "name a command, as in `chaoswalk render fern`; `chaoswalk --help` lists them");
    else if (strcmp(words[1], "--version") == 0)
        puts("chaoswalk " CHAOSWALK_VERSION);
    else if (strcmp(words[1], "--help") == 0 || strcmp(words[1], "-h") == 0)
        print_help(NULL);
    else
        ok = run_words(words + 1, &error);
    if (ok && (fflush(stdout) != 0 || ferror(stdout)))
        ok = fail_errno(&error, "write", "standard output");
    if (ok)
        return STATUS_DONE;
    inform("%s", error.message);
    return error.status == STATUS_NO_MEMORY ? STATUS_FAILURE : (int)error.status;
}
