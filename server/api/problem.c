/* The table of problems, and their JSON form. */
#include "api/problem.h"

#include <stdarg.h>
#include <stdio.h>

static const struct {
    unsigned status;
    const char *name;
    const char *title;
    bool is_refusal; /* what a refusal with this status is */
} problems[] = {
    [PROBLEM_INVALID_JSON] = {400, "invalid_json", "The body is not valid JSON", false},
    [PROBLEM_INVALID_REQUEST] = {400, "invalid_request", "The request is not valid", true},
    [PROBLEM_UNAUTHORIZED] = {401, "unauthorized", "A valid token is needed", true},
    [PROBLEM_FORBIDDEN] = {403, "forbidden", "The host or origin is not allowed", true},
    [PROBLEM_TEMPLATE_NOT_FOUND] = {404, "template_not_found", "There is no such template", false},
    [PROBLEM_ROUTE_NOT_FOUND] = {404, "route_not_found", "There is no such route", true},
    [PROBLEM_METHOD_NOT_ALLOWED] = {405, "method_not_allowed", "The method is not allowed", true},
    [PROBLEM_BODY_TOO_LARGE] = {413, "body_too_large", "The body is too large", true},
    [PROBLEM_UNSUPPORTED_ENCODING] = {415, "unsupported_encoding", "The body is compressed", true},
    [PROBLEM_UNDEFINED_VALUE] = {422, "undefined_value", "A value is undefined", false},
    [PROBLEM_RENDER_FAILED] = {422, "render_failed", "The render failed", false},
    [PROBLEM_LIMIT_EXCEEDED] = {422, "limit_exceeded", "The render exceeded a limit", false},
    [PROBLEM_WARNING] = {422, "warning", "The render is probably wrong", false},
    [PROBLEM_CLIENT_GONE] = {499, "client_gone", "The client has hung up", true},
    [PROBLEM_TEMPLATE_BROKEN] = {500, "template_broken", "The template is broken", false},
    [PROBLEM_OVERLOADED] = {503, "overloaded", "The server cannot take this request now", true},
};

problem_code problem_code_of(platen_status status)
{
    switch (status) {
    case PLATEN_ERROR_MEMORY:
        return PROBLEM_OVERLOADED;
    case PLATEN_ERROR_ARGUMENT:
        return PROBLEM_INVALID_REQUEST;
    case PLATEN_ERROR_JSON:
        return PROBLEM_INVALID_JSON;
    case PLATEN_ERROR_NOT_FOUND:
        return PROBLEM_TEMPLATE_NOT_FOUND;
    case PLATEN_ERROR_SYNTAX:
        return PROBLEM_TEMPLATE_BROKEN;
    case PLATEN_ERROR_UNDEFINED:
        return PROBLEM_UNDEFINED_VALUE;
    case PLATEN_ERROR_LIMIT:
    case PLATEN_ERROR_TIMEOUT:
        return PROBLEM_LIMIT_EXCEEDED;
    case PLATEN_ERROR_WARNING:
        return PROBLEM_WARNING;
    default:
        return PROBLEM_RENDER_FAILED;
    }
}

problem_code problem_code_of_refusal(unsigned http_status)
{
    for (size_t code = 0; code < sizeof problems / sizeof *problems; code++) {
        if (problems[code].is_refusal && problems[code].status == http_status) {
            return (problem_code)code;
        }
    }
    return PROBLEM_INVALID_REQUEST;
}

unsigned problem_http_status(problem_code code)
{
    return problems[code].status;
}

const char *problem_name(problem_code code)
{
    return problems[code].name;
}

const char *problem_name_of_error(const platen_error *error)
{
    return error->status == PLATEN_ERROR_WARNING ? platen_warning_name(error->warning)
                                                 : problem_name(problem_code_of(error->status));
}

static json_t *new_named(problem_code code, const char *name, const char *detail)
{
    return json_pack("{s:i, s:s, s:s, s:s}", "status", (int)problems[code].status, "title",
                     problems[code].title, "detail", detail, "code", name);
}

json_t *problem_new(problem_code code, const char *detail)
{
    return new_named(code, problem_name(code), detail);
}

static bool add_place(json_t *object, const char *name, unsigned line, unsigned column)
{
    return (!name[0] || json_object_set_new(object, "template", json_string(name)) == 0) &&
           (!line || json_object_set_new(object, "line", json_integer(line)) == 0) &&
           (!column || json_object_set_new(object, "column", json_integer(column)) == 0);
}

static bool add_excerpt(json_t *problem, const platen_error *error)
{
    if (!error->excerpt[0]) {
        return true;
    }
    json_t *excerpt = json_pack("{s:s, s:i}", "excerpt", error->excerpt, "excerpt_column",
                                (int)error->excerpt_column);
    return json_object_update_new(problem, excerpt) == 0;
}

static bool add_trace(json_t *problem, const platen_error *error)
{
    if (error->trace_length == 0) {
        return true;
    }
    json_t *trace = json_array();
    bool ok = json_object_set_new(problem, "trace", trace) == 0;
    for (unsigned i = 0; ok && i < error->trace_length; i++) {
        const platen_caller *caller = &error->trace[i];
        json_t *place = json_object();
        ok = json_array_append_new(trace, place) == 0 &&
             add_place(place, caller->template_name, caller->line, caller->column);
    }
    return ok;
}

json_t *problem_of_error(const platen_error *error)
{
    json_t *problem =
        new_named(problem_code_of(error->status), problem_name_of_error(error), error->message);
    if (problem && add_place(problem, error->template_name, error->line, error->column) &&
        add_excerpt(problem, error) && add_trace(problem, error)) {
        return problem;
    }
    json_decref(problem);
    return NULL;
}

static json_t *position_to_json(unsigned position)
{
    return position > 0 ? json_integer(position) : json_null();
}

json_t *warnings_to_json(const platen_report *report)
{
    json_t *list = json_array();
    for (size_t i = 0; i < report->warning_count; i++) {
        const platen_warning *warning = &report->warnings[i];
        const platen_caller *place = &warning->place;
        json_t *entry = json_pack(
            "{s:s, s:s, s:s?, s:o, s:o}", "code", platen_warning_name(warning->code), "detail",
            warning->detail, "template", place->template_name[0] ? place->template_name : NULL,
            "line", position_to_json(place->line), "column", position_to_json(place->column));
        if (json_array_append_new(list, entry) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

/* A message may quote a URL's raw bytes, or text cut in mid-character. */
static void make_valid_utf8(char *message)
{
    json_t *valid = json_string(message);
    for (char *c = message; !valid && *c; c++) {
        if ((unsigned char)*c >= 0x80) {
            *c = '?';
        }
    }
    json_decref(valid);
}

platen_status fail_with(platen_error *error, platen_status status, const char *format, ...)
{
    *error = (platen_error){.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    make_valid_utf8(error->message);
    return status;
}

platen_status fail_for_memory(platen_error *error)
{
    return fail_with(error, PLATEN_ERROR_MEMORY, "out of memory");
}
