/* `platen check`: every fault that can be found without a request. The warnings come from
 * check_warnings.c, and the comparison with stored output from expected.c. */
#include "cli/check_warnings.h"
#include "cli/commands.h"
#include "cli/expected.h"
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
    const char *now; /* NULL for the present */
} checker;

/* One render of one sample. */
typedef struct trial {
    const platen_file *template_file;
    const platen_file *sample;
    platen_text locale; /* empty for the default */
} trial;

static void add_warning(checker *self, const char *code, const char *file, const char *message)
{
    if (!platen_snapshot_ignores(self->space.snapshot, text_of(file), code)) {
        findings_add(&self->found, (finding){.is_warning = true,
                                             .file = file,
                                             .message = message,
                                             .code = code,
                                             .hides_code = true});
    }
}

static void add_error(checker *self, const platen_error *error, finding circumstances)
{
    findings_add_error(&self->found, error, circumstances);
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
    platen_request request = {.name = text_of(name),
                              .locale = attempt->locale,
                              .undefined = PLATEN_UNDEFINED_STRICT,
                              .fail_on_warning = PLATEN_SWITCH_OFF,
                              .now = self->now ? text_of(self->now) : (platen_text){0}};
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
        /* A stylesheet that is only linked need not compile. */
        if (error.status != PLATEN_ERROR_SYNTAX) {
            add_error(self, &error, (finding){.file = file->name});
        }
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
        if (self->locales[i].bytes && strcmp(self->locales[i].bytes, locale) == 0) {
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
            add_warning(self, "skipped_file", entry->name, message);
        }
    }
    bool all_compile = true;
    for (size_t i = 0; i < platen_snapshot_count(self->space.snapshot); i++) {
        const platen_file *file = platen_snapshot_file(self->space.snapshot, i);
        if (file->warning) {
            add_warning(self, "file_note", file->name, file->warning);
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
            add_warning(self, "unused_sample", file->name, "no template has this sample's name");
        }
    }
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static void print_counts(const checker *self)
{
    size_t files = platen_snapshot_count(self->space.snapshot);
    size_t faults = self->found.error_count;
    size_t warnings = self->found.count - faults;
    char ending[64] = "";
    if (warnings > 0) {
        snprintf(ending, sizeof ending, ", %zu warning%s", warnings, plural(warnings));
    }
    report_message("%zu file%s, %zu sample render%s, %zu fault%s%s", files, plural(files),
                   self->render_count, plural(self->render_count), faults, plural(faults), ending);
}

static int print_findings(checker *self, bool as_json, bool fails_on_warning)
{
    findings_sort(&self->found);
    if (self->found.out_of_memory || (as_json && !findings_print_json(&self->found))) {
        report_message("out of memory");
        return EXIT_FAULT;
    }
    if (!as_json) {
        findings_print_text(&self->found);
    }
    size_t failures = fails_on_warning ? self->found.count : self->found.error_count;
    int status = finish_output(failures > 0 ? EXIT_FAULT : EXIT_OK);
    if (!as_json) {
        print_counts(self);
    }
    return status;
}

/* Returns EXIT_OK if the findings are complete, whatever they are. */
static int check_directory(checker *self, const invocation *call, const char *default_locale)
{
    json_t *outline = NULL;
    self->locales = calloc(platen_snapshot_count(self->space.snapshot) + 1, sizeof *self->locales);
    self->used_samples = json_object();
    if (!self->locales || !self->used_samples ||
        platen_snapshot_outline(self->space.snapshot, &outline, NULL) != PLATEN_OK) {
        self->found.out_of_memory = true;
        return EXIT_OK;
    }
    sample_plan plan = {&self->space, outline, default_locale, self->now};
    check_files(self);
    check_for_warnings(&plan, &self->found);
    int status = call->expected ? check_expected(&plan, call->expected, call->update, &self->found)
                                : EXIT_OK;
    json_decref(outline);
    return status;
}

/* Sets the time of the renders. Prints what is wrong with it and returns false. */
static bool choose_time(checker *self, const invocation *call)
{
    self->now = call->expected ? EXPECTED_NOW : NULL;
    for (size_t i = 0; i < call->member_count; i++) {
        if (strcmp(call->members[i].row->key.bytes, "now") == 0) {
            self->now = call->members[i].value;
        }
    }
    /* A render refuses a bad time before it looks for its template. */
    platen_request probe = {.name = text_of(""),
                            .now = self->now ? text_of(self->now) : (platen_text){0}};
    platen_output none;
    platen_error error;
    if (platen_render(self->space.renderer, self->space.snapshot, &probe, &none, &error) ==
        PLATEN_ERROR_ARGUMENT) {
        report_message("--now: %s", error.message);
        return false;
    }
    return true;
}

static int run_check(const invocation *call, struct settings *settings, platen_engine *engine)
{
    if (call->expected ? !call->expected[0] : call->update) {
        report_message("--%s needs a directory: --expected DIR",
                       call->expected ? "expected" : "update");
        return EXIT_USAGE;
    }
    checker self = {0};
    int status = workspace_open(&self.space, engine, settings->templates);
    if (status == EXIT_OK) {
        status = choose_time(&self, call) ? check_directory(&self, call, settings->engine.locale)
                                          : EXIT_USAGE;
    }
    if (status == EXIT_OK) {
        status = print_findings(&self, invocation_wants_format(call, "json"),
                                settings->engine.fail_on_warning);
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
    .options = 1 << OPTION_FORMAT | 1 << OPTION_EXPECTED | 1 << OPTION_UPDATE,
    .members = MEMBERS_OPTIONS,
    .formats = "json or text",
    .synopsis = " [--format text|json] [--fail-on-warning]\n"
                "               [--expected DIR [--update]] [--now TIME]",
    .summary = "list all faults and likely mistakes; compare the samples' output with DIR"};
