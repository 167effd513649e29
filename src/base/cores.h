/* How many cores and how much memory this process may use. */
#ifndef BASE_CORES_H
#define BASE_CORES_H

#include <stddef.h>

/* The least of the CPU affinity, the cgroup's quota and Slurm's allocation; at least 1. */
int cores_available(void);

/* The tightest quota, in cores and rounded up, of the cgroups that the file `membership` lists (as
 * /proc/self/cgroup does) and of their ancestors under `mount`. INT_MAX if there is none. */
int cores_of_cgroup(const char *membership, const char *mount);

/* Bytes: the least of the machine's memory, the cgroup's limit and Slurm's allocation. */
size_t memory_available(void);

/* As cores_of_cgroup(), in mebibytes. */
int megabytes_of_cgroup(const char *membership, const char *mount);

/* The most bytes that the process has had in use. */
size_t memory_peak(void);

#endif
