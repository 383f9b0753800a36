#include "engine/opencl/devices.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "system/opencl.h"
#include "system/thread.h"

enum { MOST_PLATFORMS = 32, MOST_DEVICES = 64 };
enum { VENDOR_AMD = 0x1002, VENDOR_INTEL = 0x8086 };

#define ASK(device, what, member)                                                                  \
    clGetDeviceInfo((device).id, what, sizeof(member), &(member), NULL)

static const char *status_name(cl_int status)
{
    switch (status) {
    case CL_DEVICE_NOT_AVAILABLE:
        return "the device is busy or gone";
    case CL_COMPILER_NOT_AVAILABLE:
        return "the driver has no compiler";
    case CL_MEM_OBJECT_ALLOCATION_FAILURE:
    case CL_INVALID_BUFFER_SIZE:
        return "out of device memory";
    case CL_OUT_OF_RESOURCES:
        return "out of resources, or the device was reset";
    case CL_OUT_OF_HOST_MEMORY:
        return "out of host memory";
    default:
        return "the driver reports a failure";
    }
}

bool opencl_succeeded(cl_int status, const struct device_info *device, const char *action,
                      struct error *error)
{
    if (status == CL_SUCCESS)
        return true;
    /* NVIDIA's driver gives CL_OUT_OF_RESOURCES for a full card, and also after a reset. */
    const bool is_full =
        status == CL_MEM_OBJECT_ALLOCATION_FAILURE || status == CL_OUT_OF_RESOURCES;
    error_set_cause(error, STATUS_DEVICE, is_full ? ENOMEM : 0,
                    "%s: cannot %s: %s (OpenCL status %d)", device->name, action,
                    status_name(status), status);
    return false;
}

static const char *find_defect(const struct device_info *device)
{
    cl_bool available = CL_FALSE, little_endian = CL_FALSE, compiles = CL_FALSE;
    ASK(*device, CL_DEVICE_AVAILABLE, available);
    ASK(*device, CL_DEVICE_ENDIAN_LITTLE, little_endian);
    ASK(*device, CL_DEVICE_COMPILER_AVAILABLE, compiles);
    if (strncmp(device->version, "OpenCL 1.0", 10) == 0 ||
        strncmp(device->version, "OpenCL 1.1", 10) == 0)
        return "it is older than OpenCL 1.2";
    return !available       ? "it is not available"
           : !compiles      ? "it has no compiler"
           : !little_endian ? "it is big-endian"
                            : NULL;
}

/* The queries by which three extensions tell where a card sits. */
enum { PCI_BUS_INFO_KHR = 0x410F, PCI_BUS_ID_NV = 0x4008, TOPOLOGY_AMD = 0x4037 };

/* The number of its PCI bus plus 1, or 0. */
static uint32_t find_bus_address(const struct device_info *device, const char *extensions)
{
    struct {
        cl_uint domain, bus, device, function;
    } standard;
    struct {
        cl_uint type;
        cl_uchar unused[17], bus, device, function;
    } amd;
    cl_uint nvidia = 0;
    if (strstr(extensions, "cl_khr_pci_bus_info") &&
        ASK(*device, PCI_BUS_INFO_KHR, standard) == CL_SUCCESS)
        return standard.bus + 1;
    if (strstr(extensions, "cl_nv_device_attribute_query") &&
        ASK(*device, PCI_BUS_ID_NV, nvidia) == CL_SUCCESS)
        return nvidia + 1;
    if (strstr(extensions, "cl_amd_device_attribute_query") &&
        ASK(*device, TOPOLOGY_AMD, amd) == CL_SUCCESS)
        return amd.bus + 1U;
    return 0;
}

static void read_extensions(struct device_info *device)
{
    size_t length = 0;
    clGetDeviceInfo(device->id, CL_DEVICE_EXTENSIONS, 0, NULL, &length);
    char *extensions = NEW(char, length + 1);
    clGetDeviceInfo(device->id, CL_DEVICE_EXTENSIONS, length, extensions, NULL);
    device->has_wide_atomics = strstr(extensions, "cl_khr_int64_base_atomics") &&
                               strstr(extensions, "cl_khr_int64_extended_atomics");
    device->bus_address = find_bus_address(device, extensions);
    free(extensions);
}

/*
 * AMD's integrated GPUs may deny that their memory is the host's. ROCm names them by their
 * instruction sets, and Mesa by their chips.
 */
