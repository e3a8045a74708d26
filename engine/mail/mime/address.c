/* Reads an address list, checks each address and writes the list again. */
#include "mail/mime/address.h"

#include <unicode/uidna.h>

#include "core/utf8.h"

enum { MAX_ADDRESSES = 1000 }; /* in all of a message's headers */

typedef struct list_writer {
    platen_mime_field *field;
    platen_mime_addresses *found;
    platen_error *error;
    platen_buffer name; /* the latest display name, unquoted */
    bool in_group;
    bool needs_comma;
} list_writer;

/* What stands before the next comma, colon or semicolon of the list itself. */
typedef struct item {
    platen_text text;
    char terminator; /* 0 at the end of the list */
    size_t angle;    /* where '<' is, or PLATEN_NOT_FOUND */
} item;

typedef struct domain_name {
    char text[PLATEN_MIME_MAX_ADDRESS + 1];
} domain_name;

static bool refuse(list_writer *w, platen_text culprit, const char *problem)
{
    return platen_mime_fail(w->error, w->field->name, "'%.*s' %s", PLATEN_SHOW(culprit), problem);
}

/* ---- Reading ---- */

/* Where the quote or bracket at `at` is closed; the length if it never is. */
static size_t find_closing(platen_text text, size_t at)
{
    char opening = text.bytes[at];
    char closing = (char)(opening == '(' ? ')' : opening == '[' ? ']' : '"');
    for (size_t depth = 1; ++at < text.length;) {
        if (text.bytes[at] == '\\') {
            at++;
        } else if (text.bytes[at] == closing && --depth == 0) {
            return at;
        } else if (text.bytes[at] == opening) {
            depth++;
        }
    }
    return text.length;
}

static bool ends_item(char c)
{
    return c == ',' || c == ':' || c == ';';
}

static bool take_item(list_writer *w, platen_text *rest, item *out)
{
    platen_text text = platen_text_trim(*rest);
    *out = (item){.angle = PLATEN_NOT_FOUND};
    size_t at = 0;
    for (; at < text.length && !ends_item(text.bytes[at]); at++) {
        char c = text.bytes[at];
        out->angle = c == '<' && at < out->angle ? at : out->angle;
        if (c == '"' || c == '(' || c == '[') {
            at = find_closing(text, at);
        }
        if (at == text.length) {
            return refuse(w, text, "has a quote or bracket that is not closed");
        }
    }
    out->text = platen_text_trim(platen_text_slice(text, 0, at));
    out->terminator = (char)(at < text.length ? text.bytes[at++] : '\0');
    *rest = platen_text_from(text, at);
    return true;
}

/* Removes quoting, and makes one space of each run of blanks outside quotes. */
static platen_text unquote(list_writer *w, platen_text phrase)
{
    phrase = platen_text_trim(phrase);
    w->name.length = 0;
    bool quoted = false;
    for (size_t at = 0; at < phrase.length; at++) {
        char c = phrase.bytes[at];
        if (c == '"') {
            quoted = !quoted;
        } else if (quoted && c == '\\' && at + 1 < phrase.length) {
            platen_buffer_add_byte(&w->name, phrase.bytes[++at]);
        } else if (quoted || !platen_is_space(c)) {
            platen_buffer_add_byte(&w->name, c);
        } else if (!platen_is_space(phrase.bytes[at - 1])) {
            platen_buffer_add_byte(&w->name, ' ');
        }
    }
    return w->name.failed ? PLATEN_TEXT("") : platen_buffer_text(&w->name);
}

/* ---- Checking ---- */

static bool is_enclosed(platen_text text, char opening)
{
    return text.length > 2 && text.bytes[0] == opening && find_closing(text, 0) == text.length - 1;
}

