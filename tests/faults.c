/*
 * Preloaded into chaoswalk, this makes the machine let it down. FAULT names how, and FAULT_AT when:
 *
 *   launch   launches fail from that one on, on the device whose name has FAULT_DEVICE
 *   skip     that launch does nothing, and says that it worked
 *   corrupt  reads of at least so many bytes come back with one count too high
 *   buffer   buffers of at least so many bytes cannot be made
 *   small    the device's largest buffer is so many bytes
 *   calloc   allocations of at least so many bytes fail
 *   compile  compiling from source fails, from that time on
 *   stale    reads of the files whose path has FAULT_FILE give ESTALE, from that one on
 *   replaced only that read does, as when another node replaces the file
 *   unseen   asking whether those files exist gives EIO
 *
 * These befall the programs whose source has the text FAULT_SOURCE:
 *
 *   miscompile  a constant of Philox is changed
 *   miscarry    a sum that overflows loses its carry
 *   reject      the compiler finds an error
 *   abort       the compiler takes its process down
 *   wild        their first launch does
 *   hang        the compiler makes a file `hanging`, and never returns
 *
 * Two more variables stand for other machines:
 *
 *   FAULT_DISK     lists what the disk lacks: flock, fcntl (its locks) and tmpfile
 *   FAULT_CGROUP   a folder that stands for /sys/fs/cgroup, whose file `self` is /proc/self/cgroup
 */
#undef _FORTIFY_SOURCE /* which defines some of these functions itself */

#include <CL/cl.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define REAL(name) (__extension__(__typeof__(name) *) dlsym(RTLD_NEXT, #name))

/* 0 unless that is the fault. */
static size_t fault_at(const char *name)
{
    const char *fault = getenv("FAULT"), *at = getenv("FAULT_AT");
    return fault && at && strcmp(fault, name) == 0 ? strtoul(at, NULL, 10) : 0;
}

static bool reaches(const char *name, size_t amount)
{
    return fault_at(name) && amount >= fault_at(name);
}

static bool is_faulty(cl_command_queue queue)
{
    const char *wanted = getenv("FAULT_DEVICE");
    cl_device_id device = NULL;
    char name[256] = "";
    clGetCommandQueueInfo(queue, CL_QUEUE_DEVICE, sizeof(cl_device_id), &device, NULL);
    clGetDeviceInfo(device, CL_DEVICE_NAME, sizeof name, name, NULL);
    return !wanted || strstr(name, wanted);
}

static bool next_launch_is_wild;

cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint rank,
                              const size_t *offset, const size_t *items, const size_t *group,
                              cl_uint waits, const cl_event *wait_list, cl_event *event)
{
    static _Atomic size_t launches;
    const size_t number = is_faulty(queue) ? ++launches : 0;
    if (next_launch_is_wild && signal(SIGSEGV, SIG_DFL) != SIG_ERR)
        raise(SIGSEGV);
    if (reaches("launch", number))
        return CL_OUT_OF_RESOURCES;
    if (number && number == fault_at("skip"))
        return clEnqueueMarkerWithWaitList(queue, waits, wait_list, event);
    return REAL(clEnqueueNDRangeKernel)(queue, kernel, rank, offset, items, group, waits, wait_list,
                                        event);
}

cl_int clEnqueueReadBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                           size_t size, void *to, cl_uint waits, const cl_event *wait_list,
                           cl_event *event)
{
    const cl_int status = REAL(clEnqueueReadBuffer)(queue, buffer, blocking, offset, size, to,
                                                    waits, wait_list, event);
    if (reaches("corrupt", size))
        ++*(cl_ulong *)to;
    return status;
}

cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *host,
                      cl_int *status)
{
    if (!reaches("buffer", size))
        return REAL(clCreateBuffer)(context, flags, size, host, status);
    *status = CL_MEM_OBJECT_ALLOCATION_FAILURE;
    return NULL;
}

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t room, void *value,
                       size_t *size)
{
    const cl_int status = REAL(clGetDeviceInfo)(device, what, room, value, size);
    const bool is_memory =
        what == CL_DEVICE_MAX_MEM_ALLOC_SIZE || what == CL_DEVICE_GLOBAL_MEM_SIZE;
    if (is_memory && value && fault_at("small"))
        *(cl_ulong *)value = fault_at("small");
    return status;
}

