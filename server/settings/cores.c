/* Reads the affinity mask and the cgroup's CPU quota. */
#include "settings/cores.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Gives 0 for a number that is missing, and for "max". */
static void read_numbers(const char *folder, const char *name, double numbers[2])
{
    char path[PATH_MAX + 32];
    char line[64] = "";
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (file) {
        if (!fgets(line, sizeof line, file)) {
            line[0] = '\0';
        }
        fclose(file);
    }
    char *rest;
    numbers[0] = strtod(line, &rest);
    numbers[1] = strtod(rest, NULL);
}

static double quota_of(const char *folder, bool unified)
{
    double quota[2];
    read_numbers(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", quota);
    double period[2] = {quota[1]};
    if (!unified) {
        read_numbers(folder, "cpu.cfs_period_us", period);
    }
    return quota[0] > 0 && period[0] > 0 ? quota[0] / period[0] : HUGE_VAL;
}

/* A container may see its own group as the root of the mount, under the host's name
 * for it. Walking up reaches that too. */
static double tightest_quota(const char *mount, const char *group, bool unified)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s%s%s/", mount, unified ? "" : "/cpu", group);
    double tightest = HUGE_VAL;
    for (char *slash;
         (slash = strrchr(folder, '/')) && (size_t)(slash - folder) >= strlen(mount);) {
        *slash = '\0';
        tightest = fmin(tightest, quota_of(folder, unified));
    }
    return tightest;
}

static bool lists_cpu(char *controllers)
{
    bool found = false;
    while (controllers && !found) {
        found = strcmp(strsep(&controllers, ","), "cpu") == 0;
    }
    return found;
}

double cgroup_cpu_quota(const char *membership_path, const char *mount)
{
    double tightest = HUGE_VAL;
    FILE *membership = fopen(membership_path, "re");
    if (!membership) {
        return tightest;
    }
    /* Lines are "ID:CONTROLLERS:GROUP", and version 2 names no controllers. */
    char line[PATH_MAX / 2];
    while (fgets(line, sizeof line, membership)) {
        line[strcspn(line, "\n")] = '\0';
        char *group = line;
        strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        if (group && controllers) {
            bool unified = *controllers == '\0';
            if (unified || lists_cpu(controllers)) {
                tightest = fmin(tightest, tightest_quota(mount, group, unified));
            }
        }
    }
    fclose(membership);
    return tightest;
}

unsigned usable_cores(void)
{
    double quota = cgroup_cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup");
    cpu_set_t allowed;
    long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);
    return (unsigned)fmax(1, fmin((double)cores, ceil(quota)));
}
