/* How many cores this process may use. */
#ifndef BASE_CORES_H
#define BASE_CORES_H

/* The least of the CPU affinity, the cgroup's quota and Slurm's allocation; at least 1. */
int cores_available(void);

/* The tightest quota, in cores and rounded up, of the cgroups that the file `membership` lists (as
 * /proc/self/cgroup does) and of their ancestors under `mount`. INT_MAX if there is none. */
int cores_of_cgroup(const char *membership, const char *mount);

#endif
