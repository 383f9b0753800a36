#include "system/process.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "system/posix/posix.h"

char **system_environment(void)
{
    return environ;
}

uint64_t system_process_namespace(void)
{
    struct stat about;
    return stat("/proc/self/ns/pid", &about) == 0 ? about.st_ino : 0;
}

int native_pipe(int ends[2])
{
    return pipe2(ends, O_CLOEXEC);
}
