/* str.encode(), and as much of Python's bytes as templates use: they drop or
 * escape characters, count bytes, and decode again. */
#include <inttypes.h>
#include <unicode/utf8.h>

#include "builtins/methods/methods.h"
#include "core/utf8.h"
#include "value/format/spec.h"

typedef struct encoding {
    const char *name;
    const char *spellings[4]; /* in lower case, with no hyphen, underscore or space */
    uint32_t end;             /* of the code points that it can hold */
} encoding;

static const encoding encodings[] = {
    {"utf-8", {"utf8", "u8"}, 0x110000},
    {"ascii", {"ascii", "usascii"}, 0x80},
    {"latin-1", {"latin1", "iso88591", "latin", "l1"}, 0x100},
};
static const encoding *const utf8 = &encodings[0];

typedef enum fallback { STRICT, IGNORE, REPLACE, BACKSLASH, REFERENCE } fallback;
static const char *const fallback_names[] = {"strict", "ignore", "replace", "backslashreplace",
                                             "xmlcharrefreplace"};

typedef struct bytes_object {
    platen_object object;
    platen_text bytes;
} bytes_object;

static bool is_spelt(platen_text name, const char *spelling)
{
    for (size_t i = 0; i < name.length; i++) {
        char c = platen_lower(name.bytes[i]);
        if (c != '-' && c != '_' && c != ' ' && (!*spelling || c != *spelling++)) {
            return false;
        }
    }
    return !*spelling;
}

static const encoding *read_encoding(platen_call *call)
{
    platen_text name = platen_text_of(utf8->name);
    if (!platen_text_argument(call, 0, &name)) {
        return NULL;
    }
    for (const encoding *known = encodings; known < encodings + PLATEN_COUNT(encodings); known++) {
        for (size_t i = 0; i < PLATEN_COUNT(known->spellings) && known->spellings[i]; i++) {
            if (is_spelt(name, known->spellings[i])) {
                return known;
            }
        }
    }
    platen_fail(call->runtime, "%s knows utf-8, ascii and latin-1, but not '%.*s'",
                call->builtin->name, PLATEN_SHOW(name));
    return NULL;
}

static bool read_fallback(platen_call *call, fallback last, fallback *out)
{
    platen_text name = platen_text_of(fallback_names[STRICT]);
    if (!platen_text_argument(call, 1, &name)) {
        return false;
    }
    for (*out = STRICT; *out <= last; ++*out) {
        if (platen_text_is(name, fallback_names[*out])) {
            return true;
        }
    }
    return platen_fail(call->runtime, "%s has no way '%.*s' to handle errors", call->builtin->name,
                       PLATEN_SHOW(name));
}

/* ---- Bytes ---- */

static platen_text bytes_of(const platen_object *object)
{
    return ((const bytes_object *)object)->bytes;
}

/* Moves past one character or one malformed sequence, for which it returns false. */
static bool decode_character(const encoding *from, platen_text bytes, size_t *at, uint32_t *out)
{
    if (from != utf8) {
        *out = (unsigned char)bytes.bytes[(*at)++];
        return *out < from->end;
    }
    UChar32 c;
    U8_NEXT((const uint8_t *)bytes.bytes, *at, bytes.length, c);
    *out = (uint32_t)c;
    return c >= 0;
}

static bool decode(platen_call *call, platen_value owner, platen_value *out)
{
    const encoding *from = read_encoding(call);
    fallback way;
    if (!from || !read_fallback(call, BACKSLASH, &way)) {
        return false;
    }
    platen_text bytes = bytes_of(owner.as.object);
    platen_buffer text = platen_buffer_in(call->runtime->arena);
    for (size_t at = 0; at < bytes.length && !text.failed;) {
        size_t start = at;
        uint32_t c;
        if (decode_character(from, bytes, &at, &c)) {
            platen_buffer_add_code_point(&text, c);
        } else if (way == STRICT) {
            return platen_fail(call->runtime, "byte %zu is not valid %s", start, from->name);
        } else if (way == REPLACE) {
            platen_buffer_add_code_point(&text, PLATEN_REPLACEMENT_CHARACTER);
        } else {
            for (size_t i = start; way == BACKSLASH && i < at; i++) {
                platen_format_escape(&text, (unsigned char)bytes.bytes[i]);
            }
        }
    }
    return platen_charge(call->runtime, bytes.length) &&
           platen_finish_string(call->runtime, &text, 0, out);
}

