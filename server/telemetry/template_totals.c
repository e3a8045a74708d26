/* Finds, adds and drops the rows of a table of templates. */
#include "telemetry/template_totals.h"

#include <stdlib.h>
#include <string.h>

static render_totals *insert(template_table *self, size_t index, const char *name)
{
    template_totals **rows = realloc(self->rows, (self->count + 1) * sizeof(template_totals *));
    if (!rows) {
        return NULL;
    }
    self->rows = rows;
    size_t name_size = strlen(name) + 1;
    template_totals *row = calloc(1, sizeof *row + name_size);
    if (!row) {
        return NULL;
    }
    memcpy(row->name, name, name_size);
    memmove(rows + index + 1, rows + index, (self->count++ - index) * sizeof(template_totals *));
    rows[index] = row;
    return &row->totals;
}

render_totals *template_table_row(template_table *self, const char *name)
{
    size_t low = 0;
    size_t high = self->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        int order = strcmp(name, self->rows[middle]->name);
        if (order == 0) {
            return &self->rows[middle]->totals;
        }
        if (order < 0) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return insert(self, low, name);
}

void template_table_prune(template_table *self, const platen_snapshot *snapshot)
{
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++) {
        template_totals *row = self->rows[i];
        if (platen_snapshot_find(snapshot, (platen_text){row->name, strlen(row->name)})) {
            self->rows[kept++] = row;
        } else {
            free(row);
        }
    }
    self->count = kept;
}

void template_table_free(template_table *self)
{
    for (size_t i = 0; i < self->count; i++) {
        free(self->rows[i]);
    }
    free(self->rows);
}
