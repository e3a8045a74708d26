/* `platen check`: every fault that can be found without a request. */
#include "cli/commands.h"
#include "cli/findings.h"
#include "cli/report.h"
#include "cli/workspace.h"

#include <jansson.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct checker {
    workspace space;
    findings found;
    platen_text *locales; /* of the catalogs */
    size_t locale_count;
    json_t *used_samples; /* an object as a set */
    size_t render_count;
} checker;

/* One render of one sample. */
typedef struct trial {
    const platen_file *template_file;
    const platen_file *sample;
    platen_text locale; /* empty for the default */
} trial;

static void add_warning(checker *self, const char *file, const char *message)
{
    findings_add(&self->found, (finding){.is_warning = true, .file = file, .message = message});
}

/* `circumstances` gives the sample, the locale, and the file to blame if the error names none. */
static void add_error(checker *self, const platen_error *error, finding circumstances)
{
    finding found = circumstances;
    found.file = error->template_name[0] ? error->template_name : circumstances.file;
    found.line = error->line;
    found.column = error->column;
    found.message = error->message;
    findings_add(&self->found, found);
    if (error->status == PLATEN_ERROR_MEMORY) {
        self->found.out_of_memory = true;
    }
}

static void on_lint(void *user_data, const platen_error *fault)
{
    add_error(user_data, fault, (finding){.file = ""});
}

static void add_trial_error(checker *self, const trial *attempt, const platen_error *error)
{
    char locale[NAME_MAX + 1];
    snprintf(locale, sizeof locale, "%.*s", (int)attempt->locale.length,
             attempt->locale.length > 0 ? attempt->locale.bytes : "");
    /* An array, where the template's syntax takes none. */
    bool is_samples_fault = error->status == PLATEN_ERROR_ARGUMENT;
    add_error(self, error,
              (finding){.file = (is_samples_fault ? attempt->sample : attempt->template_file)->name,
                        .sample = attempt->sample->name,
                        .locale = locale[0] ? locale : NULL});
}

/* The sample is read afresh each time, since a template may change its context. */
static platen_status render(checker *self, const trial *attempt, const char *name,
                            platen_error *error)
{
    platen_renderer *renderer = self->space.renderer;
    platen_renderer_reset(renderer);
    platen_request request = {
        .name = text_of(name), .locale = attempt->locale, .undefined = PLATEN_UNDEFINED_STRICT};
    platen_text sample = attempt->sample->source;
    platen_status status =
        platen_value_from_json(renderer, sample.bytes, sample.length, &request.context, error);
    platen_output output;
    if (status == PLATEN_OK) {
        status = platen_render(renderer, self->space.snapshot, &request, &output, error);
    }
    if (status == PLATEN_OK) {
        free(output.bytes);
    } else if (status == PLATEN_ERROR_MEMORY) {
        self->found.out_of_memory = true;
    }
    return status;
}

static void try_template(checker *self, const trial *attempt)
{
    platen_error error;
    self->render_count++;
    if (render(self, attempt, attempt->template_file->name, &error) != PLATEN_OK) {
        add_trial_error(self, attempt, &error);
    }
}

/* "receipt.de.html" is a variant if asking for "receipt.html" in "de" leads to it.
 * Sets the trial's locale if so. */
static bool find_variant_locale(checker *self, trial *attempt)
{
    const char *name = attempt->template_file->name;
    const char *folder_end = strrchr(name, '/');
    const char *dot = strchr(folder_end ? folder_end : name, '.');
    for (const char *next; dot && (next = strchr(dot + 1, '.')); dot = next) {
        char general[PATH_MAX];
        snprintf(general, sizeof general, "%.*s%s", (int)(dot - name), name, next);
        attempt->locale = (platen_text){dot + 1, (size_t)(next - dot - 1)};
        platen_status status = render(self, attempt, general, NULL);
        if (status != PLATEN_ERROR_ARGUMENT &&
            platen_renderer_report(self->space.renderer)->file == attempt->template_file) {
            return true;
        }
    }
    attempt->locale = (platen_text){0};
    return false;
}

static void try_sample(checker *self, const platen_file *template_file, const platen_file *sample)
{
    trial attempt = {.template_file = template_file, .sample = sample};
    bool is_variant = find_variant_locale(self, &attempt);
    try_template(self, &attempt);
    /* A translation can use a placeholder that its original lacks. */
    for (size_t i = 0; !is_variant && i < self->locale_count; i++) {
        attempt.locale = self->locales[i];
        try_template(self, &attempt);
    }
}

