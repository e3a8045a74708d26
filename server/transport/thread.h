/* Starts the server's threads, all in the same way. */
#ifndef SERVER_TRANSPORT_THREAD_H
#define SERVER_TRANSPORT_THREAD_H

#include <pthread.h>
#include <stdbool.h>

/* Starts a thread that blocks every signal and has stack enough to render. */
bool thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument);

#endif
