/*
 * The name of a process among all the machines that share a disk: HOST-PID. Temporary files carry
 * their owner's name, so that others can tell when one has been left behind.
 */
#pragma once

#include <stdbool.h>

struct owner {
    char name[48];
};

struct owner owner_self(void);

/* Whether `text` begins with the name of a process that ran on this machine, and has ended. */
bool owner_has_ended(const char *text);
