#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "core/utf8.h"
#include "fuzz.h"

/* Allows for the sanitizers, and for ICU loading its data. */
static const double slack_seconds = 1.0;
/* Many times what linear work takes. */
static const double seconds_per_byte = 10e-6;

static const struct {
    const char *name;
    void (*run)(const fuzz_job *job);
} targets[] = {
    {"jinja", fuzz_template},
    {"templatepro", fuzz_template},
    {"teruel", fuzz_template},
    {"templatelite", fuzz_template},
    {"laz", fuzz_template},
    {"mootools", fuzz_template},
    {"handlebars", fuzz_template},
    {"mustache", fuzz_template},
    {"liquid", fuzz_template},
    {"json", fuzz_json},
    {"css", fuzz_css},
    {"html", fuzz_html},
    {"catalog", fuzz_catalog},
    {"mime", fuzz_mime},
    {"mjml", fuzz_mjml},
    {"mo_catalog", fuzz_mo_catalog},
    {"json_catalog", fuzz_json_catalog},
    {"date", fuzz_date},
};

void fuzz_run(const fuzz_job *job)
{
    for (size_t i = 0; i < PLATEN_COUNT(targets); i++) {
        if (strcmp(targets[i].name, job->target) == 0) {
            double start = fuzz_seconds();
            targets[i].run(job);
            fuzz_check_time(start,
                            4 * job->limits.timeout + (double)job->input.length * seconds_per_byte,
                            "time grows no faster than the input");
            return;
        }
    }
    fuzz_fail("the target exists", platen_text_of(job->target));
}

platen_text fuzz_take_until(platen_text *rest, const char *separator)
{
    platen_text taken = *rest;
    size_t end = platen_text_find(taken, platen_text_of(separator), 0);
    if (end == PLATEN_NOT_FOUND) {
        *rest = platen_text_from(taken, taken.length);
        return taken;
    }
    *rest = platen_text_from(taken, end + strlen(separator));
    return platen_text_slice(taken, 0, end);
}

platen_text fuzz_repaired(platen_text text)
{
    char *bytes = malloc(text.length > 0 ? text.length : 1);
    fuzz_require(bytes, "there is memory for the input");
    memcpy(bytes, text.bytes, text.length);
    platen_text copy = {bytes, text.length};
    size_t at = 0;
    while ((at += platen_utf8_valid_length(platen_text_from(copy, at))) < copy.length) {
        bytes[at] = '?';
    }
    return copy;
}

void fuzz_free_text(platen_text text)
{
    free((char *)text.bytes);
}

static void show(platen_text text)
{
    enum { MOST_SHOWN = 2000 };
    fwrite(text.bytes, 1, text.length < MOST_SHOWN ? text.length : MOST_SHOWN, stderr);
    fputc('\n', stderr);
}

void fuzz_fail(const char *promise, platen_text evidence)
{
    show(evidence);
    fprintf(stderr, "Broken promise: %s\n", promise);
    abort();
}

void fuzz_check_utf8(platen_text text)
{
    if (platen_utf8_valid_length(text) != text.length) {
        fuzz_fail("text is valid UTF-8", text);
    }
}

void fuzz_check_equal(platen_text a, platen_text b, const char *promise)
{
    if (!platen_text_equal(a, b)) {
        show(a);
        fuzz_fail(promise, b);
    }
}

void fuzz_check_output(platen_output output, size_t limit)
{
    fuzz_require(output.bytes && output.bytes[output.length] == '\0', "a NUL follows the output");
    fuzz_require(output.length <= limit, "output stays within max_output");
    fuzz_check_utf8(fuzz_text_of(output));
}

void fuzz_check_error(const platen_error *error)
{
    fuzz_require(error->status != PLATEN_OK && error->message[0], "a failure names its cause");
    fuzz_require(error->status != PLATEN_ERROR_MEMORY, "only a true shortage is called one");
    fuzz_require(error->trace_length <= PLATEN_MAX_TRACE, "a trace fits its array");
    fuzz_check_utf8(platen_text_of(error->message));
    fuzz_check_utf8(platen_text_of(error->template_name));
    fuzz_check_utf8(platen_text_of(error->excerpt));
    for (unsigned i = 0; i < error->trace_length; i++) {
        fuzz_check_utf8(platen_text_of(error->trace[i].template_name));
    }
}

double fuzz_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void fuzz_check_time(double start, double allowed, const char *promise)
{
    double spent = fuzz_seconds() - start;
    if (spent > allowed + slack_seconds) {
        char evidence[40];
        snprintf(evidence, sizeof evidence, "It took %.1f seconds.", spent);
        fuzz_fail(promise, platen_text_of(evidence));
    }
}
