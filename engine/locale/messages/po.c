/* Reads GNU gettext's .po format, as msgfmt does. */
#include "core/number.h"
#include "core/utf8.h"
#include "locale/messages/catalog.h"
#include "locale/messages/gettext_files.h"

typedef struct reader {
    platen_runtime *runtime;
    const platen_source *source;
    platen_text text;
    size_t at;
    unsigned line;
    platen_catalog *catalog;
    size_t most_forms;        /* of any message */
    const char *rule_problem; /* with the header's Plural-Forms, or NULL */
    size_t header_offset;
    char charset[PLATEN_CHARSET_SIZE]; /* of escaped bytes; empty for UTF-8 */
} reader;

static bool fail_at(reader *r, size_t offset, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

static bool fail_at(reader *r, size_t offset, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    platen_error_vset(r->runtime->error, PLATEN_ERROR_SYNTAX, format, arguments);
    va_end(arguments);
    platen_error_locate(r->runtime->error, (platen_location){r->source, (uint32_t)offset});
    return false;
}

/* ---- Tokens ---- */

static char peek(const reader *r)
{
    return (char)(r->at < r->text.length ? r->text.bytes[r->at] : '\0');
}

static bool at_line_end(const reader *r)
{
    return r->at == r->text.length || peek(r) == '\n' || peek(r) == '\r';
}

/* As in C, a backslash at the end of a line joins it to the next. */
static bool skip_continuation(reader *r)
{
    platen_text rest = platen_text_from(r->text, r->at);
    size_t length = platen_text_starts_with(rest, PLATEN_TEXT("\\\n"))     ? 2
                    : platen_text_starts_with(rest, PLATEN_TEXT("\\\r\n")) ? 3
                                                                           : 0;
    r->at += length;
    r->line += length > 0;
    return length > 0;
}

static void skip_space(reader *r)
{
    do {
        for (; platen_is_space(peek(r)); r->at++) {
            r->line += peek(r) == '\n';
        }
    } while (skip_continuation(r));
}

/* Returns whether the comments flag the next entry as fuzzy. */
static bool skip_comments(reader *r)
{
    bool fuzzy = false;
    for (skip_space(r); peek(r) == '#'; skip_space(r)) {
        size_t start = r->at;
        while (!at_line_end(r)) {
            r->at++;
        }
        platen_text comment = platen_text_slice(r->text, start, r->at);
        if (platen_text_starts_with(comment, PLATEN_TEXT("#,"))) {
            fuzzy |= platen_text_find(comment, PLATEN_TEXT("fuzzy"), 0) != PLATEN_NOT_FOUND;
        } else if (platen_text_starts_with(comment, PLATEN_TEXT("#~"))) {
            fuzzy = false; /* the flag belonged to this obsolete entry */
        }
    }
    return fuzzy;
}

static platen_text next_keyword(reader *r)
{
    skip_space(r);
    size_t end = r->at;
    while (end < r->text.length &&
           (platen_is_letter(r->text.bytes[end]) || r->text.bytes[end] == '_')) {
        end++;
    }
    return platen_text_slice(r->text, r->at, end);
}

static bool take_byte(reader *r, char byte)
{
    skip_space(r);
    bool found = peek(r) == byte;
    r->at += found;
    return found;
}

/* The "[1]" of "msgstr[1]". */
static bool take_index(reader *r, size_t index)
{
    char digits[PLATEN_NUMBER_SIZE];
    size_t length = platen_print_integer((int64_t)index, digits);
    bool found = take_byte(r, '[');
    for (size_t i = 0; i < length; i++) {
        found = found && take_byte(r, digits[i]);
    }
    return found && take_byte(r, ']');
}

static bool read_byte_escape(reader *r, int base, int most_digits, platen_buffer *out)
{
    int byte = 0;
    int count = 0;
    for (; count < most_digits; count++, r->at++) {
        int digit = platen_hex_digit(peek(r));
        if (digit < 0 || digit >= base) {
            break;
        }
        byte = byte * base + digit;
    }
    platen_buffer_add_byte(out, (char)byte);
    return count > 0 && byte <= UINT8_MAX;
}

static bool read_escape(reader *r, platen_buffer *out)
{
    static const char letters[] = "ntr\"\\abfv'?";
    static const char meanings[] = "\n\t\r\"\\\a\b\f\v'?";
    const char *letter = memchr(letters, peek(r), sizeof letters - 1);
    if (letter) {
        platen_buffer_add_byte(out, meanings[letter - letters]);
        r->at++;
        return true;
    }
    if (peek(r) == 'x') {
        r->at++;
        return read_byte_escape(r, 16, 2, out);
    }
    return read_byte_escape(r, 8, 3, out);
}

static bool read_quoted(reader *r, platen_buffer *out)
{
    size_t opening = r->at++;
    while (!at_line_end(r)) {
        if (peek(r) == '\\' && skip_continuation(r)) {
            continue;
        }
        size_t at = r->at++;
        char c = r->text.bytes[at];
        if (c == '"') {
            return true;
        }
        if (c != '\\') {
            platen_buffer_add_byte(out, c);
        } else if (!read_escape(r, out)) {
            return fail_at(r, at, "unknown escape sequence");
        }
    }
    return fail_at(r, opening, "the string is not closed on its line");
}

/* The file's text is UTF-8 by now, but an escape such as \261 gives a byte of its old charset. */
static bool convert_escaped_bytes(reader *r, platen_buffer *out)
{
    platen_buffer converted = platen_buffer_in(r->runtime->arena);
    for (platen_text rest = platen_buffer_text(out); rest.length > 0;) {
        size_t start = platen_utf8_valid_length(rest);
        size_t end = start;
        while (end < rest.length && (unsigned char)rest.bytes[end] >= 0x80) {
            end++;
        }
        platen_buffer_add(&converted, platen_text_slice(rest, 0, start));
        if (start < end &&
            !platen_convert_charset(&converted, platen_text_slice(rest, start, end), r->charset)) {
            out->failed = converted.failed;
            return false;
        }
        rest = platen_text_from(rest, end);
    }
    *out = converted;
    return true;
}

/* Reads the run of quoted strings after a keyword, which stands at `start`. */
static bool read_strings(reader *r, size_t start, const char *keyword, platen_buffer *out)
{
    skip_space(r);
    if (peek(r) != '"') {
        return fail_at(r, r->at, "expected a quoted string after %s", keyword);
    }
    for (; peek(r) == '"'; skip_space(r)) {
        if (!read_quoted(r, out)) {
            return false;
        }
    }
    bool is_text = out->failed ||
                   platen_utf8_valid_length(platen_buffer_text(out)) == out->length ||
                   (r->charset[0] && convert_escaped_bytes(r, out));
    if (out->failed) {
        return platen_fail_memory(r->runtime);
    }
    return is_text || fail_at(r, start, "the escape sequences in this string are not UTF-8");
}

static bool read_field(reader *r, const char *keyword, platen_buffer *out)
{
    if (!platen_text_is(next_keyword(r), keyword)) {
        return fail_at(r, r->at, "expected %s", keyword);
    }
    size_t start = r->at;
    r->at += strlen(keyword);
    return read_strings(r, start, keyword, out);
}

static bool read_text(reader *r, const char *keyword, platen_text *out)
{
    platen_buffer buffer = platen_buffer_in(r->runtime->arena);
    if (!read_field(r, keyword, &buffer)) {
        return false;
    }
    *out = platen_buffer_text(&buffer);
    return true;
}

/* ---- The header ---- */

/* Of the parts of `text` between `separator`s, finds the one that starts with `name` and `mark`,
 * and gives the rest of it. NULL bytes if there is none. */
static platen_text value_of(platen_text text, const char *separator, const char *name, char mark)
{
    for (size_t start = 0, end; start < text.length; start = end + 1) {
        end = platen_text_find(text, platen_text_of(separator), start);
        end = end == PLATEN_NOT_FOUND ? text.length : end;
        platen_text part = platen_text_trim(platen_text_slice(text, start, end));
        if (platen_text_starts_caseless(part, platen_text_of(name))) {
            part = platen_text_trim(platen_text_from(part, strlen(name)));
            if (part.length > 0 && part.bytes[0] == mark) {
                return platen_text_trim(platen_text_from(part, 1));
            }
        }
    }
    return (platen_text){0};
}

/* Returns NULL, or what is wrong. `nplurals` is not needed, so it does not matter what it says. */
static const char *read_plural_forms(platen_catalog *catalog, platen_text header)
{
    platen_text field = value_of(header, "\n", "Plural-Forms", ':');
    platen_text expression = value_of(field, ";", "plural", '=');
    if (field.length == 0 || platen_text_is(expression, "EXPRESSION")) {
        return NULL; /* the latter is xgettext's blank, not filled in */
    }
    platen_plural_rule rule;
    const char *problem = expression.bytes ? platen_plural_parse(expression, &rule)
                                           : "it must look like 'nplurals=2; plural=n != 1;'";
    for (uint64_t count = 0; !problem && count < PLATEN_PLURAL_TABLE_SIZE; count++) {
        uint64_t form = platen_plural_form(&rule, count);
        if (form >= catalog->declared_forms && form < PLATEN_MAX_PLURAL_FORMS) {
            catalog->declared_forms = (size_t)form + 1;
        }
    }
    if (!problem) {
        catalog->plural_rule = rule;
    }
    return problem;
}

/* Gives the catalog CLDR's rule if its own is absent, broken or short of forms. */
static bool complete_plural_rule(reader *r)
{
    platen_catalog *catalog = r->catalog;
    if ((r->rule_problem || r->most_forms > catalog->declared_forms) &&
        !platen_plural_table_of(&catalog->tag, &catalog->cldr_rule)) {
        return platen_error_out_of_memory(r->runtime->error);
    }
    if (!r->rule_problem) {
        return true;
    }
    if (catalog->cldr_rule.form_count == 0) {
        return fail_at(r, r->header_offset, "bad Plural-Forms: %s", r->rule_problem);
    }
    platen_buffer warning = platen_buffer_in(r->runtime->arena);
    platen_buffer_add_format(&warning, "bad Plural-Forms: %s; the language's usual rule is used",
                             r->rule_problem);
    platen_buffer_add_byte(&warning, '\0');
    catalog->warning = warning.bytes;
    return !warning.failed || platen_fail_memory(r->runtime);
}

/* ---- Entries ---- */

static bool read_key(reader *r, platen_text *out)
{
    platen_buffer key = platen_buffer_in(r->runtime->arena);
    if (platen_text_is(next_keyword(r), "msgctxt")) {
        if (!read_field(r, "msgctxt", &key)) {
            return false;
        }
        platen_buffer_add_byte(&key, PLATEN_CONTEXT_SEPARATOR);
        skip_comments(r);
    }
    if (!read_field(r, "msgid", &key)) {
        return false;
    }
    *out = platen_buffer_text(&key);
    return true;
}

static bool read_plural_texts(reader *r, platen_text *forms, size_t *count)
{
    platen_text plural_id;
    if (!read_text(r, "msgid_plural", &plural_id)) {
        return false;
    }
    do {
        if (*count == PLATEN_MAX_PLURAL_FORMS) {
            return fail_at(r, r->at, "more than %d plural forms", PLATEN_MAX_PLURAL_FORMS);
        }
        bool is_form = platen_text_is(next_keyword(r), "msgstr");
        size_t start = r->at;
        r->at += is_form ? strlen("msgstr") : 0;
        if (!is_form || !take_index(r, *count)) {
            return fail_at(r, start, "expected msgstr[%zu]", *count);
        }
        platen_buffer form = platen_buffer_in(r->runtime->arena);
        if (!read_strings(r, start, "msgstr", &form)) {
            return false;
        }
        forms[(*count)++] = platen_buffer_text(&form);
    } while (platen_text_is(next_keyword(r), "msgstr"));
    r->most_forms = *count > r->most_forms ? *count : r->most_forms;
    return true;
}

static bool read_forms(reader *r, platen_message *entry)
{
    platen_text forms[PLATEN_MAX_PLURAL_FORMS];
    skip_comments(r);
    entry->is_plural = platen_text_is(next_keyword(r), "msgid_plural");
    if (entry->is_plural ? !read_plural_texts(r, forms, &entry->form_count)
                         : !read_text(r, "msgstr", &forms[entry->form_count++])) {
        return false;
    }
    platen_text *kept = platen_allocate_array(r->runtime, entry->form_count, sizeof *kept);
    entry->forms = kept ? memcpy(kept, forms, entry->form_count * sizeof *kept) : NULL;
    return kept != NULL;
}

static bool add_message(reader *r, platen_text key, platen_message entry, size_t offset)
{
    platen_catalog *catalog = r->catalog;
    const platen_value *earlier = platen_map_find(&catalog->positions, key);
    if (earlier) {
        return fail_at(r, offset, "this message is already defined on line %u",
                       catalog->messages[earlier->as.integer].line);
    }
    return platen_catalog_add(r->runtime, catalog, key, entry);
}

static bool read_entry(reader *r, bool fuzzy)
{
    size_t offset = r->at;
    platen_message entry = {.line = r->line};
    platen_text key;
    if (platen_text_is(next_keyword(r), "domain")) {
        return read_text(r, "domain", &key); /* all domains are looked in */
    }
    if (!read_key(r, &key) || !read_forms(r, &entry)) {
        return false;
    }
    /* The header counts even if fuzzy, which is how `pybabel init` leaves it. */
    if (key.length == 0) {
        r->header_offset = offset;
        r->rule_problem = read_plural_forms(r->catalog, entry.forms[0]);
        if (!platen_po_legacy_charset(entry.forms[0], r->charset)) {
            r->charset[0] = '\0';
        }
        return true;
    }
    entry.form_count = fuzzy ? 0 : entry.form_count;
    return add_message(r, key, entry, offset);
}

bool platen_catalog_parse_po(platen_runtime *runtime, const platen_source *source,
                             const platen_locale_tag *tag, const platen_catalog **out)
{
    platen_catalog *catalog = platen_catalog_new(runtime, source, tag);
    if (!catalog) {
        return false;
    }
    reader r = {
        .runtime = runtime, .source = source, .text = source->text, .line = 1, .catalog = catalog};
    for (bool fuzzy = skip_comments(&r); r.at < r.text.length; fuzzy = skip_comments(&r)) {
        if (!read_entry(&r, fuzzy)) {
            return false;
        }
    }
    *out = catalog;
    return complete_plural_rule(&r);
}
