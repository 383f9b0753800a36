/* Whether the disks have room for the targets. */
#pragma once

#include "work/render/targets.h"

/*
 * Fails if the files cannot fit, however well they compress, and warns if they may not. An old file
 * gives no room, since it stays until the new one is complete.
 */
bool room_check(const struct targets *targets, const struct extent *extent, struct error *error);
