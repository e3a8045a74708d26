/* _, gettext, ngettext, pgettext and npgettext: find a message's text, and fill in its values. */
#include "locale/messages/gettext.h"

#include <math.h>

#include "core/number.h"
#include "locale/builtins.h"
#include "locale/messages/braces.h"
#include "locale/messages/lookup.h"
#include "output/html/print.h"
#include "value/format/format.h"
#include "value/print.h"
#include "value/spans.h"
#include "value/warning.h"

typedef struct signature {
    bool has_context;
    bool has_plural;
} signature;

/* One call, with its arguments read. */
typedef struct message_call {
    platen_message_query query;
    platen_value singular;
    platen_value plural;
    platen_value number;        /* ngettext's count, as it was passed */
    const platen_map *keywords; /* NULL if there are none */
    platen_translation translation;
} message_call;

/* ---- Arguments ---- */

/* Plural-Forms rules know only whole numbers, and most languages treat a fraction like 2. */
static uint64_t whole_count(platen_value number, double real)
{
    if (platen_is_whole(number)) {
        return number.as.integer < 0 ? -(uint64_t)number.as.integer : (uint64_t)number.as.integer;
    }
    double magnitude = fabs(real);
    return magnitude < 0x1p64 && magnitude == floor(magnitude) ? (uint64_t)magnitude : 2;
}

static bool read_plural(platen_call *call, platen_value plural, platen_value number,
                        message_call *out)
{
    platen_message_query *query = &out->query;
    query->is_plural = query->has_count = true;
    out->number = number;
    bool is_counted = number.type == PLATEN_UNDEFINED
                          ? platen_check_strict(call->runtime, number)
                          : platen_read_count(call, number, &query->count);
    query->whole_count = whole_count(number, query->count);
    return is_counted && platen_to_string(call->runtime, plural, &out->plural);
}

/* A `count` that is no number is a value like any other. */
static void read_keywords(const platen_map *keywords, message_call *out)
{
    out->keywords = keywords && keywords->count > 0 ? keywords : NULL;
    const platen_value *count = out->keywords && !out->query.is_plural
                                    ? platen_map_find(keywords, PLATEN_TEXT("count"))
                                    : NULL;
    if (count && platen_is_number(*count)) {
        out->query.has_count = true;
        out->query.count = platen_number_as_real(*count);
    } else if (count && (count->type == PLATEN_STRING || count->type == PLATEN_BIG_INTEGER)) {
        out->query.has_count = platen_parse_real(platen_bytes(*count), &out->query.count);
    }
}

/* ---- Placeholders ---- */

static bool contains(platen_value string, platen_text part)
{
    return platen_text_find(platen_bytes(string), part, 0) != PLATEN_NOT_FOUND;
}

/* The first percent sign nearly always tells, and one byte is found much faster than two. */
static bool has_placeholder(platen_value string)
{
    platen_text text = platen_bytes(string);
    size_t first = platen_text_find(text, PLATEN_TEXT("%"), 0);
    return first != PLATEN_NOT_FOUND &&
           (platen_text_starts_with(platen_text_from(text, first), PLATEN_TEXT("%(")) ||
            contains(string, PLATEN_TEXT("%(")));
}

static bool has_placeholder_besides_num(platen_value string)
{
    platen_text text = platen_bytes(string);
    for (size_t at = 0; at + 1 < text.length; at++) {
        if (text.bytes[at] == '%' && text.bytes[++at] == '(' &&
            !platen_text_starts_with(platen_text_from(text, at), PLATEN_TEXT("(num)"))) {
            return true;
        }
    }
    return false;
}

static bool is_from_json(const message_call *message)
{
    return message->translation.catalog && message->translation.catalog->is_json;
}

/* Without keywords the text is left for `|format`, unless the count is all that it needs. */
static bool wants_values(const message_call *message, platen_value text)
{
    platen_text num = PLATEN_TEXT("%(num)");
    return message->keywords ||
           (message->query.is_plural && !has_placeholder_besides_num(text) &&
            (is_from_json(message) || contains(text, num) || contains(message->plural, num) ||
             contains(message->singular, num)));
}

static bool add_unless_given(platen_runtime *runtime, platen_map *values, platen_text name,
                             platen_value value)
{
    return platen_map_find(values, name) ||
           platen_map_set(runtime, values, platen_string(name), value);
}

/* `format % values`. The values are escaped for the message's own tags at once, so that `safe`,
 * which people put after a translation out of habit, does not vouch for a link in it. */
static bool fill_placeholders(platen_runtime *runtime, platen_value format, platen_map *values,
                              platen_value *out)
{
    /* A message that counts as data must not lend its values the leeway of a whole value. */
    format.flags |= platen_is_trusted(format) ? 0 : PLATEN_OPAQUE;
    return platen_format_percent(runtime, format, platen_map_value(values), out) &&
           (!runtime->locale->escapes_contextually || platen_html_escape_within(runtime, out));
}

