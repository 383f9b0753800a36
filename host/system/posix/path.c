#include "system/path.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char PATH_SEPARATORS[] = "/", PROGRAM_ENDING[] = "";

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool system_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool system_may_write(const char *path)
{
    return access(path, W_OK) == 0;
}

bool system_delete(const char *path)
{
    return unlink(path) == 0;
}

static void sync_folder_of(const char *path)
{
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%.*s.", (int)(path_name(path) - path), path);
    const int folder = open(name, O_RDONLY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

bool system_rename(const char *from, const char *to)
{
    if (rename(from, to) != 0)
        return false;
    sync_folder_of(to);
    return true;
}

bool system_make_folder(const char *path)
{
    return mkdir(path, 0777) == 0;
}

bool system_delete_folder(const char *path)
{
    return rmdir(path) == 0;
}

bool system_make_private_folder(const char *path)
{
    struct stat about;
    mkdir(path, S_IRWXU);
    return lstat(path, &about) == 0 && S_ISDIR(about.st_mode) && about.st_uid == geteuid() &&
           !(about.st_mode & (S_IWGRP | S_IWOTH));
}

/* A listing is a DIR under another name. */
struct listing *listing_open(const char *folder)
{
    return (struct listing *)opendir(folder);
}

const char *listing_next(struct listing *listing)
{
    for (;;) {
        errno = 0;
        const struct dirent *entry = readdir((DIR *)listing);
        if (!entry)
            return NULL;
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            return entry->d_name;
    }
}

void listing_close(struct listing *listing)
{
    if (listing)
        closedir((DIR *)listing);
}

char *system_real_path(const char *path)
{
    return realpath(path, NULL);
}

char *system_working_folder(void)
{
    return getcwd(NULL, 0);
}

char *system_cache_folder(void)
{
    const char *given = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    char *folder = NULL;
    if (given && *given)
        return strdup(given);
    return home && *home && asprintf(&folder, "%s/.cache", home) >= 0 ? folder : NULL;
}

char *system_temporary_folder(void)
{
    const char *given = getenv("TMPDIR");
    return strdup(given && *given ? given : "/tmp");
}

char *system_module_path(void)
{
    Dl_info found;
    return dladdr(PATH_SEPARATORS, &found) ? realpath(found.dli_fname, NULL) : NULL;
}
