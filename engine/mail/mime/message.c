/* A whole message: its headers and its tree of parts (RFC 2045, RFC 2046, RFC 2387).
 *
 *     multipart/mixed
 *       multipart/related
 *         multipart/alternative
 *           text/plain, text/html, and text/calendar for an invitation
 *         the images that the HTML shows by "cid:"
 *       the other attachments
 *
 * A multipart that would hold a single part is left out. */
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

#include "core/utf8.h"
#include "mail/mime/attachment.h"
#include "mail/mime/base64.h"
#include "mail/mime/body.h"
#include "mail/mime/date.h"
#include "mail/mime/headers.h"

/* For the headers of the message and of each part, when guessing its size. */
enum { USUAL_HEADERS_LENGTH = 1024 };

typedef struct unique_token {
    char text[33];
} unique_token;

typedef struct message_writer {
    platen_buffer *out;
    const platen_email *email;
    const platen_attachment *invitation; /* or NULL */
    unique_token token;
} message_writer;

static unique_token print_token(const uint64_t bits[2])
{
    unique_token token = {{0}};
    for (size_t i = 0; i < sizeof token.text - 1; i++) {
        token.text[i] = "0123456789abcdef"[bits[i / 16] >> (i % 16 * 4) & 15];
    }
    return token;
}

