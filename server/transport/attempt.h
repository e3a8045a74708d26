/* One run of a request's handler, under supervision.
 *
 * The engine reports to the attempt while it works and whenever it allocates. The attempt
 * interrupts it for one of three reasons:
 *
 *     too slow      Its trial is over. The trial is measured in the thread's processor time,
 *                   so a quick render does not count as slow because the machine is busy.
 *     no memory     Together with the other renders it would pass `max_render_memory`. It gives
 *                   back what it has and later starts again, once twice as much is free. No
 *                   render waits while it holds memory, so they cannot block each other.
 *     client gone   Nobody is left to read the reply. */
#ifndef SERVER_TRANSPORT_ATTEMPT_H
#define SERVER_TRANSPORT_ATTEMPT_H

#include "transport/connection.h"

typedef enum attempt_outcome {
    ATTEMPT_FINISHED,
    ATTEMPT_TOO_SLOW,
    ATTEMPT_SHORT_OF_MEMORY,
    ATTEMPT_CLIENT_GONE
} attempt_outcome;

/* Makes the exchange's reply, or works on the task's slice if it has one. An interrupted attempt
 * leaves no reply. */
attempt_outcome attempt_run(task *work, thread_context *context);

#endif
