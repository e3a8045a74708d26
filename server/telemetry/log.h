/* Log lines on standard error, as text or JSON. Safe on any thread; allocates nothing.
 *
 *     LOG(settings->log_format, LEVEL_INFO, "request", log_string("path", path),
 *         log_integer("status", 200));
 *
 *     2025-01-31T09:30:00.123Z info request path="/a b" status=200
 *     {"time":"2025-01-31T09:30:00.123Z","level":"info","message":"request","path":...}
 *
 * Messages and values may hold any bytes: control characters are escaped, invalid
 * UTF-8 is replaced and very long text is cut. Keys must be plain words. */
#ifndef SERVER_TELEMETRY_LOG_H
#define SERVER_TELEMETRY_LOG_H

#include "platen.h"

#include <string.h>

typedef enum log_format { LOG_FORMAT_TEXT, LOG_FORMAT_JSON } log_format;
typedef enum log_level { LEVEL_INFO, LEVEL_WARNING, LEVEL_ERROR } log_level;

typedef struct log_field {
    const char *key; /* NULL leaves the field out */
    enum { FIELD_TEXT, FIELD_INTEGER, FIELD_REAL } type;
    platen_text text;
    int64_t integer;
    double real;
} log_field;

/* Left out if `text.bytes` is NULL. */
static inline log_field log_text(const char *key, platen_text text)
{
    return (log_field){.key = text.bytes ? key : NULL, .type = FIELD_TEXT, .text = text};
}

/* Left out if `string` is NULL. */
static inline log_field log_string(const char *key, const char *string)
{
    return log_text(key, (platen_text){string, string ? strlen(string) : 0});
}

static inline log_field log_integer(const char *key, int64_t integer)
{
    return (log_field){.key = key, .type = FIELD_INTEGER, .integer = integer};
}

/* Written with three decimals. */
static inline log_field log_real(const char *key, double real)
{
    return (log_field){.key = key, .type = FIELD_REAL, .real = real};
}

void log_write(log_format format, log_level level, const char *message, const log_field *fields,
               size_t count);

/* Takes one field or more. */
#define LOG(format, level, message, ...)                                                           \
    log_write(format, level, message, (const log_field[]){__VA_ARGS__},                            \
              sizeof((const log_field[]){__VA_ARGS__}) / sizeof(log_field))

/* A line with no fields. */
void log_printf(log_format format, log_level level, const char *message_format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
