/* A worker's event loop. Each turn takes the connections that other threads have posted, lets
 * libmicrohttpd read and write, and cuts the connections that are overdue. */
#include "transport/worker.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/random.h>
#include <unistd.h>

#include "telemetry/clock.h"
#include "telemetry/metrics.h"
#include "transport/exchange.h"
#include "transport/thread.h"

#define SWEEP_SECONDS 0.1
#define WAITING_SWEEP_SECONDS 0.01
#define HANG_UP_CHECK_SECONDS 0.5
/* How long an idle connection is kept during a drain, or beyond `max_connections`.
 * Its next request may be on the way already. */
#define GRACE_SECONDS 0.5

/* MHD_USE_NO_THREAD_SAFETY, which the headers of 0.9 lack. */
#define SINGLE_THREADED (1U << 19)

void worker_post(worker *self, connection *client)
{
    connection *first = atomic_load(&self->posted);
    do {
        client->next_posted = first;
    } while (!atomic_compare_exchange_weak(&self->posted, &first, client));
    eventfd_write(self->wake_fd, 1);
}

static void discard(worker *self, connection *client)
{
    counters_add(self->context->counters, COUNT_CONNECTIONS, -1);
    atomic_fetch_sub(&self->transport->early_connections, client->is_early);
    atomic_fetch_sub(&self->transport->connections, 1);
    free(client);
}

static void on_connection_event(void *state, struct MHD_Connection *http, void **slot,
                                enum MHD_ConnectionNotificationCode event)
{
    worker *self = state;
    connection *client = *slot;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        self->arriving->http = http;
        *slot = self->arriving;
    } else if (client != self->arriving) {
        exchange_release(client);
        *(client->previous ? &client->previous->next : &self->connections) = client->next;
        if (client->next) {
            client->next->previous = client->previous;
        }
        discard(self, client);
    }
}

static void adopt(worker *self, connection *client)
{
    self->arriving = client;
    enum MHD_Result added = MHD_add_connection(self->daemon, client->fd,
                                               (struct sockaddr *)&client->peer, client->peer_size);
    self->arriving = NULL;
    if (added != MHD_YES) {
        discard(self, client);
        return;
    }
    client->next = self->connections;
    if (client->next) {
        client->next->previous = client;
    }
    self->connections = client;
    client->phase = PHASE_IDLE;
    client->deadline = self->now + self->transport->settings->request_timeout;
}

static void take_posted(worker *self)
{
    connection *next = NULL;
    for (connection *each = atomic_exchange(&self->posted, NULL); each; each = next) {
        next = each->next_posted;
        if (each->phase == PHASE_ARRIVING) {
            adopt(self, each);
        } else {
            exchange_resume(each);
        }
    }
}

static void cut(worker *self, connection *client)
{
    if (client->phase != PHASE_IDLE) {
        counters_add(self->context->counters, COUNT_TIMEOUTS, 1);
    }
    if (client->phase == PHASE_SENDING) {
        /* Or the kernel would go on trying to deliver what it holds. */
        const struct linger reset = {.l_onoff = 1, .l_linger = 0};
        setsockopt(client->fd, SOL_SOCKET, SO_LINGER, &reset, sizeof reset);
    }
    client->phase = PHASE_CUT;
    shutdown(client->fd, SHUT_RDWR);
}

/* Positive if input is waiting, zero if the client has hung up. */
static ssize_t peek(const connection *client)
{
    char byte = 0;
    return recv(client->fd, &byte, 1, MSG_PEEK | MSG_DONTWAIT);
}

static void check_hang_up(worker *self, connection *client)
{
    int unread = 0;
    if (poll(&(struct pollfd){.fd = client->fd, .events = POLLRDHUP}, 1, 0) <= 0 ||
        ioctl(client->fd, FIONREAD, &unread) != 0) {
        return;
    }
    if (unread == 0) {
        /* libmicrohttpd misses a hang-up that arrives together with the last bytes, as it
         * stops reading after a short read. Shutting our reading side raises a new event. */
        shutdown(client->fd, SHUT_RD);
    } else if (client->phase == PHASE_RECEIVING &&
               unread == client->exchange.unread_after_hang_up) {
        /* It has stopped reading, as 0.9 does when a chunk's first line fills its buffer. */
        cut(self, client);
    }
    client->exchange.unread_after_hang_up = unread;
}

static void point_out_hang_ups(worker *self)
{
    for (connection *each = self->connections; each; each = each->next) {
        if (each->phase == PHASE_IDLE || each->phase == PHASE_RECEIVING) {
            check_hang_up(self, each);
        }
    }
    self->next_hang_up_check = self->now + HANG_UP_CHECK_SECONDS;
}

static void check_idle(worker *self, connection *client, bool draining)
{
    if ((draining || client->is_excess) && client->deadline > self->now + GRACE_SECONDS) {
        client->deadline = self->now + GRACE_SECONDS;
    }
    if (self->now >= client->deadline + GRACE_SECONDS ||
        (self->now >= client->deadline && peek(client) <= 0)) {
        cut(self, client);
    }
}

