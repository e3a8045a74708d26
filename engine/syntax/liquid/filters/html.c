/* Liquid's filters for HTML. Where the file escapes, their results are markup. */
#include "core/entities.h"
#include "core/escape.h"
#include "syntax/liquid/filters/filters.h"

/* Says how much of `rest`, which starts with '&', is an entity to leave alone. */
typedef size_t entity_rule(platen_text rest);

/* `escape_once` knows only names of letters and decimal numbers. */
static size_t simple_entity_length(platen_text rest)
{
    size_t length = platen_liquid_entity_length(rest);
    bool is_numeric = length > 0 && rest.bytes[1] == '#';
    for (size_t at = 1 + is_numeric; at + 1 < length; at++) {
        if (platen_is_digit(rest.bytes[at]) != is_numeric) {
            return 0;
        }
    }
    return length;
}

/* An entity for an ordinary ASCII character becomes that character, so that data such as
 * "&#106;avascript:" cannot hide from contextual escaping. */
static void add_openly(platen_buffer *out, platen_text entity)
{
    size_t start = out->length;
    platen_entities_decode(out, entity);
    platen_text decoded = platen_text_from(platen_buffer_text(out), start);
    if (!out->failed && (decoded.length != 1 || platen_escape_clean_length(decoded) == 0)) {
        out->length = start;
        platen_buffer_add(out, entity);
    }
}

static bool escape(platen_runtime *runtime, platen_text text, entity_rule *kept, platen_value *out)
{
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    platen_buffer escaped = platen_buffer_in(runtime->arena);
    for (size_t clean; (clean = platen_escape_clean_length(text)) < text.length;) {
        platen_buffer_add(&escaped, platen_text_slice(text, 0, clean));
        text = platen_text_from(text, clean);
        size_t length = kept && text.bytes[0] == '&' ? kept(text) : 0;
        if (length == 0) {
            platen_buffer_add_string(&escaped, entities[strchr(special, text.bytes[0]) - special]);
            length = 1;
        } else {
            (runtime->autoescape ? add_openly
                                 : platen_buffer_add)(&escaped, platen_text_slice(text, 0, length));
        }
        text = platen_text_from(text, length);
    }
    platen_buffer_add(&escaped, text);
    return platen_finish_string(runtime, &escaped, runtime->autoescape ? PLATEN_MARKUP : 0, out);
}

bool platen_liquid_keep_entities(platen_runtime *runtime, platen_text text, platen_value *out)
{
    *out = platen_string(text);
    return !runtime->autoescape || escape(runtime, text, platen_liquid_entity_length, out);
}

/* In a capture the data is escaped already, so only the author's tags are left to do. */
static bool filter_escape(platen_call *call, platen_value input, platen_value *out)
{
    *out = input;
    return platen_liquid_is_nil(input) ||
           (platen_liquid_to_string(call->runtime, input, &input) &&
            escape(call->runtime, platen_bytes(input),
                   platen_liquid_is_escaped(input) ? platen_liquid_entity_length : NULL, out));
}

static bool filter_escape_once(platen_call *call, platen_value input, platen_value *out)
{
    return platen_liquid_to_string(call->runtime, input, &input) &&
           escape(call->runtime, platen_bytes(input), simple_entity_length, out);
}

static bool filter_raw(platen_call *call, platen_value input, platen_value *out)
{
    if (!platen_liquid_printed(call->runtime, input, &input)) {
        return false;
    }
    *out = platen_string_with(platen_bytes(input),
                              call->runtime->autoescape ? PLATEN_MARKUP | PLATEN_TRUSTED : 0);
    return true;
}

/* ---- strip_html ---- */

typedef struct stretch {
    const char *opener;
    const char *closer; /* NULL once it is known not to come again */
} stretch;

/* Where the stretch that starts at `at` ends; `at` if none starts there or it is never closed. */
static size_t end_of_stretch(platen_text text, size_t at, stretch *kinds, size_t count)
{
    for (stretch *kind = kinds; kind < kinds + count; kind++) {
        platen_text opener = platen_text_of(kind->opener);
        if (kind->closer && platen_text_starts_with(platen_text_from(text, at), opener)) {
            size_t end = platen_text_find(text, platen_text_of(kind->closer), at + opener.length);
            if (end != PLATEN_NOT_FOUND) {
                return end + strlen(kind->closer);
            }
            kind->closer = NULL;
        }
    }
    return at;
}

static bool drop_stretches(platen_runtime *runtime, platen_text *text, stretch *kinds, size_t count)
{
    platen_buffer kept = platen_buffer_in(runtime->arena);
    for (size_t at = 0; at < text->length;) {
        size_t end = text->bytes[at] == '<' ? end_of_stretch(*text, at, kinds, count) : at;
        if (end == at) {
            platen_buffer_add_byte(&kept, text->bytes[end++]);
        }
        at = end;
    }
    *text = platen_buffer_text(&kept);
    return !kept.failed || platen_fail_memory(runtime);
}

static bool filter_strip_html(platen_call *call, platen_value input, platen_value *out)
{
    stretch blocks[] = {{"<script", "</script>"}, {"<!--", "-->"}, {"<style", "</style>"}};
    stretch tag = {"<", ">"};
    platen_text text;
    return platen_liquid_plain_text(call->runtime, input, &text) &&
           drop_stretches(call->runtime, &text, blocks, PLATEN_COUNT(blocks)) &&
           drop_stretches(call->runtime, &text, &tag, 1) &&
           platen_liquid_keep_entities(call->runtime, text, out);
}

static const platen_builtin rows[] = {
    {.name = "escape", .apply = filter_escape},           {.name = "h", .apply = filter_escape},
    {.name = "escape_once", .apply = filter_escape_once}, {.name = "raw", .apply = filter_raw},
    {.name = "strip_html", .apply = filter_strip_html},
};

const platen_builtin_table platen_liquid_html_filters = {rows, PLATEN_COUNT(rows)};
