/* Failures as RFC 9457 problems, and warnings in a similar form. */
#ifndef SERVER_API_PROBLEM_H
#define SERVER_API_PROBLEM_H

#include <jansson.h>

#include "platen.h"

typedef enum problem_code {
    PROBLEM_INVALID_JSON,
    PROBLEM_INVALID_REQUEST,
    PROBLEM_UNAUTHORIZED,
    PROBLEM_FORBIDDEN,
    PROBLEM_TEMPLATE_NOT_FOUND,
    PROBLEM_ROUTE_NOT_FOUND,
    PROBLEM_METHOD_NOT_ALLOWED,
    PROBLEM_BODY_TOO_LARGE,
    PROBLEM_UNSUPPORTED_ENCODING,
    PROBLEM_UNDEFINED_VALUE,
    PROBLEM_RENDER_FAILED,
    PROBLEM_LIMIT_EXCEEDED,
    PROBLEM_WARNING,     /* its `code` is the warning's */
    PROBLEM_CLIENT_GONE, /* seen only in logs and metrics */
    PROBLEM_TEMPLATE_BROKEN,
    PROBLEM_OVERLOADED
} problem_code;

problem_code problem_code_of(platen_status status);
problem_code problem_code_of_refusal(unsigned http_status);
unsigned problem_http_status(problem_code code);
const char *problem_name(problem_code code);
const char *problem_name_of_error(const platen_error *error);

/* Both give NULL if memory runs out. */
json_t *problem_new(problem_code code, const char *detail);
json_t *problem_of_error(const platen_error *error);
/* Gives [{"code", "detail", "template", "line", "column"}], with null for what is unknown.
 * NULL if memory runs out. */
json_t *warnings_to_json(const platen_report *report);

/* Fills in `error` and returns `status`. */
platen_status fail_with(platen_error *error, platen_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
platen_status fail_for_memory(platen_error *error);

/* The precision for quoting a client's text with "%.*s". */
static inline int quoted_length(platen_text text)
{
    return text.length < 80 ? (int)text.length : 80;
}

#endif
