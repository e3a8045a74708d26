/* Starts the listener, the pool, the workers and the acceptor, and stops them gracefully. */
#include "transport/server.h"

#include <errno.h>
#include <stdlib.h>

#include "telemetry/clock.h"
#include "transport/acceptor.h"
#include "transport/worker.h"

/* With one core, a slow render must still not stop every batch and large request. */
#define MIN_SLOW_SLOTS 2
#define DRAIN_CHECK_MILLISECONDS 5
/* The share of `shutdown_timeout` that requests may use. The rest is for exiting. */
#define DRAIN_SHARE 0.98

struct http_server {
    transport transport;
    listener listener;
    acceptor acceptor;
    worker *workers;
    size_t worker_count;
    double drain_started;
};

static size_t count_slow_slots(const struct settings *settings)
{
    return settings->threads < MIN_SLOW_SLOTS ? MIN_SLOW_SLOTS : settings->threads;
}

/* Besides a thread for each slot, the pool has half as many again for quick jobs. */
size_t http_server_thread_count(const struct settings *settings)
{
    size_t slots = count_slow_slots(settings);
    return settings->threads + slots + (slots + 1) / 2;
}

static bool start_threads(http_server *self)
{
    size_t threads = self->transport.settings->threads;
    size_t pool_threads = http_server_thread_count(self->transport.settings) - threads;
    thread_context *contexts = self->transport.application->threads;
    self->workers = calloc(threads, sizeof *self->workers);
    if (!self->workers) {
        return false;
    }
    self->transport.pool =
        pool_start(contexts + threads, pool_threads, count_slow_slots(self->transport.settings));
    if (!self->transport.pool) {
        return false;
    }
    for (; self->worker_count < threads; self->worker_count++) {
        size_t i = self->worker_count;
        if (!worker_start(&self->workers[i], &self->transport, &contexts[i])) {
            return false;
        }
    }
    self->acceptor = (acceptor){.transport = &self->transport,
                                .listener = &self->listener,
                                .workers = self->workers,
                                .worker_count = threads};
    return acceptor_start(&self->acceptor);
}

/* The pool goes first, since its threads post to the workers. */
static void free_server(http_server *self)
{
    pool_stop(self->transport.pool);
    for (size_t i = 0; i < self->worker_count; i++) {
        worker_stop(&self->workers[i]);
    }
    listener_close(&self->listener);
    free(self->workers);
    free(self);
}

static void announce(const http_server *self)
{
    const struct settings *settings = self->transport.settings;
    const char *url = self->listener.url;
    if (!settings->token && !settings->token_file && !listener_is_local(&self->listener)) {
        log_printf(settings->log_format, LEVEL_WARNING,
                   "no token is set, so anyone who can reach %s can use it", url);
    }
    if (settings->memory_ceiling < SIZE_MAX) {
        LOG(settings->log_format, LEVEL_INFO, "the cgroup limits memory",
            log_integer("max_render_memory", (int64_t)settings->max_render_memory),
            log_integer("max_buffered", (int64_t)settings->max_buffered));
    }
    log_printf(settings->log_format, LEVEL_INFO, "listening on %s", url);
    if (settings->dev && self->listener.address.ss_family != AF_UNIX) {
        log_printf(settings->log_format, LEVEL_INFO, "preview at %s%s/preview",
                   self->listener.local_url, settings->base_path ? settings->base_path : "");
    }
}

http_server *http_server_start(const struct settings *settings, const application *served)
{
    http_server *self = calloc(1, sizeof *self);
    if (!self) {
        log_printf(settings->log_format, LEVEL_ERROR, "cannot start the server: out of memory");
        return NULL;
    }
    self->transport = (transport){.settings = settings,
                                  .application = served,
                                  .buffered.limit = settings->max_buffered,
                                  .rendering.limit = settings->max_render_memory,
                                  .spooled.limit = settings->max_batch};
    const char *failure = listener_open(&self->listener, settings->listen);
    if (failure) {
        log_printf(settings->log_format, LEVEL_ERROR, "cannot listen on %s: %s", settings->listen,
                   failure);
    } else if (!start_threads(self)) {
        log_printf(settings->log_format, LEVEL_ERROR, "cannot start the server: %s",
                   strerror(errno));
    } else {
        announce(self);
        return self;
    }
    free_server(self);
    return NULL;
}

void http_server_drain(http_server *server)
{
    if (!atomic_exchange(&server->transport.draining, true)) {
        server->drain_started = clock_now();
    }
}

/* Waits for `count` to be zero, from `earliest` until `deadline`. */
static bool wait_for_zero(const atomic_size_t *count, double earliest, double deadline)
{
    for (;;) {
        double now = clock_now();
        bool is_zero = atomic_load(count) == 0;
        if (now >= deadline || (is_zero && now >= earliest)) {
            return is_zero;
        }
        poll(NULL, 0, DRAIN_CHECK_MILLISECONDS);
    }
}

bool http_server_stop(http_server *server)
{
    http_server_drain(server);
    transport *shared = &server->transport;
    const struct settings *settings = shared->settings;
    double deadline = server->drain_started + DRAIN_SHARE * settings->shutdown_timeout;

    /* While the process must stay anyway it goes on answering, /readyz above all. */
    wait_for_zero(&shared->early_connections, server->drain_started + settings->drain_delay,
                  deadline);
    acceptor_stop(&server->acceptor);
    if (!wait_for_zero(&shared->connections, 0, deadline)) {
        LOG(settings->log_format, LEVEL_WARNING, "shutdown_timeout is over",
            log_integer("open_connections", (int64_t)atomic_load(&shared->connections)));
        return false;
    }
    free_server(server);
    return true;
}
