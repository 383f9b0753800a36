#include "work/cli/signals.h"

#include <stdatomic.h>

#include "base/file.h"
#include "system/signals.h"

static atomic_bool holding_stops, asked_to_stop;

static bool will_stop(void)
{
    asked_to_stop = holding_stops;
    return asked_to_stop;
}

void signals_watch(void)
{
    system_watch_signals((struct signal_handlers){will_stop, drafts_abandon});
}

void signals_hold_stops(void)
{
    holding_stops = true;
}

bool signals_ask_to_stop(void)
{
    return asked_to_stop;
}
