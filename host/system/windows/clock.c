#include "system/clock.h"

#include "system/windows/win32.h"

double system_clock(void)
{
    LARGE_INTEGER ticks, ticks_a_second;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&ticks_a_second);
    return (double)ticks.QuadPart / (double)ticks_a_second.QuadPart;
}

/* Sleep takes 16 ms at the least, in which a card may run out of work. */
void system_sleep(double seconds)
{
    enum { HIGH_RESOLUTION = 2 }; /* since Windows 10, version 1803 */
    const LARGE_INTEGER from_now = {.QuadPart = -(LONGLONG)(1e7 * seconds)};
    HANDLE timer = CreateWaitableTimerExW(NULL, NULL, HIGH_RESOLUTION, TIMER_ALL_ACCESS);
    if (timer && SetWaitableTimer(timer, &from_now, 0, NULL, NULL, FALSE))
        WaitForSingleObject(timer, INFINITE);
    else
        Sleep((DWORD)(1e3 * seconds) + 1);
    if (timer)
        CloseHandle(timer);
}
