/* Checks the caller's headers, and writes each by the rules of its kind. */
#include "mail/mime/headers.h"

#include "core/utf8.h"
#include "mail/mime/date.h"

enum {
    MAX_HEADERS = 256,
    MAX_TOTAL_LENGTH = 64 << 10, /* of all names and values; mail servers take little more */
    MAX_NAME_LENGTH = 100,
    MAX_ID_LENGTH = 900,
};

typedef enum header_kind {
    HEADER_TEXT,
    HEADER_SUBJECT,
    HEADER_DATE,
    HEADER_MESSAGE_ID,
    HEADER_ADDRESSES,
    HEADER_OPTIONAL_ADDRESSES, /* left out if empty */
    HEADER_TOKENS,             /* see platen_mime_field_add_tokens(); left out if empty */
    HEADER_URLS,               /* the same, and a lone URL gets its angle brackets */
    HEADER_LIST_ID,            /* free text before an id */
    HEADER_RESERVED
} header_kind;

/* A "Resent-" before any of these leaves its kind the same. */
static const struct {
    const char *name;
    header_kind kind;
} known_headers[] = {
    {"Subject", HEADER_SUBJECT},
    {"Date", HEADER_DATE},
    {"Message-ID", HEADER_MESSAGE_ID},
    {"From", HEADER_ADDRESSES},
    {"Sender", HEADER_ADDRESSES},
    {"To", HEADER_ADDRESSES},
    {"Cc", HEADER_OPTIONAL_ADDRESSES},
    {"Bcc", HEADER_OPTIONAL_ADDRESSES},
    {"Reply-To", HEADER_OPTIONAL_ADDRESSES},
    {"Disposition-Notification-To", HEADER_OPTIONAL_ADDRESSES},
    {"List-Unsubscribe", HEADER_URLS},
    {"List-Subscribe", HEADER_URLS},
    {"List-Help", HEADER_URLS},
    {"List-Post", HEADER_URLS},
    {"List-Owner", HEADER_URLS},
    {"List-Archive", HEADER_URLS},
    {"Archived-At", HEADER_URLS},
    {"List-Id", HEADER_LIST_ID},
    {"List-Unsubscribe-Post", HEADER_TOKENS},
    {"References", HEADER_TOKENS},
    {"In-Reply-To", HEADER_TOKENS},
    {"Supersedes", HEADER_TOKENS},
    {"Return-Path", HEADER_TOKENS},
    {"Auto-Submitted", HEADER_TOKENS},
    {"Precedence", HEADER_TOKENS},
    {"Feedback-ID", HEADER_TOKENS},
    {"Importance", HEADER_TOKENS},
    {"Priority", HEADER_TOKENS},
    {"Sensitivity", HEADER_TOKENS},
    {"Expires", HEADER_TOKENS},
    {"Thread-Index", HEADER_TOKENS},
    {"Content-ID", HEADER_TOKENS},
    {"Content-Language", HEADER_TOKENS},
    {"Content-Location", HEADER_TOKENS},
    {"MIME-Version", HEADER_RESERVED},
    {"Content-Type", HEADER_RESERVED},
    {"Content-Transfer-Encoding", HEADER_RESERVED},
    {"Content-Disposition", HEADER_RESERVED},
    {"Content-Length", HEADER_RESERVED},
};

static bool is_named(platen_text name, const char *wanted)
{
    return platen_text_equal_caseless(name, platen_text_of(wanted));
}

static header_kind kind_of(platen_text name)
{
    if (platen_text_starts_caseless(name, PLATEN_TEXT("Resent-"))) {
        name = platen_text_from(name, strlen("Resent-"));
    }
    for (size_t i = 0; i < PLATEN_COUNT(known_headers); i++) {
        if (is_named(name, known_headers[i].name)) {
            return known_headers[i].kind;
        }
    }
    return HEADER_TEXT;
}

/* ---- Checking ---- */

static bool check_name(platen_text name, platen_error *error)
{
    const char *control = platen_mime_find_control(name);
    if (control) {
        return platen_error_set(error, PLATEN_ERROR_ARGUMENT, "a header's name contains %s",
                                control);
    }
    bool is_sound = name.length > 0 && name.length <= MAX_NAME_LENGTH;
    for (size_t i = 0; is_sound && i < name.length; i++) {
        is_sound = name.bytes[i] > ' ' && name.bytes[i] <= '~' && name.bytes[i] != ':';
    }
    return is_sound ||
           platen_mime_fail(error, name,
                            "a name is 1 to %d ASCII characters, with no space or colon",
                            MAX_NAME_LENGTH);
}

