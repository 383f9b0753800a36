#include "system/terminal.h"

#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

#include "system/windows/win32.h"

static HANDLE console(void)
{
    return GetStdHandle(STD_ERROR_HANDLE);
}

bool terminal_is_attached(void)
{
    return GetConsoleMode(console(), &(DWORD){0});
}

void terminal_write(const char *text)
{
    wchar_t *wide = terminal_is_attached() ? wide_of(text) : NULL;
    if (wide) {
        WriteConsoleW(console(), wide, (DWORD)wcslen(wide), &(DWORD){0}, NULL);
    } else {
        fputs(text, stderr);
        fflush(stderr);
    }
    free(wide);
}

/* The console's own calls work also where it does not know escape sequences. */
void terminal_replace_line(const char *text)
{
    CONSOLE_SCREEN_BUFFER_INFO screen;
    terminal_write("\r");
    terminal_write(text);
    if (GetConsoleScreenBufferInfo(console(), &screen))
        FillConsoleOutputCharacterW(console(), L' ',
                                    (DWORD)(screen.dwSize.X - screen.dwCursorPosition.X),
                                    screen.dwCursorPosition, &(DWORD){0});
}
