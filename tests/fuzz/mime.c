/* MIME messages. The input's parts are the headers, as lines of NAME:VALUE in
 * which a form feed stands for a line break, then the subject, the text and the HTML. */
#include <stdlib.h>

#include "core/utf8.h"
#include "fuzz.h"
#include "mail/mime/base64.h"
#include "value/map.h"

enum { MAX_LINE = 998, MAX_BODY_LINE = 76 };

static const char *const own_headers[] = {
    "Subject", "Date", "Message-ID", "MIME-Version", "Content-Type", "Content-Transfer-Encoding",
};

static platen_value header_text(platen_runtime *runtime, platen_text text)
{
    char *copy = platen_arena_copy(runtime->arena, text);
    fuzz_require(copy, "there is memory for the input");
    for (size_t i = 0; i < text.length; i++) {
        copy[i] = (char)(copy[i] == '\f' ? '\n' : copy[i]);
    }
    return platen_string((platen_text){copy, text.length});
}

static platen_value read_headers(platen_runtime *runtime, platen_text lines)
{
    platen_value headers = {.type = PLATEN_MAP, .as.map = platen_map_new(runtime, 0)};
    fuzz_require(headers.as.map, "there is memory for the input");
    while (lines.length > 0) {
        platen_text line = fuzz_take_until(&lines, "\n");
        platen_value name = header_text(runtime, fuzz_take_until(&line, ":"));
        fuzz_require(platen_map_set(runtime, headers.as.map, name, header_text(runtime, line)),
                     "there is memory for the input");
    }
    return headers;
}

static bool is_expected(platen_text name, platen_value headers)
{
    bool expected = false;
    for (size_t i = 0; i < PLATEN_COUNT(own_headers); i++) {
        expected |= platen_text_is(name, own_headers[i]);
    }
    for (size_t i = 0; i < platen_value_count(headers); i++) {
        expected |= platen_text_equal(name, platen_bytes(platen_value_key_at(headers, i)));
    }
    return expected;
}

static void check_line(platen_text line, size_t longest)
{
    if (line.length > longest) {
        fuzz_fail("no line is too long", line);
    }
    for (size_t i = 0; i < line.length; i++) {
        unsigned char c = (unsigned char)line.bytes[i];
        if ((c < ' ' && c != '\t') || c == 0x7F) {
            fuzz_fail("no line holds a control character", line);
        }
    }
}

static void check_head(platen_runtime *runtime, platen_text head, platen_value headers)
{
    platen_map seen = {0};
    while (head.length > 0) {
        platen_text line = fuzz_take_until(&head, "\r\n");
        check_line(line, MAX_LINE);
        fuzz_require(platen_text_trim(line).length > 0, "no header line is blank");
        if (platen_is_space(line.bytes[0])) {
            continue;
        }
        platen_text name = fuzz_take_until(&line, ":");
        if (!is_expected(name, headers) || platen_map_find(&seen, name) ||
            !platen_map_set(runtime, &seen, platen_string(name), platen_value_null())) {
            fuzz_fail("no header is injected", name);
        }
    }
    fuzz_require(platen_map_find(&seen, PLATEN_TEXT("Content-Type")),
                 "the headers do not end early");
}

/* Undoes quoted-printable, with LF for each line break. */
static platen_text decoded(platen_runtime *runtime, platen_text body)
{
    platen_buffer out = platen_buffer_in(runtime->arena);
    while (body.length > 0) {
        platen_text line = fuzz_take_until(&body, "\r\n");
        check_line(line, MAX_BODY_LINE);
        bool is_soft = platen_text_ends_with(line, PLATEN_TEXT("="));
        line.length -= is_soft;
        for (size_t i = 0; i < line.length; i++) {
            char c = line.bytes[i];
            if (c == '=') {
                fuzz_require(i + 2 < line.length, "an escape is whole");
                c = (char)(platen_hex_digit(line.bytes[i + 1]) * 16 +
                           platen_hex_digit(line.bytes[i + 2]));
                i += 2;
            }
            platen_buffer_add_byte(&out, c);
        }
        platen_buffer_add_string(&out, is_soft ? "" : "\n");
    }
    return platen_buffer_text(&out);
}

