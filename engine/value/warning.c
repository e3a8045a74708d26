/* Collecting a render's warnings in its report. */
#include "value/warning.h"

#include <stdio.h>

#include "core/utf8.h"

const char *platen_warning_name(platen_warning_code code)
{
    static const char *const names[PLATEN_WARNING_CODE_COUNT] = {
        [PLATEN_WARNING_MISSING_VALUE] = "missing_value",
        [PLATEN_WARNING_NULL_VALUE] = "null_value",
        [PLATEN_WARNING_NOT_A_NUMBER] = "not_a_number",
        [PLATEN_WARNING_MISSING_TRANSLATION] = "missing_translation",
        [PLATEN_WARNING_MISSING_ASSET] = "missing_asset",
        [PLATEN_WARNING_TOO_LARGE] = "too_large",
        [PLATEN_WARNING_INVALID_MJML] = "invalid_mjml",
        [PLATEN_WARNING_UNKNOWN_FILTER] = "unknown_filter",
    };
    return (unsigned)code < PLATEN_WARNING_CODE_COUNT ? names[code] : "unknown";
}

static bool is_in_path(char c)
{
    return platen_is_letter(c) || platen_is_digit(c) || (c & 0x80) || (c && strchr("_.-|", c));
}

platen_text platen_running_path(const platen_runtime *runtime)
{
    enum { LONGEST_PATH = 100 };
    platen_location location =
        runtime->warnings ? runtime->warnings->locate(runtime) : (platen_location){0};
    platen_text source = location.source ? location.source->text : PLATEN_TEXT("");
    size_t start = location.offset < source.length ? location.offset : source.length;
    bool is_inside =
        start < source.length && (is_in_path(source.bytes[start]) || source.bytes[start] == '(' ||
                                  source.bytes[start] == '[');
    while (is_inside && start > 0 && location.offset - start < LONGEST_PATH &&
           is_in_path(source.bytes[start - 1])) {
        start--;
    }
    /* Some syntaxes place a value at the start of its tag. */
    platen_text rest = platen_text_from(source, start);
    rest.length = rest.length < 2 * LONGEST_PATH ? rest.length : 2 * LONGEST_PATH;
    while (rest.length > 0 && !is_in_path(rest.bytes[0])) {
        rest = platen_text_from(rest, 1);
    }
    platen_text path = {rest.bytes, 0};
    while (path.length < rest.length && is_in_path(rest.bytes[path.length])) {
        path.length++;
    }
    return path.length > 0 ? path : PLATEN_TEXT("a value");
}

/* Counts the warning. Returns whether its detail is needed too. */
static bool count(platen_warning_log *log, platen_warning_code code)
{
    if (!log) {
        return false;
    }
    log->report->warnings_by_code[code]++;
    return log->report->warning_count < PLATEN_MAX_WARNINGS;
}

/* Fills the report's next free entry, which does not count yet. */
__attribute__((format(printf, 3, 0))) static platen_warning *
draft(platen_warning_log *log, platen_warning_code code, const char *format, va_list arguments)
{
    platen_warning *warning = &log->report->warnings[log->report->warning_count];
    char detail[sizeof warning->detail + PLATEN_UTF8_MAX];
    vsnprintf(detail, sizeof detail, format, arguments);
    platen_utf8_copy(warning->detail, sizeof warning->detail, platen_text_of(detail));
    warning->code = code;
    return warning;
}

static bool is_repeat(const platen_warning_log *log, const platen_warning *warning,
                      platen_location location)
{
    for (size_t i = 0; i < log->report->warning_count; i++) {
        const platen_warning *earlier = &log->report->warnings[i];
        if (log->locations[i].source == location.source &&
            log->locations[i].offset == location.offset && earlier->code == warning->code &&
            strcmp(earlier->detail, warning->detail) == 0) {
            return true;
        }
    }
    return false;
}

static bool keep(platen_runtime *runtime, const platen_warning *warning, platen_location location)
{
    platen_warning_log *log = runtime->warnings;
    log->locations[log->report->warning_count++] = location;
    if (log->is_fatal) {
        platen_error_set(runtime->error, PLATEN_ERROR_WARNING, "%s (fail_on_warning)",
                         warning->detail);
        runtime->error->warning = warning->code;
    }
    return !log->is_fatal;
}

bool platen_warn(platen_runtime *runtime, platen_warning_code code, const char *format, ...)
{
    platen_warning_log *log = runtime->warnings;
    if (!count(log, code)) {
        return true;
    }
    va_list arguments;
    va_start(arguments, format);
    platen_warning *warning = draft(log, code, format, arguments);
    va_end(arguments);

    platen_location location = log->locate(runtime);
    if (!log->is_fatal && is_repeat(log, warning, location)) {
        return true;
    }
    platen_location_describe(location, &warning->place);
    return keep(runtime, warning, location);
}

bool platen_warn_at(platen_runtime *runtime, const platen_caller *place, platen_warning_code code,
                    const char *format, ...)
{
    platen_warning_log *log = runtime->warnings;
    if (!count(log, code)) {
        return true;
    }
    va_list arguments;
    va_start(arguments, format);
    platen_warning *warning = draft(log, code, format, arguments);
    va_end(arguments);

    /* With no source to point into, the line tells one such place from another. */
    platen_location location = {.offset = place->line};
    if (!log->is_fatal && is_repeat(log, warning, location)) {
        return true;
    }
    warning->place = *place;
    if (keep(runtime, warning, location)) {
        return true;
    }
    memcpy(runtime->error->template_name, place->template_name, sizeof place->template_name);
    runtime->error->line = place->line;
    runtime->error->column = place->column;
    return false;
}

static void list_undefined(platen_report *report, platen_text name)
{
    report->undefined_count++;
    for (size_t i = 0; i < report->undefined_name_count; i++) {
        if (platen_text_equal(report->undefined_names[i], name)) {
            return;
        }
    }
    if (report->undefined_name_count < PLATEN_MAX_UNDEFINED_NAMES) {
        report->undefined_names[report->undefined_name_count++] = name;
    }
}

bool platen_warn_undefined(platen_runtime *runtime, platen_value undefined)
{
    if (undefined.flags & PLATEN_UNDEFINED_ALWAYS_LENIENT) {
        return true;
    }
    platen_text name = platen_bytes(undefined);
    if (runtime->warnings) {
        list_undefined(runtime->warnings->report, name);
    }
    const char *ending = undefined.flags & PLATEN_UNDEFINED_EXPLAINED ? "" : " is missing";
    return platen_check_strict(runtime, undefined) &&
           platen_warn(runtime, PLATEN_WARNING_MISSING_VALUE, "%.*s%s", PLATEN_SHOW(name), ending);
}
