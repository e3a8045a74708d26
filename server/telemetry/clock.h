/* The monotonic clock that durations and deadlines go by. */
#ifndef SERVER_TELEMETRY_CLOCK_H
#define SERVER_TELEMETRY_CLOCK_H

#include <time.h>

/* Seconds since some fixed moment. */
static inline double clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

#endif
