/* How many cores and how much memory this process may use. */
#include "base/cores.h"

#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/integer.h"

enum {
    MOST_PROCESSORS = 16384,
    LINE_SIZE = 64,
    MEGABYTE = 1 << 20
};

/* What a cgroup limits. The function gives INT_MAX for no limit. */
typedef struct {
    const char *controller;
    int (*limit_in)(const char *folder, bool is_unified);
} CgroupResource;

static int cores_of_affinity(void)
{
    cpu_set_t sets[MOST_PROCESSORS / CPU_SETSIZE];
    if (sched_getaffinity(0, sizeof sets, sets) == 0) {
        return CPU_COUNT_S(sizeof sets, sets);
    }
    return (int)sysconf(_SC_NPROCESSORS_ONLN);
}

/* INT_MAX unless the variable holds a positive number. */
static int limit_of_variable(const char *name)
{
    const char *text = getenv(name);
    long count = text ? strtol(text, NULL, 10) : 0;
    return count > 0 && count < INT_MAX ? (int)count : INT_MAX;
}

static int cores_of_slurm(void)
{
    return limit_of_variable(getenv("SLURM_CPUS_PER_TASK") ? "SLURM_CPUS_PER_TASK" : "SLURM_CPUS_ON_NODE");
}

/* Leaves `line` empty if the file cannot be read. */
static void read_first_line(const char *folder, const char *name, char line[LINE_SIZE])
{
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file || !fgets(line, LINE_SIZE, file)) {
        line[0] = '\0';
    }
    if (file) {
        fclose(file);
    }
}

/* Version 2 has "QUOTA PERIOD" in one file, and version 1 a file for each. No limit is "max" or -1. */
static int quota_in(const char *folder, bool is_unified)
{
    char line[LINE_SIZE];
    char *rest = NULL;
    read_first_line(folder, is_unified ? "cpu.max" : "cpu.cfs_quota_us", line);
    long long quota = strtoll(line, &rest, 10);
    if (quota <= 0) {
        return INT_MAX;
    }
    if (!is_unified) {
        read_first_line(folder, "cpu.cfs_period_us", line);
        rest = line;
    }
    long long period = strtoll(rest, NULL, 10);
    return period > 0 && quota / period < MOST_PROCESSORS ? (int)((quota - 1) / period + 1) : INT_MAX;
}

static int megabytes_in(const char *folder, bool is_unified)
{
    char line[LINE_SIZE];
    read_first_line(folder, is_unified ? "memory.max" : "memory.limit_in_bytes", line);
    long long megabytes = strtoll(line, NULL, 10) / MEGABYTE;
    return megabytes > 0 && megabytes < INT_MAX ? (int)megabytes : INT_MAX;
}

/* Goes up to the mount itself, which inside a container is the container's own group. */
static int limit_with_ancestors(CgroupResource resource, const char *mount, const char *group,
                                bool is_unified)
{
    char folder[PATH_MAX];
    const char *controller = is_unified ? "" : resource.controller;
    snprintf(folder, sizeof folder, "%s%s%s%s/", mount, is_unified ? "" : "/", controller,
             strcmp(group, "/") == 0 ? "" : group);
    size_t top = strlen(mount) + !is_unified + strlen(controller);
    int limit = INT_MAX;
    for (char *slash = strrchr(folder, '/'); slash && slash >= folder + top; slash = strrchr(folder, '/')) {
        *slash = '\0';
        limit = min_int(limit, resource.limit_in(folder, is_unified));
    }
    return limit;
}

static bool lists_controller(char *controllers, const char *wanted)
{
    const char *name = strsep(&controllers, ",");
    while (name && strcmp(name, wanted) != 0) {
        name = strsep(&controllers, ",");
    }
    return name != NULL;
}

static int limit_of_cgroup(CgroupResource resource, const char *membership, const char *mount)
{
    FILE *file = fopen(membership, "re");
    if (!file) {
        return INT_MAX;
    }
    int limit = INT_MAX;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) {
        /* "NUMBER:CONTROLLERS:GROUP", with no controllers in version 2. */
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        const char *group = strsep(&rest, "\n");
        bool is_unified = group && *controllers == '\0';
        if (is_unified || (group && lists_controller(controllers, resource.controller))) {
            limit = min_int(limit, limit_with_ancestors(resource, mount, group, is_unified));
        }
    }
    fclose(file);
    return limit;
}

int cores_of_cgroup(const char *membership, const char *mount)
{
    return limit_of_cgroup((CgroupResource){"cpu", quota_in}, membership, mount);
}

int megabytes_of_cgroup(const char *membership, const char *mount)
{
    return limit_of_cgroup((CgroupResource){"memory", megabytes_in}, membership, mount);
}

int cores_available(void)
{
    int cores = min_int(cores_of_affinity(), cores_of_slurm());
    cores = min_int(cores, cores_of_cgroup("/proc/self/cgroup", "/sys/fs/cgroup"));
    return max_int(cores, 1);
}

size_t memory_available(void)
{
    size_t megabytes = (size_t)min_int(megabytes_of_cgroup("/proc/self/cgroup", "/sys/fs/cgroup"),
                                       limit_of_variable("SLURM_MEM_PER_NODE"));
    megabytes =
        min_size(megabytes, (size_t)limit_of_variable("SLURM_MEM_PER_CPU") * (size_t)cores_available());
    return min_size(megabytes, (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE) / MEGABYTE) *
           MEGABYTE;
}

size_t memory_peak(void)
{
    const size_t KILOBYTE = 1024;
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    return (size_t)usage.ru_maxrss * KILOBYTE;
}
