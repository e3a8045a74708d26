/* Gets finished log lines to standard error without ever waiting for its reader.
 *
 * A pipe, socket or terminal blocks its writer once nobody reads it, and a worker that blocked
 * there would stop answering probes. So the daemon puts its lines in a queue, and one thread
 * does nothing but write them. When the queue is full, lines are dropped and counted. */
#ifndef SERVER_TELEMETRY_LOG_OUTPUT_H
#define SERVER_TELEMETRY_LOG_OUTPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Queues a line of at most PIPE_BUF bytes if the queue is open, and else writes it. */
void log_output_line(const char *line, size_t length);

/* False for a regular file, which has no reader to wait for. */
bool log_output_may_block(void);
/* Call it when a thread has been started that runs log_output_run(). */
void log_output_open_queue(void);
/* Returns once the queue has been closed. */
void *log_output_run(void *unused);
/* Waits for the queue to empty, but not long if the reader has stalled. False in that case: the
 * thread is still writing, and cannot be joined. */
bool log_output_close_queue(void);

/* How many lines were lost, to a full queue or a failed write. */
uint64_t log_output_dropped(void);

#endif
