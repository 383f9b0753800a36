#include "work/cli/pocl.h"

#include <stdlib.h>

#include "base/file.h"
#include "base/machine.h"
#include "base/memory.h"
#include "system/path.h"
#include "system/program.h"

static bool usual_cache_is_writable(struct arena *arena)
{
    struct error ignored;
    const char *home = arena_adopt(arena, system_cache_folder());
    if (!home)
        return false;
    const char *folder = arena_format(arena, "%s/pocl", home);
    folder_make(folder, &ignored);
    return system_may_write(folder);
}

/* PoCL shows no device unless it can write its cache, so it needs another if home is read-only. */
static void find_writable_cache(struct arena *arena)
{
    if (getenv("POCL_CACHE_DIR") || usual_cache_is_writable(arena))
        return;
    const char *temporary = arena_adopt(arena, allocated(system_temporary_folder()));
    const char *folder = arena_format(arena, "%s/chaoswalk-pocl-%u", temporary, system_user());
    /* PoCL loads code from the folder, so it must be ours and writable by nobody else. */
    if (system_make_private_folder(folder))
        system_set_variable("POCL_CACHE_DIR", folder);
}

/* PoCL starts a thread for every core of the machine, however few of them are ours. */
static void limit_threads(struct arena *arena)
{
    static const char OLD_NAME[] = "POCL_MAX_PTHREAD_COUNT", NAME[] = "POCL_CPU_MAX_CU_COUNT";
    if (getenv(OLD_NAME) || getenv(NAME) || machine_cores() == machine_cores_online())
        return;
    const char *cores = arena_format(arena, "%u", machine_cores());
    system_set_variable(OLD_NAME, cores); /* before PoCL 4 */
    system_set_variable(NAME, cores);
}

void pocl_prepare_environment(void)
{
    static const char SPECIALIZE[] = "POCL_WORK_GROUP_SPECIALIZATION";
    struct arena scratch = {0};
    /* Without this PoCL compiles each kernel twice: for the first launch, and for our cache. */
    if (!getenv(SPECIALIZE))
        system_set_variable(SPECIALIZE, "0");
    find_writable_cache(&scratch);
    limit_threads(&scratch);
    arena_free(&scratch);
}
