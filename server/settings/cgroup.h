/* The limits that a container or a systemd unit puts on this process, through cgroups of
 * version 1 or 2. Each function gives the tightest limit of the process's group and those
 * above it, or HUGE_VAL for none. Tests pass other paths than these two. */
#ifndef SERVER_SETTINGS_CGROUP_H
#define SERVER_SETTINGS_CGROUP_H

#define CGROUP_MEMBERSHIP "/proc/self/cgroup"
#define CGROUP_MOUNT "/sys/fs/cgroup"

/* In cores. */
double cgroup_cpu_quota(const char *membership_path, const char *mount);
/* In bytes. */
double cgroup_memory_limit(const char *membership_path, const char *mount);

#endif
