#include "system/process.h"

#include <crt_externs.h>
#include <fcntl.h>
#include <unistd.h>

#include "system/posix/posix.h"

char **system_environment(void)
{
    return *_NSGetEnviron();
}

uint64_t system_process_namespace(void)
{
    return 0;
}

int native_pipe(int ends[2])
{
    if (pipe(ends) != 0)
        return -1;
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    return 0;
}
