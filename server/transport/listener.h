/* The listening socket. */
#ifndef SERVER_TRANSPORT_LISTENER_H
#define SERVER_TRANSPORT_LISTENER_H

#include <stdbool.h>
#include <sys/socket.h>
#include <sys/types.h>

typedef struct listener {
    int fd; /* non-blocking; -1 once closed */
    struct sockaddr_storage address;
    ino_t inode;         /* of a Unix socket's file */
    char url[128];       /* "http://127.0.0.1:8080" or "unix:PATH", with the real port */
    char local_url[128]; /* the same, with localhost in place of "any address" */
} listener;

/* `address` is "HOST:PORT", "[IPV6]:PORT" or "unix:PATH". Returns NULL, or what went wrong. */
const char *listener_open(listener *self, const char *address);
/* Removes a Unix socket's file too. Closing twice is harmless. */
void listener_close(listener *self);

/* Whether only this machine can connect. */
bool listener_is_local(const listener *self);

#endif
