/* GNU gettext's .po format. */
#include "locale/catalog.h"

#include "core/number.h"
#include "core/utf8.h"
#include "locale/plural.h"

enum { MAX_FORMS = 16 };

typedef struct message {
    const platen_text *forms;
    size_t form_count; /* 0 if fuzzy */
    bool is_plural;
    unsigned line;
} message;

struct platen_catalog {
    const char *file;
    platen_map positions; /* from a key to its index in `messages` */
    message *messages;
    size_t capacity;
    platen_plural_rule plural_rule;
};

typedef struct reader {
    platen_runtime *runtime;
    const platen_source *source;
    platen_text text;
    size_t at;
    unsigned line;
    platen_catalog *catalog;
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

static void skip_space(reader *r)
{
    for (; platen_is_space(peek(r)); r->at++) {
        r->line += peek(r) == '\n';
    }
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

/* The keyword that comes next, with any index: "msgid", "msgstr[1]". */
static platen_text next_keyword(reader *r)
{
    skip_space(r);
    size_t end = r->at;
    while (end < r->text.length && !platen_is_space(r->text.bytes[end]) &&
           r->text.bytes[end] != '"') {
        end++;
    }
    return platen_text_slice(r->text, r->at, end);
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

/* Reads `keyword` and the run of quoted strings after it. */
static bool read_field(reader *r, const char *keyword, platen_buffer *out)
{
    if (!platen_text_is(next_keyword(r), keyword)) {
        return fail_at(r, r->at, "expected %s", keyword);
    }
    size_t start = r->at;
    r->at += strlen(keyword);
    skip_space(r);
    if (peek(r) != '"') {
        return fail_at(r, r->at, "expected a quoted string after %s", keyword);
    }
    for (; peek(r) == '"'; skip_space(r)) {
        if (!read_quoted(r, out)) {
            return false;
        }
    }
    if (out->failed) {
        return platen_fail_memory(r->runtime);
    }
    return platen_utf8_valid_length(platen_buffer_text(out)) == out->length ||
           fail_at(r, start, "the escape sequences in this string are not UTF-8");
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

/* What follows `name` in `text`, up to `terminator`; NULL bytes if it is not there. */
static platen_text text_after(platen_text text, const char *name, const char *terminator)
{
    size_t start = platen_text_find(text, platen_text_of(name), 0);
    if (start == PLATEN_NOT_FOUND) {
        return (platen_text){0};
    }
    start += strlen(name);
    size_t end = platen_text_find(text, platen_text_of(terminator), start);
    return platen_text_slice(text, start, end == PLATEN_NOT_FOUND ? text.length : end);
}

static bool read_plural_forms(reader *r, platen_text header, size_t offset)
{
    platen_text field = text_after(header, "Plural-Forms:", "\n");
    if (!field.bytes) {
        return true;
    }
    /* The expression is in the second of "nplurals=2; plural=n != 1;". */
    platen_text assignment = text_after(field, ";", ";");
    platen_text expression = assignment.bytes ? text_after(assignment, "=", ";") : assignment;
    if (!expression.bytes) {
        return fail_at(r, offset, "Plural-Forms must look like 'nplurals=2; plural=n != 1;'");
    }
    if (platen_text_is(expression, "EXPRESSION")) {
        return true; /* xgettext's blank, not filled in */
    }
    const char *problem = platen_plural_parse(expression, &r->catalog->plural_rule);
    return !problem || fail_at(r, offset, "bad expression in Plural-Forms: %s", problem);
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
        if (*count == MAX_FORMS) {
            return fail_at(r, r->at, "more than %d plural forms", MAX_FORMS);
        }
        char keyword[sizeof "msgstr[]" + PLATEN_NUMBER_SIZE] = "msgstr[";
        char *index = keyword + strlen(keyword);
        memcpy(index + platen_print_integer((int64_t)*count, index), "]", sizeof "]");
        if (!read_text(r, keyword, &forms[(*count)++])) {
            return false;
        }
    } while (platen_text_starts_with(next_keyword(r), PLATEN_TEXT("msgstr")));
    return true;
}

static bool read_forms(reader *r, message *entry)
{
    platen_text forms[MAX_FORMS];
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

static bool add_message(reader *r, platen_text key, message entry, size_t offset)
{
    platen_catalog *catalog = r->catalog;
    const platen_value *earlier = platen_map_find(&catalog->positions, key);
    if (earlier) {
        return fail_at(r, offset, "this message is already defined on line %u",
                       catalog->messages[earlier->as.integer].line);
    }
    uint32_t index = catalog->positions.count;
    catalog->messages = platen_arena_grow(r->runtime->arena, catalog->messages, index,
                                          &catalog->capacity, sizeof entry);
    if (!catalog->messages) {
        return platen_fail_memory(r->runtime);
    }
    catalog->messages[index] = entry;
    return platen_map_set(r->runtime, &catalog->positions, platen_string(key),
                          platen_integer(index));
}

static bool read_entry(reader *r, bool fuzzy)
{
    size_t offset = r->at;
    message entry = {.line = r->line};
    platen_text key;
    if (!read_key(r, &key) || !read_forms(r, &entry)) {
        return false;
    }
    /* The header counts even if fuzzy, which is how `pybabel init` leaves it. */
    if (key.length == 0) {
        return read_plural_forms(r, entry.forms[0], offset);
    }
    entry.form_count = fuzzy ? 0 : entry.form_count;
    return add_message(r, key, entry, offset);
}

bool platen_catalog_parse(platen_runtime *runtime, const platen_source *source,
                          const platen_catalog **out)
{
    platen_catalog *catalog = platen_arena_zeroed(runtime->arena, sizeof *catalog);
    const char *file = platen_arena_copy(runtime->arena, platen_text_of(source->name));
    if (!catalog || !file) {
        return platen_fail_memory(runtime);
    }
    catalog->file = file;
    platen_plural_parse(PLATEN_TEXT("n != 1"), &catalog->plural_rule);

    reader r = {
        .runtime = runtime, .source = source, .text = source->text, .line = 1, .catalog = catalog};
    for (bool fuzzy = skip_comments(&r); r.at < r.text.length; fuzzy = skip_comments(&r)) {
        if (!read_entry(&r, fuzzy)) {
            return false;
        }
    }
    *out = catalog;
    return true;
}

bool platen_catalog_find(const platen_catalog *catalog, platen_text key, const uint64_t *count,
                         platen_translation *out)
{
    const platen_value *position = platen_map_find(&catalog->positions, key);
    if (!position) {
        return false;
    }
    const message *entry = &catalog->messages[position->as.integer];
    if (count && !entry->is_plural && *count != 1) {
        return false;
    }
    uint64_t form =
        entry->is_plural ? platen_plural_form(&catalog->plural_rule, count ? *count : 1) : 0;
    if (form >= entry->form_count || entry->forms[form].length == 0) {
        return false;
    }
    *out = (platen_translation){entry->forms[form], catalog->file, entry->line};
    return true;
}
