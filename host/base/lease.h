/*
 * A lock for disks that have none. A lease is a file that only one can create. It holds its owner's
 * name, and a thread keeps touching it. It has expired, and may be taken over, once its owner is
 * known to have ended or nobody has touched it for LEASE_SECONDS.
 */
#pragma once

/* Less than the two minutes that Slurm usually lets pass before it restarts a requeued task. */
enum { LEASE_SECONDS = 90 };

struct lease;

/* Returns an errno: 0 if the lease is taken, and EAGAIN if somebody else has it. */
int lease_take(struct lease **lease, const char *path);
void lease_release(struct lease *lease);
