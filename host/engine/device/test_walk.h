/*
 * A *test walk* is a little work for a newly built kernel, with the result that the reference
 * walker gets for it. It has the plan's tables, but short walks and a small canvas of its own. Its
 * lenses are aimed at the walkers' points, so that it has hits whatever the plan's view is.
 */
#pragma once

#include "engine/device/launcher.h"

struct walk_result {
    uint64_t tallies[TALLIES], checksum; /* the checksum is that of engine/reference/reference.h */
};

struct test_walk {
    struct arena arena;
    struct kernel_design design;
    struct kernel_data data;
    const struct packet *packets;
    size_t packet_count;
    uint32_t strips;
    uint64_t samples;
    struct walk_result expected;
};

/* The plan must outlive it. */
void test_walk_make(struct test_walk *walk, const struct plan *plan, struct kernel_design design,
                    const struct device_info *device);
void test_walk_free(struct test_walk *walk);

/* The program must have been built for the same plan and design. */
bool test_walk_run(const struct test_walk *walk, struct device *device,
                   struct built_program *program, struct walk_result *result, struct error *error);

/* To and from bytes, for the compiler process. */
void test_walk_pack(const struct test_walk *walk, struct text *bytes);
void test_walk_unpack(struct test_walk *walk, const char *bytes);
