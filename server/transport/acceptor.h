/* The thread that accepts connections and gives each to the worker that has fewest. */
#ifndef SERVER_TRANSPORT_ACCEPTOR_H
#define SERVER_TRANSPORT_ACCEPTOR_H

#include "transport/connection.h"
#include "transport/listener.h"

typedef struct acceptor {
    transport *transport;
    listener *listener;
    worker *workers;
    size_t worker_count;

    pthread_t thread;
    int wake_fd;
    int spare_fd; /* given up to turn a client away when descriptors run out */
    atomic_bool stopping;
    size_t max_connections; /* the setting, or what the descriptor limit leaves */
    size_t max_excess;
    size_t last_worker;
    lingerers lingering;
    double next_warning;
} acceptor;

/* Set the first four members and leave the rest zero. */
bool acceptor_start(acceptor *self);
/* Takes the connections that are waiting, then closes the listener. */
void acceptor_stop(acceptor *self);

#endif
