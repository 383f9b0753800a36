/* Known answers: Philox, the kernels' functions, and small renders by the plain C walker. */
#pragma once

#include "render/team.h"

bool self_test(struct member *member, struct error *error);
