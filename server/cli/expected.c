/* The expected output of receipt.minimal.sample.json in German is in
 *
 *     receipt.minimal.expected.de.html, .de.txt and .de.subject.txt    for an e-mail
 *     receipt.minimal.expected.de.receipt.csv                          for another template
 *
 * Only files with ".expected." in their name are ever reported or removed, so a wrong DIR does no
 * harm to what it holds. */
#include "cli/expected.h"

#include "cli/commands.h"
#include "cli/diff.h"
#include "cli/report.h"
#include "cli/writing.h"
#include "files/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define MARK ".expected."

typedef struct comparer {
    const sample_plan *plan;
    const char *directory;
    bool updates;
    findings *found;
    json_t *produced; /* an object as a set of names */
    size_t written;
    size_t removed;
    bool has_gaps;   /* a render failed, so a file that was not produced may yet be wanted */
    bool has_failed; /* and has said why */
} comparer;

static const char *base_name(const char *name)
{
    const char *slash = strrchr(name, '/');
    return slash ? slash + 1 : name;
}

/* Returns 0 or an errno value. */
static int read_stored(const char *path, platen_output *out)
{
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        return errno;
    }
    int failure = file_read(descriptor, 0, (size_t)1 << 30, out);
    close(descriptor);
    return failure;
}

/* Git on Windows may have turned each LF into CRLF. That is undone, unless the output has CRs. */
static void undo_checkout(platen_output *stored, platen_text output)
{
    if (output.length > 0 && memchr(output.bytes, '\r', output.length)) {
        return;
    }
    size_t kept = 0;
    for (size_t i = 0; i < stored->length; i++) {
        if (stored->bytes[i] != '\r' || stored->bytes[i + 1] != '\n') {
            stored->bytes[kept++] = stored->bytes[i];
        }
    }
    stored->length = kept;
}

static void report_difference(comparer *self, finding found, const platen_output *stored,
                              platen_text output)
{
    char *diff = diff_texts((platen_text){stored->bytes, stored->length}, output, &found.line);
    found.code = "output_differs";
    found.message = "the output (+) differs from this file (-); if it is right, add --update";
    found.diff = diff;
    self->found->out_of_memory |= !diff;
    findings_add(self->found, found);
    free(diff);
}

static void compare_part(comparer *self, const sample_run *run, const char *ending,
                         platen_output part)
{
    platen_text output = {part.bytes ? part.bytes : "", part.length};
    char name[PATH_MAX];
    char path[PATH_MAX];
    snprintf(name, sizeof name, "%.*s" MARK "%s.%s",
             (int)(strlen(run->sample->name) - strlen(".sample.json")), run->sample->name,
             run->locale ? run->locale : self->plan->default_locale, ending);
    self->has_failed = self->has_failed || !join_path(path, self->directory, name);
    if (self->has_failed) {
        return;
    }
    self->found->out_of_memory |=
        json_object_set_new_nocheck(self->produced, name, json_true()) != 0;
    platen_output stored = {0};
    int failure = read_stored(path, &stored);
    undo_checkout(&stored, output);
    finding found = {.file = path, .sample = run->sample->name, .locale = run->locale};
    if (failure && failure != ENOENT) {
        report_message("cannot read '%s': %s", path, strerror(failure));
        self->has_failed = true;
    } else if (!failure && stored.length == output.length &&
               memcmp(stored.bytes, output.bytes, output.length) == 0) {
        /* As expected. */
    } else if (self->updates) {
        self->has_failed = !write_file(self->directory, name, output);
        self->written++;
    } else if (failure) {
        found.code = "expected_missing";
        found.message = "this expected file is missing; --update writes it";
        findings_add(self->found, found);
    } else {
        report_difference(self, found, &stored, output);
    }
    free(stored.bytes);
}

static platen_status compare_email(comparer *self, const sample_run *run,
                                   const platen_request *request, platen_error *error)
{
    const workspace *space = self->plan->space;
    platen_email email;
    platen_status status =
        platen_render_email(space->renderer, space->snapshot, request, true, &email, error);
    if (status == PLATEN_OK) {
        compare_part(self, run, "subject.txt", email.subject);
        compare_part(self, run, "txt", email.text);
        if (email.html.bytes) {
            compare_part(self, run, "html", email.html);
        }
        platen_email_free(&email);
    }
    return status;
}

