/* The engine's side of platen_supervise_thread(). The supervisor belongs to the thread and not
 * to a renderer, because output buffers and the MIME writer know of no renderer. */
#ifndef PLATEN_CORE_SUPERVISOR_H
#define PLATEN_CORE_SUPERVISOR_H

#include "platen.h"

/* NULL for none. */
extern _Thread_local const platen_supervisor *platen_thread_supervisor;

static inline bool platen_may_go_on(void)
{
    const platen_supervisor *supervisor = platen_thread_supervisor;
    return !supervisor || supervisor->may_go_on(supervisor->user_data);
}

/* `size` must not exceed PTRDIFF_MAX. A refusal is treated as a failure of malloc(). */
static inline bool platen_may_allocate(size_t size)
{
    const platen_supervisor *supervisor = platen_thread_supervisor;
    return !supervisor || supervisor->may_allocate(supervisor->user_data, (ptrdiff_t)size);
}

static inline void platen_note_freed(size_t size)
{
    const platen_supervisor *supervisor = platen_thread_supervisor;
    if (supervisor && size > 0) {
        supervisor->may_allocate(supervisor->user_data, -(ptrdiff_t)size);
    }
}

#endif
