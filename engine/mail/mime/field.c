/* Folds a header field's lines, and encodes the text in it that is not ASCII. */
#include "mail/mime/field.h"

#include <stdio.h>

#include "core/utf8.h"
#include "mail/mime/base64.h"
#include "mail/percent.h"

#define WORD_OPENING "=?utf-8?b?"
#define Q_WORD_OPENING "=?utf-8?q?"
#define WORD_CLOSING "?="

enum {
    WORD_OVERHEAD = sizeof WORD_OPENING WORD_CLOSING - 1,
    LONGEST_WORD = 75,
    USUAL_WORD_BYTES = 45, /* the most that such a word holds in base64 */
    LONGEST_NAME_PIECE = 400
};

platen_mime_field platen_mime_field_begin(platen_buffer *out, platen_text name)
{
    platen_mime_field field = {out, name, out->length, true};
    platen_buffer_add(out, name);
    platen_buffer_add_byte(out, ':');
    return field;
}

void platen_mime_field_end(platen_mime_field *field)
{
    platen_buffer_add_string(field->out, "\r\n");
}

static size_t column(const platen_mime_field *field)
{
    return field->out->length - field->line_start;
}

/* Never before the first token: some readers would keep the fold's space in the value. */
static void add_blank(platen_mime_field *field, char blank, size_t length)
{
    if (!field->is_empty && column(field) + 1 + length > PLATEN_MIME_WIDTH) {
        platen_buffer_add_string(field->out, "\r\n");
        field->line_start = field->out->length;
    }
    platen_buffer_add_byte(field->out, blank);
    field->is_empty = false;
}

void platen_mime_field_space(platen_mime_field *field, size_t length)
{
    add_blank(field, ' ', length);
}

