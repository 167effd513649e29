/* How many cores this process may use. */
#include "base/cores.h"

#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/integer.h"

enum {
    MOST_PROCESSORS = 16384,
    LINE_SIZE = 64
};

static int cores_of_affinity(void)
{
    cpu_set_t sets[MOST_PROCESSORS / CPU_SETSIZE];
    if (sched_getaffinity(0, sizeof sets, sets) == 0) {
        return CPU_COUNT_S(sizeof sets, sets);
    }
    return (int)sysconf(_SC_NPROCESSORS_ONLN);
}

static int cores_of_slurm(void)
{
    const char *text = getenv("SLURM_CPUS_PER_TASK");
    text = text ? text : getenv("SLURM_CPUS_ON_NODE");
    long count = text ? strtol(text, NULL, 10) : 0;
    return count > 0 && count < INT_MAX ? (int)count : INT_MAX;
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

/* Goes up to the mount itself, which inside a container is the container's own group. */
static int quota_with_ancestors(const char *mount, const char *group, bool is_unified)
{
    char folder[PATH_MAX];
    const char *controller = is_unified ? "" : "/cpu";
    snprintf(folder, sizeof folder, "%s%s%s/", mount, controller, strcmp(group, "/") == 0 ? "" : group);
    size_t top = strlen(mount) + strlen(controller);
    int cores = INT_MAX;
    for (char *slash = strrchr(folder, '/'); slash && slash >= folder + top; slash = strrchr(folder, '/')) {
        *slash = '\0';
        cores = min_int(cores, quota_in(folder, is_unified));
    }
    return cores;
}

static bool lists_cpu(char *controllers)
{
    const char *name = strsep(&controllers, ",");
    while (name && strcmp(name, "cpu") != 0) {
        name = strsep(&controllers, ",");
    }
    return name != NULL;
}

int cores_of_cgroup(const char *membership, const char *mount)
{
    FILE *file = fopen(membership, "re");
    if (!file) {
        return INT_MAX;
    }
    int cores = INT_MAX;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) {
        /* "NUMBER:CONTROLLERS:GROUP", with no controllers in version 2. */
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        const char *group = strsep(&rest, "\n");
        bool is_unified = group && *controllers == '\0';
        if (is_unified || (group && lists_cpu(controllers))) {
            cores = min_int(cores, quota_with_ancestors(mount, group, is_unified));
        }
    }
    fclose(file);
    return cores;
}

int cores_available(void)
{
    int cores = min_int(cores_of_affinity(), cores_of_slurm());
    cores = min_int(cores, cores_of_cgroup("/proc/self/cgroup", "/sys/fs/cgroup"));
    return max_int(cores, 1);
}
