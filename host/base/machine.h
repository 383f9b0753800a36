/* What this process may use of the machine: cores, memory and the clock. */
#pragma once

#include <stdint.h>

/* The least of the cores that it may run on, its cgroup's quota and its Slurm job's cores. */
unsigned machine_cores(void);

/* The cores of the whole machine, whoever may use them. */
unsigned machine_cores_online(void);

/* In bytes, the least of what is free and the limits of its cgroup, Slurm job and address space. */
uint64_t machine_memory(void);

/* The memory that the process holds now, in bytes. */
uint64_t machine_memory_in_use(void);

/* Seconds from some fixed moment. */
double machine_clock(void);
