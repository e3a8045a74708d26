/* Writes the access log, and the lines for renders that failed or gave warnings. */
#include "api/request_log.h"

#include <netdb.h>
#include <netinet/in.h>

#include "telemetry/clock.h"

/* Who sent a request, as far as its connection and its headers tell. */
typedef struct caller {
    char address[INET6_ADDRSTRLEN + 16]; /* empty on a Unix socket */
    const char *forwarded_for;
    platen_text trace_id;
} caller;

/* A W3C traceparent is "VERSION-TRACE-PARENT-FLAGS" in lower-case hexadecimal. */
static platen_text trace_id_of(const char *traceparent)
{
    enum { VERSION = 2, TRACE = 32, PARENT = 16 };
    static const char digits[] = "0123456789abcdef";
    static const size_t lengths[] = {VERSION, TRACE, PARENT};
    const char *field = traceparent;
    for (size_t i = 0; field && i < sizeof lengths / sizeof *lengths; i++) {
        bool is_valid = strspn(field, digits) == lengths[i] && field[lengths[i]] == '-';
        field = is_valid ? field + lengths[i] + 1 : NULL;
    }
    if (!field || strspn(traceparent + VERSION + 1, "0") == TRACE) {
        return (platen_text){0};
    }
    return (platen_text){traceparent + VERSION + 1, TRACE};
}

static caller caller_of(const http_request *http)
{
    caller found = {.forwarded_for = http_header(http, "X-Forwarded-For"),
                    .trace_id = trace_id_of(http_header(http, "traceparent"))};
    if (http->peer->ss_family == AF_INET || http->peer->ss_family == AF_INET6) {
        getnameinfo((const struct sockaddr *)http->peer, sizeof *http->peer, found.address,
                    sizeof found.address, NULL, 0, NI_NUMERICHOST);
    }
    return found;
}

static log_field log_address(const caller *from)
{
    /* An IPv6 listener sees an IPv4 client as ::ffff:10.0.0.7. */
    static const char mapped[] = "::ffff:";
    const char *address = from->address;
    if (strncmp(address, mapped, strlen(mapped)) == 0 && strchr(address, '.')) {
        address += strlen(mapped);
    }
    return log_string("client", address[0] ? address : NULL);
}

/* The client's free text goes last, so that it cannot crowd other fields out of a long line. */
#define CALLER_FIELDS(in, from)                                                                    \
    log_address(from), log_string("token_file", (in)->token.line ? (in)->token.file : NULL),       \
        log_unless_zero("token_line", (in)->token.line), log_text("trace_id", (from)->trace_id),   \
        log_string("forwarded_for", (from)->forwarded_for)

static log_field log_unless_zero(const char *key, uint64_t number)
{
    return log_integer(number > 0 ? key : NULL, (int64_t)number);
}

void log_request(const request *in, const reply *sent)
{
    const http_request *http = in->http;
    caller from = caller_of(http);
    bool is_batch = sent->stream;
    bool was_not_found = !is_batch && sent->status == MHD_HTTP_NOT_FOUND;
    LOG(in->service->settings->log_format, LEVEL_INFO, "request",
        log_string("request_id", http->id), log_string("method", http->method),
        log_string("path", http->path), log_integer("status", sent->status),
        log_string("code", sent->code), log_string("template", is_batch ? NULL : in->template_name),
        log_string("requested", was_not_found && in->missing_name[0] ? in->missing_name : NULL),
        log_integer(is_batch ? NULL : "bytes", (int64_t)reply_text(sent).length),
        log_integer(is_batch ? "lines" : NULL, (int64_t)in->batch_lines),
        log_integer(is_batch ? "failed_lines" : NULL, (int64_t)in->failed_batch_lines),
        log_real("duration_ms", 1000 * (clock_now() - http->started)), CALLER_FIELDS(in, &from));
}

static void log_render(const request *in, throttle *limit, log_level level, const char *message,
                       const char *code, const platen_caller *place)
{
    uint64_t key = throttle_key(throttle_key(place->line, in->template_name), place->template_name);
    uint64_t suppressed = 0;
    if (!throttle_allows(limit, throttle_key(key, code), clock_now(), &suppressed)) {
        return;
    }
    caller from = caller_of(in->http);
    LOG(in->service->settings->log_format, level, message,
        log_string("template", in->template_name), log_string("code", code),
        log_string("file", place->template_name[0] ? place->template_name : NULL),
        log_unless_zero("line", place->line), log_unless_zero("column", place->column),
        log_unless_zero("suppressed", suppressed), log_string("request_id", in->http->id),
        CALLER_FIELDS(in, &from));
}

void log_failed_render(const request *in, const platen_error *error)
{
    platen_caller place = {.line = error->line, .column = error->column};
    memcpy(place.template_name, error->template_name, sizeof place.template_name);
    log_render(in, &in->service->failure_lines, LEVEL_ERROR, "render failed",
               problem_name_of_error(error), &place);
}

void log_warnings(const request *in, const platen_report *report)
{
    unsigned logged = 0; /* one bit for each code */
    for (size_t i = 0; i < report->warning_count; i++) {
        const platen_warning *warning = &report->warnings[i];
        if (!(logged & 1U << warning->code)) {
            logged |= 1U << warning->code;
            log_render(in, &in->service->warning_lines, LEVEL_WARNING, "render gave a warning",
                       platen_warning_name(warning->code), &warning->place);
        }
    }
}
