#include "work/cli/pocl.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/machine.h"
#include "engine/opencl/cache.h"

/* PoCL loads code from the folder, so it must be ours and writable by nobody else. */
static bool make_private_folder(const char *path)
{
    struct stat status;
    mkdir(path, S_IRWXU);
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           !(status.st_mode & (S_IWGRP | S_IWOTH));
}

static bool usual_cache_is_writable(struct arena *arena)
{
    struct error ignored;
    const char *home = cache_home(arena);
    if (!home)
        return false;
    const char *folder = arena_format(arena, "%s/pocl", home);
    folder_make(folder, &ignored);
    return access(folder, W_OK) == 0;
}

/* PoCL shows no device unless it can write its cache, so it needs another if home is read-only. */
static void find_writable_cache(struct arena *arena)
{
    if (getenv("POCL_CACHE_DIR") || usual_cache_is_writable(arena))
        return;
    const char *temporary = getenv("TMPDIR");
    const char *folder = arena_format(arena, "%s/chaoswalk-pocl-%u",
                                      temporary && *temporary ? temporary : "/tmp", geteuid());
    if (make_private_folder(folder))
        setenv("POCL_CACHE_DIR", folder, 1);
}

/* PoCL starts a thread for every core of the machine, however few of them are ours. */
static void limit_threads(struct arena *arena)
{
    static const char OLD_NAME[] = "POCL_MAX_PTHREAD_COUNT", NAME[] = "POCL_CPU_MAX_CU_COUNT";
    if (getenv(OLD_NAME) || getenv(NAME) || machine_cores() == machine_cores_online())
        return;
    const char *cores = arena_format(arena, "%u", machine_cores());
    setenv(OLD_NAME, cores, 1); /* before PoCL 4 */
    setenv(NAME, cores, 1);
}

void pocl_prepare_environment(void)
{
    struct arena scratch = {0};
    /* Without this PoCL compiles each kernel twice: for the first launch, and for our cache. */
    setenv("POCL_WORK_GROUP_SPECIALIZATION", "0", 0);
    find_writable_cache(&scratch);
    limit_threads(&scratch);
    arena_free(&scratch);
}
