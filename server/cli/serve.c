/* `platen serve`. This is the control thread: it handles signals and reloads, while
 * the HTTP server's own threads answer requests. */
#include "api/service.h"
#include "cli/commands.h"
#include "cli/report.h"
#include "store/listing.h"
#include "store/watcher.h"
#include "telemetry/log_output.h"
#include "transport/server.h"
#include "transport/thread.h"

#include <errno.h>
#include <malloc.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

enum { ON_TERM, ON_INT, ON_HUP, SIGNAL_COUNT };

typedef struct control {
    const struct settings *settings;
    uv_loop_t loop;
    uv_signal_t signals[SIGNAL_COUNT];
    size_t signal_count; /* how many need closing */
    struct watcher watcher;
    tokens *tokens; /* NULL if none is needed */
    uv_timer_t token_timer;
    pthread_t log_thread;
    bool has_log_thread;
} control;

static void on_signal(uv_signal_t *handle, int number)
{
    control *self = handle->data;
    if (number == SIGHUP) {
        if (self->tokens) {
            tokens_refresh(self->tokens, true);
        }
        log_printf(self->settings->log_format, LEVEL_INFO, "SIGHUP: reading every file again");
        watcher_request_reload(&self->watcher);
    } else {
        LOG(self->settings->log_format, LEVEL_INFO, "shutting down",
            log_string("signal", number == SIGTERM ? "SIGTERM" : "SIGINT"));
        uv_stop(&self->loop);
    }
}

/* A container's first process gets only the signals it has handlers for, so this
 * comes before the first load. They are delivered once the loop runs. */
static int catch_signals(control *self)
{
    static const int numbers[] = {[ON_TERM] = SIGTERM, [ON_INT] = SIGINT, [ON_HUP] = SIGHUP};
    int failure = 0;
    for (size_t i = 0; i < SIGNAL_COUNT && !failure; i++) {
        failure = uv_signal_init(&self->loop, &self->signals[i]);
        if (!failure) {
            self->signal_count++;
            self->signals[i].data = self;
            failure = uv_signal_start(&self->signals[i], on_signal, numbers[i]);
        }
    }
    return failure;
}

/* While requests finish, a repeated SIGTERM changes nothing and another Ctrl-C kills. */
static void release_signals(control *self)
{
    sigset_t held;
    sigemptyset(&held);
    sigaddset(&held, SIGTERM);
    sigaddset(&held, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &held, NULL);
    while (self->signal_count > 0) {
        uv_close((uv_handle_t *)&self->signals[--self->signal_count], NULL);
    }
}

static void raise_descriptor_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static void check_tokens(uv_timer_t *timer)
{
    tokens_refresh(timer->data, false);
}

static void start_token_timer(control *self)
{
    uv_timer_init(&self->loop, &self->token_timer);
    self->token_timer.data = self->tokens;
    if (self->settings->token_file) {
        uv_timer_start(&self->token_timer, check_tokens, TOKEN_CHECK_MILLISECONDS,
                       TOKEN_CHECK_MILLISECONDS);
    }
}

/* False if it is needed and cannot be started. */
static bool start_log_thread(control *self)
{
    if (!log_output_may_block()) {
        return true;
    }
    self->has_log_thread = thread_start(&self->log_thread, "platen-log", log_output_run, NULL);
    if (self->has_log_thread) {
        log_output_open_queue();
    }
    return self->has_log_thread;
}

static void stop_log_thread(const control *self)
{
    if (self->has_log_thread && log_output_close_queue()) {
        pthread_join(self->log_thread, NULL);
    }
}

static int serve_store(control *self, platen_engine *engine, struct store *store)
{
    log_format format = self->settings->log_format;
    store_counts counts = store_read_counts(store);
    if (self->settings->fail_on_error && counts.broken > 0) {
        LOG(format, LEVEL_ERROR, "not starting: files are broken and fail_on_error is set",
            log_integer("broken", (int64_t)counts.broken));
        return EXIT_FAULT;
    }
    service *api = service_new(self->settings, engine, store, self->tokens);
    if (!api) {
        log_printf(format, LEVEL_ERROR, "cannot start the server: out of memory");
        return EXIT_FAULT;
    }
    http_server *server = http_server_start(self->settings, &api->application);
    if (!server) {
        service_free(api);
        return EXIT_USAGE;
    }
    watcher_start(&self->watcher, &self->loop, self->settings, store);
    start_token_timer(self);
    uv_run(&self->loop, UV_RUN_DEFAULT);

    http_server_drain(server);
    uv_close((uv_handle_t *)&self->token_timer, NULL);
    watcher_stop(&self->watcher);
    release_signals(self);
    if (!http_server_stop(server)) {
        log_printf(format, LEVEL_WARNING, "stopped at shutdown_timeout with requests unfinished");
        stop_log_thread(self);
        _exit(EXIT_OK);
    }
    service_free(api);
    log_printf(format, LEVEL_INFO, "stopped");
    return EXIT_OK;
}

static int serve_directory(control *self, platen_engine *engine)
{
    struct store *store;
    int failure = store_open(self->settings, engine, &store);
    if (failure) {
        return is_resource_failure(failure) ? EXIT_FAULT : EXIT_USAGE;
    }
    int status = serve_store(self, engine, store);
    store_close(store);
    return status;
}

/* By default glibc gives large buffers back to the system after almost every request, and
 * faulting them in again costs several times what a mail with an attachment does. Each thread's
 * heap may keep this much, so a cgroup's limit lowers it. */
static void keep_freed_memory(const struct settings *settings)
{
    enum { LEAST = 4 << 20, MOST = 32 << 20, SHARE_OF_CEILING = 16 };
    size_t share = settings->memory_ceiling / SHARE_OF_CEILING / http_server_thread_count(settings);
    int kept = share < LEAST ? LEAST : share > MOST ? MOST : (int)share;
#ifdef M_TRIM_THRESHOLD
    mallopt(M_MMAP_THRESHOLD, kept / 4);
    mallopt(M_TRIM_THRESHOLD, kept);
#else
    (void)kept;
#endif
}

static int run_serve(const invocation *call, struct settings *settings, platen_engine *engine)
{
    (void)call;
    settings_error error;
    control self = {.settings = settings};
    if (!settings_prepare_to_serve(settings, &error) ||
        !tokens_open(settings, &self.tokens, &error)) {
        report_message("%s", error.message);
        return EXIT_USAGE;
    }
    keep_freed_memory(settings);
    raise_descriptor_limit();

    int status = EXIT_FAULT;
    int failure =
        start_log_thread(&self) ? uv_loop_init(&self.loop) : uv_translate_sys_error(errno);
    if (!failure) {
        failure = catch_signals(&self);
        status = failure ? EXIT_FAULT : serve_directory(&self, engine);
        release_signals(&self);
        uv_run(&self.loop, UV_RUN_DEFAULT);
        uv_loop_close(&self.loop);
    }
    if (failure) {
        log_printf(settings->log_format, LEVEL_ERROR, "cannot start: %s", uv_strerror(failure));
    }
    tokens_free(self.tokens);
    stop_log_thread(&self);
    return status;
}

const struct command serve_command = {
    .name = "serve", .run = run_serve, .synopsis = " [--dev]", .summary = "run the HTTP daemon"};
