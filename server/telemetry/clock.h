/* The clocks that durations and deadlines go by. */
#ifndef SERVER_TELEMETRY_CLOCK_H
#define SERVER_TELEMETRY_CLOCK_H

#include <time.h>

static inline double clock_read(clockid_t which)
{
    struct timespec now;
    clock_gettime(which, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* Seconds since some fixed moment. */
static inline double clock_now(void)
{
    return clock_read(CLOCK_MONOTONIC);
}

/* Seconds for which the calling thread has run. Unlike clock_now(), it is a system call. */
static inline double clock_thread_time(void)
{
    return clock_read(CLOCK_THREAD_CPUTIME_ID);
}

#endif