static bool is_integrated_by_name(const struct device_info *device)
{
    static const char *const PARTS[] = {"gfx801",  "gfx810",    "gfx902",    "gfx909",  "gfx90c",
                                        "gfx1033", "gfx1035",   "gfx1036",   "gfx1037", "gfx1103",
                                        "gfx115",  "carrizo",   "stoney",    "raven",   "renoir",
                                        "vangogh", "rembrandt", "mendocino", "phoenix"};
    bool found = false;
    for (size_t k = 0; k < COUNT_OF(PARTS); k++)
        found = found || strcasestr(device->name, PARTS[k]);
    return found && device->vendor == VENDOR_AMD;
}

static struct device_info describe(cl_platform_id platform, cl_device_id id, unsigned number)
{
    struct device_info device = {.platform = platform, .id = id, .number = number};
    cl_device_type type = 0;
    cl_bool unified = CL_FALSE;
    clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof device.platform_name, device.platform_name,
                      NULL);
    ASK(device, CL_DEVICE_NAME, device.name);
    ASK(device, CL_DRIVER_VERSION, device.driver);
    ASK(device, CL_DEVICE_VERSION, device.version);
    ASK(device, CL_DEVICE_TYPE, type);
    ASK(device, CL_DEVICE_HOST_UNIFIED_MEMORY, unified);
    ASK(device, CL_DEVICE_MAX_COMPUTE_UNITS, device.units);
    ASK(device, CL_DEVICE_MAX_CLOCK_FREQUENCY, device.megahertz);
    ASK(device, CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT, device.vector_width);
    ASK(device, CL_DEVICE_GLOBAL_MEM_SIZE, device.memory);
    ASK(device, CL_DEVICE_MAX_MEM_ALLOC_SIZE, device.largest_buffer);
    ASK(device, CL_DEVICE_LOCAL_MEM_SIZE, device.local_memory);
    ASK(device, CL_DEVICE_VENDOR_ID, device.vendor);
    read_extensions(&device);
    device.is_simulated = strstr(device.name, "Oclgrind") != NULL;
    /* Oclgrind claims every type. A test may give it one, to simulate that type's kernels. */
    const bool has_one_type = type == CL_DEVICE_TYPE_CPU || type == CL_DEVICE_TYPE_GPU;
    const bool emulated = (device.is_simulated && !has_one_type) || strstr(device.name, "llvmpipe");
    device.units = MAX(device.units, 1);
    device.is_gpu = (type & CL_DEVICE_TYPE_GPU) && !emulated;
    device.runs_native_code = (type & CL_DEVICE_TYPE_CPU) && !device.is_gpu && !emulated;
    device.is_accelerator = !device.is_gpu && !device.runs_native_code && !emulated;
    device.shares_host_memory = unified || !device.is_gpu || is_integrated_by_name(&device);
    device.unusable = find_defect(&device);
    return device;
}

/* Returns whether the platform is PoCL's and has no device. */
static bool add_platform(struct device_list *list, cl_platform_id platform)
{
    /* While one thread starts PoCL 6, it tells the others that it has no device. */
    static struct mutex asking = MUTEX_INITIALIZER;
    cl_device_id ids[MOST_DEVICES];
    cl_uint count = 0;
    char name[256] = "";
    mutex_lock(&asking);
    if (clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, MOST_DEVICES, ids, &count) != CL_SUCCESS)
        count = 0;
    mutex_unlock(&asking);
    for (cl_uint i = 0; i < MIN(count, MOST_DEVICES); i++) {
        const struct device_info device = describe(platform, ids[i], (unsigned)list->all.count);
        APPEND(list->all, device);
    }
    clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof name, name, NULL);
    return !count && strstr(name, "Portable Computing");
}

bool devices_find(struct device_list *list, struct error *error)
{
    cl_platform_id platforms[MOST_PLATFORMS];
    cl_uint count = 0;
    bool idle_pocl = false;
    *list = (struct device_list){0};
    if (!system_load_opencl() || clGetPlatformIDs(MOST_PLATFORMS, platforms, &count) != CL_SUCCESS)
        count = 0;
    for (cl_uint i = 0; i < MIN(count, MOST_PLATFORMS); i++)
        if (add_platform(list, platforms[i]))
            idle_pocl = true;
    if (list->all.count)
        return true;
    if (idle_pocl)
        return fail(error, STATUS_DEVICE,
                    "PoCL shows no device, as happens when it cannot write its cache; set "
                    "POCL_CACHE_DIR to a folder that you may write to");
    return fail(error, STATUS_DEVICE, "there is no OpenCL device. %s", HOW_TO_GET_OPENCL);
}

const char *device_type_name(const struct device_info *device)
{
    return device->is_gpu ? "gpu" : device->is_accelerator ? "accelerator" : "cpu";
}

