/* Finds by measurement how work is best cut up for a device, and remembers it. */
#pragma once

#include "device/device.h"

bool tune_device(struct device *device, struct error *error);
