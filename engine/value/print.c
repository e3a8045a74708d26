/* Python's str() and repr(), and Jinja2's escape(). */
#include "value/print.h"

#include <inttypes.h>

#include "core/escape.h"
#include "core/number.h"
#include "core/unicode.h"
#include "core/utf8.h"
#include "value/call.h"
#include "value/format/spec.h"
#include "value/list.h"
#include "value/null.h"
#include "value/spans.h"
#include "value/warning.h"

/* The containers being printed, innermost first, to notice one that holds itself. */
typedef struct enclosing {
    const void *container;
    const struct enclosing *outer;
} enclosing;

static bool add_value(platen_runtime *runtime, platen_buffer *out, platen_value value,
                      const enclosing *outer);

static void add_escaped_character(platen_buffer *out, uint32_t c)
{
    const char *named = c == '\n' ? "\\n" : c == '\r' ? "\\r" : c == '\t' ? "\\t" : NULL;
    if (named) {
        platen_buffer_add_string(out, named);
    } else {
        platen_format_escape(out, c);
    }
}

static void add_quoted(platen_buffer *out, platen_text text)
{
    bool double_quotes =
        memchr(text.bytes, '\'', text.length) && !memchr(text.bytes, '"', text.length);
    char quote = double_quotes ? '"' : '\'';
    platen_buffer_add_byte(out, quote);
    for (size_t at = 0; at < text.length && !out->failed;) {
        uint32_t c = platen_utf8_next(text, &at);
        if (c == '\\' || c == (uint32_t)quote) {
            platen_buffer_add_byte(out, '\\');
        }
        if (platen_unicode_is_printable(c)) {
            platen_buffer_add_code_point(out, c);
        } else {
            add_escaped_character(out, c);
        }
    }
    platen_buffer_add_byte(out, quote);
}

static bool add_items(platen_runtime *runtime, platen_buffer *out, platen_value value,
                      const enclosing *self)
{
    const platen_list *list = value.as.list;
    for (size_t i = 0; i < list->count && !out->failed; i++) {
        platen_buffer_add_string(out, i > 0 ? ", " : "");
        if (!add_value(runtime, out, list->items[i], self)) {
            return false;
        }
    }
    platen_buffer_add_string(out, value.type == PLATEN_TUPLE && list->count == 1 ? "," : "");
    return true;
}

static bool add_members(platen_runtime *runtime, platen_buffer *out, const platen_map *map,
                        const enclosing *self)
{
    for (size_t i = 0; i < map->count && !out->failed; i++) {
        platen_buffer_add_string(out, i > 0 ? ", " : "");
        if (!add_value(runtime, out, map->members[i].key, self)) {
            return false;
        }
        platen_buffer_add_string(out, ": ");
        if (!add_value(runtime, out, map->members[i].value, self)) {
            return false;
        }
    }
    return true;
}

static bool add_container(platen_runtime *runtime, platen_buffer *out, platen_value value,
                          const enclosing *outer)
{
    static const char *const view_openers[] = {"dict_keys([", "dict_values([", "dict_items(["};
    static const char *const brackets[PLATEN_TYPE_COUNT][2] = {
        [PLATEN_LIST] = {"[", "]"},
        [PLATEN_TUPLE] = {"(", ")"},
        [PLATEN_VIEW] = {NULL, "])"},
        [PLATEN_MAP] = {"{", "}"},
        [PLATEN_NAMESPACE] = {"<Namespace {", "}>"}};
    bool has_members = value.type == PLATEN_MAP || value.type == PLATEN_NAMESPACE;
    enclosing self = {has_members ? (const void *)value.as.map : value.as.list, outer};
    while (outer && outer->container != self.container) {
        outer = outer->outer;
    }
    if (!platen_charge(runtime, runtime->depth) || !platen_enter(runtime)) {
        return false;
    }
    platen_buffer_add_string(out, value.type == PLATEN_VIEW ? view_openers[value.flags]
                                                            : brackets[value.type][0]);
    bool printed = true;
    if (outer) {
        platen_buffer_add_string(out, "...");
    } else {
        printed = has_members ? add_members(runtime, out, value.as.map, &self)
                              : add_items(runtime, out, value, &self);
    }
    platen_buffer_add_string(out, brackets[value.type][1]);
    platen_leave(runtime);
    return printed;
}

static void add_range(platen_buffer *out, const platen_range *range)
{
    platen_buffer_add_format(out, "range(%" PRId64 ", %" PRId64, range->start, range->stop);
    if (range->step != 1) {
        platen_buffer_add_format(out, ", %" PRId64, range->step);
    }
    platen_buffer_add_byte(out, ')');
}

platen_text platen_print_scalar(platen_value value, char room[PLATEN_NUMBER_SIZE])
{
    switch (value.type) {
    case PLATEN_BOOLEAN:
        return value.as.integer ? PLATEN_TEXT("True") : PLATEN_TEXT("False");
    case PLATEN_INTEGER:
        return (platen_text){room, platen_print_integer(value.as.integer, room)};
    case PLATEN_REAL:
        return (platen_text){room, platen_print_real(value.as.real, room)};
    case PLATEN_BIG_INTEGER:
        return platen_bytes(value);
    default:
        return (platen_text){NULL, 0};
    }
}

static void add_scalar(platen_buffer *out, platen_value value)
{
    char room[PLATEN_NUMBER_SIZE];
    platen_text text = platen_print_scalar(value, room);
    if (text.bytes) {
        platen_buffer_add(out, text);
    }
}

