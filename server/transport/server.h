/* The HTTP server: its listener and its threads. application.h is how it asks for replies. */
#ifndef SERVER_TRANSPORT_SERVER_H
#define SERVER_TRANSPORT_SERVER_H

#include "settings/settings.h"
#include "transport/application.h"

typedef struct http_server http_server;

/* How many threads call the application: the workers and the pool's. */
size_t http_server_thread_count(const struct settings *settings);

/* Binds `settings->listen`, logs the real address and serves on threads of its
 * own, which block every signal. The arguments must outlive the server. On
 * failure it logs the cause and returns NULL. */
http_server *http_server_start(const struct settings *settings, const application *served);

/* Returns at once. From now on /readyz fails and every reply closes its
 * connection. `shutdown_timeout` counts from the first call. */
void http_server_drain(http_server *server);

/* Drains, blocks until the requests in flight are answered, and frees the server.
 *
 * Returns false if a request was still in flight at `shutdown_timeout`. The threads
 * are then left running, so the caller must leave
 * with _exit() and free nothing that the application uses. */
bool http_server_stop(http_server *server);

#endif
