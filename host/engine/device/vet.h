/*
 * No compiler is trusted. The first time that a device builds a walking kernel, that must give the
 * reference walker's counts for a test walk. If it does not, or cannot be built, the next of the
 * plan's designs is tried. The cache remembers both outcomes.
 */
#pragma once

#include "engine/device/launcher.h"

/*
 * Loads the launcher with the best kernel for the plan that passes, and warns if that is not the
 * first choice. The plan must outlive this use of the launcher. Unload it even if this fails.
 */
bool vet_and_load(struct launcher *launcher, struct device *device, const struct plan *plan,
                  struct kernel_choice choice, struct error *error);