static bool add_object(platen_runtime *runtime, platen_buffer *out, platen_object *object)
{
    platen_value text;
    if (!object->class->to_string) {
        platen_buffer_add_format(out, "<%s>", object->class->name);
    } else if (object->class->to_string(runtime, object, &text)) {
        platen_buffer_add(out, platen_bytes(text));
    } else {
        return false;
    }
    return true;
}

static bool add_value(platen_runtime *runtime, platen_buffer *out, platen_value value,
                      const enclosing *outer)
{
    switch (value.type) {
    case PLATEN_MISSING:
    case PLATEN_UNDEFINED:
        platen_buffer_add_string(out, "Undefined");
        break;
    case PLATEN_NONE:
        platen_buffer_add_string(out, "None");
        break;
    case PLATEN_STRING:
        platen_buffer_add_string(out, platen_is_markup(value) ? "Markup(" : "");
        add_quoted(out, platen_bytes(value));
        platen_buffer_add_string(out, platen_is_markup(value) ? ")" : "");
        break;
    case PLATEN_LIST:
    case PLATEN_TUPLE:
    case PLATEN_VIEW:
    case PLATEN_MAP:
    case PLATEN_NAMESPACE:
        return add_container(runtime, out, value, outer);
    case PLATEN_RANGE:
        add_range(out, value.as.range);
        break;
    case PLATEN_BUILTIN:
        platen_buffer_add_format(out, "<function %s>", value.as.builtin->name);
        break;
    case PLATEN_OBJECT:
        return add_object(runtime, out, value.as.object);
    default:
        add_scalar(out, value);
        break;
    }
    return platen_charge(runtime, (size_t)value.length + 4);
}

bool platen_add_repr(platen_runtime *runtime, platen_buffer *out, platen_value value)
{
    return add_value(runtime, out, value, NULL);
}

static bool null_to_string(platen_runtime *runtime, platen_value null, platen_value *out)
{
    if (null.flags & PLATEN_NULL_HAS_DEFAULT) {
        return platen_to_string(runtime, platen_as_printed(null), out);
    }
    *out = platen_string_with(platen_text_of(runtime->nulls == PLATEN_NULL_IS_NONE ? "None" : ""),
                              PLATEN_TRUSTED);
    return platen_warn_null(runtime, null);
}

PLATEN_OUT_OF_LINE bool other_to_string(platen_runtime *runtime, platen_value value,
                                        platen_value *out)
{
    if (value.type == PLATEN_UNDEFINED) {
        *out = platen_string_with(PLATEN_TEXT(""), PLATEN_TRUSTED);
        return platen_warn_undefined(runtime, value);
    }
    if (value.type == PLATEN_NONE) {
        return null_to_string(runtime, value, out);
    }
    /* The usual cause is {{ now }} or {{ range }} with a context that lacks the key. */
    if (value.type == PLATEN_BUILTIN) {
        return platen_fail(runtime,
                           "cannot print the function %s(); call it, or add '%s' to the context",
                           value.as.builtin->name, value.as.builtin->name);
    }
    if (value.type == PLATEN_OBJECT && value.as.object->class->to_string) {
        return value.as.object->class->to_string(runtime, value.as.object, out);
    }
    char room[PLATEN_NUMBER_SIZE];
    platen_text scalar = platen_print_scalar(value, room);
    if (scalar.bytes) {
        return platen_copy_string(runtime, scalar, PLATEN_TRUSTED, out);
    }
    platen_buffer text = platen_buffer_in(runtime->arena);
    return platen_add_repr(runtime, &text, value) && platen_finish_string(runtime, &text, 0, out);
}

bool platen_to_string(platen_runtime *runtime, platen_value value, platen_value *out)
{
    if (value.type != PLATEN_STRING) {
        return other_to_string(runtime, value, out);
    }
    *out = value;
    return true;
}

/* Plain text with data in it becomes one span that remembers it. Whether the author's part is
 * code or mere wording depends on where it lands, which is not known yet. */
static bool wrap_mixed(platen_runtime *runtime, platen_value plain, platen_value *markup)
{
    struct {
        platen_span span;
        platen_value source;
    } *kept = platen_allocate(runtime, sizeof *kept);
    if (!kept) {
        return false;
    }
    kept->source = plain;
    kept->span = (platen_span){0, markup->length, PLATEN_ESCAPED | PLATEN_OPAQUE, &kept->source};
    return platen_attach_spans(
        runtime, (platen_span_list){platen_bytes(*markup), &kept->span, 1, 0}, markup);
}

bool platen_to_markup(platen_runtime *runtime, platen_value value, platen_value *out)
{
    if (!platen_to_string(runtime, value, out)) {
        return false;
    }
    if (platen_is_markup(*out)) {
        return true;
    }
    platen_value plain = *out;
    platen_text text = platen_bytes(plain);
    bool is_mixed = platen_is_mixed(plain);
    if (!is_mixed && platen_escape_clean_length(text) == text.length) {
        out->flags |= PLATEN_MARKUP;
        return platen_charge(runtime, text.length / 16);
    }
    /* Mixed text is always copied, so that no bytes have two lists of spans. */
    platen_buffer escaped = platen_buffer_in(runtime->arena);
    platen_escape_html(&escaped, text);
    return platen_finish_string(runtime, &escaped, plain.flags | PLATEN_MARKUP, out) &&
           (!is_mixed || wrap_mixed(runtime, plain, out));
}

bool platen_apply_string(platen_call *call, platen_value input, platen_value *out)
{
    return platen_to_string(call->runtime, input, out);
}
