/* Sockets that were answered while their client was still sending.
 *
 * Closing one with unread input resets the connection, and a client that sends
 * its whole body before it reads would never see the answer. So the input is
 * read and dropped for a short while first. */
#ifndef SERVER_TRANSPORT_LINGER_H
#define SERVER_TRANSPORT_LINGER_H

#include <poll.h>
#include <stddef.h>

#define LINGER_CAPACITY 8

typedef struct lingerers {
    size_t count;
    int fds[LINGER_CAPACITY];
    double deadlines[LINGER_CAPACITY];
} lingerers;

/* Keeps a duplicate of `fd`, if there is room. */
void linger_add(lingerers *self, int fd, double now);
/* Fills in at most LINGER_CAPACITY entries and returns their number. */
size_t linger_list_fds(const lingerers *self, struct pollfd *fds);
/* Drops waiting input, and closes the sockets that are done or overdue. */
void linger_run(lingerers *self, double now);
void linger_close_all(lingerers *self);

#endif
