/* A whole message: its headers, and its bodies in quoted-printable (RFC 2045, RFC 2046). */
#include <stdio.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

#include "core/utf8.h"
#include "mail/mime/date.h"
#include "mail/mime/headers.h"

typedef struct unique_token {
    char text[33];
} unique_token;

static unique_token make_token(struct timespec now)
{
    unsigned long long bits[2];
    if (getrandom(bits, sizeof bits, GRND_NONBLOCK) != sizeof bits) {
        /* No secret rests on the token; it only has to differ from all others. */
        bits[0] = (unsigned long long)now.tv_sec * 1000000000U + (unsigned long long)now.tv_nsec;
        bits[1] = platen_text_hash(PLATEN_TEXT("seeded per process")) + (unsigned)gettid();
    }
    unique_token token;
    snprintf(token.text, sizeof token.text, "%016llx%016llx", bits[0], bits[1]);
    return token;
}

/* ---- Quoted-printable ---- */

static bool is_literal(char c)
{
    return (c >= ' ' && c <= '~' && c != '=') || c == '\t';
}

/* Transports strip blanks from a line's end, and rewrite "From " and "." at its start. */
static bool is_at_risk(platen_text rest, size_t column)
{
    return (rest.length == 1 && platen_is_space(rest.bytes[0])) ||
           (column == 0 &&
            (rest.bytes[0] == '.' || platen_text_starts_with(rest, PLATEN_TEXT("From "))));
}

/* Writes as much of `*rest` as fits one line, leaving room for a soft break's '='. */
static void add_encoded_line(platen_buffer *out, platen_text *rest)
{
    static const char hex[] = "0123456789ABCDEF";
    enum { ROOM = PLATEN_MIME_WIDTH - 1 };
    char line[ROOM];
    size_t column = 0;
    platen_text left = *rest;
    for (; left.length > 0; left = platen_text_from(left, 1)) {
        char c = left.bytes[0];
        bool escaped = !is_literal(c) || is_at_risk(left, column);
        if (column + (escaped ? 3 : 1) > ROOM) {
            break;
        }
        if (escaped) {
            line[column++] = '=';
            line[column++] = hex[(unsigned char)c >> 4];
            c = hex[c & 15];
        }
        line[column++] = c;
    }
    platen_buffer_add(out, (platen_text){line, column});
    *rest = left;
}

/* LF and CRLF become CRLF. A last line with no break of its own ends in a soft one. */
static void add_quoted_printable(platen_buffer *out, platen_text text)
{
    while (text.length > 0) {
        const char *newline = memchr(text.bytes, '\n', text.length);
        platen_text line = {text.bytes, newline ? (size_t)(newline - text.bytes) : text.length};
        text = platen_text_from(text, line.length + (newline != NULL));
        line.length -= newline && platen_text_ends_with(line, PLATEN_TEXT("\r"));
        do {
            add_encoded_line(out, &line);
            platen_buffer_add(out, line.length > 0 || !newline ? PLATEN_TEXT("=\r\n")
                                                               : PLATEN_TEXT("\r\n"));
        } while (line.length > 0);
    }
}

/* ---- The message ---- */

static void add_part(platen_buffer *out, const char *subtype, platen_output body)
{
    platen_buffer_add_format(out,
                             "Content-Type: text/%s; charset=utf-8\r\n"
                             "Content-Transfer-Encoding: quoted-printable\r\n\r\n",
                             subtype);
    add_quoted_printable(out, platen_output_text(body));
}

/* Quoted-printable never holds "=_", so no body can contain the boundary. */
static void add_alternatives(platen_buffer *out, const platen_email *email, const char *token)
{
    platen_buffer_add_format(
        out, "Content-Type: multipart/alternative;\r\n boundary=\"=_%s\"\r\n\r\n--=_%s\r\n", token,
        token);
    add_part(out, "plain", email->text);
    platen_buffer_add_format(out, "\r\n--=_%s\r\n", token);
    add_part(out, "html", email->html);
    platen_buffer_add_format(out, "\r\n--=_%s--\r\n", token);
}

/* A rendered subject may hold anything, so its control characters become spaces. */
static bool add_subject(platen_buffer *out, platen_text subject, platen_error *error)
{
    if (platen_utf8_valid_length(subject) != subject.length) {
        return platen_error_set(error, PLATEN_ERROR_ARGUMENT, "the subject is not valid UTF-8");
    }
    platen_buffer clean = platen_buffer_on_heap(SIZE_MAX);
    platen_buffer_add(&clean, subject);
    for (size_t i = 0; i < clean.length; i++) {
        unsigned char c = (unsigned char)clean.bytes[i];
        if ((c < ' ' && c != '\t') || c == 0x7F) {
            clean.bytes[i] = ' ';
        }
    }
    platen_mime_field field = platen_mime_field_begin(out, PLATEN_TEXT("Subject"));
    platen_mime_field_add_text(&field, platen_buffer_text(&clean), PLATEN_MIME_WIDTH);
    platen_mime_field_end(&field);
    bool ok = !clean.failed || platen_error_out_of_memory(error);
    platen_buffer_free(&clean);
    return ok;
}

static bool add_message(platen_buffer *out, const platen_email *email, platen_value headers,
                        platen_error *error)
{
    platen_mime_headers given;
    if (!platen_mime_add_headers(out, headers, &given, error) ||
        (!given.has_subject && !add_subject(out, platen_output_text(email->subject), error))) {
        return false;
    }
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    unique_token token = make_token(now);
    if (!given.has_date) {
        platen_buffer_add_string(out, "Date: ");
        platen_mime_add_date(out, now.tv_sec);
        platen_buffer_add_string(out, "\r\n");
    }
    if (!given.has_message_id) {
        const char *domain = given.from.first_domain;
        platen_buffer_add_format(out, "Message-ID: <%s@%s>\r\n", token.text,
                                 *domain ? domain : "platen.invalid");
    }
    platen_buffer_add_string(out, "MIME-Version: 1.0\r\n");
    if (email->html.bytes) {
        add_alternatives(out, email, token.text);
    } else {
        add_part(out, "plain", email->text);
    }
    return true;
}

platen_status platen_email_to_mime(const platen_email *email, platen_value headers,
                                   platen_output *out, platen_error *error)
{
    platen_error fault;
    platen_buffer message = platen_buffer_on_heap(SIZE_MAX);
    if (!add_message(&message, email, headers, &fault)) {
        platen_buffer_free(&message);
        return platen_error_export(&fault, error);
    }
    if (!platen_buffer_take(&message, out)) {
        platen_error_out_of_memory(&fault);
        return platen_error_export(&fault, error);
    }
    return PLATEN_OK;
}

platen_status platen_email_check_headers(platen_value headers, platen_error *error)
{
    platen_error fault;
    platen_mime_headers given;
    platen_buffer nowhere = platen_buffer_on_heap(0);
    bool ok = platen_mime_add_headers(&nowhere, headers, &given, &fault);
    platen_buffer_free(&nowhere);
    return ok ? PLATEN_OK : platen_error_export(&fault, error);
}
