#include "work/render/room.h"

#include <errno.h>
#include <stdlib.h>

#include "base/file.h"
#include "system/disk.h"

/* Deflate's longest match has 258 bytes, and takes at least two bits. */
enum { BEST_DEFLATE_RATIO = 1032 };

/* The bytes of a file's pixels: at their smallest, and without compression. */
struct need {
    const char *path;
    struct disk disk;
    uint64_t least, plain;
};

static double in_mib(uint64_t bytes)
{
    return (double)bytes / (1 << 20);
}

static struct need need_of(struct target target, const struct extent *extent)
{
    const struct needs needs = target_needs(target, extent);
    char *folder = file_real_folder(target.path);
    const struct disk disk = system_disk_of(folder);
    free(folder);
    return (struct need){target.path, disk, needs.bytes / (needs.deflated ? BEST_DEFLATE_RATIO : 1),
                         needs.bytes};
}

/* Of the last file, together with those before it that are on its disk. */
static struct need need_on_one_disk(const struct need *needs, size_t last)
{
    struct need sum = needs[last];
    for (size_t k = 0; k < last; k++) {
        if (needs[k].disk.identity == sum.disk.identity) {
            sum.least += needs[k].least;
            sum.plain += needs[k].plain;
        }
    }
    return sum;
}

static bool check_fit(const struct need *file, const struct need *sum, struct error *error)
{
    if (file->least > system_largest_file())
        return fail_because(error, STATUS_FAILURE, EFBIG,
                            "cannot write %s: it needs at least %.1f MiB, and this process's files "
                            "are limited to %.1f MiB (ulimit -f)",
                            file->path, in_mib(file->least), in_mib(system_largest_file()));
    if (sum->least > sum->disk.free_bytes)
        return fail_because(error, STATUS_FAILURE, ENOSPC,
                            "cannot write %s: the files need at least %.1f MiB of space on its "
                            "disk, which has %.1f MiB free",
                            file->path, in_mib(sum->least), in_mib(sum->disk.free_bytes));
    return true;
}

static bool check_needs(const struct need *needs, size_t count, struct error *error)
{
    struct need doubtful = {0};
    for (size_t k = 0; k < count; k++) {
        const struct need sum = need_on_one_disk(needs, k);
        if (!check_fit(&needs[k], &sum, error))
            return false;
        if (needs[k].plain && sum.plain > sum.disk.free_bytes)
            doubtful = sum;
    }
    if (doubtful.path)
        warn("%s may not fit: its disk has %.1f MiB free, and the files have %.1f MiB before "
             "compression",
             doubtful.path, in_mib(doubtful.disk.free_bytes), in_mib(doubtful.plain));
    return true;
}

bool room_check(const struct targets *targets, const struct extent *extent, struct error *error)
{
    struct need *needs = NEW(struct need, targets->count + 1);
    for (size_t k = 0; k < targets->count; k++)
        needs[k] = need_of(targets_at(targets, k), extent);
    const bool fits = check_needs(needs, targets->count, error);
    free(needs);
    if (!fits && targets->are_only_planned)
        warn("%s", error->message);
    return fits || targets->are_only_planned;
}