/* Kinds of device, from the least preferred to the most. */
enum rank { UNUSABLE, EMULATED, ACCELERATOR, CPU, INTEGRATED_GPU, DISCRETE_GPU };

static enum rank rank_of(const struct device_info *device)
{
    if (device->unusable)
        return UNUSABLE;
    if (device->is_gpu)
        return device->shares_host_memory ? INTEGRATED_GPU : DISCRETE_GPU;
    return device->runs_native_code ? CPU : device->is_accelerator ? ACCELERATOR : EMULATED;
}

static bool is_driven_by_mesa(const struct device_info *device)
{
    return strcasestr(device->platform_name, "rusticl") ||
           strcasestr(device->platform_name, "clover");
}

/* A rough guess at its speed. Intel counts 8 lanes as a GPU's compute unit, and others about 128.
 */
static double strength(const struct device_info *device)
{
    const uint32_t lanes = !device->is_gpu                  ? MAX(device->vector_width, 1)
                           : device->vendor == VENDOR_INTEL ? 8
                                                            : 128;
    return (double)device->units * lanes * MAX(device->megahertz, 1);
}

/*
 * Within a rank a maker's own driver comes before Mesa's, and then the stronger device. So an
 * integrated GPU that was not recognised as one still loses to a card.
 */
static bool is_better(const struct device_info *a, const struct device_info *b)
{
    if (rank_of(a) != rank_of(b))
        return rank_of(a) > rank_of(b);
    if (is_driven_by_mesa(a) != is_driven_by_mesa(b))
        return is_driven_by_mesa(b);
    return strength(a) != strength(b) ? strength(a) > strength(b) : a->number < b->number;
}

static size_t best_device(const struct device_list *list)
{
    size_t best = 0;
    for (size_t i = 1; i < list->all.count; i++)
        best = is_better(&list->all.items[i], &list->all.items[best]) ? i : best;
    return best;
}

/* Whether two drivers show the same card. If either gives no address, the same maker is enough. */
static bool is_same_card(const struct device_info *a, const struct device_info *b)
{
    if (a->platform == b->platform || a->vendor != b->vendor)
        return false;
    return !a->bus_address || !b->bus_address || a->bus_address == b->bus_address;
}

/* `--device all` takes every usable GPU once, by the best of the drivers that show it. */
static bool belongs_to_all(const struct device_list *list, const struct device_info *device)
{
    for (size_t i = 0; i < list->all.count; i++) {
        const struct device_info *other = &list->all.items[i];
        if (other->is_gpu && is_same_card(device, other) && is_better(other, device))
            return false;
    }
    return device->is_gpu && !device->unusable;
}

static bool is_called(const struct device_info *device, const char *name)
{
    /* A longer number may be a model's, such as 4090. */
    if (*name && strlen(name) < 3 && !name[strspn(name, "0123456789")])
        return strtoul(name, NULL, 10) == device->number;
    return *name && !device->unusable &&
           (strcasestr(device->name, name) || strcasestr(device->platform_name, name) ||
            (strcasecmp(name, "pocl") == 0 && strcasestr(device->version, name)));
}

static bool choose_one(const struct device_list *list, const char *name, bool *chosen,
                       struct error *error)
{
    const bool all = strcasecmp(name, "all") == 0;
    bool found = false;
    for (size_t i = 0; i < list->all.count && (all || !found); i++) {
        const struct device_info *device = &list->all.items[i];
        if (all ? belongs_to_all(list, device) : is_called(device, name))
            found = chosen[i] = true;
    }
    if (all && !found)
        found = chosen[best_device(list)] = true;
    if (found)
        return true;
    return fail(error, STATUS_DEVICE,
                "there is no usable device '%s'; `chaoswalk devices` lists them", name);
}

bool devices_choose(struct device_list *list, const char *wanted, struct error *error)
{
    struct arena scratch = {0};
    bool *chosen = ARENA_NEW(&scratch, bool, list->all.count), ok = true;
    char *rest = wanted ? arena_format(&scratch, "%s", wanted) : NULL;
    chosen[best_device(list)] = !wanted;
    for (char *name; ok && (name = strsep(&rest, ","));)
        ok = choose_one(list, trim(name), chosen, error);
    size_t kept = 0;
    for (size_t i = 0; ok && i < list->all.count; i++) {
        const struct device_info *device = &list->all.items[i];
        if (chosen[i] && device->unusable)
            ok = fail(error, STATUS_DEVICE,
                      "%s cannot be used: %s. PoCL (pocl-opencl-icd) runs on any CPU", device->name,
                      device->unusable);
        else if (chosen[i])
            list->all.items[kept++] = *device;
    }
    list->all.count = kept;
    arena_free(&scratch);
    return ok;
}