/* Braces that name no keyword are left as they are: they may be meant for `.format()`. */
static bool fill_braces(platen_call *call, const message_call *message, platen_value text,
                        platen_map *values, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    const platen_catalog *catalog = message->translation.catalog;
    platen_percent_message resolved;
    if (!platen_resolve_braces(call, platen_bytes(text), values,
                               catalog ? &catalog->tag : &runtime->locale->default_tag,
                               &resolved)) {
        return false;
    }
    if (resolved.uses_keywords || (is_from_json(message) && !resolved.first_missing.bytes)) {
        platen_value model = platen_is_mixed(text) ? platen_as_opaque(text) : text;
        return fill_placeholders(runtime, platen_string_like(model, resolved.format),
                                 resolved.values, out);
    }
    *out = text;
    return (!resolved.first_missing.bytes ||
            platen_warn(runtime, PLATEN_WARNING_MISSING_VALUE, "the message's {%.*s} has no value",
                        PLATEN_SHOW(resolved.first_missing))) &&
           (is_from_json(message) || fill_placeholders(runtime, text, values, out));
}

static bool fill_in_values(platen_call *call, const message_call *message, platen_value text,
                           platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_map *values = message->keywords ? platen_map_copy(runtime, message->keywords)
                                           : platen_map_new(runtime, 2);
    bool is_plural = message->query.is_plural;
    if (!values ||
        (is_plural && !add_unless_given(runtime, values, PLATEN_TEXT("num"), message->number))) {
        return false;
    }
    if (has_placeholder(text) || !(message->keywords || is_from_json(message))) {
        return fill_placeholders(runtime, text, values, out);
    }
    return (!is_plural ||
            add_unless_given(runtime, values, PLATEN_TEXT("count"), message->number)) &&
           fill_braces(call, message, text, values, out);
}

/* The error will point at the template, but the fault may well be the translator's. */
static bool blame_translation(platen_runtime *runtime, const message_call *message)
{
    const platen_translation *translation = &message->translation;
    if (!translation->catalog || runtime->error->status != PLATEN_ERROR_RENDER) {
        return false;
    }
    platen_error cause = *runtime->error;
    return translation->line > 0
               ? platen_fail(runtime, "%s (in the translation at %s:%u)", cause.message,
                             translation->catalog->file, translation->line)
               : platen_fail(runtime, "%s (in the translation of '%.*s' in %s)", cause.message,
                             PLATEN_SHOW(message->query.id), translation->catalog->file);
}

/* ---- Translating ---- */

static platen_value untranslated(const message_call *message)
{
    bool is_negative = platen_is_number(message->number) && message->query.count < 0;
    bool is_one = message->query.whole_count == 1 && !is_negative;
    return !message->query.is_plural || is_one ? message->singular : message->plural;
}

static bool translate(platen_call *call, message_call *message, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    message->query.id = platen_bytes(message->singular);
    if (!platen_find_translation(call, &message->query, &message->translation)) {
        return false;
    }
    platen_value text = message->translation.catalog
                            ? platen_string_with(message->translation.text, PLATEN_TRUSTED)
                            : untranslated(message);
    /* Authors and translators may write HTML; an id that came with the request may not.
     * Text with no tags loses its trust, so that a translator's quote is still escaped
     * where it would end an attribute or a script's string. */
    if (runtime->autoescape && platen_is_trusted(text)) {
        text.flags = PLATEN_MARKUP | (memchr(text.as.bytes, '<', text.length) ? PLATEN_TRUSTED : 0);
    }
    if (!runtime->autoescape && platen_is_trusted(text)) {
        text.flags = (uint8_t)platen_wording_flags(runtime);
    }
    if (!wants_values(message, text)) {
        *out = text;
        return true;
    }
    return platen_charge(runtime, text.length) &&
           (fill_in_values(call, message, text, out) || blame_translation(runtime, message));
}

bool platen_translate(platen_call *call, platen_value id, const platen_map *keywords,
                      platen_value *out)
{
    message_call message = {0};
    read_keywords(keywords, &message);
    return platen_require_locale(call) && platen_to_string(call->runtime, id, &message.singular) &&
           translate(call, &message, out);
}

static bool call_gettext(platen_call *call, platen_value input, platen_value *out)
{
    (void)input;
    platen_runtime *runtime = call->runtime;
    const signature *form = call->builtin->data;
    if (call->count != call->builtin->required) {
        return platen_fail(runtime,
                           "%s takes %u argument(s), got %zu; pass values for placeholders by name",
                           call->builtin->name, call->builtin->required, call->count);
    }
    message_call message = {0};
    platen_value context = platen_missing();
    const platen_value *next = call->arguments;
    if (!platen_require_locale(call) ||
        (form->has_context && !platen_to_string(runtime, *next++, &context)) ||
        !platen_to_string(runtime, *next++, &message.singular) ||
        (form->has_plural && !read_plural(call, next[0], next[1], &message))) {
        return false;
    }
    message.query.context = platen_bytes(context);
    read_keywords(call->keywords, &message);
    return translate(call, &message, out);
}

static const signature plain = {0};
static const signature counted = {.has_plural = true};
static const signature in_context = {.has_context = true};
static const signature counted_in_context = {.has_context = true, .has_plural = true};

static const platen_builtin functions[] = {
    {.name = "_", .apply = call_gettext, .required = 1, .variadic = true, .data = &plain},
    {.name = "gettext", .apply = call_gettext, .required = 1, .variadic = true, .data = &plain},
    {.name = "ngettext", .apply = call_gettext, .required = 3, .variadic = true, .data = &counted},
    {.name = "pgettext",
     .apply = call_gettext,
     .required = 2,
     .variadic = true,
     .data = &in_context},
    {.name = "npgettext",
     .apply = call_gettext,
     .required = 4,
     .variadic = true,
     .data = &counted_in_context},
};

const platen_builtin_table platen_gettext_functions = {functions, PLATEN_COUNT(functions)};