bool platen_mime_fail(platen_error *error, platen_text name, const char *format, ...)
{
    char cause[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return platen_error_set(error, PLATEN_ERROR_ARGUMENT, "header '%.*s': %s", PLATEN_SHOW(name),
                            cause);
}

const char *platen_mime_find_control(platen_text text)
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

/* ---- Encoded words ---- */

/* Writes whole characters from the front of `*rest`: up to `most` bytes, and at least one. */
static void add_encoded_word(platen_mime_field *field, char blank, platen_text *rest, size_t most)
{
    size_t length = 0;
    for (size_t end = 0; end < rest->length;) {
        platen_utf8_next(*rest, &end);
        if (end > most && length > 0) {
            break;
        }
        length = end;
    }
    add_blank(field, blank, WORD_OVERHEAD + platen_base64_length(length));
    platen_buffer_add_string(field->out, WORD_OPENING);
    platen_base64_encode(field->out, platen_text_slice(*rest, 0, length));
    platen_buffer_add_string(field->out, WORD_CLOSING);
    *rest = platen_text_from(*rest, length);
}

static void add_encoded_text(platen_mime_field *field, char blank, platen_text text)
{
    size_t most = USUAL_WORD_BYTES;
    if (field->is_empty) {
        size_t used = column(field) + 1 + WORD_OVERHEAD;
        most = used < PLATEN_MIME_WIDTH ? (PLATEN_MIME_WIDTH - used) / 4 * 3 : 0;
    }
    for (; text.length > 0; blank = ' ', most = USUAL_WORD_BYTES) {
        add_encoded_word(field, blank, &text, most);
    }
}

/* Text that only looks like an encoded word is encoded too, or readers would decode it. */
static bool needs_encoding(platen_text text)
{
    return !platen_utf8_is_ascii(text) ||
           platen_text_find(text, PLATEN_TEXT("=?"), 0) != PLATEN_NOT_FOUND;
}

/* ---- Free text ---- */

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static size_t skip(platen_text text, size_t at, bool blanks)
{
    while (at < text.length && is_blank(text.bytes[at]) == blanks) {
        at++;
    }
    return at;
}

/* A piece is a word with the blanks before it; the last also has those after it. */
static size_t end_of_piece(platen_text text, size_t start)
{
    size_t end = skip(text, skip(text, start, true), false);
    return skip(text, end, true) == text.length ? text.length : end;
}

/* Splits off the blank that sets a piece apart from the one before it. */
static char take_separator(const platen_mime_field *field, platen_text *piece)
{
    if (field->is_empty) {
        return ' ';
    }
    char blank = piece->bytes[0];
    *piece = platen_text_from(*piece, 1);
    return blank;
}

static void add_plain_text(platen_mime_field *field, platen_text text)
{
    for (size_t start = 0, end = 0; start < text.length; start = end) {
        end = end_of_piece(text, start);
        platen_text piece = platen_text_slice(text, start, end);
        char blank = take_separator(field, &piece);
        add_blank(field, blank, piece.length);
        platen_buffer_add(field->out, piece);
    }
}

void platen_mime_field_add_text(platen_mime_field *field, platen_text text, size_t longest_line)
{
    /* Everything from the first piece that needs it to the last is encoded. */
    size_t first = text.length;
    size_t last = text.length;
    for (size_t start = 0, end = 0; start < text.length; start = end) {
        end = end_of_piece(text, start);
        size_t indent = start == 0 ? column(field) + 1 : 0;
        bool has_outer_blank =
            (start == 0 && is_blank(text.bytes[0])) || is_blank(text.bytes[end - 1]);
        if (has_outer_blank || indent + end - start > longest_line ||
            needs_encoding(platen_text_slice(text, start, end))) {
            first = start < first ? start : first;
            last = end;
        }
    }
    add_plain_text(field, platen_text_slice(text, 0, first));
    if (first < last) {
        platen_text span = platen_text_slice(text, first, last);
        char blank = take_separator(field, &span);
        add_encoded_text(field, blank, span);
    }
    add_plain_text(field, platen_text_from(text, last));
}

/* ---- Tokens ---- */

static bool is_visible_ascii(char c)
{
    return c > ' ' && c <= '~';
}

/* "=?" would open an encoded word for readers that decode every header. */
static void add_ascii(platen_buffer *out, platen_text text)
{
    for (size_t at; (at = platen_text_find(text, PLATEN_TEXT("=?"), 0)) != PLATEN_NOT_FOUND;) {
        platen_add_percent_encoded(out, platen_text_slice(text, 0, at), is_visible_ascii);
        platen_buffer_add_string(out, "=%3F");
        text = platen_text_from(text, at + strlen("=?"));
    }
    platen_add_percent_encoded(out, text, is_visible_ascii);
}

/* Takes a word, or `<anything>` with a comma after it, off the front of `*rest`. */
static void take_token(platen_text *rest, platen_buffer *token)
{
    size_t close =
        rest->bytes[0] == '<' ? platen_text_find(*rest, PLATEN_TEXT(">"), 0) : PLATEN_NOT_FOUND;
    size_t end = close + 1;
    if (close == PLATEN_NOT_FOUND) {
        end = skip(*rest, 0, false);
        add_ascii(token, platen_text_slice(*rest, 0, end));
    } else {
        platen_buffer_add_byte(token, '<');
        add_ascii(token, platen_text_trim(platen_text_slice(*rest, 1, close)));
        platen_buffer_add_byte(token, '>');
        size_t next = skip(*rest, end, true);
        if (next < rest->length && rest->bytes[next] == ',') {
            platen_buffer_add_byte(token, ',');
            end = next + 1;
        }
    }
    *rest = platen_text_from(*rest, skip(*rest, end, true));
}

bool platen_mime_field_add_tokens(platen_mime_field *field, platen_text text, platen_error *error)
{
    platen_buffer token = platen_buffer_on_heap(SIZE_MAX);
    bool ok = true;
    for (platen_text rest = platen_text_trim(text); ok && rest.length > 0;) {
        token.length = 0;
        take_token(&rest, &token);
        size_t room = PLATEN_MIME_MAX_LINE - 1 - (field->is_empty ? field->name.length + 1 : 0);
        if (token.failed) {
            ok = platen_error_out_of_memory(error);
        } else if (token.length > room) {
            ok = platen_mime_fail(error, field->name,
                                  "'%.40s...' has %zu characters; it cannot be split, and a line "
                                  "has room for %zu",
                                  token.bytes, token.length, room);
        } else {
            platen_mime_field_space(field, token.length);
            platen_buffer_add(field->out, platen_buffer_text(&token));
        }
    }
    platen_buffer_free(&token);
    return ok;
}

/* ---- Names ---- */

bool platen_mime_is_atom(platen_text text)
{
    static const char signs[] = "!#$%&'*+-/=?^_`{|}~";
    for (size_t i = 0; i < text.length; i++) {
        char c = text.bytes[i];
        if (!platen_is_letter(c) && !platen_is_digit(c) && !memchr(signs, c, sizeof signs - 1)) {
            return false;
        }
    }
    return text.length > 0;
}

static size_t find_or_end(platen_text text, char byte, size_t from)
{
    const char *found = memchr(text.bytes + from, byte, text.length - from);
    return found ? (size_t)(found - text.bytes) : text.length;
}

static bool is_atoms_joined_by(platen_text text, char separator)
{
    for (size_t start = 0, end = 0; start <= text.length; start = end + 1) {
        end = find_or_end(text, separator, start);
        if (!platen_mime_is_atom(platen_text_slice(text, start, end))) {
            return false;
        }
    }
    return true;
}

bool platen_mime_is_dot_atom(platen_text text)
{
    return is_atoms_joined_by(text, '.');
}

static void add_ascii_name(platen_mime_field *field, platen_text name)
{
    char quoted[2 * LONGEST_NAME_PIECE + 2];
    size_t length = 0;
    if (!is_atoms_joined_by(name, ' ')) {
        quoted[length++] = '"';
        for (size_t i = 0; i < name.length; i++) {
            if (name.bytes[i] == '"' || name.bytes[i] == '\\') {
                quoted[length++] = '\\';
            }
            quoted[length++] = name.bytes[i];
        }
        quoted[length++] = '"';
        name = (platen_text){quoted, length};
    }
    platen_mime_field_space(field, name.length);
    platen_buffer_add(field->out, name);
}

/* What the Q encoding may leave as it is in a name (RFC 2047, section 5). */
static bool is_plain_in_q(char c)
{
    return platen_is_letter(c) || platen_is_digit(c) || (c && strchr("!*+-/ ", c));
}

static size_t q_length(platen_text text)
{
    size_t length = 0;
    for (size_t i = 0; i < text.length; i++) {
        length += is_plain_in_q(text.bytes[i]) ? 1 : 3;
    }
    return length;
}

static void add_q_word(platen_mime_field *field, platen_text text)
{
    add_blank(field, ' ', WORD_OVERHEAD + q_length(text));
    platen_buffer_add_string(field->out, Q_WORD_OPENING);
    for (size_t i = 0; i < text.length; i++) {
        char c = text.bytes[i];
        if (is_plain_in_q(c)) {
            platen_buffer_add_byte(field->out, (char)(c == ' ' ? '_' : c));
        } else {
            platen_buffer_add_format(field->out, "=%02X", (unsigned char)c);
        }
    }
    platen_buffer_add_string(field->out, WORD_CLOSING);
}

static bool fits_one_word(platen_text run)
{
    return run.length <= USUAL_WORD_BYTES || WORD_OVERHEAD + q_length(run) <= LONGEST_WORD;
}

/* Python's reader puts a space between neighbouring encoded words in a name, where all
 * others put none. So a run stays one word, past 75 characters if it has to, while a
 * line can hold it. */
static void add_encoded_name(platen_mime_field *field, platen_text run)
{
    if (run.length > USUAL_WORD_BYTES && fits_one_word(run)) {
        add_q_word(field, run);
        return;
    }
    size_t most = run.length <= LONGEST_NAME_PIECE ? run.length : USUAL_WORD_BYTES;
    while (run.length > 0) {
        add_encoded_word(field, ' ', &run, most);
    }
}

/* Whether the word between `start` and `end` can stand unencoded between encoded runs. */
static bool stands_alone(platen_text name, size_t start, size_t end, bool may_quote)
{
    platen_text word = platen_text_slice(name, start, end);
    bool spaced_once =
        (start == 0 || (start > 1 && name.bytes[start - 2] != ' ')) &&
        (end == name.length || (end + 1 < name.length && name.bytes[end + 1] != ' '));
    return spaced_once && word.length > 0 && word.length <= LONGEST_NAME_PIECE &&
           (may_quote || platen_mime_is_atom(word)) && !needs_encoding(word);
}

static bool add_words(platen_mime_field *field, platen_text name, bool may_quote);

/* A run too long for one encoded word is split further, at words such as "Dr.". */
static bool add_run(platen_mime_field *field, platen_text run, bool is_split_further)
{
    if (!is_split_further && !fits_one_word(run)) {
        return add_words(field, run, true);
    }
    add_encoded_name(field, run);
    return true;
}

/* Like add_run(), it returns whether it ended in an encoded word. */
static bool add_words(platen_mime_field *field, platen_text name, bool may_quote)
{
    size_t run_start = 0;
    for (size_t start = 0, end = 0; start < name.length; start = end + 1) {
        end = find_or_end(name, ' ', start);
        if (stands_alone(name, start, end, may_quote)) {
            if (run_start < start) {
                add_run(field, platen_text_slice(name, run_start, start - 1), may_quote);
            }
            add_ascii_name(field, platen_text_slice(name, start, end));
            run_start = end + 1;
        }
    }
    return run_start < name.length && add_run(field, platen_text_from(name, run_start), may_quote);
}

bool platen_mime_field_add_phrase(platen_mime_field *field, platen_text name)
{
    if (name.length <= LONGEST_NAME_PIECE && !needs_encoding(name)) {
        add_ascii_name(field, name);
        return false;
    }
    return add_words(field, name, false);
}
