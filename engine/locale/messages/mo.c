/* GNU gettext's .mo format. It is turned back into a .po file, so that one reader, one set of
 * rules for charsets and plurals, and the preview's view of a file's text serve both.
 *
 * After a header come two tables of (length, offset), one for the ids and one for their
 * translations. A context stands before its id and \4, and plural forms are separated by NUL. */
#include "locale/messages/catalog.h"
#include "locale/messages/gettext_files.h"

#define MAGIC UINT32_C(0x950412de)

/* The header's words, in their order. */
enum { MAGIC_WORD, REVISION, STRING_COUNT, ID_TABLE, TRANSLATION_TABLE, HEADER_WORDS };
enum { WORD_SIZE = 4, ROW_SIZE = 2 * WORD_SIZE };

typedef struct mo_file {
    platen_text bytes;
    bool is_big_endian;
    /* Rows may point at the same bytes again and again. No compiler does that, so the strings
     * may together be only as long as the file. */
    size_t bytes_left;
    char charset[PLATEN_CHARSET_SIZE]; /* empty for UTF-8 */
    platen_buffer converted;
} mo_file;

static uint32_t word_at(const mo_file *file, uint64_t offset)
{
    const unsigned char *bytes = (const unsigned char *)file->bytes.bytes + offset;
    uint32_t word = 0;
    for (size_t i = 0; i < WORD_SIZE; i++) {
        word = word << 8 | bytes[file->is_big_endian ? i : WORD_SIZE - 1 - i];
    }
    return word;
}

static uint32_t header_word(const mo_file *file, uint64_t index)
{
    return word_at(file, index * WORD_SIZE);
}

static bool find_string(mo_file *file, unsigned table, uint64_t index, platen_text *out)
{
    uint64_t row = header_word(file, table) + index * ROW_SIZE;
    if (row + ROW_SIZE > file->bytes.length) {
        return false;
    }
    uint64_t length = word_at(file, row);
    uint64_t start = word_at(file, row + WORD_SIZE);
    if (start + length > file->bytes.length || length > file->bytes_left) {
        return false;
    }
    file->bytes_left -= (size_t)length;
    *out = (platen_text){file->bytes.bytes + start, (size_t)length};
    return true;
}

/* Removes and returns what comes before `separator`. The rest has NULL bytes if there is none. */
static platen_text take_until(platen_text *rest, char separator)
{
    platen_text whole = *rest;
    const char *end = memchr(whole.bytes, separator, whole.length);
    size_t length = end ? (size_t)(end - whole.bytes) : whole.length;
    *rest = end ? platen_text_from(whole, length + 1) : (platen_text){0};
    return platen_text_slice(whole, 0, length);
}

/* Converts before it quotes, since in Shift JIS a backslash can be the second half of a letter. */
static void add_quoted(platen_buffer *out, mo_file *file, platen_text text)
{
    static const char special[] = "\\\"\n\r";
    static const char letters[] = "\\\"nr";
    file->converted.length = 0;
    if (file->charset[0] && platen_convert_charset(&file->converted, text, file->charset)) {
        text = platen_buffer_text(&file->converted);
    }
    out->failed = out->failed || file->converted.failed;
    platen_buffer_add_byte(out, '"');
    for (size_t i = 0; i < text.length; i++) {
        const char *found = memchr(special, text.bytes[i], sizeof special - 1);
        if (found) {
            platen_buffer_add_byte(out, '\\');
        }
        platen_buffer_add_byte(out, (char)(found ? letters[found - special] : text.bytes[i]));
    }
    platen_buffer_add_string(out, "\"\n");
}

static void add_field(platen_buffer *out, mo_file *file, const char *keyword, platen_text text)
{
    platen_buffer_add_string(out, keyword);
    add_quoted(out, file, text);
}

static void add_entry(platen_buffer *out, mo_file *file, platen_text plural_id, platen_text forms)
{
    platen_text id = take_until(&plural_id, '\0');
    platen_text first = take_until(&id, PLATEN_CONTEXT_SEPARATOR);
    add_field(out, file, id.bytes ? "msgctxt " : "msgid ", first);
    if (id.bytes) {
        add_field(out, file, "msgid ", id);
    }
    if (!plural_id.bytes) {
        add_field(out, file, "msgstr ", take_until(&forms, '\0'));
        return;
    }
    add_field(out, file, "msgid_plural ", take_until(&plural_id, '\0'));
    /* One form too many is enough for the .po reader to refuse the entry. */
    for (unsigned i = 0; forms.bytes && i <= PLATEN_MAX_PLURAL_FORMS; i++) {
        platen_buffer_add_format(out, "msgstr[%u] ", i);
        add_quoted(out, file, take_until(&forms, '\0'));
    }
}

static bool add_entries(platen_buffer *out, mo_file *file)
{
    for (uint32_t i = 0; i < header_word(file, STRING_COUNT) && !out->failed; i++) {
        platen_text id;
        platen_text forms;
        if (!find_string(file, ID_TABLE, i, &id) ||
            !find_string(file, TRANSLATION_TABLE, i, &forms)) {
            return false;
        }
        /* The ids are sorted, so the header, whose id is empty, comes first. */
        if (id.length == 0 && !platen_po_legacy_charset(forms, file->charset)) {
            file->charset[0] = '\0';
        }
        add_entry(out, file, id, forms);
        platen_buffer_add_byte(out, '\n');
    }
    return true;
}

const char *platen_mo_decompile(platen_buffer *out, platen_text bytes)
{
    mo_file file = {.bytes = bytes, .bytes_left = bytes.length};
    if (bytes.length < (size_t)HEADER_WORDS * WORD_SIZE) {
        return "this is not a .mo file: it is too short";
    }
    file.is_big_endian = header_word(&file, MAGIC_WORD) != MAGIC;
    if (header_word(&file, MAGIC_WORD) != MAGIC) {
        return "this is not a .mo file: it does not start with gettext's magic number";
    }
    if (header_word(&file, REVISION) >> 16 > 1) {
        return "this .mo file has an unknown revision";
    }
    file.converted = platen_buffer_on_heap(SIZE_MAX);
    bool is_whole = add_entries(out, &file);
    platen_buffer_free(&file.converted);
    return is_whole ? NULL : "this .mo file is damaged or cut short";
}