static bool befalls(const char *name, const char *source)
{
    const char *text = getenv("FAULT_SOURCE");
    return fault_at(name) && text && strstr(source, text);
}

/* chaoswalk gives its source as one string. */
cl_program clCreateProgramWithSource(cl_context context, cl_uint count, const char **sources,
                                     const size_t *lengths, cl_int *status)
{
    static _Atomic size_t compiles;
    if (reaches("compile", ++compiles)) {
        *status = CL_OUT_OF_RESOURCES;
        return NULL;
    }
    char *source = strdup(sources[0]), *constant = source ? strstr(source, "D2511F53") : NULL;
    if (!constant || befalls("abort", source)) {
        fputs("the compiler's last words\n", stderr);
        abort();
    }
    while (befalls("hang", source)) {
        close(creat("hanging", 0600));
        pause();
    }
    next_launch_is_wild = befalls("wild", source);
    if (befalls("miscompile", source))
        *constant = 'C';
    char *wrap = strstr(source, "0x100000000L");
    if (wrap && befalls("miscarry", source))
        wrap[2] = '0';
    if (befalls("reject", source))
        *constant = '?';
    cl_program program =
        REAL(clCreateProgramWithSource)(context, count, (const char **)&source, lengths, status);
    free(source);
    return program;
}

void *calloc(size_t count, size_t size)
{
    static void *(*real)(size_t, size_t);
    if (!real)
        real = REAL(calloc);
    return reaches("calloc", count * size) ? NULL : real(count, size);
}

static int fail_with(int cause)
{
    errno = cause;
    return -1;
}

static bool is_faulty_path(const char *path)
{
    const char *wanted = getenv("FAULT_FILE");
    return wanted && strstr(path, wanted);
}

static bool read_is_stale(int descriptor)
{
    static _Atomic size_t reads;
    char link[64], path[PATH_MAX] = "";
    if (!getenv("FAULT_FILE"))
        return false;
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    if (readlink(link, path, sizeof path - 1) < 0 || !is_faulty_path(path))
        return false;
    const size_t number = ++reads;
    return reaches("stale", number) || number == fault_at("replaced");
}

ssize_t read(int descriptor, void *bytes, size_t length)
{
    return read_is_stale(descriptor) ? fail_with(ESTALE) : REAL(read)(descriptor, bytes, length);
}

ssize_t pread(int descriptor, void *bytes, size_t length, off_t offset)
{
    return read_is_stale(descriptor) ? fail_with(ESTALE)
                                     : REAL(pread)(descriptor, bytes, length, offset);
}

int access(const char *path, int mode)
{
    return fault_at("unseen") && is_faulty_path(path) ? fail_with(EIO) : REAL(access)(path, mode);
}

static bool disk_lacks(const char *feature)
{
    const char *lacking = getenv("FAULT_DISK");
    return lacking && strstr(lacking, feature);
}

int flock(int descriptor, int operation)
{
    return disk_lacks("flock") ? fail_with(ENOSYS) : REAL(flock)(descriptor, operation);
}

int fcntl(int descriptor, int command, ...)
{
    va_list rest;
    va_start(rest, command);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    const bool locks = command == F_SETLK || command == F_SETLKW || command == F_OFD_SETLK ||
                       command == F_OFD_SETLKW;
    return locks && disk_lacks("fcntl") ? fail_with(ENOSYS)
                                        : REAL(fcntl)(descriptor, command, argument);
}

static const char *redirected(const char *path, char other[PATH_MAX])
{
    static const char MOUNT[] = "/sys/fs/cgroup";
    const char *folder = getenv("FAULT_CGROUP");
    if (folder && strcmp(path, "/proc/self/cgroup") == 0)
        snprintf(other, PATH_MAX, "%s/self", folder);
    else if (folder && strncmp(path, MOUNT, strlen(MOUNT)) == 0)
        snprintf(other, PATH_MAX, "%s%s", folder, path + strlen(MOUNT));
    else
        return path;
    return other;
}

int open(const char *path, int flags, ...)
{
    const bool nameless = (flags & O_TMPFILE) == O_TMPFILE;
    char other[PATH_MAX];
    va_list rest;
    va_start(rest, flags);
    const mode_t mode = nameless || (flags & O_CREAT) ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    if (nameless && disk_lacks("tmpfile"))
        return fail_with(EOPNOTSUPP);
    return REAL(open)(redirected(path, other), flags, mode);
}
