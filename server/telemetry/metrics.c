/* Keeps each thread's counters, adds them up and writes them for Prometheus. */
#include "telemetry/metrics.h"

#include <assert.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "telemetry/template_totals.h"

static const unsigned statuses[] = {200, 400, 401, 403, 404, 405, 413, 415, 422, 499, 500, 503};

/* The bounds are spelt out because printf() writes fractions by the process's locale. */
static const struct {
    double seconds;
    const char *label;
} buckets[] = {{0.00001, "1e-05"}, {0.000025, "2.5e-05"}, {0.00005, "5e-05"},
               {0.0001, "0.0001"}, {0.00025, "0.00025"},  {0.0005, "0.0005"},
               {0.001, "0.001"},   {0.0025, "0.0025"},    {0.01, "0.01"},
               {0.05, "0.05"},     {0.25, "0.25"},        {1, "1"},
               {5, "5"},           {1e300, "+Inf"}};

#define STATUS_COUNT (sizeof statuses / sizeof *statuses)
_Static_assert(sizeof buckets / sizeof *buckets == DURATION_BUCKETS, "one bound for each bucket");
/* Each template's histogram starts at this bound, to keep the number of series down. */
#define FINEST_TEMPLATE_BUCKET 0.001

typedef struct totals {
    uint64_t (*replies)[STATUS_COUNT]; /* a row for each route */
    render_totals renders;             /* of all templates, deleted ones included */
    template_table templates;
} totals;

struct counters {
    _Atomic int64_t counts[COUNT_KINDS];
    pthread_mutex_t mutex; /* only a scrape competes for it */
    totals totals;
};

struct metrics {
    metrics_shape shape;
    size_t ready_count; /* how many of `threads` need releasing */
    counters threads[];
};

/* Call totals_free() either way. */
static bool totals_init(totals *self, const metrics_shape *shape)
{
    *self = (totals){.replies = calloc(shape->route_count, sizeof *self->replies)};
    return self->replies != NULL;
}

static void totals_free(totals *self)
{
    free(self->replies);
    template_table_free(&self->templates);
}

metrics *metrics_new(metrics_shape shape)
{
    metrics *self = calloc(1, sizeof *self + shape.thread_count * sizeof *self->threads);
    if (!self) {
        return NULL;
    }
    self->shape = shape;
    while (self->ready_count < shape.thread_count) {
        counters *each = &self->threads[self->ready_count++];
        pthread_mutex_init(&each->mutex, NULL);
        if (!totals_init(&each->totals, &shape)) {
            metrics_free(self);
            return NULL;
        }
    }
    return self;
}

void metrics_free(metrics *self)
{
    for (size_t i = 0; self && i < self->ready_count; i++) {
        pthread_mutex_destroy(&self->threads[i].mutex);
        totals_free(&self->threads[i].totals);
    }
    free(self);
}

counters *metrics_counters(metrics *self, size_t thread)
{
    return &self->threads[thread];
}

void counters_add(counters *self, count_kind which, int change)
{
    atomic_fetch_add_explicit(&self->counts[which], change, memory_order_relaxed);
}

int64_t counters_read(const counters *self, count_kind which)
{
    return atomic_load_explicit(&self->counts[which], memory_order_relaxed);
}

void counters_add_reply(counters *self, size_t route, unsigned status)
{
    size_t index = 0;
    while (index < STATUS_COUNT - 1 && statuses[index] != status) {
        index++;
    }
    assert(statuses[index] == status);
    pthread_mutex_lock(&self->mutex);
    self->totals.replies[route][index]++;
    pthread_mutex_unlock(&self->mutex);
}

static void add_render(render_totals *sum, const platen_report *report, bool succeeded,
                       double seconds)
{
    size_t bucket = 0;
    while (seconds > buckets[bucket].seconds) {
        bucket++;
    }
    sum->by_duration[bucket]++;
    sum->nanoseconds += (uint64_t)(seconds * 1e9);
    sum->errors += !succeeded;
    sum->undefined += report->undefined_count;
    for (size_t code = 0; report->warning_count > 0 && code < PLATEN_WARNING_CODE_COUNT; code++) {
        sum->warnings[code] += report->warnings_by_code[code];
    }
}

