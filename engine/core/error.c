/* Writing an error's message, and working out its line, column and excerpt. */
#include "core/error.h"

#include <stdio.h>

#include "core/utf8.h"

enum { EXCERPT_LEAD = 100 };

void platen_error_vset(platen_error *error, platen_status status, const char *format,
                       va_list arguments)
{
    char message[sizeof error->message + PLATEN_UTF8_MAX];
    vsnprintf(message, sizeof message, format, arguments);
    platen_utf8_copy(error->message, sizeof error->message, platen_text_of(message));
    error->status = status;
    error->template_name[0] = error->excerpt[0] = '\0';
    error->line = error->column = error->excerpt_column = error->trace_length = 0;
}

bool platen_error_set(platen_error *error, platen_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    platen_error_vset(error, status, format, arguments);
    va_end(arguments);
    return false;
}

bool platen_error_out_of_memory(platen_error *error)
{
    return platen_error_set(error, PLATEN_ERROR_MEMORY, "out of memory");
}

void platen_error_suggest(platen_error *error, const platen_suggestion *suggestion)
{
    if (suggestion->best.bytes) {
        char hint[256];
        snprintf(hint, sizeof hint, "; did you mean '%.*s'?", PLATEN_SHOW(suggestion->best));
        size_t used = strlen(error->message);
        platen_utf8_copy(error->message + used, sizeof error->message - used, platen_text_of(hint));
    }
}

/* Describes `offset` in `place` and returns where its line starts. */
static size_t describe(const platen_source *source, size_t offset, platen_caller *place)
{
    platen_text text = source->text;
    size_t line_start = 0;
    place->line = 1;
    for (size_t at = 0; at < offset; at++) {
        bool before_lf = at + 1 < text.length && text.bytes[at + 1] == '\n';
        if (text.bytes[at] == '\n' || (text.bytes[at] == '\r' && !before_lf)) {
            place->line++;
            line_start = at + 1;
        }
    }
    place->column = (unsigned)platen_utf8_count(platen_text_slice(text, line_start, offset)) + 1;
    platen_utf8_copy(place->template_name, sizeof place->template_name,
                     platen_text_of(source->name));
    return line_start;
}

static void set_excerpt(platen_error *error, platen_text text, size_t line_start, size_t offset)
{
    size_t start = offset - line_start > EXCERPT_LEAD ? offset - EXCERPT_LEAD : line_start;
    while (start < offset && platen_utf8_is_continuation(text.bytes[start])) {
        start++;
    }
    size_t end = offset;
    while (end < text.length && text.bytes[end] != '\n' && text.bytes[end] != '\r') {
        end++;
    }
    platen_utf8_copy(error->excerpt, sizeof error->excerpt, platen_text_slice(text, start, end));
    error->excerpt_column = (unsigned)platen_utf8_count(platen_text_slice(text, start, offset)) + 1;
}

void platen_location_describe(platen_location location, platen_caller *place)
{
    *place = (platen_caller){0};
    if (location.source) {
        size_t length = location.source->text.length;
        describe(location.source, location.offset < length ? location.offset : length, place);
    }
}

void platen_error_locate(platen_error *error, platen_location location)
{
    if (!location.source) {
        return;
    }
    platen_text text = location.source->text;
    size_t offset = location.offset < text.length ? location.offset : text.length;
    if (error->line == 0) {
        platen_caller place;
        set_excerpt(error, text, describe(location.source, offset, &place), offset);
        memcpy(error->template_name, place.template_name, sizeof error->template_name);
        error->line = place.line;
        error->column = place.column;
    } else if (error->trace_length < PLATEN_MAX_TRACE) {
        describe(location.source, offset, &error->trace[error->trace_length++]);
    }
}

platen_status platen_error_export(const platen_error *error, platen_error *out)
{
    if (out) {
        *out = *error;
    }
    return error->status;
}
