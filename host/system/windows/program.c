#include "system/program.h"

#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <stdlib.h>

#include "system/windows/wildcards.h"
#include "system/windows/win32.h"

#include <shellapi.h>

/* The console outlives us, so it gets its own code page back. */
static UINT usual_code_page;

static void restore_console(void)
{
    if (usual_code_page)
        SetConsoleOutputCP(usual_code_page);
}

/* What we print is the same bytes as on other systems: UTF-8, with lines that end in LF. */
static void prepare_output(void)
{
    _setmode(_fileno(stdout), _O_BINARY);
    _setmode(_fileno(stderr), _O_BINARY);
    usual_code_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    atexit(restore_console);
}

/* Those that `main` gets are in the user's code page, which lacks most scripts. */
char **system_start_program(int *count, char **words)
{
    static struct words expanded;
    int given = 0;
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), &given);
    prepare_output();
    SetErrorMode(SEM_FAILCRITICALERRORS); /* an empty drive is an error, and opens no window */
    if (!wide)
        return words;
    for (int k = 0; k < given; k++) {
        char *word = utf8_of(wide[k]);
        add_expanded(&expanded, word ? word : "");
        free(word);
    }
    LocalFree(wide);
    *count = (int)expanded.count;
    return expanded.items;
}

bool system_has_shell(void)
{
    return false;
}

/* It only tells apart folders in the temporary one, which is the user's own here. */
unsigned system_user(void)
{
    return 0;
}

void system_set_variable(const char *name, const char *value)
{
    wchar_t *wide_name = wide_of(name), *wide_value = wide_of(value);
    if (wide_name && wide_value)
        _wputenv_s(wide_name, wide_value);
    free(wide_name);
    free(wide_value);
}

/* A process may have millions of handles. */
void system_allow_many_files(void)
{
}

/* Its parent has seen to its end (process.c). */
void system_become_server(void)
{
    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
}

/* Not ExitProcess, which calls into drivers whose threads it has just killed. */
void system_exit_now(int status)
{
    restore_console();
    TerminateProcess(GetCurrentProcess(), (UINT)status);
    abort();
}
