/* Warnings: how a render that succeeds says that it is probably wrong.
 *
 * `Hi {{ user.name }}` with no name still renders, and leaves
 * {missing_value, "user.name is missing", line 1} in the report. Only the unusual
 * paths call these functions, so a clean render does not pay for them. */
#ifndef PLATEN_VALUE_WARNING_H
#define PLATEN_VALUE_WARNING_H

#include "value/runtime.h"

typedef struct platen_warning_log {
    platen_report *report;
    bool is_fatal; /* fail_on_warning */
    /* The code that is running; no source when none is. */
    platen_location (*locate)(const platen_runtime *runtime);
    /* Of each warning in the report, to tell repeats without counting lines again. */
    platen_location locations[PLATEN_MAX_WARNINGS];
} platen_warning_log;

/* The source text of the path, such as user.name, at the code that is running. For messages
 * about a value that does not tell where it came from. */
platen_text platen_running_path(const platen_runtime *runtime);

/* Each of these returns false, with the error set, if warnings are fatal. Outside a
 * render they do nothing. */

/* Warns about the code that is running. */
bool platen_warn(platen_runtime *runtime, platen_warning_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4), warn_unused_result));

/* For a step that follows the template's run. A place with line 0 names the file alone. */
bool platen_warn_at(platen_runtime *runtime, const platen_caller *place, platen_warning_code code,
                    const char *format, ...)
    __attribute__((format(printf, 4, 5), warn_unused_result));

/* An undefined value is being printed. In strict mode that is an error. */
bool platen_warn_undefined(platen_runtime *runtime, platen_value undefined)
    __attribute__((warn_unused_result));

#endif