/* Likewise undoes base64. */
static platen_text decoded_base64(platen_runtime *runtime, platen_text body)
{
    platen_buffer bytes = platen_buffer_in(runtime->arena);
    while (body.length > 0) {
        platen_text line = fuzz_take_until(&body, "\r\n");
        check_line(line, MAX_BODY_LINE);
        fuzz_require(line.length % 4 == 0, "a line of base64 is whole");
        platen_base64_decode(&bytes, line);
    }
    platen_buffer out = platen_buffer_in(runtime->arena);
    for (size_t i = 0; i < bytes.length; i++) {
        if (bytes.bytes[i] != '\r' || i + 1 == bytes.length || bytes.bytes[i + 1] != '\n') {
            platen_buffer_add_byte(&out, bytes.bytes[i]);
        }
    }
    return platen_buffer_text(&out);
}

static void check_part(platen_runtime *runtime, platen_text head, platen_text body,
                       platen_output original)
{
    bool is_base64 = platen_text_ends_with(head, PLATEN_TEXT("Encoding: base64"));
    platen_buffer wanted = platen_buffer_in(runtime->arena);
    for (size_t i = 0; i < original.length; i++) {
        if (original.bytes[i] != '\r' || original.bytes[i + 1] != '\n') {
            platen_buffer_add_byte(&wanted, original.bytes[i]);
        }
    }
    fuzz_require(platen_utf8_is_ascii(body), "a body is ASCII");
    fuzz_check_equal((is_base64 ? decoded_base64 : decoded)(runtime, body),
                     platen_buffer_text(&wanted), "a body decodes to what was given");
}

static void check_body(platen_runtime *runtime, platen_text head, platen_text body,
                       const platen_email *email)
{
    if (!email->html.bytes) {
        check_part(runtime, head, body, email->text);
        return;
    }
    head = fuzz_take_until(&body, "\r\n\r\n");
    check_part(runtime, head, fuzz_take_until(&body, "\r\n--=_"), email->text);
    head = fuzz_take_until(&body, "\r\n\r\n");
    check_part(runtime, head, fuzz_take_until(&body, "\r\n--=_"), email->html);
}

static platen_output take_output(platen_runtime *runtime, platen_text *rest)
{
    platen_text part = fuzz_take_part(rest);
    platen_output output = {platen_arena_copy(runtime->arena, part), part.length};
    fuzz_require(output.bytes, "there is memory for the input");
    return output;
}

void fuzz_mime(const fuzz_job *job)
{
    platen_arena arena = platen_arena_make(SIZE_MAX);
    platen_error error = {0};
    platen_runtime runtime = platen_runtime_make(&arena, &error);
    platen_text input = fuzz_repaired(job->input);
    platen_text rest = input;
    platen_value headers = read_headers(&runtime, fuzz_take_part(&rest));
    platen_email email = {.subject = take_output(&runtime, &rest)};
    email.text = take_output(&runtime, &rest);
    if (rest.length > 0) {
        email.html = take_output(&runtime, &rest);
    }

    platen_output message;
    platen_status status = platen_email_to_mime(&email, headers, &message, &error);
    fuzz_require(status == platen_email_check_headers(headers, NULL),
                 "checking refuses the same headers as writing");
    if (status == PLATEN_OK) {
        fuzz_check_output(message, SIZE_MAX);
        rest = fuzz_text_of(message);
        platen_text head = fuzz_take_until(&rest, "\r\n\r\n");
        check_head(&runtime, head, headers);
        check_body(&runtime, head, rest, &email);
        free(message.bytes);
    } else {
        fuzz_check_error(&error);
    }
    fuzz_free_text(input);
    platen_arena_free(&arena);
}
