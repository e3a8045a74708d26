/* Checks the caller's headers, and writes each by the rules of its kind. */
#include "mail/mime/headers.h"

#include "core/utf8.h"
#include "mail/mime/date.h"

enum { MAX_HEADERS = 256, MAX_NAME_LENGTH = 100, MAX_ID_LENGTH = 900 };

typedef enum header_kind {
    HEADER_TEXT,
    HEADER_SUBJECT,
    HEADER_DATE,
    HEADER_MESSAGE_ID,
    HEADER_ADDRESSES,
    HEADER_OPTIONAL_ADDRESSES, /* left out if empty */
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

/* NULL if the text may stand in a header. */
static const char *find_control(platen_text text)
{
    for (size_t at = 0; at < text.length;) {
        uint32_t c = platen_utf8_next(text, &at);
        if ((c >= '\n' && c <= '\r') || c == 0x85 || c == 0x2028 || c == 0x2029) {
            return "a line break";
        }
        if ((c < ' ' && c != '\t') || c == 0x7F) {
            return "a control character";
        }
    }
    return NULL;
}

static bool check_name(platen_text name, platen_error *error)
{
    const char *control = find_control(name);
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
    const char *control = find_control(*value);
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
    if (!platen_mime_field_add_addresses(field, value, &found, error)) {
        return false;
    }
    if (is_named(field->name, "From")) {
        given->from = found;
    }
    if (is_named(field->name, "Sender") && found.count > 1) {
        return platen_mime_fail(error, field->name, "it takes only one address");
    }
    return found.count > 0 || platen_mime_fail(error, field->name, "it has no address");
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
    if (kind == HEADER_OPTIONAL_ADDRESSES && platen_text_trim(value).length == 0) {
        return true;
    }
    given->has_subject |= is_named(name, "Subject");
    given->has_date |= is_named(name, "Date");
    given->has_message_id |= is_named(name, "Message-ID");

    platen_mime_field field = platen_mime_field_begin(out, name);
    bool ok = add_value(&field, kind, value, given, error);
    platen_mime_field_end(&field);
    return ok;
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
