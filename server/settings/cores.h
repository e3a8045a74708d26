/* How many threads can run at once. */
#ifndef SERVER_SETTINGS_CORES_H
#define SERVER_SETTINGS_CORES_H

/* The cores in the affinity mask, or the cgroup's CPU quota, rounded up, if that is less. */
unsigned usable_cores(void);

#endif
