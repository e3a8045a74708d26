/* Takes a request from the transport to its route's handler, and notes how it ended. */
#include "api/service.h"

#include <stdlib.h>

#include "api/admission.h"
#include "api/request_log.h"
#include "transport/server.h"

static request_plan plan(void *self, http_request *incoming)
{
    request *in = incoming->state;
    in->service = self;
    in->http = incoming;
    in->route = route_find(incoming->path, in->service->settings->base_path, &in->name);
    return (request_plan){.mode = in->route->mode,
                          .is_probe = in->route->audience == FOR_PROBES,
                          .refused = admission_check(in)};
}

/* A long poll waits while its client knows the newest generation of the templates. */
static bool must_wait(const http_request *incoming)
{
    const request *in = incoming->state;
    const char *known = http_query_argument(incoming, "after");
    return known && strtoull(known, NULL, 10) == store_generation(in->service->store);
}

static void add_headers(const request *in, reply *out)
{
    if (out->status == MHD_HTTP_UNAUTHORIZED) {
        reply_add_header(out, MHD_HTTP_HEADER_WWW_AUTHENTICATE, admission_challenge(in));
    } else if (out->status == MHD_HTTP_UNSUPPORTED_MEDIA_TYPE) {
        reply_add_header(out, MHD_HTTP_HEADER_ACCEPT_ENCODING, "identity");
    } else if (out->status == MHD_HTTP_METHOD_NOT_ALLOWED) {
        reply_add_header(out, MHD_HTTP_HEADER_ALLOW,
                         route_takes_body(in->route) ? "POST" : "GET, HEAD");
    }
    if (in->route->audience == FOR_PREVIEW) {
        reply_add_header(out, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
        reply_add_header(out, "X-Content-Type-Options", "nosniff");
        reply_add_header(out, "X-Frame-Options", "SAMEORIGIN");
    }
}

static reply run_handler(request *in)
{
    refusal refused = admission_check_body(in);
    if (refused.detail) {
        return reply_of_refusal(refused);
    }
    reply made = {.status = MHD_HTTP_OK};
    platen_error error;
    platen_status status = in->route->handle(in, &made, &error);
    return status == PLATEN_OK ? made : reply_of_error(&error);
}

static reply answer(http_request *incoming, thread_context *thread)
{
    request *in = incoming->state;
    in->thread = thread;
    if (!in->snapshot) {
        in->snapshot = store_acquire(in->service->store);
    }
    reply out = run_handler(in);
    add_headers(in, &out);
    return out;
}

/* A browser cannot send a token when it opens a page. So the preview, which holds
 * nothing secret, comes as the body of its own 401 and then asks for the token. */
static bool is_browser_opening_preview(const request *in)
{
    const char *accepted = http_header(in->http, MHD_HTTP_HEADER_ACCEPT);
    return in->service->settings->dev && in->route->handle == handle_preview_page && accepted &&
           strstr(accepted, "text/html");
}

static reply refuse(http_request *incoming, refusal refused)
{
    if (!incoming) {
        return reply_of_refusal(refused);
    }
    const request *in = incoming->state;
    reply out = refused.status == MHD_HTTP_UNAUTHORIZED && is_browser_opening_preview(in)
                    ? preview_page(refused.status)
                    : reply_of_refusal(refused);
    add_headers(in, &out);
    return out;
}

static void record(http_request *incoming, thread_context *thread, const reply *sent)
{
    const request *in = incoming->state;
    counters_add_reply(thread->counters, (size_t)(in->route - routes), sent->status);
    if (in->service->settings->access_log) {
        log_request(in, sent);
    }
}

static void release(http_request *incoming)
{
    request *in = incoming->state;
    if (in->snapshot) {
        platen_snapshot_release(in->snapshot);
    }
}

static const char *route_label(size_t index)
{
    return routes[index].path;
}

static bool make_thread_contexts(service *self)
{
    size_t count = http_server_thread_count(self->settings);
    self->metrics = metrics_new((metrics_shape){.thread_count = count,
                                                .worker_count = self->settings->threads,
                                                .route_count = route_count,
                                                .route_label = route_label});
    self->application.threads = calloc(count, sizeof(thread_context));
    if (!self->metrics || !self->application.threads) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        thread_context *each = &self->application.threads[i];
        each->counters = metrics_counters(self->metrics, i);
        if (platen_renderer_new(self->engine, &each->renderer) != PLATEN_OK) {
            each->renderer = NULL;
            return false;
        }
    }
    return true;
}

service *service_new(const struct settings *settings, platen_engine *engine, struct store *store,
                     tokens *accepted)
{
    service *self = malloc(sizeof *self);
    if (!self) {
        return NULL;
    }
    *self = (service){.settings = settings,
                      .engine = engine,
                      .store = store,
                      .tokens = accepted,
                      .failure_lines.mutex = PTHREAD_MUTEX_INITIALIZER,
                      .warning_lines.mutex = PTHREAD_MUTEX_INITIALIZER,
                      .application = {.self = self,
                                      .state_size = sizeof(request),
                                      .plan = plan,
                                      .must_wait = must_wait,
                                      .answer = answer,
                                      .refuse = refuse,
                                      .record = record,
                                      .release = release}};
    if (!make_thread_contexts(self)) {
        service_free(self);
        return NULL;
    }
    return self;
}

void service_free(service *self)
{
    thread_context *threads = self->application.threads;
    size_t count = threads ? http_server_thread_count(self->settings) : 0;
    for (size_t i = 0; i < count && threads[i].renderer; i++) {
        platen_renderer_free(threads[i].renderer);
    }
    free(threads);
    metrics_free(self->metrics);
    free(self);
}