void counters_add_render(counters *self, const platen_report *report, bool succeeded,
                         double seconds)
{
    pthread_mutex_lock(&self->mutex);
    add_render(&self->totals.renders, report, succeeded, seconds);
    /* Without memory for a new row, the render is counted in the sums alone. */
    render_totals *row = template_table_row(&self->totals.templates, report->file->name);
    if (row) {
        add_render(row, report, succeeded, seconds);
    }
    pthread_mutex_unlock(&self->mutex);
}

/* ---- Scraping ---- */

static void add_totals(render_totals *sum, const render_totals *part)
{
    for (size_t i = 0; i < DURATION_BUCKETS; i++) {
        sum->by_duration[i] += part->by_duration[i];
    }
    sum->nanoseconds += part->nanoseconds;
    sum->errors += part->errors;
    sum->undefined += part->undefined;
    for (size_t code = 0; code < PLATEN_WARNING_CODE_COUNT; code++) {
        sum->warnings[code] += part->warnings[code];
    }
}

/* False if memory runs out. */
static bool gather(totals *sum, counters *part, size_t route_count, const platen_snapshot *snapshot)
{
    pthread_mutex_lock(&part->mutex);
    for (size_t i = 0; i < route_count; i++) {
        for (size_t status = 0; status < STATUS_COUNT; status++) {
            sum->replies[i][status] += part->totals.replies[i][status];
        }
    }
    add_totals(&sum->renders, &part->totals.renders);
    template_table *templates = &part->totals.templates;
    template_table_prune(templates, snapshot);
    bool has_memory = true;
    for (size_t i = 0; has_memory && i < templates->count; i++) {
        render_totals *row = template_table_row(&sum->templates, templates->rows[i]->name);
        has_memory = row != NULL;
        if (row) {
            add_totals(row, &templates->rows[i]->totals);
        }
    }
    pthread_mutex_unlock(&part->mutex);
    return has_memory;
}

static void write_heading(FILE *out, const char *name, const char *type, const char *help)
{
    fprintf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void write_replies(FILE *out, const totals *sum, const metrics_shape *shape)
{
    const char *name = "platen_http_requests_total";
    write_heading(out, name, "counter", "Requests answered, by route and status.");
    for (size_t i = 0; i < shape->route_count; i++) {
        for (size_t status = 0; status < STATUS_COUNT; status++) {
            if (sum->replies[i][status] > 0) {
                fprintf(out, "%s{route=\"%s\",status=\"%u\"} %" PRIu64 "\n", name,
                        shape->route_label(i), statuses[status], sum->replies[i][status]);
            }
        }
    }
}

static void write_label_value(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (*text == '\\' || *text == '"' || *text == '\n') {
            fputc('\\', out);
        }
        fputc(*text == '\n' ? 'n' : *text, out);
    }
}

/* Writes `name{template="...",label="..."} `. Either of the two may be NULL. */
static void write_series(FILE *out, const char *name, const char *suffix, const char *template,
                         const char *label, const char *value)
{
    fprintf(out, "%s%s%s", name, suffix, template || label ? "{" : "");
    if (template) {
        fputs("template=\"", out);
        write_label_value(out, template);
        fputs(label ? "\"," : "\"", out);
    }
    if (label) {
        fprintf(out, "%s=\"%s\"", label, value);
    }
    fputs(template || label ? "} " : " ", out);
}

static void write_histogram(FILE *out, const char *name, const char *template,
                            const render_totals *sum)
{
    uint64_t count = 0;
    for (size_t i = 0; i < DURATION_BUCKETS; i++) {
        count += sum->by_duration[i];
        if (!template || buckets[i].seconds >= FINEST_TEMPLATE_BUCKET) {
            write_series(out, name, "_bucket", template, "le", buckets[i].label);
            fprintf(out, "%" PRIu64 "\n", count);
        }
    }
    write_series(out, name, "_sum", template, NULL, NULL);
    fprintf(out, "%" PRIu64 ".%09" PRIu64 "\n", sum->nanoseconds / 1000000000,
            sum->nanoseconds % 1000000000);
    write_series(out, name, "_count", template, NULL, NULL);
    fprintf(out, "%" PRIu64 "\n", count);
}

