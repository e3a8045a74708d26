/* `urlencode` and `urlize`. */
#include "builtins/filters/addresses.h"
#include "builtins/sort.h"
#include "builtins/strings.h"
#include "builtins/support.h"
#include "builtins/tables.h"
#include "core/escape.h"
#include "core/utf8.h"
#include "output/html/print.h"
#include "value/access.h"
#include "value/print.h"

/* A path keeps its slashes; a query writes a space as "+". */
static bool add_quoted(platen_runtime *runtime, platen_buffer *out, platen_value value,
                       bool in_query)
{
    static const char digits[] = "0123456789ABCDEF";
    if (!platen_to_string(runtime, value, &value) || !platen_charge(runtime, value.length)) {
        return false;
    }
    for (size_t at = 0; at < value.length && !out->failed; at++) {
        char c = value.as.bytes[at];
        if (platen_is_letter(c) || platen_is_digit(c) || c == '_' || c == '.' || c == '-' ||
            c == '~' || (c == '/' && !in_query)) {
            platen_buffer_add_byte(out, c);
        } else if (c == ' ' && in_query) {
            platen_buffer_add_byte(out, '+');
        } else {
            char escape[] = {'%', digits[(unsigned char)c >> 4], digits[c & 0xF]};
            platen_buffer_add(out, (platen_text){escape, sizeof escape});
        }
    }
    return true;
}

static bool add_query(platen_call *call, platen_buffer *out, platen_value pairs)
{
    const platen_member *members;
    size_t count;
    if (!platen_members_of(call, pairs, &members, &count)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        platen_buffer_add_string(out, i > 0 ? "&" : "");
        if (!add_quoted(call->runtime, out, members[i].key, true)) {
            return false;
        }
        platen_buffer_add_byte(out, '=');
        if (!add_quoted(call->runtime, out, members[i].value, true)) {
            return false;
        }
    }
    return true;
}

static bool filter_urlencode(platen_call *call, platen_value input, platen_value *out)
{
    platen_buffer buffer = platen_buffer_in(call->runtime->arena);
    bool added = input.type != PLATEN_STRING && platen_is_iterable(input)
                     ? add_query(call, &buffer, input)
                     : add_quoted(call->runtime, &buffer, input, false);
    return added && platen_finish_string(call->runtime, &buffer, 0, out);
}

typedef struct link_style {
    int64_t label_limit;
    platen_text attributes; /* rel and target, with a space before each */
    const platen_list *schemes;
} link_style;

/* Both as they may stand around an address, and escaped. */
static const struct {
    char open[5];
    char close[5];
} brackets[] = {{"(", ")"}, {"<", ">"}, {"&lt;", "&gt;"}};

static size_t opening_length(platen_text text)
{
    for (size_t i = 0; i < PLATEN_COUNT(brackets); i++) {
        if (platen_text_starts_with(text, platen_text_of(brackets[i].open))) {
            return strlen(brackets[i].open);
        }
    }
    return 0;
}

static size_t closing_length(platen_text text)
{
    if (platen_text_ends_with(text, PLATEN_TEXT("&gt;"))) {
        return strlen("&gt;");
    }
    int last = text.length > 0 ? text.bytes[text.length - 1] : 0;
    return last == ')' || last == '>' || last == '.' || last == ',';
}

static size_t count_matches(platen_text text, platen_text needle)
{
    size_t count = 0;
    for (size_t at = 0; (at = platen_text_find(text, needle, at)) != PLATEN_NOT_FOUND; count++) {
        at += needle.length;
    }
    return count;
}

/* `word` less the punctuation around it, except brackets that close one within it. */
static platen_text strip_punctuation(platen_text word)
{
    for (size_t length; (length = opening_length(word)) > 0;) {
        word = platen_text_from(word, length);
    }
    platen_text core = word;
    for (size_t length; (length = closing_length(core)) > 0;) {
        core.length -= length;
    }
    for (size_t i = 0; i < PLATEN_COUNT(brackets) && core.length < word.length; i++) {
        platen_text close = platen_text_of(brackets[i].close);
        size_t opened = count_matches(core, platen_text_of(brackets[i].open));
        size_t wanted = opened > count_matches(core, close) ? opened : 0;
        for (size_t at;
             wanted > 0 && (at = platen_text_find(word, close, core.length)) != PLATEN_NOT_FOUND;
             wanted--) {
            core.length = at + close.length;
        }
    }
    return core;
}

static void add_link(platen_buffer *out, const char *scheme, platen_text address,
                     platen_text attributes, platen_text label, int64_t label_limit)
{
    platen_buffer_add_format(out, "<a href=\"%s", scheme);
    platen_buffer_add(out, address);
    platen_buffer_add_byte(out, '"');
    platen_buffer_add(out, attributes);
    platen_buffer_add_byte(out, '>');
    int64_t length = (int64_t)platen_utf8_count(label);
    if (length > label_limit) {
        int64_t kept = label_limit < 0 ? length + label_limit : label_limit;
        label.length = platen_utf8_offset(label, kept > 0 ? (size_t)kept : 0);
    }
    platen_buffer_add(out, label);
    platen_buffer_add_string(out, length > label_limit ? "...</a>" : "</a>");
}

static bool has_extra_scheme(const link_style *style, platen_text word)
{
    for (size_t i = 0; i < style->schemes->count; i++) {
        platen_text scheme = platen_bytes(style->schemes->items[i]);
        if (word.length > scheme.length && platen_text_starts_with(word, scheme)) {
            return true;
        }
    }
    return false;
}

