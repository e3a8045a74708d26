/* Reporting mistakes at the place where the author wrote them. */
#include <stdio.h>

#include "core/utf8.h"
#include "mail/mjml/compiler.h"
#include "value/warning.h"

/* Finding a place takes a search, and a loop may repeat one mistake thousands of times. */
enum { MOST_PLACES_OF_A_MESSAGE = 5 };

static bool locate(const platen_mjml_compiler *compiler, const platen_mjml_file *file,
                   const char *at, platen_location *location)
{
    const platen_mjml_job *job = compiler->job;
    return job->locate(job->host, file, (size_t)(at - file->text.bytes), location);
}

static platen_caller place_of(const platen_mjml_compiler *compiler, const platen_mjml_file *file,
                              const char *at)
{
    platen_location location;
    platen_caller place;
    bool has_line = locate(compiler, file, at, &location);
    platen_location_describe(location, &place);
    place.line = has_line ? place.line : 0;
    place.column = has_line ? place.column : 0;
    return place;
}

bool platen_mjml_warn(platen_mjml_compiler *compiler, const platen_mjml_file *file, const char *at,
                      const char *format, ...)
{
    platen_runtime *runtime = compiler->runtime;
    if (!runtime->warnings) {
        return true;
    }
    char message[512] = "";
    platen_caller place = {0};
    if (runtime->warnings->report->warning_count < PLATEN_MAX_WARNINGS) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(message, sizeof message, format, arguments);
        va_end(arguments);
        size_t *count = platen_mail_table_intern(runtime, &compiler->warning_counts,
                                                 platen_text_of(message), sizeof *count);
        if (!count || ++*count > MOST_PLACES_OF_A_MESSAGE) {
            return count != NULL;
        }
        place = place_of(compiler, file, at);
    }
    return platen_warn_at(runtime, &place, PLATEN_WARNING_INVALID_MJML, "%s", message);
}

bool platen_mjml_locate_error(platen_mjml_compiler *compiler, const platen_mjml_file *file,
                              const char *at)
{
    platen_error *error = compiler->runtime->error;
    platen_location location;
    if (locate(compiler, file, at, &location)) {
        platen_error_locate(error, location);
    } else if (error->line == 0) {
        platen_utf8_copy(error->template_name, sizeof error->template_name,
                         platen_text_of(location.source->name));
    }
    return false;
}
