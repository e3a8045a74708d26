/* Counts for Prometheus. Each thread writes to counters of its own, so that threads never wait
 * for each other, and a scrape adds them up. */
#ifndef SERVER_TELEMETRY_METRICS_H
#define SERVER_TELEMETRY_METRICS_H

#include <stdio.h>

#include "platen.h"

typedef struct metrics metrics;
typedef struct counters counters;

typedef struct metrics_shape {
    size_t thread_count;
    size_t worker_count; /* the first of the threads, which have connections */
    size_t route_count;
    const char *(*route_label)(size_t route);
} metrics_shape;

/* NULL if memory runs out. */
metrics *metrics_new(metrics_shape shape);
void metrics_free(metrics *self);
counters *metrics_counters(metrics *self, size_t thread);

typedef enum count_kind {
    COUNT_CONNECTIONS,
    COUNT_IN_FLIGHT,
    COUNT_TIMEOUTS, /* connections cut in mid-request */
    COUNT_SHED,     /* connections turned away unread */
    COUNT_KINDS
} count_kind;

/* Any thread may call these three. */
void counters_add(counters *self, count_kind which, int change);
int64_t counters_read(const counters *self, count_kind which);
uint64_t metrics_total(const metrics *self, count_kind which);

void counters_add_reply(counters *self, size_t route, unsigned status);
/* `report->file` must be set. */
void counters_add_render(counters *self, const platen_report *report, bool succeeded,
                         double seconds);

/* Writes the series of replies, renders and connections in Prometheus's text format, and
 * forgets the templates that are not in `snapshot`. False if memory runs out. */
bool metrics_write(metrics *self, const platen_snapshot *snapshot, FILE *out);
/* Writes a series without labels. `type` is "counter" or "gauge". */
void metrics_write_value(FILE *out, const char *name, const char *type, const char *help,
                         uint64_t value);

#endif
