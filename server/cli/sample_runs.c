/* Walking a directory's outline. */
#include "cli/sample_runs.h"

#include "cli/invocation.h"

#include <strings.h>

typedef struct walk {
    const sample_plan *plan;
    sample_visitor *visit;
    void *state;
} walk;

static bool has_string(const json_t *array, const char *string)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        if (strcmp(json_string_value(json_array_get(array, i)), string) == 0) {
            return true;
        }
    }
    return false;
}

static void visit_locales(const walk *self, sample_run run, const json_t *locales,
                          const json_t *visited)
{
    for (size_t i = 0; i < json_array_size(locales); i++) {
        run.locale = json_string_value(json_array_get(locales, i));
        if (strcmp(run.locale, self->plan->default_locale) != 0 &&
            !has_string(visited, run.locale)) {
            self->visit(self->state, &run);
        }
    }
}

static void visit_sample(const walk *self, sample_run run, const json_t *own_locales)
{
    const json_t *catalog_locales = json_object_get(self->plan->outline, "catalog_locales");
    /* A variant such as report.de.csv serves its own locale alone. */
    if (!run.is_email && json_array_size(own_locales) > 0) {
        run.locale = json_string_value(json_array_get(own_locales, 0));
        self->visit(self->state, &run);
        return;
    }
    self->visit(self->state, &run);
    visit_locales(self, run, catalog_locales, NULL);
    visit_locales(self, run, own_locales, catalog_locales);
}

static void visit_samples(const walk *self, sample_run run, const json_t *entry)
{
    const json_t *samples = json_object_get(entry, "samples");
    const json_t *locales = json_object_get(entry, "locales");
    if (run.is_email && json_array_size(samples) == 0) {
        visit_sample(self, run, locales);
    }
    for (size_t i = 0; i < json_array_size(samples); i++) {
        run.sample = platen_snapshot_find(self->plan->space->snapshot,
                                          text_of(json_string_value(json_array_get(samples, i))));
        if (run.sample && !run.sample->error) {
            visit_sample(self, run, locales);
        }
    }
}

/* A stylesheet that is only linked need not compile. Then it is not broken, and has no output. */
static bool is_plain_stylesheet(const platen_snapshot *snapshot, const char *name)
{
    const platen_file *file = platen_snapshot_find(snapshot, text_of(name));
    const char *extension = strrchr(name, '.');
    if (!file || file->error || !extension || strcasecmp(extension, ".css") != 0) {
        return false;
    }
    json_t *description = NULL;
    platen_error error;
    platen_status status = platen_snapshot_describe(snapshot, text_of(name), &description, &error);
    json_decref(description);
    return status == PLATEN_ERROR_SYNTAX;
}

void sample_runs_visit(const sample_plan *plan, sample_visitor *visit, void *state)
{
    walk self = {plan, visit, state};
    const json_t *emails = json_object_get(plan->outline, "emails");
    for (size_t i = 0; i < json_array_size(emails); i++) {
        const json_t *email = json_array_get(emails, i);
        const char *name = json_string_value(json_object_get(email, "name"));
        visit_samples(&self, (sample_run){.name = name, .is_email = true}, email);
    }
    json_t *templates = json_object_get(plan->outline, "templates");
    for (void *at = json_object_iter(templates); at; at = json_object_iter_next(templates, at)) {
        const json_t *entry = json_object_iter_value(at);
        const char *name = json_object_iter_key(at);
        if (json_is_false(json_object_get(entry, "is_part")) &&
            !is_plain_stylesheet(plan->space->snapshot, name)) {
            visit_samples(&self, (sample_run){.name = name}, entry);
        }
    }
}

platen_status sample_run_request(const sample_plan *plan, const sample_run *run,
                                 platen_request *out, platen_error *error)
{
    platen_renderer *renderer = plan->space->renderer;
    platen_renderer_reset(renderer);
    *out = (platen_request){.name = text_of(run->name),
                            .locale = run->locale ? text_of(run->locale) : (platen_text){0},
                            .now = plan->now ? text_of(plan->now) : (platen_text){0},
                            .fail_on_warning = PLATEN_SWITCH_OFF,
                            .for_mime = true};
    return run->sample ? platen_value_from_json(renderer, run->sample->source.bytes,
                                                run->sample->source.length, &out->context, error)
                       : PLATEN_OK;
}
