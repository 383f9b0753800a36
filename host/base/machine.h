/* What this process may use of the machine: cores, memory and the clock. */
#pragma once

#include <stdint.h>

/*
 * The number of threads to use: the least of the CPU affinity, the cgroup's quota and the cores of
 * the Slurm job.
 */
unsigned machine_cores(void);

/* The cores of the whole machine, whoever may use them. */
unsigned machine_cores_online(void);

/*
 * The most bytes that the process may hold in all: the least of what it holds plus what is free,
 * and the limits of its cgroup, its Slurm job and its address space.
 */
uint64_t machine_memory(void);

/* The memory that the process holds now, in bytes. */
uint64_t machine_memory_in_use(void);

/* Seconds from some fixed moment. */
double machine_clock(void);
