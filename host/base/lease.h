/*
 * A lease is a lock for disks that have no locks. It is a file that is created exclusively and
 * holds the name of its owner (base/owner.h). A thread of the owner keeps updating its modification
 * time. Another process may take the lease over once the owner is known to have ended, or the time
 * has not been updated for LEASE_SECONDS.
 */
#pragma once

/* Less than the two minutes that Slurm usually lets pass before it restarts a requeued task. */
enum { LEASE_SECONDS = 90 };

struct lease;

/* Returns an errno: 0 if the lease is taken, and EAGAIN if somebody else has it. */
int lease_take(struct lease **lease, const char *path);
void lease_release(struct lease *lease);
