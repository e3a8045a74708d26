/* Reads and drops what an answered client still sends. */
#include "transport/linger.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <sys/socket.h>
#include <unistd.h>

#define LINGER_SECONDS 2.0
#define READS_PER_TURN 8

void linger_add(lingerers *self, int fd, double now)
{
    int copy = self->count < LINGER_CAPACITY ? fcntl(fd, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy >= 0) {
        self->fds[self->count] = copy;
        self->deadlines[self->count++] = now + LINGER_SECONDS;
    }
}

size_t linger_list_fds(const lingerers *self, struct pollfd *fds)
{
    for (size_t i = 0; i < self->count; i++) {
        fds[i] = (struct pollfd){.fd = self->fds[i], .events = POLLIN};
    }
    return self->count;
}

/* Returns false once the client has finished. */
static bool drop_input(int fd)
{
    char dropped[32 * 1024];
    for (int i = 0; i < READS_PER_TURN; i++) {
        ssize_t length = recv(fd, dropped, sizeof dropped, MSG_DONTWAIT);
        if (length <= 0) {
            return length < 0 && errno == EAGAIN;
        }
    }
    return true;
}

void linger_run(lingerers *self, double now)
{
    for (size_t i = self->count; i-- > 0;) {
        if (now >= self->deadlines[i] || !drop_input(self->fds[i])) {
            close(self->fds[i]);
            self->count--;
            self->fds[i] = self->fds[self->count];
            self->deadlines[i] = self->deadlines[self->count];
        }
    }
}

void linger_close_all(lingerers *self)
{
    while (self->count > 0) {
        close(self->fds[--self->count]);
    }
}
