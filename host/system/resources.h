/* The cores and the memory that the system has, and lets this process use. */
#pragma once

#include <stdint.h>

/* What a function that returns a limit gives if there is none, or it cannot be found. */
#define NO_LIMIT UINT64_MAX

/* The machine's cores; those in the CPU affinity; and the CPU quota in cores, rounded up. */
uint64_t system_online_cores(void);
uint64_t system_allowed_cores(void);
uint64_t system_core_quota(void);

/* In bytes: the machine's memory, and the limit on the process's address space. */
uint64_t system_installed_memory(void);
uint64_t system_address_space(void);

/*
 * In bytes: the most that this process could hold without swapping or being killed, which includes
 * what it holds now; and what it holds now.
 */
uint64_t system_available_memory(void);
uint64_t system_resident_memory(void);