static bool read_header(platen_value headers, size_t index, platen_text *name, platen_text *value,
                        platen_error *error)
{
    if (!platen_value_as_text(platen_value_key_at(headers, index), name)) {
        return platen_error_set(error, PLATEN_ERROR_ARGUMENT, "a header's name must be a string");
    }
    if (!check_name(*name, error)) {
        return false;
    }
    for (size_t i = 0; i < index; i++) {
        platen_text earlier;
        if (platen_value_as_text(platen_value_key_at(headers, i), &earlier) &&
            platen_text_equal_caseless(earlier, *name)) {
            return platen_mime_fail(error, *name, "it is given twice");
        }
    }
    platen_value member = platen_value_at(headers, index);
    if (!platen_value_as_text(member, value)) {
        return platen_mime_fail(error, *name, "the value must be a string, got %s",
                                platen_value_type_name(member));
    }
    const char *control = platen_mime_find_control(*value);
    return !control || platen_mime_fail(error, *name, "the value contains %s", control);
}

static bool is_message_id(platen_text id)
{
    size_t at_sign = platen_text_find_last_byte(id, '@');
    if (at_sign == PLATEN_NOT_FOUND || id.length > MAX_ID_LENGTH || id.bytes[0] != '<' ||
        id.bytes[id.length - 1] != '>') {
        return false;
    }
    platen_text domain = platen_text_slice(id, at_sign + 1, id.length - 1);
    if (domain.length > 2 && domain.bytes[0] == '[' && domain.bytes[domain.length - 1] == ']') {
        domain = platen_text_slice(domain, 1, domain.length - 1);
    }
    return platen_mime_is_dot_atom(platen_text_slice(id, 1, at_sign)) &&
           platen_mime_is_dot_atom(domain);
}

/* ---- Writing ---- */

static bool add_verbatim(platen_mime_field *field, platen_text value, bool is_sound,
                         const char *example, platen_error *error)
{
    if (!is_sound || !platen_utf8_is_ascii(value) ||
        field->name.length + strlen(": ") + value.length > PLATEN_MIME_MAX_LINE) {
        return platen_mime_fail(error, field->name, "'%.*s' is not of the form '%s'",
                                PLATEN_SHOW(value), example);
    }
    platen_mime_field_space(field, value.length);
    platen_buffer_add(field->out, value);
    return true;
}

static bool add_addresses(platen_mime_field *field, platen_text value, platen_mime_headers *given,
                          platen_error *error)
{
    platen_mime_addresses found;
    if (!platen_mime_field_add_addresses(field, value, given->address_count, &found, error)) {
        return false;
    }
    given->address_count += found.count;
    if (is_named(field->name, "From")) {
        given->from = found;
    }
    if (is_named(field->name, "Sender") && found.count > 1) {
        return platen_mime_fail(error, field->name, "it takes only one address");
    }
    return found.count > 0 || platen_mime_fail(error, field->name, "it has no address");
}

/* RFC 2369 has clients ignore a URL that is not in angle brackets. */
static bool add_urls(platen_mime_field *field, platen_text value, platen_error *error)
{
    bool is_lone_url =
        memchr(value.bytes, ':', value.length) && !memchr(value.bytes, '<', value.length) &&
        !memchr(value.bytes, '>', value.length) && !memchr(value.bytes, ' ', value.length);
    if (!is_lone_url) {
        return platen_mime_field_add_tokens(field, value, error);
    }
    platen_buffer enclosed = platen_buffer_on_heap(SIZE_MAX);
    platen_buffer_add_format(&enclosed, "<%.*s>", (int)value.length, value.bytes);
    bool ok = enclosed.failed
                  ? platen_error_out_of_memory(error)
                  : platen_mime_field_add_tokens(field, platen_buffer_text(&enclosed), error);
    platen_buffer_free(&enclosed);
    return ok;
}