static bool check_local_part(list_writer *w, platen_text address, platen_text local)
{
    if (!platen_utf8_is_ascii(local)) {
        return refuse(w, address, "must be ASCII before the '@'");
    }
    /* Readers would decode what looks like an encoded word, and an address cannot hide it. */
    bool is_sound = (platen_mime_is_dot_atom(local) || is_enclosed(local, '"')) &&
                    platen_text_find(address, PLATEN_TEXT("=?"), 0) == PLATEN_NOT_FOUND;
    return is_sound || refuse(w, address, "is not a valid address; separate addresses with commas");
}

static bool is_domain_literal(platen_text domain)
{
    for (size_t i = 1; i + 1 < domain.length; i++) {
        char c = domain.bytes[i];
        if (!platen_is_letter(c) && !platen_is_digit(c) && c != '.' && c != ':') {
            return false;
        }
    }
    return is_enclosed(domain, '[');
}

/* Leaves `out` empty if IDNA does not allow the domain. */
static UErrorCode domain_to_ascii(platen_text domain, domain_name *out)
{
    UErrorCode status = U_ZERO_ERROR;
    UIDNAInfo info = UIDNA_INFO_INITIALIZER;
    UIDNA *idna = uidna_openUTS46(UIDNA_NONTRANSITIONAL_TO_ASCII | UIDNA_USE_STD3_RULES |
                                      UIDNA_CHECK_BIDI | UIDNA_CHECK_CONTEXTJ,
                                  &status);
    if (U_SUCCESS(status)) {
        uidna_nameToASCII_UTF8(idna, domain.bytes, (int32_t)domain.length, out->text,
                               sizeof out->text - 1, &info, &status);
        uidna_close(idna);
    }
    if (U_FAILURE(status) || info.errors) {
        out->text[0] = '\0';
    }
    return status;
}

static bool read_domain(list_writer *w, platen_text address, platen_text domain, domain_name *out)
{
    if (platen_utf8_is_ascii(domain)) {
        platen_utf8_copy(out->text, sizeof out->text, domain);
    } else if (domain_to_ascii(domain, out) == U_MEMORY_ALLOCATION_ERROR) {
        return platen_error_out_of_memory(w->error);
    }
    platen_text ascii = platen_text_of(out->text);
    return platen_mime_is_dot_atom(ascii) || is_domain_literal(ascii) ||
           refuse(w, address, "has no valid domain");
}

/* ---- Writing ---- */

static void begin_entry(list_writer *w)
{
    if (w->needs_comma) {
        platen_buffer_add_byte(w->field->out, ',');
    }
    w->needs_comma = true;
    w->found->count++;
}

static bool add_address(list_writer *w, platen_text name, platen_text address)
{
    size_t at_sign = platen_text_find_last_byte(address, '@');
    if (at_sign == PLATEN_NOT_FOUND) {
        return refuse(w, address, "is not an address; put a name that has a comma in quotes");
    }
    if (address.length > PLATEN_MIME_MAX_ADDRESS) {
        return refuse(w, address, "is too long for an address");
    }
    platen_text local = platen_text_slice(address, 0, at_sign);
    domain_name domain = {{0}};
    if (!check_local_part(w, address, local) ||
        !read_domain(w, address, platen_text_from(address, at_sign + 1), &domain)) {
        return false;
    }
    if (!w->found->first_domain[0]) {
        memcpy(w->found->first_domain, domain.text, sizeof domain.text);
    }
    begin_entry(w);
    if (name.length > 0) {
        platen_mime_field_add_phrase(w->field, name);
    }
    platen_mime_field_space(w->field, local.length + strlen(domain.text) + strlen("<@>;,"));
    platen_buffer *out = w->field->out;
    platen_buffer_add_string(out, name.length > 0 ? "<" : "");
    platen_buffer_add(out, platen_text_slice(address, 0, at_sign + 1));
    platen_buffer_add_string(out, domain.text);
    platen_buffer_add_string(out, name.length > 0 ? ">" : "");
    return true;
}

