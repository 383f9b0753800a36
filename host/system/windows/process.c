#include "system/process.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "system/clock.h"
#include "system/thread.h"
#include "system/windows/win32.h"

/* A write that may not wait moves nothing unless all of it fits, so it must be the smaller. */
enum { PIPE_BYTES = 1 << 20, LARGEST_WRITE = 1 << 16 };

int64_t system_process_id(void)
{
    return GetCurrentProcessId();
}

bool system_process_has_ended(int64_t id)
{
    if (id <= 0 || id > MAXDWORD)
        return false;
    HANDLE process = OpenProcess(SYNCHRONIZE, FALSE, (DWORD)id);
    if (!process)
        return GetLastError() == ERROR_INVALID_PARAMETER;
    const bool has_ended = WaitForSingleObject(process, 0) == WAIT_OBJECT_0;
    CloseHandle(process);
    return has_ended;
}

void system_host_name(char *name, size_t room)
{
    if (!GetComputerNameExA(ComputerNameDnsHostname, name, &(DWORD){(DWORD)room}))
        *name = '\0';
}

uint64_t system_process_namespace(void)
{
    return 0;
}

char **system_environment(void)
{
    return _environ;
}

/* Each word is quoted. Backslashes are doubled where they come before a quotation mark. */
static char *add_word(char *out, const char *word)
{
    *out++ = '"';
    for (; *word; word++) {
        const char after_backslashes = word[strspn(word, "\\")];
        if (after_backslashes == '"' || after_backslashes == '\0')
            *out++ = '\\';
        *out++ = *word;
    }
    return mempcpy(out, "\" ", 2);
}

/* The caller frees these two. */

static wchar_t *command_line_of(const char *const *words)
{
    size_t room = 1;
    for (const char *const *word = words; *word; word++)
        room += 2 * strlen(*word) + 3;
    char *line = calloc(room, 1), *end = line;
    for (; line && *words; words++)
        end = add_word(end, *words);
    wchar_t *wide = line ? wide_of(line) : NULL;
    free(line);
    return wide;
}

static char *block_of(const char *const *environment)
{
    size_t room = 2;
    for (const char *const *variable = environment; *variable; variable++)
        room += strlen(*variable) + 1;
    char *block = calloc(room, 1), *end = block;
    for (; block && *environment; environment++)
        end = mempcpy(end, *environment, strlen(*environment) + 1);
    return block;
}

/* Our end never waits. The other is an ordinary pipe, which a child may inherit. */
static bool open_pipe(int *ours, int *theirs)
{
    static atomic_uint pipes;
    SECURITY_ATTRIBUTES inherited = {sizeof inherited, NULL, TRUE};
    char name[64];
    snprintf(name, sizeof name, "\\\\.\\pipe\\chaoswalk-%lu-%u", GetCurrentProcessId(), pipes++);
    *ours = descriptor_of(CreateNamedPipeA(name, PIPE_ACCESS_DUPLEX | FILE_FLAG_FIRST_PIPE_INSTANCE,
                                           PIPE_NOWAIT | PIPE_REJECT_REMOTE_CLIENTS, 1, PIPE_BYTES,
                                           PIPE_BYTES, 0, NULL));
    if (*ours >= 0)
        *theirs = descriptor_of(
            CreateFileA(name, GENERIC_READ | GENERIC_WRITE, 0, &inherited, OPEN_EXISTING, 0, NULL));
    return succeeded(*theirs >= 0);
}

static void close_pipes(struct process *process)
{
    if (process->output >= 0)
        CloseHandle(handle_of(process->output));
    if (process->messages >= 0)
        CloseHandle(handle_of(process->messages));
    *process = (struct process){0};
}

/* The processes of this job are ended when its handle is closed, which is when we end. */
static HANDLE servers;

static void make_job_for_servers(void)
{
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags =
                                                       JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE};
    servers = CreateJobObjectW(NULL, NULL);
    SetInformationJobObject(servers, JobObjectExtendedLimitInformation, &limits, sizeof limits);
}

/*
 * The child inherits only its own pipes, and none that another thread is making. A server has no
 * console, and so gets no Ctrl-C. Returns the process, or NULL.
 */
