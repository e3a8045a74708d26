/* A number of bytes that all requests share. */
#ifndef SERVER_TRANSPORT_QUOTA_H
#define SERVER_TRANSPORT_QUOTA_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct quota {
    atomic_size_t used;
    size_t limit;
} quota;

/* Grows the share `*held` to `wanted`. A sole holder may pass the limit, since
 * trying again later could not help it. Of what others hold, `ignored` bytes do not count. */
static inline bool quota_hold_ignoring(quota *self, size_t *held, size_t wanted, size_t ignored)
{
    if (wanted <= *held) {
        return true;
    }
    size_t others = atomic_fetch_add(&self->used, wanted - *held) - *held;
    if (others > ignored && others - ignored + wanted > self->limit) {
        atomic_fetch_sub(&self->used, wanted - *held);
        return false;
    }
    *held = wanted;
    return true;
}

static inline bool quota_hold(quota *self, size_t *held, size_t wanted)
{
    return quota_hold_ignoring(self, held, wanted, 0);
}

static inline bool quota_has_room(const quota *self, size_t wanted)
{
    size_t used = atomic_load(&self->used);
    return used == 0 || used + wanted <= self->limit;
}

static inline void quota_release(quota *self, size_t *held)
{
    if (*held > 0) {
        atomic_fetch_sub(&self->used, *held);
        *held = 0;
    }
}

#endif
