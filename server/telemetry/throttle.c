/* Remembers which events were logged lately. */
#include "telemetry/throttle.h"

#define QUIET_SECONDS 10.0

/* FNV-1a. The terminator is mixed in too, to keep the parts apart. */
uint64_t throttle_key(uint64_t so_far, const char *part)
{
    do {
        so_far = (so_far ^ (unsigned char)*part) * 0x100000001b3;
    } while (*part++);
    return so_far;
}

/* The key's own entry, or else the one that was logged longest ago. */
static struct throttle_entry *find_entry(throttle *self, uint64_t key)
{
    struct throttle_entry *oldest = self->entries;
    for (struct throttle_entry *each = self->entries; each < self->entries + THROTTLE_KEYS;
         each++) {
        if (each->key == key) {
            return each;
        }
        oldest = each->quiet_until < oldest->quiet_until ? each : oldest;
    }
    return oldest;
}

bool throttle_allows(throttle *self, uint64_t key, double now, uint64_t *suppressed)
{
    pthread_mutex_lock(&self->mutex);
    struct throttle_entry *entry = find_entry(self, key);
    bool is_allowed = now >= entry->quiet_until;
    if (is_allowed) {
        *suppressed = entry->suppressed + self->suppressed_without_entry;
        self->suppressed_without_entry = 0;
        *entry = (struct throttle_entry){.key = key, .quiet_until = now + QUIET_SECONDS};
    } else if (entry->key == key) {
        entry->suppressed++;
    } else {
        self->suppressed_without_entry++;
    }
    pthread_mutex_unlock(&self->mutex);
    return is_allowed;
}