static bool hex(platen_call *call, platen_value owner, platen_value *out)
{
    static const char digits[] = "0123456789abcdef";
    platen_text bytes = bytes_of(owner.as.object);
    platen_buffer text = platen_buffer_in(call->runtime->arena);
    for (size_t at = 0; at < bytes.length && !text.failed; at++) {
        platen_buffer_add_byte(&text, digits[(unsigned char)bytes.bytes[at] >> 4]);
        platen_buffer_add_byte(&text, digits[(unsigned char)bytes.bytes[at] & 0xF]);
    }
    return platen_finish_string(call->runtime, &text, 0, out);
}

static bool bytes_attribute(platen_runtime *runtime, platen_object *object, platen_text name,
                            platen_value *out)
{
    static const platen_builtin methods[] = {
        {"decode", decode, .parameters = {"encoding", "errors"}},
        {"hex", .apply = hex},
    };
    for (size_t i = 0; i < PLATEN_COUNT(methods); i++) {
        if (platen_text_is(name, methods[i].name)) {
            return platen_bind_method(runtime, &methods[i], platen_object_value(object), out);
        }
    }
    return true;
}

static bool bytes_length(platen_runtime *runtime, platen_object *object, int64_t *out)
{
    (void)runtime;
    *out = (int64_t)bytes_of(object).length;
    return true;
}

static bool print_bytes(platen_runtime *runtime, platen_object *object, platen_value *out)
{
    platen_text bytes = bytes_of(object);
    bool double_quotes =
        memchr(bytes.bytes, '\'', bytes.length) && !memchr(bytes.bytes, '"', bytes.length);
    char quote = double_quotes ? '"' : '\'';
    platen_buffer text = platen_buffer_in(runtime->arena);
    platen_buffer_add(&text, (platen_text){(char[]){'b', quote}, 2});
    for (size_t at = 0; at < bytes.length && !text.failed; at++) {
        char c = bytes.bytes[at];
        int escape = c == '\n' ? 'n' : c == '\r' ? 'r' : c == '\t' ? 't' : 0;
        if (escape || c == quote || c == '\\') {
            platen_buffer_add(&text, (platen_text){(char[]){'\\', (char)(escape ? escape : c)}, 2});
        } else if (c >= ' ' && c <= '~') {
            platen_buffer_add_byte(&text, c);
        } else {
            platen_format_escape(&text, (unsigned char)c);
        }
    }
    platen_buffer_add_byte(&text, quote);
    return platen_finish_string(runtime, &text, 0, out);
}

static const platen_class bytes_class = {.name = "bytes",
                                         .attribute = bytes_attribute,
                                         .length = bytes_length,
                                         .to_string = print_bytes,
                                         .content = bytes_of};

/* ---- Encoding ---- */

static void add_fallback(platen_buffer *out, fallback way, uint32_t c)
{
    if (way == REPLACE) {
        platen_buffer_add_byte(out, '?');
    } else if (way == BACKSLASH) {
        platen_format_escape(out, c);
    } else if (way == REFERENCE) {
        platen_buffer_add_format(out, "&#%" PRIu32 ";", c);
    }
}

/* For encodings of one byte a character. */
static bool narrow(platen_runtime *runtime, const encoding *to, fallback way, platen_text *text)
{
    platen_buffer bytes = platen_buffer_in(runtime->arena);
    for (size_t at = 0; at < text->length && !bytes.failed;) {
        uint32_t c = platen_utf8_next(*text, &at);
        if (c < to->end) {
            platen_buffer_add_byte(&bytes, (char)c);
        } else if (way == STRICT) {
            return platen_fail(runtime, "%s cannot hold the character U+%04" PRIX32, to->name, c);
        } else {
            add_fallback(&bytes, way, c);
        }
    }
    platen_value finished;
    if (!platen_finish_string(runtime, &bytes, 0, &finished)) {
        return false;
    }
    *text = platen_bytes(finished);
    return true;
}

static bool encode(platen_call *call, platen_value string, platen_value *out)
{
    const encoding *to = read_encoding(call);
    fallback way;
    platen_text bytes = platen_bytes(string);
    if (!to || !read_fallback(call, REFERENCE, &way) ||
        (to != utf8 && !narrow(call->runtime, to, way, &bytes))) {
        return false;
    }
    bytes_object *encoded = platen_allocate(call->runtime, sizeof *encoded);
    if (!encoded) {
        return false;
    }
    *encoded = (bytes_object){{&bytes_class}, bytes};
    *out = platen_object_value(&encoded->object);
    return true;
}

static const platen_builtin rows[] = {{"encode", encode, .parameters = {"encoding", "errors"}}};

const platen_builtin_table platen_encode_methods = {rows, PLATEN_COUNT(rows)};