static void sweep(worker *self)
{
    bool draining = atomic_load(&self->transport->draining);
    for (connection *each = self->connections; each; each = each->next) {
        bool overdue = self->now >= each->deadline;
        if (each->phase == PHASE_IDLE) {
            check_idle(self, each, draining);
        } else if (each->phase == PHASE_WAITING) {
            if (overdue || draining ||
                !self->transport->application->must_wait(&each->exchange.request)) {
                exchange_resume(each);
            }
        } else if (overdue && (each->phase == PHASE_RECEIVING || each->phase == PHASE_SENDING)) {
            cut(self, each);
        }
    }
    self->next_sweep = self->now + (self->waiting_count ? WAITING_SWEEP_SECONDS : SWEEP_SECONDS);
}

static int milliseconds_to_wait(const worker *self)
{
    /* The daemon has no timeouts, so it names one only if it has work left. */
    MHD_UNSIGNED_LONG_LONG unused = 0;
    if (MHD_get_timeout(self->daemon, &unused) == MHD_YES) {
        return 0;
    }
    if (!self->connections && self->lingering.count == 0) {
        return -1;
    }
    return (int)(1000 * (self->waiting_count ? WAITING_SWEEP_SECONDS : SWEEP_SECONDS));
}

/* The daemon is never left to wait by itself: no other thread could wake it. */
static void wait_for_events(worker *self, int daemon_fd)
{
    int milliseconds = milliseconds_to_wait(self);
    if (milliseconds == 0) {
        return;
    }
    struct pollfd fds[2 + LINGER_CAPACITY] = {{.fd = self->wake_fd, .events = POLLIN},
                                              {.fd = daemon_fd, .events = POLLIN}};
    size_t count = 2 + linger_list_fds(&self->lingering, fds + 2);
    if (poll(fds, count, milliseconds) > 0 && fds[0].revents) {
        eventfd_t wakes = 0;
        eventfd_read(self->wake_fd, &wakes);
    }
}

static void *run_loop(void *argument)
{
    worker *self = argument;
    int daemon_fd = MHD_get_daemon_info(self->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    while (!atomic_load(&self->stopping)) {
        wait_for_events(self, daemon_fd);
        self->now = clock_now();
        self->slow_count = 0;
        take_posted(self);
        MHD_run_wait(self->daemon, 0);
        linger_run(&self->lingering, self->now);
        if (self->now >= self->next_sweep) {
            sweep(self);
        }
        if (self->now >= self->next_hang_up_check) {
            point_out_hang_ups(self);
        }
    }
    return NULL;
}

/* Decoding "%00" would silently cut a name short, so such text is left as it came. */
static size_t unescape(void *state, struct MHD_Connection *http, char *text)
{
    (void)state;
    (void)http;
    return strstr(text, "%00") ? strlen(text) : MHD_http_unescape(text);
}

/* Only the worker's own thread runs its daemon and adds, suspends or resumes connections; the
 * pool merely reads a request's headers. Unless it is told so, libmicrohttpd 1.0 queues
 * an added connection and announces it later, when adopt() has returned. The library that is
 * running is asked, because 1.0 can take the place of the 0.9 that platen was built with. */
static unsigned threading_flag(void)
{
    return strtoul(MHD_get_version(), NULL, 10) >= 1 ? SINGLE_THREADED : 0;
}

static struct MHD_Daemon *start_daemon(worker *self)
{
    /* clang-format off */
    return MHD_start_daemon(
        MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET | MHD_ALLOW_SUSPEND_RESUME | threading_flag(),
        0, NULL, NULL, exchange_advance, NULL,
        MHD_OPTION_URI_LOG_CALLBACK, exchange_begin, NULL,
        MHD_OPTION_NOTIFY_COMPLETED, exchange_end, NULL,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection_event, self,
        MHD_OPTION_UNESCAPE_CALLBACK, unescape, NULL,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)INT_MAX,
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
        MHD_OPTION_END);
    /* clang-format on */
}

static void release(worker *self)
{
    if (self->daemon) {
        MHD_stop_daemon(self->daemon);
    }
    linger_close_all(&self->lingering);
    close(self->wake_fd);
}

bool worker_start(worker *self, transport *owner, thread_context *context)
{
    *self = (worker){
        .transport = owner, .context = context, .wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    if (self->wake_fd < 0) {
        return false;
    }
    self->daemon = start_daemon(self);
    if (!self->daemon ||
        getentropy(&self->request_id_prefix, sizeof self->request_id_prefix) != 0 ||
        !thread_start(&self->thread, "platen-http", run_loop, self)) {
        release(self);
        return false;
    }
    return true;
}

void worker_stop(worker *self)
{
    atomic_store(&self->stopping, true);
    eventfd_write(self->wake_fd, 1);
    pthread_join(self->thread, NULL);
    release(self);
}
