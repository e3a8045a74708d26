/* _, gettext, ngettext, pgettext and npgettext. */
#include <math.h>

#include "core/number.h"
#include "locale/builtins.h"
#include "locale/catalog.h"
#include "locale/placeholders.h"
#include "value/print.h"

typedef struct signature {
    bool has_context;
    bool has_plural;
} signature;

typedef struct request {
    signature signature;
    platen_value context;
    platen_value singular;
    platen_value plural;
    platen_value number; /* as it was passed */
    uint64_t count;      /* what the plural rule sees */
} request;

/* ---- Arguments ---- */

/* Plural rules know only whole numbers, and most languages treat a fraction like 2. */
static uint64_t count_of_real(double real)
{
    double magnitude = fabs(real);
    return magnitude < 0x1p64 && magnitude == floor(magnitude) ? (uint64_t)magnitude : 2;
}

static bool read_count(platen_call *call, platen_value number, uint64_t *out)
{
    double real = 0;
    if (platen_is_whole(number)) {
        *out = number.as.integer < 0 ? -(uint64_t)number.as.integer : (uint64_t)number.as.integer;
        return true;
    }
    if (number.type == PLATEN_UNDEFINED) {
        *out = 0;
        return platen_check_strict(call->runtime, number);
    }
    if (number.type == PLATEN_REAL) {
        real = number.as.real;
    } else if ((number.type != PLATEN_STRING && number.type != PLATEN_BIG_INTEGER) ||
               !platen_parse_real(platen_bytes(number), &real)) {
        return platen_fail_type(call->runtime, call->builtin->name, "a number to count", number);
    }
    *out = count_of_real(real);
    return true;
}

static bool read_request(platen_call *call, request *out)
{
    platen_runtime *runtime = call->runtime;
    if (call->count != call->builtin->required) {
        platen_fail(runtime,
                    "%s takes %u argument(s), got %zu; pass values for placeholders by name",
                    call->builtin->name, call->builtin->required, call->count);
        return false;
    }
    *out = (request){.signature = *(const signature *)call->builtin->data};
    const platen_value *next = call->arguments;
    if ((out->signature.has_context && !platen_to_string(runtime, *next++, &out->context)) ||
        !platen_to_string(runtime, *next++, &out->singular)) {
        return false;
    }
    if (!out->signature.has_plural) {
        return true;
    }
    out->number = next[1];
    return platen_to_string(runtime, next[0], &out->plural) &&
           read_count(call, out->number, &out->count);
}

/* ---- Percent signs ---- */

static bool contains(platen_value string, platen_text part)
{
    return platen_text_find(platen_bytes(string), part, 0) != PLATEN_NOT_FOUND;
}

