/* Makes a streamed reply on several pool threads at once, and gives it to the worker in order.
 *
 * The stream deals its work out to slices, which stand in a queue of fixed length. Any of them
 * may be with the pool, but the worker sends only the first. With two threads, a batch may be at:
 *
 *     lines  1 to  8   ready, and being sent
 *     lines  9 to 16   with the pool
 *     lines 17 to 24   ready, and waiting for its turn
 *     lines 25 to 32   with the pool
 *
 * When the first slice has been sent, it joins the end of the queue with the next lines. So memory
 * is bounded, and the work stops when the client stops reading. Each slice is a short job that
 * queues behind the pool's other jobs, so a long stream starves nobody.
 *
 * A slice may come back with work left, because its text grew large or it was interrupted. It
 * keeps its place, and goes on once the text that it has made so far has been sent. */
#ifndef SERVER_TRANSPORT_PIPELINE_H
#define SERVER_TRANSPORT_PIPELINE_H

#include "transport/connection.h"

typedef struct pipeline pipeline;

/* All three are for the connection's worker. */

/* For the stream that is the connection's reply. NULL if memory runs out. */
pipeline *pipeline_new(connection *client);

/* Gives the number of bytes copied, or one of libmicrohttpd's two MHD_CONTENT_READER_END values.
 * After 0 the caller must suspend the connection, which is posted to it when there is news. */
ssize_t pipeline_read(pipeline *self, char *out, size_t size);

/* Interrupts the slices that are with the pool, and waits for them. That takes about as long as
 * interrupting a render on the worker itself does. `self` may be NULL. */
void pipeline_free(pipeline *self);

#endif
