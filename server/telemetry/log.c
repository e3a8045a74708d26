/* Formats log lines as text or JSON. */
#include "telemetry/log.h"

#include "telemetry/log_output.h"
#include "telemetry/printable.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

/* A write of up to PIPE_BUF bytes is atomic, so the lines of threads never mix. */
enum { LONGEST_LINE = PIPE_BUF, LONGEST_VALUE = 1024, SHORTEST_FIELD = 64 };

static const char *const level_names[] = {"info", "warning", "error"};

typedef struct log_line {
    char bytes[LONGEST_LINE];
    size_t length;
} log_line;

static size_t room(const log_line *line)
{
    return sizeof line->bytes - line->length;
}

static void add_bytes(log_line *line, const char *bytes, size_t length)
{
    if (length <= room(line)) {
        memcpy(line->bytes + line->length, bytes, length);
        line->length += length;
    }
}

static void add(log_line *line, const char *string)
{
    add_bytes(line, string, strlen(string));
}

/* Stops early enough for the quote, brace and line break that may follow. */
static void add_escaped(log_line *line, platen_text text, bool quoted)
{
    size_t start = line->length;
    while (text.length > 0) {
        if (line->length - start >= LONGEST_VALUE || room(line) < 16) {
            add(line, "...");
            return;
        }
        char escape[ESCAPE_SIZE];
        platen_text next = printable_next(&text, escape);
        if (quoted && next.length == 1 && (next.bytes[0] == '"' || next.bytes[0] == '\\')) {
            add(line, "\\");
        }
        add_bytes(line, next.bytes, next.length);
    }
}

static bool is_bare_word(platen_text text)
{
    for (size_t i = 0; i < text.length; i++) {
        unsigned char byte = (unsigned char)text.bytes[i];
        if (byte <= ' ' || byte > '~' || strchr("\"\\=", byte)) {
            return false;
        }
    }
    return text.length > 0;
}

static void add_value(log_line *line, const log_field *field, bool json)
{
    char number[32];
    if (field->type == FIELD_TEXT) {
        const char *quote = json || !is_bare_word(field->text) ? "\"" : "";
        add(line, quote);
        add_escaped(line, field->text, true);
        add(line, quote);
    } else if (field->type == FIELD_INTEGER) {
        snprintf(number, sizeof number, "%" PRId64, field->integer);
        add(line, number);
    } else {
        snprintf(number, sizeof number, "%.3f", field->real);
        add(line, fabs(field->real) < 1e18 ? number : "null");
    }
}

static void add_field(log_line *line, const log_field *field, bool json)
{
    if (field->key && room(line) >= strlen(field->key) + SHORTEST_FIELD) {
        add(line, json ? ",\"" : " ");
        add(line, field->key);
        add(line, json ? "\":" : "=");
        add_value(line, field, json);
    }
}

static void add_time(log_line *line)
{
    struct timespec now;
    struct tm utc = {0};
    clock_gettime(CLOCK_REALTIME, &now);
    gmtime_r(&now.tv_sec, &utc);
    char text[64];
    size_t length = strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", &utc);
    snprintf(text + length, sizeof text - length, ".%03ldZ", now.tv_nsec / 1000000);
    add(line, text);
}

void log_write(log_format format, log_level level, const char *message, const log_field *fields,
               size_t count)
{
    bool json = format == LOG_FORMAT_JSON;
    log_line line;
    line.length = 0;
    add(&line, json ? "{\"time\":\"" : "");
    add_time(&line);
    add(&line, json ? "\",\"level\":\"" : " ");
    add(&line, level_names[level]);
    add(&line, json ? "\",\"message\":\"" : " ");
    add_escaped(&line, (platen_text){message, strlen(message)}, json);
    add(&line, json ? "\"" : "");
    for (size_t i = 0; i < count; i++) {
        add_field(&line, &fields[i], json);
    }
    add(&line, json ? "}\n" : "\n");
    log_output_line(line.bytes, line.length);
}

void log_printf(log_format format, log_level level, const char *message_format, ...)
{
    char message[2 * LONGEST_VALUE];
    va_list arguments;
    va_start(arguments, message_format);
    vsnprintf(message, sizeof message, message_format, arguments);
    va_end(arguments);
    log_write(format, level, message, NULL, 0);
}
