/* Checks an attachment's headers and writes its part (RFC 2183, RFC 2231, RFC 2392). */
#include "mail/mime/attachment.h"

#include "core/utf8.h"
#include "mail/mime/base64.h"
#include "mail/mime/field.h"
#include "mail/percent.h"

enum {
    LONGEST_VALUE = 255, /* of a name in characters, and of a type or an id */
    SECTION_LENGTH = 52, /* of a name on one line, next to `filename*0*=utf-8''` */
    LONGEST_QUOTED = 64, /* a name that fits next to `filename=""` */
    PERCENT_LENGTH = 3,
};

/* ---- Content types ---- */

static bool is_token_byte(char c)
{
    return c > ' ' && c <= '~' && !strchr("()<>@,;:\\\"/[]?=", c);
}

static platen_text take_token(platen_text *rest)
{
    size_t length = 0;
    while (length < rest->length && is_token_byte(rest->bytes[length])) {
        length++;
    }
    platen_text token = platen_text_slice(*rest, 0, length);
    *rest = platen_text_from(*rest, length);
    return token;
}

static bool take_sign(platen_text *rest, char sign)
{
    bool found = rest->length > 0 && rest->bytes[0] == sign;
    *rest = platen_text_from(*rest, found);
    return found;
}

static void take_spaces(platen_text *rest)
{
    while (take_sign(rest, ' ')) {
    }
}

/* "text/plain". Empty if `*rest` does not start so. */
static platen_text take_type(platen_text *rest)
{
    platen_text whole = *rest;
    bool found = take_token(rest).length > 0 && take_sign(rest, '/') && take_token(rest).length > 0;
    return platen_text_slice(whole, 0, found ? whole.length - rest->length : 0);
}

/* `; name=value` or `; name="value"`. Leaves `*rest` alone if it does not start so. */
static bool take_parameter(platen_text *rest, platen_text *name, platen_text *value)
{
    platen_text left = *rest;
    take_spaces(&left);
    bool found = take_sign(&left, ';');
    take_spaces(&left);
    *name = take_token(&left);
    if (!found || name->length == 0 || !take_sign(&left, '=')) {
        return false;
    }
    if (take_sign(&left, '"')) {
        size_t length = 0;
        while (length < left.length && left.bytes[length] >= ' ' && left.bytes[length] <= '~' &&
               !strchr("\"\\", left.bytes[length])) {
            length++;
        }
        *value = platen_text_slice(left, 0, length);
        left = platen_text_from(left, length);
        found = take_sign(&left, '"');
    } else {
        *value = take_token(&left);
        found = value->length > 0;
    }
    *rest = found ? left : *rest;
    return found;
}

static bool is_content_type(platen_text text)
{
    if (text.length > LONGEST_VALUE || take_type(&text).length == 0) {
        return false;
    }
    for (platen_text name, value; take_parameter(&text, &name, &value);) {
    }
    return text.length == 0;
}

bool platen_mime_type_is(platen_text content_type, const char *wanted)
{
    return platen_text_equal_caseless(take_type(&content_type), platen_text_of(wanted));
}

platen_text platen_mime_parameter(platen_text content_type, const char *name)
{
    take_type(&content_type);
    for (platen_text found, value; take_parameter(&content_type, &found, &value);) {
        if (platen_text_equal_caseless(found, platen_text_of(name))) {
            return value;
        }
    }
    return PLATEN_TEXT("");
}

/* PUBLISH only shares events. As a body it would make Outlook hide the mail's own. */
bool platen_mime_is_invitation(const platen_attachment *attachment)
{
    platen_text method = platen_mime_parameter(attachment->content_type, "method");
    return platen_mime_type_is(attachment->content_type, "text/calendar") && method.length > 0 &&
           !platen_text_equal_caseless(method, PLATEN_TEXT("PUBLISH"));
}

/* ---- Checking ---- */

static bool is_content_id(platen_text id)
{
    for (size_t i = 0; i < id.length; i++) {
        if (!is_token_byte(id.bytes[i]) && id.bytes[i] != '@' && id.bytes[i] != '/' &&
            id.bytes[i] != '=') {
            return false;
        }
    }
    return id.length <= LONGEST_VALUE;
}