static void check_template(checker *self, const platen_file *file)
{
    const platen_snapshot *snapshot = self->space.snapshot;
    json_t *description = NULL;
    platen_error error;
    if (platen_snapshot_lint(snapshot, text_of(file->name), on_lint, self) == PLATEN_ERROR_MEMORY) {
        self->found.out_of_memory = true;
    }
    if (file->error) {
        return;
    }
    if (platen_snapshot_describe(snapshot, text_of(file->name), &description, &error) !=
        PLATEN_OK) {
        add_error(self, &error, (finding){.file = file->name});
        return;
    }
    json_t *samples = json_object_get(description, "samples");
    for (size_t i = 0; i < json_array_size(samples); i++) {
        const char *name = json_string_value(json_array_get(samples, i));
        const platen_file *sample = platen_snapshot_find(snapshot, text_of(name));
        if (json_object_set_new(self->used_samples, name, json_true()) != 0) {
            self->found.out_of_memory = true;
        }
        if (sample && !sample->error) {
            try_sample(self, file, sample);
        }
    }
    json_decref(description);
}

static void add_locale(checker *self, const char *locale)
{
    for (size_t i = 0; i < self->locale_count; i++) {
        if (strcmp(self->locales[i].bytes, locale) == 0) {
            return;
        }
    }
    self->locales[self->locale_count++] = text_of(locale);
}

/* Finds the faults of single files, and the catalogs' locales. Returns whether every
 * template compiles. */
static bool survey_files(checker *self)
{
    for (size_t i = 0; i < self->space.files.count; i++) {
        const listing_entry *entry = &self->space.files.entries[i];
        if (entry->skipped) {
            char message[128];
            snprintf(message, sizeof message, "skipped: %s", entry->skipped);
            add_warning(self, entry->name, message);
        }
    }
    bool all_compile = true;
    for (size_t i = 0; i < platen_snapshot_count(self->space.snapshot); i++) {
        const platen_file *file = platen_snapshot_file(self->space.snapshot, i);
        if (file->warning) {
            add_warning(self, file->name, file->warning);
        }
        if (file->error) {
            add_error(self, file->error, (finding){.file = file->name});
            all_compile = all_compile && file->kind != PLATEN_FILE_TEMPLATE;
        } else if (file->locale) {
            add_locale(self, file->locale);
        }
    }
    return all_compile;
}

static void check_files(checker *self)
{
    const platen_snapshot *snapshot = self->space.snapshot;
    bool all_compile = survey_files(self);
    for (size_t i = 0; i < platen_snapshot_count(snapshot); i++) {
        const platen_file *file = platen_snapshot_file(snapshot, i);
        if (file->kind == PLATEN_FILE_TEMPLATE) {
            check_template(self, file);
        }
    }
    for (size_t i = 0; all_compile && i < platen_snapshot_count(snapshot); i++) {
        const platen_file *file = platen_snapshot_file(snapshot, i);
        if (file->kind == PLATEN_FILE_SAMPLE && !json_object_get(self->used_samples, file->name)) {
            add_warning(self, file->name, "no template has this sample's name");
        }
    }
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static int print_findings(checker *self, bool as_json)
{
    findings_sort(&self->found);
    if (self->found.out_of_memory || (as_json && !findings_print_json(&self->found))) {
        report_message("out of memory");
        return EXIT_FAULT;
    }
    size_t faults = self->found.error_count;
    if (as_json) {
        return finish_output(faults > 0 ? EXIT_FAULT : EXIT_OK);
    }
    findings_print_text(&self->found);
    int status = finish_output(faults > 0 ? EXIT_FAULT : EXIT_OK);
    size_t files = platen_snapshot_count(self->space.snapshot);
    report_message("%zu file%s, %zu sample render%s, %zu fault%s", files, plural(files),
                   self->render_count, plural(self->render_count), faults, plural(faults));
    return status;
}

static int run_check(const invocation *call, struct settings *settings, platen_engine *engine)
{
    checker self = {0};
    int status = workspace_open(&self.space, engine, settings->templates);
    if (status == EXIT_OK) {
        self.locales = calloc(platen_snapshot_count(self.space.snapshot) + 1, sizeof *self.locales);
        self.used_samples = json_object();
        if (self.locales && self.used_samples) {
            check_files(&self);
        } else {
            self.found.out_of_memory = true;
        }
        status = print_findings(&self, invocation_wants_format(call, "json"));
    }
    json_decref(self.used_samples);
    free(self.locales);
    findings_free(&self.found);
    workspace_close(&self.space);
    return status;
}

const struct command check_command = {
    .name = "check",
    .run = run_check,
    .options = 1 << OPTION_FORMAT,
    .formats = "json or text",
    .synopsis = " [--format text|json]",
    .summary = "compile everything, render every sample strictly and list all faults"};
