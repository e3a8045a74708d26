/* A request's way from its first line to its reply.
 *
 * A worker serves many connections, so it must never be busy for long. Yet nobody can tell
 * beforehand how long a render will take, and handing every one to another thread would cost
 * more than most renders do. So the worker gives each render a short trial.
 *
 * Say a receipt of 3 rows and a report of 60,000 arrive on one worker:
 *
 *     receipt   done in 0.02 ms, and sent at once. It never leaves the worker's thread.
 *     report    not done after 5 ms, so the worker drops the render, suspends the connection
 *               and submits a job to the pool. A pool thread renders it from the start and
 *               posts the connection back; the worker resumes it and sends the reply.
 *
 * Starting again is safe because a render changes nothing but its own output. attempt.h says how
 * a render is stopped, and pool.h how the pool keeps quick work ahead of slow work. */
#ifndef SERVER_TRANSPORT_EXCHANGE_H
#define SERVER_TRANSPORT_EXCHANGE_H

#include "transport/connection.h"

/* libmicrohttpd's callbacks: for the request line, for each later step, and for the end. */
void *exchange_begin(void *unused, const char *uri, struct MHD_Connection *http);
enum MHD_Result exchange_advance(void *unused, struct MHD_Connection *http, const char *path,
                                 const char *method, const char *version, const char *piece,
                                 size_t *piece_length, void **state);
void exchange_end(void *unused, struct MHD_Connection *http, void **state,
                  enum MHD_RequestTerminationCode why);

/* Frees what the connection's request holds, if it has one. libmicrohttpd closes some
 * connections without calling exchange_end() first. */
void exchange_release(connection *client);

/* Continues with a suspended connection. */
void exchange_resume(connection *client);

#endif
