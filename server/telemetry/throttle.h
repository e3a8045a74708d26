/* Keeps a recurring event from flooding the log.
 *
 * Each kind of event, told apart by a key, gets one line in ten seconds. If a template fails
 * 500 times in that time, the first failure is logged at once, and the next line that is let
 * through says that 499 were left out. Other templates' lines are not affected, until
 * THROTTLE_KEYS kinds have been logged within the same ten seconds. */
#ifndef SERVER_TELEMETRY_THROTTLE_H
#define SERVER_TELEMETRY_THROTTLE_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

#define THROTTLE_KEYS 32

typedef struct throttle {
    pthread_mutex_t mutex; /* initialise it, and leave the rest zero */
    struct throttle_entry {
        uint64_t key;
        double quiet_until;
        uint64_t suppressed;
    } entries[THROTTLE_KEYS];
    uint64_t suppressed_without_entry;
} throttle;

/* Makes a key of several parts: start from 0, or from a number, and mix in each string. */
uint64_t throttle_key(uint64_t so_far, const char *part);

/* Whether to log the event. If so, `*suppressed` is how many lines were left out before it. */
bool throttle_allows(throttle *self, uint64_t key, double now, uint64_t *suppressed);

#endif