static unique_token random_token(struct timespec now)
{
    uint64_t bits[2];
    if (getrandom(bits, sizeof bits, GRND_NONBLOCK) != sizeof bits) {
        /* No secret rests on the token; it only has to differ from all others. */
        bits[0] = (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
        bits[1] = platen_text_hash(PLATEN_TEXT("seeded per process")) + (unsigned)gettid();
    }
    return print_token(bits);
}

/* The same in every process (FNV-1a), so that a request which is repeated gives the same bytes. */
static unique_token token_of_id(platen_text id)
{
    uint64_t bits[2] = {0xCBF29CE484222325U, 0};
    for (size_t i = 0; i < id.length; i++) {
        bits[0] = (bits[0] ^ (unsigned char)id.bytes[i]) * 0x100000001B3U;
        bits[1] += bits[0];
    }
    return print_token(bits);
}

/* ---- Parts ---- */

/* No encoded body holds "=_". The subtype's first letter tells nested boundaries apart. */
static void add_boundary(const message_writer *w, const char *before, const char *subtype,
                         const char *after)
{
    platen_buffer_add_string(w->out, before);
    platen_buffer_add(w->out, PLATEN_TEXT("=_"));
    platen_buffer_add_byte(w->out, subtype[0]);
    platen_buffer_add(w->out, (platen_text){w->token.text, sizeof w->token.text - 1});
    platen_buffer_add_string(w->out, after);
}

/* The first part's headers come next. */
static void open_multipart(const message_writer *w, const char *subtype, const char *parameters)
{
    platen_buffer_add(w->out, PLATEN_TEXT("Content-Type: multipart/"));
    platen_buffer_add_string(w->out, subtype);
    platen_buffer_add_string(w->out, parameters);
    add_boundary(w, ";\r\n boundary=\"", subtype, "\"\r\n");
    add_boundary(w, "\r\n--", subtype, "\r\n");
}

static void open_next_part(const message_writer *w, const char *subtype)
{
    add_boundary(w, "\r\n--", subtype, "\r\n");
}

static void close_multipart(const message_writer *w, const char *subtype)
{
    add_boundary(w, "\r\n--", subtype, "--\r\n");
}

static void add_text_part(const message_writer *w, const char *subtype, platen_output body)
{
    platen_buffer_add(w->out, PLATEN_TEXT("Content-Type: text/"));
    platen_buffer_add_string(w->out, subtype);
    platen_buffer_add(w->out, PLATEN_TEXT("; charset=utf-8\r\n"));
    platen_mime_add_text_body(w->out, platen_output_text(body));
}

/* The invitation that is shown as a body. Clients act on one only, so of several, none is. */
static const platen_attachment *find_invitation(const platen_email *email)
{
    const platen_attachment *found = NULL;
    for (size_t i = 0; i < email->attachment_count; i++) {
        if (platen_mime_is_invitation(&email->attachments[i])) {
            if (found) {
                return NULL;
            }
            found = &email->attachments[i];
        }
    }
    return found;
}

static void add_bodies(const message_writer *w)
{
    const platen_email *email = w->email;
    if (!email->html.bytes && !w->invitation) {
        add_text_part(w, "plain", email->text);
        return;
    }
    open_multipart(w, "alternative", "");
    add_text_part(w, "plain", email->text);
    if (email->html.bytes) {
        open_next_part(w, "alternative");
        add_text_part(w, "html", email->html);
    }
    if (w->invitation) {
        open_next_part(w, "alternative");
        platen_mime_add_invitation(w->out, w->invitation);
    }
    close_multipart(w, "alternative");
}

static bool is_related(const platen_email *email, const platen_attachment *attachment)
{
    return email->html.bytes && attachment->cid.length > 0;
}

/* Adds the related attachments, or the others, to the open multipart and closes it. */
static void add_attachments(const message_writer *w, const char *subtype, bool related)
{
    for (size_t i = 0; i < w->email->attachment_count; i++) {
        const platen_attachment *attachment = &w->email->attachments[i];
        if (is_related(w->email, attachment) == related) {
            open_next_part(w, subtype);
            platen_mime_add_attachment(w->out, attachment, attachment == w->invitation);
        }
    }
    close_multipart(w, subtype);
}

static void add_parts(const message_writer *w)
{
    size_t related_count = 0;
    for (size_t i = 0; i < w->email->attachment_count; i++) {
        related_count += is_related(w->email, &w->email->attachments[i]);
    }
    bool is_mixed = related_count < w->email->attachment_count;
    if (is_mixed) {
        open_multipart(w, "mixed", "");
    }
    if (related_count > 0) {
        open_multipart(w, "related", "; type=\"multipart/alternative\"");
    }
    add_bodies(w);
    if (related_count > 0) {
        add_attachments(w, "related", true);
    }
    if (is_mixed) {
        add_attachments(w, "mixed", false);
    }
}

/* ---- The message ---- */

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

static bool check_attachments(const platen_email *email, platen_error *error)
{
    for (size_t i = 0; i < email->attachment_count; i++) {
        const char *fault = platen_mime_attachment_fault(&email->attachments[i]);
        if (fault) {
            return platen_error_set(error, PLATEN_ERROR_ARGUMENT, "attachment %zu: %s", i + 1,
                                    fault);
        }
    }
    return true;
}

/* Saves the buffer from growing, which would copy the attachments again. */
static void reserve_room(platen_buffer *out, const platen_email *email)
{
    size_t text_length = email->html.length + email->text.length;
    size_t guess = USUAL_HEADERS_LENGTH + text_length + text_length / 4;
    for (size_t i = 0; i < email->attachment_count; i++) {
        guess +=
            USUAL_HEADERS_LENGTH + platen_base64_lines_length(email->attachments[i].content.length);
    }
    platen_buffer_reserve(out, guess < out->limit ? guess : out->limit);
}

static bool add_message(platen_buffer *out, const platen_email *email, platen_value headers,
                        platen_error *error)
{
    platen_mime_headers given;
    reserve_room(out, email);
    if (!check_attachments(email, error) || !platen_mime_add_headers(out, headers, &given, error) ||
        (!given.has_subject && !add_subject(out, platen_output_text(email->subject), error))) {
        return false;
    }
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    message_writer w = {out, email, find_invitation(email),
                        given.message_id.length > 0 ? token_of_id(given.message_id)
                                                    : random_token(now)};
    if (!given.has_date) {
        platen_buffer_add_string(out, "Date: ");
        platen_mime_add_date(out, email->has_date ? email->date : now.tv_sec);
        platen_buffer_add_string(out, "\r\n");
    }
    if (given.message_id.length == 0) {
        const char *domain = given.from.first_domain;
        platen_buffer_add_string(out, "Message-ID: <");
        platen_buffer_add_string(out, w.token.text);
        platen_buffer_add_string(out, "@");
        platen_buffer_add_string(out, *domain ? domain : "platen.invalid");
        platen_buffer_add_string(out, ">\r\n");
    }
    platen_buffer_add_string(out, "MIME-Version: 1.0\r\n");
    add_parts(&w);
    return true;
}

platen_status platen_email_to_mime(const platen_email *email, platen_value headers,
                                   platen_output *out, platen_error *error)
{
    platen_error fault;
    platen_buffer message = platen_buffer_on_heap(email->max_output ? email->max_output : SIZE_MAX);
    if (!add_message(&message, email, headers, &fault)) {
        platen_buffer_free(&message);
        return platen_error_export(&fault, error);
    }
    if (!platen_buffer_take(&message, out)) {
        if (message.over_limit) {
            platen_error_set(&fault, PLATEN_ERROR_LIMIT,
                             "the message is longer than %zu bytes (max_output)", message.limit);
        } else {
            platen_error_out_of_memory(&fault);
        }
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
