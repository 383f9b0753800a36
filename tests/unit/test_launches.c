/* How work is given to a GPU: the choice of card, the size of a launch, the filling of groups. */
#include <stdio.h>
#include <stdlib.h>

#include "engine/device/launcher.h"
#include "engine/samplers/planning.h"
#include "tests/unit/support.h"

enum { INTEL = 0x8086, NVIDIA = 0x10DE, AMD = 0x1002 };

static struct device_info gpu(const char *platform, uint32_t vendor, uint32_t bus, bool integrated)
{
    struct device_info info = {.platform = (cl_platform_id)platform,
                               .is_gpu = true,
                               .vendor = vendor,
                               .bus_address = bus,
                               .shares_host_memory = integrated};
    snprintf(info.platform_name, sizeof info.platform_name, "%s", platform);
    return info;
}

/* The numbers of the chosen devices, as a set of bits. */
static unsigned chosen(const struct device_info *devices, unsigned count, const char *wanted)
{
    struct device_list list = {0};
    struct error error;
    unsigned set = 0;
    for (unsigned k = 0; k < count; k++) {
        APPEND(list.all, devices[k]);
        list.all.items[k].number = k;
    }
    assert_succeeds(devices_choose(&list, wanted, &error), &error);
    for (size_t k = 0; k < list.all.count; k++)
        set |= 1U << list.all.items[k].number;
    free(list.all.items);
    return set;
}

static void the_discrete_card_is_preferred_and_each_is_taken_once(void **state)
{
    static const char MESA[] = "rusticl", ROCM[] = "AMD", CUDA[] = "NVIDIA", NEO[] = "Intel";
    (void)state;
    const struct device_info laptop[] = {gpu(NEO, INTEL, 1, true), gpu(CUDA, NVIDIA, 2, false)};
    assert_int_equal(chosen(laptop, 2, NULL), 2);
    assert_int_equal(chosen(laptop, 2, "all"), 3);

    struct device_info twice[] = {gpu(MESA, AMD, 4, false), gpu(MESA, AMD, 5, false),
                                  gpu(ROCM, AMD, 4, false)};
    assert_int_equal(chosen(twice, 3, NULL), 4);
    assert_int_equal(chosen(twice, 3, "all"), 6);
    twice[0].bus_address = twice[1].bus_address = 0;
    assert_int_equal(chosen(twice, 3, "all"), 4);
    assert_int_equal(chosen(twice, 2, "all"), 3);

    /* The first is integrated, and denies it. */
    struct device_info desktop[] = {gpu(ROCM, AMD, 9, false), gpu(CUDA, NVIDIA, 2, false)};
    desktop[0].units = 6;
    desktop[1].units = 28;
    assert_int_equal(chosen(desktop, 2, NULL), 2);
}

/* Each of DEVICES is how many groups it runs at once, and the seconds that it takes over one. */
static void launches_fill_any_device_and_stay_short(void **state)
{
    enum { GROUP_SAMPLES = 1 << 18 };
    static const double DEVICES[][2] = {{400, 0.001}, {400, 0.03}, {24, 0.12}, {2, 0.3}, {1, 0.01}};
    (void)state;
    for (size_t k = 0; k < COUNT_OF(DEVICES); k++) {
        struct pace pace = {GROUP_SAMPLES, GROUP_SAMPLES};
        double groups = 0;
        for (int launch = 0; launch < 40; launch++) {
            groups = ceil((double)pace.samples / GROUP_SAMPLES);
            const double seconds = fmax(groups / DEVICES[k][0], 1) * DEVICES[k][1];
            assert_true(seconds < 0.64);
            pace_learn(&pace, (uint64_t)groups * GROUP_SAMPLES, seconds);
        }
        assert_true(groups >= DEVICES[k][0]);
    }
}

/* The points that a walker of the crew makes, at most. */
static uint32_t walk_length(const struct plan *plan, const struct packet *packet, uint32_t crew)
{
    const struct setup *setup = plan_setup(plan);
    return setup->burn_in +
           (crew + 1 < packet->crews ? setup->length : DIVIDE_UP(packet->last, USUAL_CREW));
}

/* Steps of walkers: those that do work, and all that the work-groups take. */
struct lanes {
    double busy, present;
    uint64_t samples;
};

static void count_group(const struct plan *plan, const struct packet *packet,
                        const struct packet *end, struct lanes *lanes)
{
    uint32_t longest = 0, crews = 0;
    for (; packet < end; crews += packet++->crews) {
        assert_int_equal(packet->crews_before, crews);
        lanes->samples +=
            (packet->crews - 1) * plan_crew_samples(plan) + packet->last - packet->skip;
        for (uint32_t crew = 0; crew < packet->crews; crew++) {
            lanes->busy += walk_length(plan, packet, crew);
            longest = MAX(longest, walk_length(plan, packet, crew));
        }
    }
    assert_true(crews <= 256 / USUAL_CREW);
    lanes->present += (double)longest * 256 / USUAL_CREW;
}

static double busy_share(const struct plan *plan, uint64_t samples)
{
    struct work work =
        work_between(plan, (struct shard){0, 1}, band_of_all(&plan->canvas), 0, samples);
    struct arena arena = {0};
    const struct kernel_data data = kernel_data_of(plan, &arena);
    struct lanes lanes = {0};
    packet_list packets = {0};
    group_starts starts = {0};
    while (lanes.samples < samples) {
        struct packet packet;
        for (packets.count = 0;
             packets.count < MOST_PACKETS && work_take(&work, 256 / USUAL_CREW, &packet);)
            APPEND(packets, packet);
        assert_true(packets.count > 0);
        groups_pack(&packets, &starts, &data, (struct group_shape){256 / USUAL_CREW, true});
        for (size_t k = 0; k + 1 < starts.count; k++)
            count_group(plan, packets.items + starts.items[k], packets.items + starts.items[k + 1],
                        &lanes);
    }
    assert_int_equal(lanes.samples, samples);
    free(packets.items);
    free(starts.items);
    work_free(&work);
    arena_free(&arena);
    return lanes.busy / lanes.present;
}

static void focused_groups_keep_their_lanes_busy(void **state)
{
    static const char *const SCENES[] = {"fern", "nordic-leaf"};
    (void)state;
    for (size_t k = 0; k < COUNT_OF(SCENES); k++) {
        struct recipe recipe;
        struct plan plan;
        struct error error;
        recipe_of(&recipe, SCENES[k], "4096x4096", "focused");
        assert_succeeds(plan_make(&plan, &recipe.scene, &error), &error);
        for (uint64_t samples = 100000000; samples <= 10000000000; samples *= 10) {
            const double share = busy_share(&plan, samples);
            print_message("%s, %g samples: %.1f%% busy\n", SCENES[k], (double)samples, 100 * share);
            assert_true(share >= 0.8);
        }
        plan_free(&plan);
        recipe_free(&recipe);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_discrete_card_is_preferred_and_each_is_taken_once),
        cmocka_unit_test(launches_fill_any_device_and_stay_short),
        cmocka_unit_test(focused_groups_keep_their_lanes_busy)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