/* `Nouvelles d'été <news.example.com>` */
static bool add_list_id(platen_mime_field *field, platen_text value, platen_error *error)
{
    size_t id = platen_text_find_last_byte(value, '<');
    id = id == PLATEN_NOT_FOUND ? 0 : id;
    platen_mime_field_add_text(field, platen_text_trim(platen_text_slice(value, 0, id)),
                               PLATEN_MIME_WIDTH);
    return platen_mime_field_add_tokens(field, platen_text_from(value, id), error);
}

static bool add_value(platen_mime_field *field, header_kind kind, platen_text value,
                      platen_mime_headers *given, platen_error *error)
{
    platen_text trimmed = platen_text_trim(value);
    switch (kind) {
    case HEADER_TEXT:
        /* A long word is likely a URL or a token, which its reader would not decode. */
        platen_mime_field_add_text(field, value, PLATEN_MIME_MAX_LINE);
        return true;
    case HEADER_SUBJECT:
        platen_mime_field_add_text(field, value, PLATEN_MIME_WIDTH);
        return true;
    case HEADER_DATE:
        return add_verbatim(field, trimmed, platen_mime_is_date(trimmed),
                            "Sun, 09 Mar 2025 14:30:00 +0100", error);
    case HEADER_MESSAGE_ID:
        return add_verbatim(field, trimmed, is_message_id(trimmed), "<id@example.com>", error);
    case HEADER_ADDRESSES:
    case HEADER_OPTIONAL_ADDRESSES:
        return add_addresses(field, trimmed, given, error);
    case HEADER_TOKENS:
        return platen_mime_field_add_tokens(field, trimmed, error);
    case HEADER_URLS:
        return add_urls(field, trimmed, error);
    case HEADER_LIST_ID:
        return add_list_id(field, trimmed, error);
    case HEADER_RESERVED:
        break;
    }
    return platen_mime_fail(error, field->name,
                            "it describes the message's structure and cannot be given");
}

static bool add_header(platen_buffer *out, platen_text name, platen_text value,
                       platen_mime_headers *given, platen_error *error)
{
    header_kind kind = kind_of(name);
    bool is_optional =
        kind == HEADER_OPTIONAL_ADDRESSES || kind == HEADER_TOKENS || kind == HEADER_URLS;
    if (is_optional && platen_text_trim(value).length == 0) {
        return true;
    }
    given->has_subject |= is_named(name, "Subject");
    given->has_date |= is_named(name, "Date");
    given->message_id = is_named(name, "Message-ID") ? value : given->message_id;

    platen_mime_field field = platen_mime_field_begin(out, name);
    bool ok = add_value(&field, kind, value, given, error);
    platen_mime_field_end(&field);
    return ok;
}

/* Comes before any text is read, so that a huge header costs nothing. */
static bool check_total_length(platen_value headers, platen_error *error)
{
    size_t total = 0;
    for (size_t i = 0; i < platen_value_count(headers); i++) {
        platen_text name = PLATEN_TEXT("");
        platen_text value = PLATEN_TEXT("");
        total += platen_value_as_text(platen_value_key_at(headers, i), &name) ? name.length : 0;
        total += platen_value_as_text(platen_value_at(headers, i), &value) ? value.length : 0;
        if (total > MAX_TOTAL_LENGTH) {
            return platen_mime_fail(error, name, "with it, the headers are longer than %d KiB",
                                    MAX_TOTAL_LENGTH >> 10);
        }
    }
    return true;
}

bool platen_mime_add_headers(platen_buffer *out, platen_value headers, platen_mime_headers *given,
                             platen_error *error)
{
    *given = (platen_mime_headers){0};
    platen_kind kind = platen_value_kind(headers);
    if (kind != PLATEN_KIND_OBJECT && kind != PLATEN_KIND_NULL && kind != PLATEN_KIND_UNDEFINED) {
        return platen_error_set(error, PLATEN_ERROR_ARGUMENT,
                                "headers must be an object of name to value, got %s",
                                platen_value_type_name(headers));
    }
    size_t count = platen_value_count(headers);
    if (count > MAX_HEADERS) {
        return platen_error_set(error, PLATEN_ERROR_ARGUMENT, "more than %d headers", MAX_HEADERS);
    }
    if (!check_total_length(headers, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        platen_text name = PLATEN_TEXT("");
        platen_text value = PLATEN_TEXT("");
        if (!read_header(headers, i, &name, &value, error) ||
            !add_header(out, name, value, given, error)) {
            return false;
        }
    }
    return true;
}
