/* What has been counted for each template, in a table sorted by name. */
#ifndef SERVER_TELEMETRY_TEMPLATE_TOTALS_H
#define SERVER_TELEMETRY_TEMPLATE_TOTALS_H

#include "platen.h"

#define DURATION_BUCKETS 14

typedef struct render_totals {
    uint64_t by_duration[DURATION_BUCKETS];
    uint64_t nanoseconds;
    uint64_t errors;
    uint64_t undefined;
    uint64_t warnings[PLATEN_WARNING_CODE_COUNT];
} render_totals;

typedef struct template_totals {
    render_totals totals;
    char name[];
} template_totals;

/* All zero is an empty table. */
typedef struct template_table {
    template_totals **rows;
    size_t count;
} template_table;

/* Adds a row of zeros for a new name. NULL if memory runs out. */
render_totals *template_table_row(template_table *self, const char *name);
/* Drops the rows of templates that `snapshot` does not have. */
void template_table_prune(template_table *self, const platen_snapshot *snapshot);
void template_table_free(template_table *self);

#endif
