/* Finds the charset in a <meta> tag, and converts the file from it. */
#include "snapshot/meta_charset.h"

#include "locale/messages/gettext_files.h"

/* Where `word` starts in `text`, in any letter case, or else the end of `text`. */
static size_t find_caseless(platen_text text, platen_text word, size_t at)
{
    while (at < text.length && !platen_text_starts_caseless(platen_text_from(text, at), word)) {
        at++;
    }
    return at;
}

/* The charset's name, as a slice of `html`. It is empty if no <meta> tag has one. */
static platen_text find_declared(platen_text html)
{
    platen_text attribute = PLATEN_TEXT("charset=");
    for (size_t at = 0; (at = find_caseless(html, PLATEN_TEXT("<meta"), at)) < html.length;) {
        platen_text tag = platen_text_slice(html, at, find_caseless(html, PLATEN_TEXT(">"), at));
        size_t start = find_caseless(tag, attribute, 0) + attribute.length;
        if (start < tag.length) {
            start += tag.bytes[start] == '"' || tag.bytes[start] == '\'';
            size_t end = start;
            while (end < tag.length && platen_is_charset_byte(tag.bytes[end])) {
                end++;
            }
            return platen_text_slice(tag, start, end);
        }
        at += tag.length;
    }
    return platen_text_slice(html, 0, 0);
}

/* Editors write these whatever they save, so they say nothing that the guess does not know. */
static bool is_customary(platen_text name)
{
    return platen_text_starts_caseless(name, PLATEN_TEXT("utf")) ||
           platen_text_equal_caseless(name, PLATEN_TEXT("iso-8859-1")) ||
           platen_text_equal_caseless(name, PLATEN_TEXT("latin1")) ||
           platen_text_equal_caseless(name, PLATEN_TEXT("windows-1252"));
}

bool platen_convert_meta_charset(platen_buffer *out, platen_text bytes)
{
    platen_text name = find_declared(bytes);
    char charset[PLATEN_CHARSET_SIZE] = "";
    if (name.length == 0 || name.length >= sizeof charset || is_customary(name)) {
        return false;
    }
    memcpy(charset, name.bytes, name.length);
    size_t start = (size_t)(name.bytes - bytes.bytes);
    if (!platen_convert_charset(out, platen_text_slice(bytes, 0, start), charset)) {
        return false;
    }
    platen_buffer_add_string(out, "utf-8");
    return platen_convert_charset(out, platen_text_from(bytes, start + name.length), charset);
}