static HANDLE spawn(enum process_role role, wchar_t *line, char *block,
                    const struct process *theirs)
{
    const bool is_server = role == PROCESS_SERVER;
    HANDLE pipes[] = {handle_of(theirs->output), is_server ? handle_of(theirs->messages) : NULL};
    void *room_for_attributes[32];
    STARTUPINFOEXW start = {{.cb = sizeof start,
                             .dwFlags = STARTF_USESTDHANDLES,
                             .hStdInput = pipes[1],
                             .hStdOutput = pipes[0],
                             .hStdError = pipes[0]},
                            (void *)room_for_attributes};
    PROCESS_INFORMATION child = {0};
    if (!succeeded(InitializeProcThreadAttributeList(start.lpAttributeList, 1, 0,
                                                     &(SIZE_T){sizeof room_for_attributes})))
        return NULL;
    UpdateProcThreadAttribute(start.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, pipes,
                              (is_server ? 2 : 1) * sizeof *pipes, NULL, NULL);
    const DWORD flags = EXTENDED_STARTUPINFO_PRESENT | (is_server ? DETACHED_PROCESS : 0);
    if (succeeded(CreateProcessW(NULL, line, NULL, NULL, TRUE, flags, block, NULL,
                                 &start.StartupInfo, &child)))
        CloseHandle(child.hThread);
    DeleteProcThreadAttributeList(start.lpAttributeList);
    return child.hProcess;
}

bool process_start(struct process *process, enum process_role role, const char *const *words,
                   const char *const *environment)
{
    static struct once once = ONCE_INITIALIZER;
    struct process theirs = *process = (struct process){.output = -1, .messages = -1};
    wchar_t *line = command_line_of(words);
    char *block = environment ? block_of(environment) : NULL;
    if (line && (block || !environment) && open_pipe(&process->output, &theirs.output) &&
        (role == PROCESS_COMMAND || open_pipe(&process->messages, &theirs.messages)))
        process->handle = descriptor_of(spawn(role, line, block, &theirs));
    free(line);
    free(block);
    close_pipes(&theirs);
    if (!process->handle) {
        close_pipes(process);
    } else if (role == PROCESS_SERVER) {
        once_run(&once, make_job_for_servers);
        AssignProcessToJobObject(servers, handle_of(process->handle));
    }
    return process->handle != 0;
}

static bool has_news(int pipe)
{
    DWORD bytes = 0;
    return pipe >= 0 && (!PeekNamedPipe(handle_of(pipe), NULL, 0, NULL, &bytes, NULL) || bytes > 0);
}

/* Such pipes cannot be waited for, so this looks at them every millisecond. */
void process_await(const struct process *process, bool sending, int milliseconds)
{
    const double end = system_clock() + (sending ? 1 : milliseconds) / 1e3;
    while (!has_news(process->output) && !has_news(process->messages) && system_clock() < end)
        system_sleep(1e-3);
}

void process_kill(const struct process *process)
{
    TerminateProcess(handle_of(process->handle), EXIT_FAILURE);
}

struct process_end process_finish(struct process *process)
{
    static const DWORD FIRST_EXCEPTION = 0x80000000;
    HANDLE handle = handle_of(process->handle);
    DWORD status = EXIT_FAILURE;
    WaitForSingleObject(handle, INFINITE);
    GetExitCodeProcess(handle, &status);
    CloseHandle(handle);
    close_pipes(process);
    struct process_end end = {.succeeded = status == 0};
    snprintf(end.how, sizeof end.how,
             status >= FIRST_EXCEPTION ? "died of exception 0x%08lX" : "exited with status %lu",
             status);
    return end;
}

int pipe_to_parent(void)
{
    return descriptor_of(GetStdHandle(STD_INPUT_HANDLE));
}

int64_t pipe_read(int pipe, void *bytes, size_t length)
{
    DWORD got = 0;
    if (ReadFile(handle_of(pipe), bytes, (DWORD)min(length, PIPE_BYTES), &got, NULL))
        return got;
    return GetLastError() == ERROR_NO_DATA ? 0 : -1;
}

int64_t pipe_write(int pipe, const void *bytes, size_t length)
{
    DWORD put = 0;
    if (WriteFile(handle_of(pipe), bytes, (DWORD)min(length, LARGEST_WRITE), &put, NULL))
        return put;
    return -1;
}
