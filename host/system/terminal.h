/* Standard error, where messages and progress go. */
#pragma once

#include <stdbool.h>

/* Whether it is shown to a person, and does not go to a file or a pipe. */
bool terminal_is_attached(void);

/* The text is UTF-8. */
void terminal_write(const char *text);

/* Shows ASCII text in place of the line that the cursor is on. It must be attached. */
void terminal_replace_line(const char *text);
