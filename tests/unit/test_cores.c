#include "../../server/settings/cgroup.h"
#include "../../server/settings/cores.h"

#include <criterion/criterion.h>
#include <ftw.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char scratch[] = "/tmp/platen-cgroup-XXXXXX";

static void enter_scratch(void)
{
    cr_assert_not_null(mkdtemp(scratch));
    cr_assert_eq(chdir(scratch), 0);
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status;
    (void)type;
    (void)place;
    return remove(path);
}

static void remove_scratch(void)
{
    nftw(scratch, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

static void put(const char *path, const char *content)
{
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        char folder[256];
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, 0700);
    }
    FILE *file = fopen(path, "w");
    cr_assert_not_null(file);
    fputs(content, file);
    fclose(file);
}

TestSuite(cores, .init = enter_scratch, .fini = remove_scratch);

Test(cores, version_2_takes_the_tightest_group_on_the_way_up)
{
    put("membership", "0::/pods/one\n");
    put("mount/pods/one/cpu.max", "max 100000\n");
    put("mount/pods/cpu.max", "150000 100000\n");
    put("mount/cpu.max", "400000 100000\n");
    cr_assert_eq(cgroup_cpu_quota("membership", "mount"), 1.5);
}

Test(cores, version_1_in_a_container_finds_its_group_at_the_root)
{
    put("membership", "5:cpuset:/other\n4:cpu,cpuacct:/docker/abc\n0::/\n");
    put("mount/cpu/other/cpu.cfs_quota_us", "10000\n");
    put("mount/cpu/other/cpu.cfs_period_us", "100000\n");
    put("mount/cpu/cpu.cfs_quota_us", "25000\n");
    put("mount/cpu/cpu.cfs_period_us", "50000\n");
    cr_assert_eq(cgroup_cpu_quota("membership", "mount"), 0.5);
}

Test(cores, no_quota_is_no_limit)
{
    cr_assert_eq(cgroup_cpu_quota("membership", "mount"), HUGE_VAL);
    put("membership", "1:cpu:/\nnonsense\n");
    put("mount/cpu/cpu.cfs_quota_us", "-1\n");
    put("mount/cpu/cpu.cfs_period_us", "100000\n");
    cr_assert_eq(cgroup_cpu_quota("membership", "mount"), HUGE_VAL);
}

Test(cores, affinity_counts)
{
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    cr_assert_eq(sched_setaffinity(0, sizeof one, &one), 0);
    cr_assert_eq(usable_cores(), 1);
}

Test(cores, memory_limits_of_both_versions)
{
    put("membership", "0::/pods/one\n");
    put("mount/pods/one/memory.max", "max\n");
    cr_assert(isinf(cgroup_memory_limit("membership", "mount")));
    put("mount/pods/memory.max", "268435456\n");
    cr_assert_eq(cgroup_memory_limit("membership", "mount"), 268435456);

    put("membership", "5:cpu:/other\n4:memory:/docker/one\n");
    put("mount/memory/docker/one/memory.limit_in_bytes", "9223372036854771712\n");
    cr_assert(isinf(cgroup_memory_limit("membership", "mount")));
    put("mount/memory/memory.limit_in_bytes", "134217728\n");
    cr_assert_eq(cgroup_memory_limit("membership", "mount"), 134217728);
}
