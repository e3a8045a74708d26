/* Finds the process's cgroups and reads their limits. */
#include "settings/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Version 1 spells "no limit" as a number just below 2 to the 63. */
#define NO_MEMORY_LIMIT 0x1p62

typedef struct controller {
    const char *name;
    double (*read_limit)(const char *folder, bool unified);
} controller;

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

static double memory_limit_of(const char *folder, bool unified)
{
    double limit[2];
    read_numbers(folder, unified ? "memory.max" : "memory.limit_in_bytes", limit);
    return limit[0] > 0 && limit[0] < NO_MEMORY_LIMIT ? limit[0] : HUGE_VAL;
}

/* A container may see its own group as the root of the mount, under the host's name
 * for it. Walking up reaches that too. */
static double tightest_above(controller wanted, const char *mount, const char *group, bool unified)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s%s%s%s/", mount, unified ? "" : "/",
             unified ? "" : wanted.name, group);
    double tightest = HUGE_VAL;
    for (char *slash;
         (slash = strrchr(folder, '/')) && (size_t)(slash - folder) >= strlen(mount);) {
        *slash = '\0';
        tightest = fmin(tightest, wanted.read_limit(folder, unified));
    }
    return tightest;
}

static bool is_listed(const char *name, char *controllers)
{
    bool found = false;
    while (controllers && !found) {
        found = strcmp(strsep(&controllers, ","), name) == 0;
    }
    return found;
}

static double read_limit(controller wanted, const char *membership_path, const char *mount)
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
            if (unified || is_listed(wanted.name, controllers)) {
                tightest = fmin(tightest, tightest_above(wanted, mount, group, unified));
            }
        }
    }
    fclose(membership);
    return tightest;
}

double cgroup_cpu_quota(const char *membership_path, const char *mount)
{
    return read_limit((controller){"cpu", quota_of}, membership_path, mount);
}

double cgroup_memory_limit(const char *membership_path, const char *mount)
{
    return read_limit((controller){"memory", memory_limit_of}, membership_path, mount);
}
