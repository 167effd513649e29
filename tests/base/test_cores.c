/* The default number of threads. */
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>

#include "base/cores.h"
#include "base/file.h"
#include "base/folder.h"
#include "support/check.h"

/* `files` are pairs of a name and its text, under a made-up cgroup mount. */
static int limit_with(int (*limit_of)(const char *, const char *), const char *membership,
                      const char *const *files)
{
    char mount[] = "/tmp/cgroup-XXXXXX";
    char path[PATH_MAX];
    require(mkdtemp(mount));
    for (; *files; files += 2) {
        snprintf(path, sizeof path, "%s/%s", mount, files[0]);
        require(file_write(path, files[1], strlen(files[1]), NULL));
    }
    snprintf(path, sizeof path, "%s/membership", mount);
    require(file_write(path, membership, strlen(membership), NULL));
    int limit = limit_of(path, mount);
    folder_discard(mount);
    return limit;
}

static int cores_with(const char *membership, const char *const *files)
{
    return limit_with(cores_of_cgroup, membership, files);
}

#define FILES(...) ((const char *const[]){__VA_ARGS__, NULL})

TEST(a_quota_is_rounded_up_to_whole_cores)
{
    assert_int_equal(cores_with("0::/\n", FILES("cpu.max", "250000 100000\n")), 3);
    assert_int_equal(cores_with("0::/\n", FILES("cpu.max", "200000 100000\n")), 2);
    assert_int_equal(cores_with("0::/\n", FILES("cpu.max", "max 100000\n")), INT_MAX);
}

TEST(the_tightest_ancestor_decides)
{
    assert_int_equal(cores_with("0::/a/b\n", FILES("cpu.max", "900 100", "a/cpu.max", "400 100",
                                                   "a/b/cpu.max", "max 100")),
                     4);
}

TEST(the_older_hierarchy_is_read_too)
{
    const char *const *files = FILES("cpu/cpu.cfs_quota_us", "600000\n", "cpu/cpu.cfs_period_us", "100000\n");
    assert_int_equal(cores_with("5:memory:/x\n4:cpu,cpuacct:/docker/1f\n", files), 6);
    assert_int_equal(cores_with("4:cpuset:/\nnonsense\n", files), INT_MAX);
}

TEST(memory_is_limited_by_either_hierarchy_and_by_slurm)
{
    const char *const *files =
        FILES("memory.max", "3145728\n", "a/memory.max", "max\n", "memory/memory.limit_in_bytes",
              "9223372036854771712\n", "memory/b/memory.limit_in_bytes", "5242880\n");
    assert_int_equal(limit_with(megabytes_of_cgroup, "0::/a\n", files), 3);
    assert_int_equal(limit_with(megabytes_of_cgroup, "5:memory:/b\n", files), 5);
    assert_int_equal(limit_with(megabytes_of_cgroup, "5:memory:/\n4:cpu:/b\n", files), INT_MAX);
    setenv("SLURM_MEM_PER_NODE", "7", 1);
    assert_int_equal(memory_available(), 7 << 20);
}

TEST(slurms_allocation_and_the_affinity_each_cap_the_count)
{
    setenv("SLURM_CPUS_PER_TASK", "1", 1);
    assert_int_equal(cores_available(), 1);
    setenv("SLURM_CPUS_PER_TASK", "64", 1);
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    require(sched_setaffinity(0, sizeof one, &one) == 0);
    assert_int_equal(cores_available(), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_quota_is_rounded_up_to_whole_cores),
        cmocka_unit_test(the_tightest_ancestor_decides),
        cmocka_unit_test(the_older_hierarchy_is_read_too),
        cmocka_unit_test(memory_is_limited_by_either_hierarchy_and_by_slurm),
        cmocka_unit_test(slurms_allocation_and_the_affinity_each_cap_the_count),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
