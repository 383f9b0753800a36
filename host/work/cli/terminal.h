/* The program as the engine's caller: it logs to standard error, and stops on signals. */
#pragma once

#include "base/caller.h"

/* Progress is a bar on a terminal, and elsewhere a line now and then. */
extern const struct caller TERMINAL;
