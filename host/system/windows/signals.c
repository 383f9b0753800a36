#include "system/signals.h"

#include "system/program.h"
#include "system/windows/win32.h"

static struct signal_handlers program;

static BOOL WINAPI on_event(DWORD event)
{
    if (!program.will_stop()) {
        program.clean_up();
        system_exit_now((int)STATUS_CONTROL_C_EXIT);
    }
    /* When the console closes, a return would end the process. Windows allows it five seconds. */
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT)
        Sleep(INFINITE);
    return TRUE;
}

void system_watch_signals(struct signal_handlers handlers)
{
    program = handlers;
    SetConsoleCtrlHandler(on_event, TRUE);
}
