/* /metrics: the counters, and the state of the transport and the store, for Prometheus. */
#include <stdlib.h>

#include "api/routes.h"
#include "telemetry/log_output.h"
#include "transport/transport.h"

static void write_single_values(FILE *out, const request *in)
{
    const metrics *counted = in->service->metrics;
    const transport *carrier = in->http->transport;
    store_counts stored = store_read_counts(in->service->store);
    const struct {
        const char *name;
        const char *type;
        const char *help;
        uint64_t value;
    } values[] = {
        {"platen_http_requests_in_flight", "gauge", "Requests begun and not yet fully answered.",
         metrics_total(counted, COUNT_IN_FLIGHT)},
        {"platen_http_timeouts_total", "counter", "Requests cut off at request_timeout.",
         metrics_total(counted, COUNT_TIMEOUTS)},
        {"platen_http_shed_connections_total", "counter", "Connections given a 503 unread.",
         metrics_total(counted, COUNT_SHED)},
        {"platen_http_buffered_bytes", "gauge", "Memory that counts against max_buffered.",
         atomic_load(&carrier->buffered.used)},
        {"platen_http_spooled_bytes", "gauge", "Batch uploads held in spool_dir.",
         atomic_load(&carrier->spooled.used)},
        {"platen_render_memory_bytes", "gauge", "Memory that counts against max_render_memory.",
         atomic_load(&carrier->rendering.used)},
        {"platen_log_dropped_lines_total", "counter", "Log lines that could not be written.",
         log_output_dropped()},
        {"platen_reloads_total", "counter", "Changes of the directory taken up.", stored.reloads},
        {"platen_reload_failures_total", "counter", "Reloads that could not read the directory.",
         stored.failed_reloads},
        {"platen_templates", "gauge", "Templates in the directory.", stored.templates},
        {"platen_templates_stale", "gauge", "Broken files whose last good version serves.",
         stored.stale},
        {"platen_templates_broken", "gauge", "Broken files with no version to serve.",
         stored.broken},
    };
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        metrics_write_value(out, values[i].name, values[i].type, values[i].help, values[i].value);
    }
}

platen_status handle_metrics(request *in, reply *out, platen_error *error)
{
    platen_output text = {0};
    FILE *file = open_memstream(&text.bytes, &text.length);
    if (!file) {
        return fail_for_memory(error);
    }
    bool written = metrics_write(in->service->metrics, in->snapshot, file);
    write_single_values(file, in);
    written = written && !ferror(file);
    if (fclose(file) != 0 || !written || !text.bytes) {
        free(text.bytes);
        return fail_for_memory(error);
    }
    out->content_type = "text/plain; version=0.0.4; charset=utf-8";
    out->body = text;
    return PLATEN_OK;
}
