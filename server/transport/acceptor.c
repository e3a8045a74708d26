/* Accepts connections, and turns away those for which there is no room. */
#include "transport/acceptor.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <unistd.h>

#include "telemetry/clock.h"
#include "telemetry/metrics.h"
#include "transport/sending.h"
#include "transport/thread.h"
#include "transport/worker.h"

/* Descriptors kept from clients, so that templates can still be reloaded. */
#define RESERVED_DESCRIPTORS 24
/* Connections beyond the cap whose request is still read, since it may be a probe. */
#define MAX_EXCESS 64
#define BACK_OFF_MILLISECONDS 20
#define LINGER_CHECK_MILLISECONDS 100
#define SECONDS_BETWEEN_WARNINGS 10.0

static void warn(acceptor *self, const char *reason)
{
    double now = clock_now();
    if (now >= self->next_warning) {
        self->next_warning = now + SECONDS_BETWEEN_WARNINGS;
        LOG(self->transport->settings->log_format, LEVEL_WARNING, "refusing connections",
            log_string("reason", reason));
    }
}

static worker *choose_worker(acceptor *self)
{
    int64_t fewest = INT64_MAX;
    size_t first = self->last_worker + 1;
    for (size_t i = first; i < first + self->worker_count; i++) {
        size_t index = i % self->worker_count;
        int64_t count = counters_read(self->workers[index].context->counters, COUNT_CONNECTIONS);
        if (count < fewest) {
            fewest = count;
            self->last_worker = index;
        }
    }
    return &self->workers[self->last_worker];
}

static void shed(acceptor *self, int fd)
{
    counters_add(self->workers[0].context->counters, COUNT_SHED, 1);
    send_refusal_to_socket(self->transport, fd, too_many_connections);
    linger_add(&self->lingering, fd, clock_now());
    /* For when it cannot linger: unread input would turn the close into a reset. */
    char unread[4096];
    recv(fd, unread, sizeof unread, MSG_DONTWAIT);
    close(fd);
}

static void hand_over(acceptor *self, int fd, const struct sockaddr_storage *peer, socklen_t size)
{
    transport *owner = self->transport;
    size_t open = atomic_load(&owner->connections);
    if (open >= self->max_connections) {
        warn(self, "max_connections is reached");
    }
    bool has_room = open < self->max_connections + self->max_excess;
    connection *client = has_room ? malloc(sizeof *client + owner->application->state_size) : NULL;
    if (!client) {
        shed(self, fd);
        return;
    }
    worker *chosen = choose_worker(self);
    *client = (connection){.worker = chosen,
                           .fd = fd,
                           .peer = *peer,
                           .peer_size = size,
                           .is_early = !atomic_load(&owner->draining),
                           .is_excess = open >= self->max_connections};
    atomic_fetch_add(&owner->connections, 1);
    atomic_fetch_add(&owner->early_connections, client->is_early);
    counters_add(chosen->context->counters, COUNT_CONNECTIONS, 1);
    worker_post(chosen, client);
}

/* Returns false if the waiting client could not even be turned away. */
static bool shed_with_spare(acceptor *self)
{
    if (self->spare_fd >= 0) {
        close(self->spare_fd);
    }
    int fd = accept4(self->listener->fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (fd >= 0) {
        warn(self, "no file descriptor is left");
        shed(self, fd);
    }
    self->spare_fd = eventfd(0, EFD_CLOEXEC);
    return fd >= 0;
}

/* Returns false if there is no use in trying again at once. */
static bool accept_one(acceptor *self)
{
    struct sockaddr_storage peer;
    socklen_t size = sizeof peer;
    int fd =
        accept4(self->listener->fd, (struct sockaddr *)&peer, &size, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (fd >= 0) {
        hand_over(self, fd, &peer, size);
        return true;
    }
    if (errno == ECONNABORTED || ((errno == EMFILE || errno == ENFILE) && shed_with_spare(self))) {
        return true;
    }
    if (errno != EAGAIN) {
        /* The listener stays readable, so the loop would spin. */
        warn(self, strerror(errno));
        poll(NULL, 0, BACK_OFF_MILLISECONDS);
    }
    return false;
}

/* Bounded, so that a flood of clients cannot keep the thread from stopping. */
static void accept_waiting(acceptor *self)
{
    for (int i = 0; i < SOMAXCONN && accept_one(self); i++) {
        linger_run(&self->lingering, clock_now());
    }
}

static void *run_loop(void *argument)
{
    acceptor *self = argument;
    while (!atomic_load(&self->stopping)) {
        struct pollfd fds[2 + LINGER_CAPACITY] = {{.fd = self->wake_fd, .events = POLLIN},
                                                  {.fd = self->listener->fd, .events = POLLIN}};
        size_t lingering = linger_list_fds(&self->lingering, fds + 2);
        poll(fds, 2 + lingering, lingering ? LINGER_CHECK_MILLISECONDS : -1);
        linger_run(&self->lingering, clock_now());
        accept_waiting(self);
    }
    accept_waiting(self);
    listener_close(self->listener);
    return NULL;
}

static void choose_caps(acceptor *self)
{
    const struct settings *settings = self->transport->settings;
    self->max_connections = settings->max_connections;
    self->max_excess = MAX_EXCESS;

    /* Descriptors are numbered from the lowest, so the newest tells how many are in use. */
    size_t taken = (size_t)self->spare_fd + RESERVED_DESCRIPTORS;
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 ||
        limit.rlim_cur >= taken + self->max_connections + self->max_excess) {
        return;
    }
    size_t available = limit.rlim_cur > taken + 4 ? limit.rlim_cur - taken : 4;
    self->max_excess = available / 4 < MAX_EXCESS ? available / 4 : MAX_EXCESS;
    if (available - self->max_excess < self->max_connections) {
        self->max_connections = available - self->max_excess;
        LOG(settings->log_format, LEVEL_WARNING, "the limit on open files lowers max_connections",
            log_integer("max_connections", (int64_t)self->max_connections));
    }
}

static void release(acceptor *self)
{
    linger_close_all(&self->lingering);
    close(self->wake_fd);
    if (self->spare_fd >= 0) {
        close(self->spare_fd);
    }
}

bool acceptor_start(acceptor *self)
{
    self->wake_fd = eventfd(0, EFD_CLOEXEC);
    if (self->wake_fd < 0) {
        return false;
    }
    self->spare_fd = eventfd(0, EFD_CLOEXEC);
    if (self->spare_fd >= 0) {
        choose_caps(self);
        if (thread_start(&self->thread, "platen-accept", run_loop, self)) {
            return true;
        }
    }
    release(self);
    return false;
}

void acceptor_stop(acceptor *self)
{
    atomic_store(&self->stopping, true);
    eventfd_write(self->wake_fd, 1);
    pthread_join(self->thread, NULL);
    release(self);
}