static void add_word(platen_buffer *out, const link_style *style, platen_text word)
{
    const platen_text mailto = PLATEN_TEXT("mailto:");
    if (platen_is_web_address(word)) {
        bool has_scheme = platen_text_starts_with(word, PLATEN_TEXT("https://")) ||
                          platen_text_starts_with(word, PLATEN_TEXT("http://"));
        add_link(out, has_scheme ? "" : "https://", word, style->attributes, word,
                 style->label_limit);
    } else if (platen_text_starts_with(word, mailto) &&
               platen_is_mail_address(platen_text_from(word, mailto.length))) {
        add_link(out, "", word, PLATEN_TEXT(""), platen_text_from(word, mailto.length), INT64_MAX);
    } else if (platen_is_mail_address(word) && !memchr(word.bytes, ':', word.length) &&
               !platen_text_starts_with(word, PLATEN_TEXT("www."))) {
        add_link(out, "mailto:", word, PLATEN_TEXT(""), word, INT64_MAX);
    } else if (has_extra_scheme(style, word)) {
        add_link(out, "", word, style->attributes, word, INT64_MAX);
    } else {
        platen_buffer_add(out, word);
    }
}

/* The words of `rel` with "noopener" and perhaps "nofollow", sorted. */
static platen_list *relations(platen_call *call)
{
    platen_runtime *runtime = call->runtime;
    const platen_value implied[] = {PLATEN_OWN_STRING("noopener"), PLATEN_OWN_STRING("nofollow")};
    bool nofollow = false;
    bool has_rel = false;
    platen_text rel = PLATEN_TEXT("");
    if (!platen_truth_argument(call, 1, &nofollow) || !platen_truth_argument(call, 3, &has_rel) ||
        (has_rel && !platen_text_argument(call, 3, &rel))) {
        return NULL;
    }
    platen_list *words = platen_list_of(runtime, implied, nofollow ? 2 : 1);
    platen_text word;
    for (size_t at = 0; words && platen_next_word(rel, &at, &word);) {
        if (!platen_list_append(runtime, words, platen_string(word))) {
            return NULL;
        }
    }
    return words && platen_sort(runtime, words, NULL, false) ? words : NULL;
}

static bool read_attributes(platen_call *call, platen_text *out)
{
    platen_runtime *runtime = call->runtime;
    const platen_list *words = relations(call);
    bool has_target = false;
    platen_value target;
    if (!words || !platen_truth_argument(call, 2, &has_target) ||
        (has_target && !platen_to_markup(runtime, call->arguments[2], &target))) {
        return false;
    }
    platen_buffer buffer = platen_buffer_in(runtime->arena);
    for (size_t i = 0; i < words->count; i++) {
        platen_text word = platen_bytes(words->items[i]);
        if (i == 0 || !platen_text_equal(word, platen_bytes(words->items[i - 1]))) {
            platen_buffer_add_string(&buffer, i == 0 ? " rel=\"" : " ");
            platen_escape_html(&buffer, word);
        }
    }
    if (has_target) {
        platen_buffer_add_string(&buffer, "\" target=\"");
        platen_buffer_add(&buffer, platen_bytes(target));
    }
    platen_buffer_add_byte(&buffer, '"');
    platen_value attributes;
    if (!platen_finish_string(runtime, &buffer, 0, &attributes)) {
        return false;
    }
    *out = platen_bytes(attributes);
    return true;
}

static const platen_list *read_schemes(platen_call *call)
{
    static const platen_list none;
    const platen_list *schemes =
        platen_has_argument(call, 4) ? platen_items_of(call, call->arguments[4]) : &none;
    for (size_t i = 0; schemes && i < schemes->count; i++) {
        platen_value scheme = schemes->items[i];
        if (!platen_require(call, scheme, PLATEN_STRING, "strings as 'extra_schemes'") ||
            !platen_charge(call->runtime, scheme.length)) {
            return NULL;
        }
        if (!platen_is_scheme_prefix(platen_bytes(scheme))) {
            platen_fail(call->runtime, "urlize: '%.*s' is not a scheme such as 'tel:' or 'ftp://'",
                        PLATEN_SHOW(platen_bytes(scheme)));
            return NULL;
        }
    }
    return schemes;
}

static bool filter_urlize(platen_call *call, platen_value input, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    link_style style = {.label_limit = INT64_MAX, .schemes = read_schemes(call)};
    if (!style.schemes || !read_attributes(call, &style.attributes) ||
        (platen_has_argument(call, 0) && !platen_integer_argument(call, 0, &style.label_limit)) ||
        !platen_to_markup(runtime, input, &input) || !platen_html_escape_within(runtime, &input)) {
        return false;
    }
    platen_text text = platen_bytes(input);
    platen_buffer buffer = platen_buffer_in(runtime->arena);
    size_t copied = 0;
    platen_text word;
    for (size_t at = 0; !buffer.failed && platen_next_word(text, &at, &word);) {
        if (!platen_charge(runtime, style.schemes->count)) {
            return false;
        }
        word = strip_punctuation(word);
        size_t start = (size_t)(word.bytes - text.bytes);
        platen_buffer_add(&buffer, platen_text_slice(text, copied, start));
        add_word(&buffer, &style, word);
        copied = start + word.length;
    }
    platen_buffer_add(&buffer, platen_text_from(text, copied));
    return platen_finish_string(runtime, &buffer, runtime->autoescape ? PLATEN_MARKUP : 0, out);
}

static const platen_builtin rows[] = {
    {.name = "urlencode", .apply = filter_urlencode},
    {.name = "urlize",
     .apply = filter_urlize,
     .parameters = {"trim_url_limit", "nofollow", "target", "rel", "extra_schemes"}},
};

const platen_builtin_table platen_url_filters = {rows, PLATEN_COUNT(rows)};
