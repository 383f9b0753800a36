/*
 * Tests a device against the host: Philox, the kernels' functions, and small renders by each
 * kernel.
 */
#pragma once

#include "work/render/team.h"

bool self_test(struct member *member, struct error *error);
