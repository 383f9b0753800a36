/* What this process may use of the machine: cores, memory and the clock. */
#pragma once

#include <stdint.h>

unsigned machine_cores(void);

/* The least of what is free, the cgroup's limit and the address-space limit, in bytes. */
uint64_t machine_memory(void);

/* The memory that the process holds now, in bytes. */
uint64_t machine_memory_in_use(void);

/* Seconds from some fixed moment. */
double machine_clock(void);
