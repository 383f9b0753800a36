#include "system/system.h"

#ifdef __APPLE__

#include <crt_externs.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <mach-o/dyld.h>
#include <mach/mach.h>
#include <stdlib.h>
#include <sys/acl.h>
#include <sys/file.h>
#include <unistd.h>

uint64_t system_allowed_cores(void)
{
    return NO_LIMIT;
}

uint64_t system_core_quota(void)
{
    return NO_LIMIT;
}

uint64_t system_available_memory(void)
{
    vm_statistics64_data_t pages;
    mach_msg_type_number_t size = HOST_VM_INFO64_COUNT;
    const mach_port_t host = mach_host_self();
    const kern_return_t result =
        host_statistics64(host, HOST_VM_INFO64, (host_info64_t)&pages, &size);
    mach_port_deallocate(mach_task_self(), host);
    if (result != KERN_SUCCESS)
        return NO_LIMIT;
    const uint64_t unused = (uint64_t)pages.free_count + pages.inactive_count;
    return unused * (uint64_t)sysconf(_SC_PAGESIZE) + system_resident_memory();
}

uint64_t system_resident_memory(void)
{
    mach_task_basic_info_data_t task;
    mach_msg_type_number_t size = MACH_TASK_BASIC_INFO_COUNT;
    const kern_return_t result =
        task_info(mach_task_self(), MACH_TASK_BASIC_INFO, (task_info_t)&task, &size);
    return result == KERN_SUCCESS ? task.resident_size : 0;
}

char *system_program_path(void)
{
    char path[PATH_MAX];
    uint32_t room = sizeof path;
    return _NSGetExecutablePath(path, &room) == 0 ? realpath(path, NULL) : NULL;
}

char **system_environment(void)
{
    return *_NSGetEnviron();
}

uint64_t system_process_namespace(void)
{
    return 0;
}

int system_pipe(int ends[2])
{
    if (pipe(ends) != 0)
        return -1;
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    return 0;
}

int system_open_nameless(const char *folder, unsigned mode)
{
    (void)folder;
    (void)mode;
    errno = ENOTSUP;
    return -1;
}

int system_give_name(int nameless, const char *path)
{
    (void)nameless;
    (void)path;
    errno = ENOTSUP;
    return -1;
}

int system_lock(int descriptor, bool wait)
{
    return flock(descriptor, wait ? LOCK_EX : LOCK_EX | LOCK_NB);
}

void system_copy_access_list(const char *path, int descriptor)
{
    acl_t list = acl_get_file(path, ACL_TYPE_EXTENDED);
    if (list) {
        acl_set_fd_np(descriptor, list, ACL_TYPE_EXTENDED);
        acl_free(list);
    }
}

#endif
