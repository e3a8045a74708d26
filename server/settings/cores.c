/* Reads the affinity mask, and compares it with the cgroup's CPU quota. */
#include "settings/cores.h"

#include "settings/cgroup.h"

#include <math.h>
#include <sched.h>
#include <unistd.h>

unsigned usable_cores(void)
{
    double quota = cgroup_cpu_quota(CGROUP_MEMBERSHIP, CGROUP_MOUNT);
    cpu_set_t allowed;
    long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);
    return (unsigned)fmax(1, fmin((double)cores, ceil(quota)));
}