const char *platen_mime_attachment_fault(const platen_attachment *attachment)
{
    platen_text name = attachment->filename;
    if (platen_utf8_valid_length(name) != name.length || platen_mime_find_control(name)) {
        return "\"filename\" contains a line break or a control character";
    }
    if (name.length == 0 || platen_utf8_count(name) > LONGEST_VALUE) {
        return "\"filename\" must have 1 to 255 characters";
    }
    if (!is_content_type(attachment->content_type)) {
        return "\"content_type\" is not of the form 'application/pdf' or 'text/csv; charset=utf-8'";
    }
    if (platen_text_starts_caseless(attachment->content_type, PLATEN_TEXT("multipart/"))) {
        return "\"content_type\" cannot be multipart";
    }
    return is_content_id(attachment->cid)
               ? NULL
               : "\"cid\" takes up to 255 ASCII letters, digits and signs such as . - _ @";
}

/* ---- Writing ---- */

/* Readers decode what looks like an encoded word, and differ on backslashes. */
static bool can_be_quoted(platen_text name)
{
    for (size_t i = 0; i < name.length; i++) {
        if (name.bytes[i] < ' ' || name.bytes[i] > '~' || strchr("\"\\", name.bytes[i])) {
            return false;
        }
    }
    return name.length <= LONGEST_QUOTED &&
           platen_text_find(name, PLATEN_TEXT("=?"), 0) == PLATEN_NOT_FOUND;
}

static bool is_plain_in_name(char c)
{
    return platen_is_letter(c) || platen_is_digit(c) || c == '.' || c == '-' || c == '_';
}

/* The whole characters from the front of `name` that fit one line. */
static platen_text first_section(platen_text name)
{
    size_t length = 0;
    for (size_t end = 0, encoded = 0; end < name.length; length = end) {
        platen_utf8_next(name, &end);
        encoded += is_plain_in_name(name.bytes[length]) ? 1 : PERCENT_LENGTH * (end - length);
        if (encoded > SECTION_LENGTH) {
            break;
        }
    }
    return platen_text_slice(name, 0, length);
}

/* `filename="a.pdf"`, `filename*=utf-8''%C3%A4.pdf`, or that in numbered sections. */
static void add_name_parameter(platen_buffer *out, const char *parameter, platen_text name)
{
    if (can_be_quoted(name)) {
        platen_buffer_add_format(out, ";\r\n %s=\"%.*s\"", parameter, (int)name.length, name.bytes);
        return;
    }
    for (unsigned number = 0; name.length > 0; number++) {
        platen_text section = first_section(name);
        name = platen_text_from(name, section.length);
        platen_buffer_add_format(out, ";\r\n %s*", parameter);
        if (number > 0 || name.length > 0) {
            platen_buffer_add_format(out, "%u*", number);
        }
        platen_buffer_add_string(out, number == 0 ? "=utf-8''" : "=");
        platen_add_percent_encoded(out, section, is_plain_in_name);
    }
}

static void add_content(platen_buffer *out, const platen_attachment *attachment)
{
    platen_buffer_add(out, PLATEN_TEXT("\r\nContent-Transfer-Encoding: base64\r\n\r\n"));
    platen_base64_add_lines(out, attachment->content);
}

static platen_text type_as_file(const platen_attachment *attachment, bool is_also_a_body)
{
    /* A second text/calendar part would show the invitation twice. */
    if (is_also_a_body) {
        return PLATEN_TEXT("application/ics");
    }
    /* RFC 2046 allows no base64 in a message/ part. Clients go by the name's ".eml". */
    return platen_text_starts_caseless(attachment->content_type, PLATEN_TEXT("message/"))
               ? PLATEN_TEXT("application/octet-stream")
               : attachment->content_type;
}

void platen_mime_add_attachment(platen_buffer *out, const platen_attachment *attachment,
                                bool is_also_a_body)
{
    platen_text type = type_as_file(attachment, is_also_a_body);
    platen_buffer_add(out, PLATEN_TEXT("Content-Type: "));
    platen_buffer_add(out, type);
    if (platen_mime_parameter(type, "name").length == 0) {
        add_name_parameter(out, "name", attachment->filename);
    }
    if (attachment->cid.length > 0) {
        platen_buffer_add(out, PLATEN_TEXT("\r\nContent-ID: <"));
        platen_buffer_add(out, attachment->cid);
        platen_buffer_add(out, PLATEN_TEXT(">\r\nContent-Disposition: inline"));
    } else {
        platen_buffer_add(out, PLATEN_TEXT("\r\nContent-Disposition: attachment"));
    }
    add_name_parameter(out, "filename", attachment->filename);
    add_content(out, attachment);
}

void platen_mime_add_invitation(platen_buffer *out, const platen_attachment *attachment)
{
    platen_buffer_add(out, PLATEN_TEXT("Content-Type: "));
    platen_buffer_add(out, attachment->content_type);
    add_content(out, attachment);
}