/* Takes the comments off the front of `*rest`. An empty `*name` gets the text of the first. */
static void take_comments(platen_text *rest, platen_text *name)
{
    *rest = platen_text_trim(*rest);
    for (size_t close; rest->length > 0 && rest->bytes[0] == '(' &&
                       (close = find_closing(*rest, 0)) < rest->length;) {
        *name = name->length > 0 ? *name : platen_text_slice(*rest, 1, close);
        *rest = platen_text_trim(platen_text_from(*rest, close + 1));
    }
}

/* An address without the comments on either side of it. */
static platen_text strip_comments(platen_text address, platen_text *name)
{
    take_comments(&address, name);
    size_t end = 0;
    while (end < address.length && address.bytes[end] != '(') {
        end = address.bytes[end] == '"' ? find_closing(address, end) : end;
        end += end < address.length;
    }
    platen_text after = platen_text_from(address, end);
    take_comments(&after, name);
    return after.length > 0 ? address : platen_text_trim(platen_text_slice(address, 0, end));
}

/* `Name <address>` or `address`. A comment is dropped, unless it has to serve as the name. */
static bool add_mailbox(list_writer *w, const item *mailbox)
{
    platen_text text = mailbox->text;
    platen_text name = PLATEN_TEXT("");
    platen_text address = text;
    if (mailbox->angle != PLATEN_NOT_FOUND) {
        size_t close = platen_text_find(text, PLATEN_TEXT(">"), mailbox->angle);
        platen_text after =
            close == PLATEN_NOT_FOUND ? PLATEN_TEXT("") : platen_text_from(text, close + 1);
        name = platen_text_trim(platen_text_slice(text, 0, mailbox->angle));
        take_comments(&after, &name);
        if (close == PLATEN_NOT_FOUND || after.length > 0) {
            return refuse(w, text, "must end at its '>'; separate addresses with commas");
        }
        address = platen_text_slice(text, mailbox->angle + 1, close);
    }
    address = strip_comments(address, &name);
    return add_address(w, unquote(w, name), address);
}

static bool open_group(list_writer *w, const item *heading)
{
    if (w->in_group || heading->text.length == 0 || heading->angle != PLATEN_NOT_FOUND) {
        return refuse(w, heading->text, "is followed by a misplaced ':'");
    }
    begin_entry(w);
    if (platen_mime_field_add_phrase(w->field, unquote(w, heading->text))) {
        platen_buffer_add_byte(w->field->out, ' '); /* an encoded word must not touch the colon */
    }
    platen_buffer_add_byte(w->field->out, ':');
    w->in_group = true;
    w->needs_comma = false;
    return true;
}

/* Outside a group, a semicolon separates addresses, as it does in Outlook. */
static bool add_item(list_writer *w, const item *next)
{
    if (next->terminator == ':') {
        return open_group(w, next);
    }
    if (next->text.length > 0 && !add_mailbox(w, next)) {
        return false;
    }
    if (next->terminator == ';' && w->in_group) {
        platen_buffer_add_byte(w->field->out, ';');
        w->in_group = false;
        w->needs_comma = true;
    }
    return true;
}

bool platen_mime_field_add_addresses(platen_mime_field *field, platen_text list,
                                     size_t earlier_count, platen_mime_addresses *found,
                                     platen_error *error)
{
    *found = (platen_mime_addresses){0};
    list_writer w = {
        .field = field, .found = found, .error = error, .name = platen_buffer_on_heap(SIZE_MAX)};
    bool ok = true;
    for (platen_text rest = list; ok && rest.length > 0;) {
        item next;
        ok = take_item(&w, &rest, &next) && add_item(&w, &next) &&
             (earlier_count + found->count <= MAX_ADDRESSES ||
              platen_mime_fail(error, field->name,
                               "with it, the message has more than %d addresses", MAX_ADDRESSES));
    }
    if (ok && w.in_group) {
        ok =
            refuse(&w, list, "opens a group that no ';' closes; put a name with a colon in quotes");
    }
    if (ok && w.name.failed) {
        ok = platen_error_out_of_memory(error);
    }
    platen_buffer_free(&w.name);
    return ok;
}
