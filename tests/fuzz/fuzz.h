/* What the fuzz targets share. A target takes any bytes and aborts if a promise is broken. */
#ifndef PLATEN_TESTS_FUZZ_H
#define PLATEN_TESTS_FUZZ_H

#include "core/text.h"

/* Small, so that inputs reach them often and cheaply. */
enum { FUZZ_MAX_OUTPUT = 1 << 20, FUZZ_MAX_MEMORY = 4 << 20 };

typedef struct fuzz_limits {
    size_t max_output;
    size_t max_memory;
    double timeout;
} fuzz_limits;

typedef struct fuzz_job {
    const char *target;
    platen_text input;
    fuzz_limits limits;
} fuzz_job;

void fuzz_template(const fuzz_job *job);
void fuzz_json(const fuzz_job *job);
void fuzz_css(const fuzz_job *job);
void fuzz_html(const fuzz_job *job);
void fuzz_catalog(const fuzz_job *job);
void fuzz_mo_catalog(const fuzz_job *job);
void fuzz_json_catalog(const fuzz_job *job);
void fuzz_mime(const fuzz_job *job);
void fuzz_mjml(const fuzz_job *job);
void fuzz_date(const fuzz_job *job);

/* Runs the target that the job names. */
void fuzz_run(const fuzz_job *job);

/* ---- Inputs ---- */

/* Removes and returns what comes before `separator`, or everything if it is not there. */
platen_text fuzz_take_until(platen_text *rest, const char *separator);

/* An input's parts are separated by a line of four equals signs. */
static inline platen_text fuzz_take_part(platen_text *rest)
{
    return fuzz_take_until(rest, "\n====\n");
}

/* A copy with '?' for malformed bytes and no terminator, so that a sanitizer sees
 * any read past its end. Release it with fuzz_free_text(). */
platen_text fuzz_repaired(platen_text text);
void fuzz_free_text(platen_text text);

static inline platen_text fuzz_text_of(platen_output output)
{
    return (platen_text){output.bytes, output.length};
}

/* ---- Checks ---- */

_Noreturn void fuzz_fail(const char *promise, platen_text evidence);

static inline void fuzz_require(bool kept, const char *promise)
{
    if (!kept) {
        fuzz_fail(promise, PLATEN_TEXT(""));
    }
}

void fuzz_check_utf8(platen_text text);
void fuzz_check_equal(platen_text a, platen_text b, const char *promise);
void fuzz_check_output(platen_output output, size_t limit);
void fuzz_check_error(const platen_error *error);

/* Processor time, which a busy machine does not lengthen. */
double fuzz_seconds(void);
/* Fails if the time since `start` is far beyond `allowed` seconds. */
void fuzz_check_time(double start, double allowed, const char *promise);

#endif
