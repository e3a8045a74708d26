/* Decodes a file's bytes into UTF-8 text, and counts the references to it. */
#include "snapshot/content.h"

#include <stdlib.h>

#include "core/encoding.h"
#include "core/utf8.h"
#include "locale/messages/gettext_files.h"
#include "snapshot/digest.h"
#include "snapshot/file_names.h"
#include "snapshot/meta_charset.h"
#include "syntax/syntax.h"

/* Stores the name and then `text`, each with a NUL after it. */
static platen_content *new_content(platen_text name, platen_text text)
{
    platen_content *content = calloc(1, sizeof *content + name.length + text.length + 2);
    if (!content) {
        return NULL;
    }
    atomic_init(&content->references, 1);
    char *stored_text = content->storage + name.length + 1;
    memcpy(content->storage, name.bytes, name.length);
    memcpy(stored_text, text.bytes, text.length);
    content->source = (platen_source){content->storage, {stored_text, text.length}};
    content->digest = platen_digest_text(platen_digest_text(0, name), text);
    content->kind = platen_file_kind_of(content->storage);
    return content;
}

platen_content *platen_content_unreadable(platen_text name, const char *problem)
{
    platen_content *content = new_content(name, platen_text_of(problem));
    if (content) {
        content->problem = content->source.text.bytes;
        content->source.text.length = 0;
    }
    return content;
}

/* Spreadsheets need a byte order mark to read a table as UTF-8. Elsewhere it only does harm. */
static bool is_table_name(platen_text name)
{
    platen_syntax_of_file(name, &name);
    return platen_text_ends_caseless(name, PLATEN_TEXT(".csv")) ||
           platen_text_ends_caseless(name, PLATEN_TEXT(".tsv"));
}

static platen_content *convert(platen_text name, platen_text bytes, platen_encoding encoding)
{
    if (encoding == PLATEN_ENCODING_UTF8) {
        return new_content(name, bytes);
    }
    platen_buffer text = platen_buffer_on_heap(SIZE_MAX);
    platen_encoding_convert(&text, bytes, encoding);
    platen_content *content = text.failed ? NULL : new_content(name, platen_buffer_text(&text));
    platen_buffer_free(&text);
    return content;
}

static platen_status decode_text(platen_text name, platen_text bytes, platen_content **out)
{
    bool has_mark =
        platen_text_starts_with(bytes, PLATEN_TEXT(PLATEN_BYTE_ORDER_MARK)) && is_table_name(name);
    platen_encoding encoding = platen_encoding_of_file(&bytes);
    bool has_nul = encoding == PLATEN_ENCODING_UTF8 && memchr(bytes.bytes, 0, bytes.length);
    bool is_catalog = platen_text_ends_caseless(name, PLATEN_TEXT(".po")) ||
                      platen_text_ends_caseless(name, PLATEN_TEXT(".mo"));
    if ((encoding == PLATEN_ENCODING_BINARY || has_nul) && !is_catalog &&
        !platen_is_text_name(name)) {
        *out = NULL;
        return PLATEN_OK;
    }
    if (encoding == PLATEN_ENCODING_BINARY) {
        *out = platen_content_unreadable(name, "this is not UTF-8, UTF-16 or Windows-1252 text");
    } else {
        *out = convert(name, bytes, encoding);
    }
    if (!*out) {
        return PLATEN_ERROR_MEMORY;
    }
    (*out)->has_byte_order_mark = has_mark;
    (*out)->digest = platen_digest_number((*out)->digest, has_mark);
    (*out)->encoding_was_guessed = platen_encoding_is_guess(encoding);
    return PLATEN_OK;
}

/* Converts a .po file or an HTML template from the legacy charset that it declares. A file that is
 * valid UTF-8 is taken as that, since editors convert a file and leave its declaration alone. One
 * that is not in the charset it declares is decoded like any other file. */
static bool convert_declared(platen_buffer *out, platen_text name, platen_text bytes)
{
    bool is_html = platen_media_of(name)->kind == PLATEN_MEDIA_HTML;
    if ((!is_html && !platen_text_ends_caseless(name, PLATEN_TEXT(".po"))) ||
        platen_utf8_valid_length(bytes) == bytes.length ||
        platen_text_starts_with(bytes, PLATEN_TEXT(PLATEN_BYTE_ORDER_MARK))) {
        return false;
    }
    char charset[PLATEN_CHARSET_SIZE];
    return is_html ? platen_convert_meta_charset(out, bytes)
                   : platen_po_legacy_charset(bytes, charset) &&
                         platen_convert_charset(out, bytes, charset);
}

platen_status platen_content_decode(platen_text name, platen_text bytes, platen_content **out)
{
    platen_buffer text = platen_buffer_on_heap(SIZE_MAX);
    const char *problem = NULL;
    if (platen_text_ends_caseless(name, PLATEN_TEXT(".mo"))) {
        problem = platen_mo_decompile(&text, bytes);
        bytes = platen_buffer_text(&text);
    } else if (convert_declared(&text, name, bytes)) {
        bytes = platen_buffer_text(&text);
    }
    platen_status status = PLATEN_ERROR_MEMORY;
    *out = NULL;
    if (problem) {
        *out = platen_content_unreadable(name, problem);
        status = *out ? PLATEN_OK : status;
    } else if (!text.failed) {
        status = decode_text(name, bytes, out);
    }
    platen_buffer_free(&text);
    return status;
}

bool platen_content_equal(const platen_content *a, const platen_content *b)
{
    return platen_text_equal(a->source.text, b->source.text) &&
           a->has_byte_order_mark == b->has_byte_order_mark &&
           a->encoding_was_guessed == b->encoding_was_guessed &&
           (a->problem && b->problem ? strcmp(a->problem, b->problem) == 0
                                     : a->problem == b->problem);
}

platen_content *platen_content_retain(platen_content *content)
{
    if (content) {
        atomic_fetch_add_explicit(&content->references, 1, memory_order_relaxed);
    }
    return content;
}

void platen_content_release(platen_content *content)
{
    if (content && atomic_fetch_sub_explicit(&content->references, 1, memory_order_acq_rel) == 1) {
        free(content);
    }
}
