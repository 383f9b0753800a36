/* What `help` prints. All of it is made from the tables of commands and options in
 * host/work/command. */
#pragma once

#include "work/cli/arguments.h"

extern const char ABOUT[], ABOUT_SCENES[], ABOUT_STATUS[];

void print_manual_page(struct arena *arena);
void print_completion(void);
