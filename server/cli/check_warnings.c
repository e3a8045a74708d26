/* Running the engine's review over a whole directory. */
#include "cli/check_warnings.h"

#include "cli/invocation.h"

#include <stdio.h>

typedef struct directory_review {
    const sample_plan *plan;
    findings *found;
    const sample_run *run; /* the current one */
} directory_review;

static void on_mistake(void *user_data, const platen_mistake *mistake)
{
    const directory_review *self = user_data;
    const platen_file *sample = self->run->sample;
    findings_add(self->found,
                 (finding){.is_warning = !mistake->fails_render,
                           .file = mistake->place.template_name,
                           .line = mistake->place.line,
                           .column = mistake->place.column,
                           .message = mistake->detail,
                           .sample = sample && mistake->needs_render ? sample->name : NULL,
                           .locale = mistake->needs_render ? self->run->locale : NULL,
                           .code = mistake->code,
                           .fingerprint = mistake->fingerprint});
}

static void report_unfinished(const directory_review *self, const platen_error *error)
{
    const workspace *space = self->plan->space;
    const platen_file *page = platen_renderer_report(space->renderer)->file;
    const char *file = error->template_name[0] ? error->template_name : page ? page->name : NULL;
    const char *code = "unfinished_review";
    if (!file || platen_snapshot_ignores(space->snapshot, text_of(file), code)) {
        return;
    }
    char message[sizeof error->message + 64];
    snprintf(message, sizeof message, "not all of this could be checked: %s", error->message);
    findings_add(self->found, (finding){.is_warning = true,
                                        .file = file,
                                        .line = error->line,
                                        .column = error->column,
                                        .message = message,
                                        .code = code});
}

/* Only an e-mail's render compiles MJML, so the strict renders have not met such a fault. */
static bool is_fault_in_mjml(const directory_review *self, const platen_error *error)
{
    const platen_report *report = platen_renderer_report(self->plan->space->renderer);
    const platen_file *page = self->run->is_email ? report->file : NULL;
    /* With no sample, a fault counts only in a line that takes no data. */
    bool has_values =
        self->run->sample || (report->undefined_count == 0 && strstr(error->excerpt, "<mj") &&
                              !strchr(error->excerpt, '{'));
    return page && has_values &&
           (strstr(page->name, ".mjml") ||
            (page->source.length > 0 &&
             memmem(page->source.bytes, page->source.length, "<mjml", strlen("<mjml"))));
}

static void review(const directory_review *whole, const sample_run *run, platen_review_scope scope)
{
    directory_review *self = &(directory_review){whole->plan, whole->found, run};
    const workspace *space = self->plan->space;
    platen_request request;
    platen_error error;
    platen_status status = sample_run_request(self->plan, run, &request, &error);
    if (status == PLATEN_OK) {
        status = platen_review(space->renderer, space->snapshot, &request, scope, on_mistake, self,
                               &error);
    }
    /* With no sample, a render may well fail for want of its data. */
    bool is_explained = self->found->error_count > 0 || (run->is_email && !run->sample);
    if (status == PLATEN_ERROR_MEMORY) {
        self->found->out_of_memory = true;
    } else if (status != PLATEN_OK && is_fault_in_mjml(self, &error)) {
        findings_add_error(self->found, &error,
                           (finding){.file = platen_renderer_report(space->renderer)->file->name,
                                     .sample = run->sample ? run->sample->name : NULL,
                                     .locale = run->locale});
    } else if (status != PLATEN_OK && !is_explained) {
        report_unfinished(self, &error);
    }
}

static void review_run(void *state, const sample_run *run)
{
    review(state, run, run->is_email ? PLATEN_REVIEW_EMAIL : PLATEN_REVIEW_RENDER);
}

static void review_file(const directory_review *self, const platen_file *file)
{
    const json_t *locales = json_object_get(self->plan->outline, "catalog_locales");
    sample_run run = {.name = file->name};
    review(self, &run, PLATEN_REVIEW_FILE);
    for (size_t i = 0; file->kind == PLATEN_FILE_TEMPLATE && i < json_array_size(locales); i++) {
        run.locale = json_string_value(json_array_get(locales, i));
        review(self, &run, PLATEN_REVIEW_FILE);
    }
}

void check_for_warnings(const sample_plan *plan, findings *found)
{
    directory_review self = {.plan = plan, .found = found};
    for (size_t i = 0; i < platen_snapshot_count(plan->space->snapshot); i++) {
        review_file(&self, platen_snapshot_file(plan->space->snapshot, i));
    }
    sample_runs_visit(plan, review_run, &self);
}
