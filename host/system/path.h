/*
 * The names of files and folders. Paths are UTF-8, and a slash separates their parts on every
 * system. A function that fails returns false or NULL, and sets errno.
 */
#pragma once

#include <stdbool.h>

/* The characters that separate the parts of a path that a user gives. */
extern const char PATH_SEPARATORS[];

/* What the name of a program ends with: .exe, or nothing. */
extern const char PROGRAM_ENDING[];

/* The last part of the path, which is empty if it ends with a separator. */
const char *path_name(const char *path);

bool system_exists(const char *path);
bool system_may_write(const char *path);
bool system_delete(const char *path);

/* Replaces any file at `to` in one step. That lasts through a power cut, on disks that can. */
bool system_rename(const char *from, const char *to);

bool system_make_folder(const char *path);
bool system_delete_folder(const char *path);

/* Makes a folder if there is none, and returns whether it is one that only we can write in. */
bool system_make_private_folder(const char *path);

/* The names in a folder, in no order, without "." and "..". At the end errno is 0. */
struct listing *listing_open(const char *folder);
const char *listing_next(struct listing *listing);
void listing_close(struct listing *listing); /* harmless on NULL */

/* The caller frees what these return. */

/* The absolute path of a file that exists, with symbolic links followed. */
char *system_real_path(const char *path);
char *system_working_folder(void);

/* Where this user's programs keep their caches; and where they put short-lived files. */
char *system_cache_folder(void);
char *system_temporary_folder(void);

/* The running program; and the shared library or program that this code was loaded from. */
char *system_program_path(void);
char *system_module_path(void);