static void write_durations(FILE *out, const totals *sum)
{
    const char *name = "platen_render_duration_seconds";
    write_heading(out, name, "histogram", "Time taken to render one template or e-mail.");
    write_histogram(out, name, NULL, &sum->renders);

    name = "platen_template_render_duration_seconds";
    write_heading(out, name, "histogram", "Time taken to render, by template.");
    for (size_t i = 0; i < sum->templates.count; i++) {
        write_histogram(out, name, sum->templates.rows[i]->name, &sum->templates.rows[i]->totals);
    }
}

static void write_templates(FILE *out, const template_table *templates)
{
    static const struct {
        const char *name;
        const char *help;
    } kinds[] = {
        {"platen_template_renders_total", "Renders of a template, failed ones included."},
        {"platen_template_errors_total", "Failed renders of a template."},
        {"platen_template_undefined_values_total", "Undefined values that a template printed."},
    };
    for (size_t kind = 0; kind < sizeof kinds / sizeof *kinds; kind++) {
        write_heading(out, kinds[kind].name, "counter", kinds[kind].help);
        for (size_t i = 0; i < templates->count; i++) {
            const template_totals *row = templates->rows[i];
            uint64_t values[] = {0, row->totals.errors, row->totals.undefined};
            for (size_t bucket = 0; bucket < DURATION_BUCKETS; bucket++) {
                values[0] += row->totals.by_duration[bucket];
            }
            write_series(out, kinds[kind].name, "", row->name, NULL, NULL);
            fprintf(out, "%" PRIu64 "\n", values[kind]);
        }
    }
}

static void write_warnings(FILE *out, const template_table *templates)
{
    const char *name = "platen_template_warnings_total";
    write_heading(out, name, "counter", "Warnings in the renders of a template, by code.");
    for (size_t i = 0; i < templates->count; i++) {
        const template_totals *row = templates->rows[i];
        for (platen_warning_code code = 0; code < PLATEN_WARNING_CODE_COUNT; code++) {
            if (row->totals.warnings[code] > 0) {
                write_series(out, name, "", row->name, "code", platen_warning_name(code));
                fprintf(out, "%" PRIu64 "\n", row->totals.warnings[code]);
            }
        }
    }
}

static void write_connections(FILE *out, const metrics *self)
{
    const char *name = "platen_http_connections";
    write_heading(out, name, "gauge", "Open connections, by worker.");
    for (size_t i = 0; i < self->shape.worker_count; i++) {
        fprintf(out, "%s{worker=\"%zu\"} %" PRId64 "\n", name, i,
                counters_read(&self->threads[i], COUNT_CONNECTIONS));
    }
}

uint64_t metrics_total(const metrics *self, count_kind which)
{
    int64_t sum = 0;
    for (size_t i = 0; i < self->shape.worker_count; i++) {
        sum += counters_read(&self->threads[i], which);
    }
    return (uint64_t)sum;
}

void metrics_write_value(FILE *out, const char *name, const char *type, const char *help,
                         uint64_t value)
{
    write_heading(out, name, type, help);
    fprintf(out, "%s %" PRIu64 "\n", name, value);
}

bool metrics_write(metrics *self, const platen_snapshot *snapshot, FILE *out)
{
    totals sum;
    bool has_memory = totals_init(&sum, &self->shape);
    for (size_t i = 0; has_memory && i < self->shape.thread_count; i++) {
        has_memory = gather(&sum, &self->threads[i], self->shape.route_count, snapshot);
    }
    if (has_memory) {
        write_replies(out, &sum, &self->shape);
        write_durations(out, &sum);
        write_templates(out, &sum.templates);
        write_warnings(out, &sum.templates);
        write_connections(out, self);
        metrics_write_value(out, "platen_undefined_values_total", "counter",
                            "Undefined values printed.", sum.renders.undefined);
        write_heading(out, "platen_build_info", "gauge", "The version that is running.");
        fputs("platen_build_info{version=\"" PLATEN_VERSION "\"} 1\n", out);
    }
    totals_free(&sum);
    return has_memory;
}
