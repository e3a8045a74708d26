/* Keeps each thread's counters, adds them up and writes them for Prometheus. */
#include "telemetry/metrics.h"

#include <inttypes.h>
#include <jansson.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const unsigned statuses[] = {200, 400, 401, 403, 404, 405, 413, 422, 500, 503};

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
#define BUCKET_COUNT (sizeof buckets / sizeof *buckets)

enum { PER_TEMPLATE_RENDERS, PER_TEMPLATE_ERRORS, PER_TEMPLATE_UNDEFINED, PER_TEMPLATE_KINDS };

typedef struct totals {
    uint64_t (*replies)[STATUS_COUNT]; /* a row for each route */
    uint64_t renders[BUCKET_COUNT];
    uint64_t render_nanoseconds;
    uint64_t undefined;
    json_t *templates; /* name -> array of PER_TEMPLATE_KINDS integers */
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
    *self = (totals){.replies = calloc(shape->route_count, sizeof *self->replies),
                     .templates = json_object()};
    return self->replies && self->templates;
}

static void totals_free(totals *self)
{
    free(self->replies);
    json_decref(self->templates);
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
    pthread_mutex_lock(&self->mutex);
    self->totals.replies[route][index]++;
    pthread_mutex_unlock(&self->mutex);
}

/* Without memory for a new name, its counts are lost and the request goes on. */
static void add_to_template(json_t *templates, const char *name, const json_int_t *amounts)
{
    json_t *counts = json_object_get(templates, name);
    if (!counts) {
        counts = json_pack("[i, i, i]", 0, 0, 0);
        if (json_object_set_new(templates, name, counts) != 0) {
            return;
        }
    }
    for (size_t i = 0; i < PER_TEMPLATE_KINDS; i++) {
        if (amounts[i] > 0) {
            json_t *count = json_array_get(counts, i);
            json_integer_set(count, json_integer_value(count) + amounts[i]);
        }
    }
}

void counters_add_render(counters *self, const platen_report *report, bool succeeded,
                         double seconds)
{
    if (!report->file) {
        return;
    }
    size_t bucket = 0;
    while (seconds > buckets[bucket].seconds) {
        bucket++;
    }
    const json_int_t amounts[] = {1, !succeeded, (json_int_t)report->undefined_count};
    pthread_mutex_lock(&self->mutex);
    self->totals.renders[bucket]++;
    self->totals.render_nanoseconds += (uint64_t)(seconds * 1e9);
    self->totals.undefined += report->undefined_count;
    add_to_template(self->totals.templates, report->file->name, amounts);
    pthread_mutex_unlock(&self->mutex);
}

/* Also forgets the templates that no longer exist. */
static void gather_templates(json_t *sum, json_t *part, const platen_snapshot *snapshot)
{
    const char *name = NULL;
    json_t *counts = NULL;
    void *next = NULL;
    json_object_foreach_safe(part, next, name, counts)
    {
        if (!platen_snapshot_find(snapshot, (platen_text){name, strlen(name)})) {
            json_object_del(part, name);
            continue;
        }
        json_int_t amounts[PER_TEMPLATE_KINDS];
        for (size_t i = 0; i < PER_TEMPLATE_KINDS; i++) {
            amounts[i] = json_integer_value(json_array_get(counts, i));
        }
        add_to_template(sum, name, amounts);
    }
}

static void gather(totals *sum, counters *part, size_t route_count, const platen_snapshot *snapshot)
{
    pthread_mutex_lock(&part->mutex);
    for (size_t i = 0; i < route_count; i++) {
        for (size_t status = 0; status < STATUS_COUNT; status++) {
            sum->replies[i][status] += part->totals.replies[i][status];
        }
    }
    for (size_t i = 0; i < BUCKET_COUNT; i++) {
        sum->renders[i] += part->totals.renders[i];
    }
    sum->render_nanoseconds += part->totals.render_nanoseconds;
    sum->undefined += part->totals.undefined;
    gather_templates(sum->templates, part->totals.templates, snapshot);
    pthread_mutex_unlock(&part->mutex);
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

static void write_histogram(FILE *out, const totals *sum)
{
    const char *name = "platen_render_duration_seconds";
    write_heading(out, name, "histogram", "Time taken to render one template or e-mail.");
    uint64_t count = 0;
    for (size_t i = 0; i < BUCKET_COUNT; i++) {
        count += sum->renders[i];
        fprintf(out, "%s_bucket{le=\"%s\"} %" PRIu64 "\n", name, buckets[i].label, count);
    }
    fprintf(out, "%s_sum %" PRIu64 ".%09" PRIu64 "\n%s_count %" PRIu64 "\n", name,
            sum->render_nanoseconds / 1000000000, sum->render_nanoseconds % 1000000000, name,
            count);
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

static void write_templates(FILE *out, const totals *sum)
{
    static const struct {
        const char *name;
        const char *help;
    } kinds[PER_TEMPLATE_KINDS] = {
        {"platen_template_renders_total", "Renders of a template, failed ones included."},
        {"platen_template_errors_total", "Failed renders of a template."},
        {"platen_template_undefined_values_total", "Undefined values that a template printed."},
    };
    for (size_t i = 0; i < PER_TEMPLATE_KINDS; i++) {
        write_heading(out, kinds[i].name, "counter", kinds[i].help);
        const char *name = NULL;
        json_t *counts = NULL;
        json_object_foreach(sum->templates, name, counts)
        {
            fprintf(out, "%s{template=\"", kinds[i].name);
            write_label_value(out, name);
            fprintf(out, "\"} %" JSON_INTEGER_FORMAT "\n",
                    json_integer_value(json_array_get(counts, i)));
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
    if (has_memory) {
        for (size_t i = 0; i < self->shape.thread_count; i++) {
            gather(&sum, &self->threads[i], self->shape.route_count, snapshot);
        }
        write_replies(out, &sum, &self->shape);
        write_histogram(out, &sum);
        write_templates(out, &sum);
        write_connections(out, self);
        metrics_write_value(out, "platen_undefined_values_total", "counter",
                            "Undefined values printed.", sum.undefined);
        write_heading(out, "platen_build_info", "gauge", "The version that is running.");
        fputs("platen_build_info{version=\"" PLATEN_VERSION "\"} 1\n", out);
    }
    totals_free(&sum);
    return has_memory;
}