static platen_status compare_render(comparer *self, const sample_run *run,
                                    const platen_request *request, platen_error *error)
{
    const workspace *space = self->plan->space;
    platen_output output;
    platen_status status = platen_render(space->renderer, space->snapshot, request, &output, error);
    if (status == PLATEN_OK) {
        compare_part(self, run, base_name(run->name), output);
        free(output.bytes);
    }
    return status;
}

static void compare_run(void *state, const sample_run *run)
{
    comparer *self = state;
    if (!run->sample) {
        return;
    }
    platen_request request;
    platen_error error;
    platen_status status = sample_run_request(self->plan, run, &request, &error);
    if (status == PLATEN_OK) {
        status = (run->is_email ? compare_email : compare_render)(self, run, &request, &error);
    }
    /* An e-mail may exist in some locales only. */
    if (status != PLATEN_OK && platen_renderer_report(self->plan->space->renderer)->file) {
        self->has_gaps = true;
        findings_add_error(self->found, &error,
                           (finding){.file = run->sample->name,
                                     .sample = run->sample->name,
                                     .locale = run->locale});
    }
    self->found->out_of_memory |= status == PLATEN_ERROR_MEMORY;
}

static void settle_leftover(comparer *self, const char *name)
{
    char path[PATH_MAX];
    if (!join_path(path, self->directory, name)) {
        self->has_failed = true;
    } else if (!self->updates) {
        findings_add(
            self->found,
            (finding){.file = path,
                      .code = "expected_stale",
                      .message = "no sample gives this file any more; --update removes it"});
    } else if (unlink(path) == 0) {
        self->removed++;
    } else {
        report_message("cannot remove '%s': %s", path, strerror(errno));
        self->has_failed = true;
    }
}

static void settle_leftovers(comparer *self)
{
    listing files;
    int failure = listing_make(self->directory, NULL, NULL, &files);
    if (failure && failure != ENOENT) {
        report_message("cannot list '%s': %s", self->directory, strerror(failure));
        self->has_failed = true;
    }
    for (size_t i = 0; i < files.count && !self->has_failed; i++) {
        const char *name = files.entries[i].name;
        if (strstr(base_name(name), MARK) && !json_object_get(self->produced, name)) {
            settle_leftover(self, name);
        }
    }
    listing_free(&files);
}

/* There, the expected files would be taken for templates. Hidden folders are not loaded. */
static bool lies_among_templates(const char *directory, const char *root)
{
    char existing[PATH_MAX];
    char real[PATH_MAX];
    snprintf(existing, sizeof existing, "%s%s", directory[0] == '/' ? "" : "./", directory);
    bool is_hidden = false;
    for (char *slash; !realpath(existing, real); *slash = '\0') {
        slash = strrchr(existing, '/');
        if (!slash) {
            return false;
        }
        is_hidden = is_hidden || slash[1] == '.';
    }
    size_t length = strlen(root);
    return strncmp(real, root, length) == 0 && (real[length] == '/' || real[length] == '\0') &&
           !is_hidden && !strstr(real + length, "/.");
}

int check_expected(const sample_plan *plan, const char *directory, bool updates, findings *found)
{
    if (lies_among_templates(directory, plan->space->files.root)) {
        report_message("--expected '%s' is in the template directory, where its files would be "
                       "served as templates; name a directory beside it",
                       directory);
        return EXIT_USAGE;
    }
    comparer self = {.plan = plan,
                     .directory = directory,
                     .updates = updates,
                     .found = found,
                     .produced = json_object(),
                     .has_gaps = found->error_count > 0};
    sample_runs_visit(plan, compare_run, &self);
    if (!self.has_gaps && !self.has_failed && !found->out_of_memory) {
        settle_leftovers(&self);
    }
    if (updates && !self.has_failed) {
        report_message("expected files: %zu written, %zu removed", self.written, self.removed);
    }
    json_decref(self.produced);
    return self.has_failed ? EXIT_FAULT : EXIT_OK;
}
