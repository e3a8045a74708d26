/* A thread that runs one libmicrohttpd daemon and keeps its connections' deadlines. */
#ifndef SERVER_TRANSPORT_WORKER_H
#define SERVER_TRANSPORT_WORKER_H

#include "transport/connection.h"

bool worker_start(worker *self, transport *owner, thread_context *context);
/* No connection may be left. */
void worker_stop(worker *self);

/* From any thread: gives the worker a connection that is new, or back from the pool. */
void worker_post(worker *self, connection *client);

#endif