static void add_replacing(platen_buffer *out, platen_text text, platen_text old, platen_text new)
{
    size_t done = 0;
    size_t at;
    while ((at = platen_text_find(text, old, done)) != PLATEN_NOT_FOUND) {
        platen_buffer_add(out, platen_text_slice(text, done, at));
        platen_buffer_add(out, new);
        done = at + old.length;
    }
    platen_buffer_add(out, platen_text_from(text, done));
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

/* Without keywords the text is left for `|format`, unless `num` is all that it needs. */
static bool wants_formatting(const platen_call *call, const request *wanted, platen_value text)
{
    if (call->keywords && call->keywords->count > 0) {
        return true;
    }
    platen_text num = PLATEN_TEXT("%(num)");
    return wanted->signature.has_plural && !has_placeholder_besides_num(text) &&
           (contains(text, num) || contains(wanted->plural, num) ||
            contains(wanted->singular, num));
}

/* ---- Lookup ---- */

static bool make_key(platen_runtime *runtime, const request *wanted, bool double_percent,
                     platen_text *out)
{
    *out = platen_bytes(wanted->singular);
    if (!wanted->signature.has_context && !double_percent) {
        return true;
    }
    platen_buffer key = platen_buffer_in(runtime->arena);
    if (wanted->signature.has_context) {
        platen_buffer_add(&key, platen_bytes(wanted->context));
        platen_buffer_add_byte(&key, PLATEN_CONTEXT_SEPARATOR);
    }
    add_replacing(&key, *out, PLATEN_TEXT("%"),
                  double_percent ? PLATEN_TEXT("%%") : PLATEN_TEXT("%"));
    *out = platen_buffer_text(&key);
    return !key.failed || platen_fail_memory(runtime);
}

static bool halve_percent(platen_runtime *runtime, platen_text *text)
{
    platen_buffer halved = platen_buffer_in(runtime->arena);
    add_replacing(&halved, *text, PLATEN_TEXT("%%"), PLATEN_TEXT("%"));
    *text = platen_buffer_text(&halved);
    return !halved.failed || platen_fail_memory(runtime);
}

/* Leaves `out->file` NULL if there is no translation. Catalogs extracted with
 * newstyle_gettext double every percent sign, even in messages with no placeholder. */
static bool find_translation(platen_runtime *runtime, const request *wanted,
                             platen_translation *out)
{
    const platen_locale *locale = runtime->locale;
    *out = (platen_translation){0};
    if (locale->catalog_count == 0) {
        return true;
    }
    bool has_percent = contains(wanted->singular, PLATEN_TEXT("%"));
    const uint64_t *count = wanted->signature.has_plural ? &wanted->count : NULL;
    platen_text key;
    platen_text newstyle_key;
    if (!make_key(runtime, wanted, false, &key) ||
        (has_percent && !make_key(runtime, wanted, true, &newstyle_key))) {
        return false;
    }
    for (size_t i = 0; i < locale->catalog_count; i++) {
        if (platen_catalog_find(locale->catalogs[i], key, count, out)) {
            return true;
        }
        if (has_percent && platen_catalog_find(locale->catalogs[i], newstyle_key, count, out)) {
            return halve_percent(runtime, &out->text);
        }
    }
    return true;
}

static platen_value untranslated(const request *wanted)
{
    bool is_negative =
        platen_is_number(wanted->number) && platen_number_as_real(wanted->number) < 0;
    bool is_one = wanted->count == 1 && !is_negative;
    return !wanted->signature.has_plural || is_one ? wanted->singular : wanted->plural;
}

/* ---- Placeholders ---- */

static bool fill_in_values(platen_call *call, const request *wanted, platen_value text,
                           platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_map *values =
        call->keywords ? platen_map_copy(runtime, call->keywords) : platen_map_new(runtime, 1);
    if (!values) {
        return false;
    }
    platen_text num = PLATEN_TEXT("num");
    if (wanted->signature.has_plural && !platen_map_find(values, num) &&
        !platen_map_set(runtime, values, platen_string(num), wanted->number)) {
        return false;
    }
    return platen_fill_placeholders(runtime, text, values, out);
}

/* The error will point at the template, but the fault may well be the translator's. */
static bool blame_translation(platen_runtime *runtime, const platen_translation *translation)
{
    if (translation->file && runtime->error->status == PLATEN_ERROR_RENDER) {
        platen_error cause = *runtime->error;
        platen_fail(runtime, "%s (in the translation at %s:%u)", cause.message, translation->file,
                    translation->line);
    }
    return false;
}

static bool translate(platen_call *call, platen_value input, platen_value *out)
{
    (void)input;
    platen_runtime *runtime = call->runtime;
    request wanted = {0};
    platen_translation translation;
    if (!platen_require_locale(call) || !read_request(call, &wanted) ||
        !find_translation(runtime, &wanted, &translation)) {
        return false;
    }
    platen_value text = translation.file ? platen_string_with(translation.text, PLATEN_TRUSTED)
                                         : untranslated(&wanted);
    /* Authors and translators may write HTML; an id that came with the request may not.
     * Text with no tags loses its trust, so that a translator's quote is still escaped
     * where it would end an attribute or a script's string. */
    if (runtime->autoescape && (text.flags & PLATEN_TRUSTED)) {
        text.flags = PLATEN_MARKUP | (contains(text, PLATEN_TEXT("<")) ? PLATEN_TRUSTED : 0);
    }
    if (!runtime->autoescape && platen_is_trusted(text)) {
        text.flags = (uint8_t)platen_wording_flags(runtime);
    }
    if (!wants_formatting(call, &wanted, text)) {
        *out = text;
        return true;
    }
    return platen_charge(runtime, text.length) &&
           (fill_in_values(call, &wanted, text, out) || blame_translation(runtime, &translation));
}

static const signature plain = {0};
static const signature counted = {.has_plural = true};
static const signature in_context = {.has_context = true};
static const signature counted_in_context = {.has_context = true, .has_plural = true};

static const platen_builtin functions[] = {
    {.name = "_", .apply = translate, .required = 1, .variadic = true, .data = &plain},
    {.name = "gettext", .apply = translate, .required = 1, .variadic = true, .data = &plain},
    {.name = "ngettext", .apply = translate, .required = 3, .variadic = true, .data = &counted},
    {.name = "pgettext", .apply = translate, .required = 2, .variadic = true, .data = &in_context},
    {.name = "npgettext",
     .apply = translate,
     .required = 4,
     .variadic = true,
     .data = &counted_in_context},
};

const platen_builtin_table platen_gettext_functions = {functions, PLATEN_COUNT(functions)};
