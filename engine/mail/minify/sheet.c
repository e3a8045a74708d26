/* Shortens one stylesheet.
 *
 * A selector can match nothing if it requires a class or an id that the mail does not have. But
 * clients wrap a mail in markup of their own, which authors aim at: "#outlook a" must stay. */
#include "mail/minify/sheet.h"

#include "mail/css/scan.h"

/* Classes and ids that mail clients add. */
static const char client_names[] =
    "outlook externalclass readmsgbody readmsgcontainer messageviewbody messagewebviewdiv "
    "messagebody msgbody msg-body message-content mail-message-content converted-body "
    "yshortcuts singleton bloop_container c17637 body_wrapper edo-email-view netease_mail_readhtml "
    "im ii gt gs go a3s a6s abn ado adm adl ajr ajt h5 yj6qo";
static const char *const client_prefixes[] = {
    "x_",    "ecx", "mso",   "wordsection", "owa", "olk",        "moz-",    "apple", "gmail",
    "yahoo", "yiv", "ymail", "aol",         "ox-", "protonmail", "proton-", "zmail", "rcm",
};

typedef struct minifier {
    platen_runtime *runtime;
    const platen_used_names *used;
    platen_buffer *out;
} minifier;

/* ---- Unused selectors ---- */

static bool is_from_client(platen_text name)
{
    for (size_t i = 0; i < PLATEN_COUNT(client_prefixes); i++) {
        if (platen_text_starts_with(name, platen_text_of(client_prefixes[i]))) {
            return true;
        }
    }
    return platen_mail_is_among(name, client_names);
}

/* Names in brackets are not required: think of :not(.a). */
static bool find_whether_unused(const minifier *m, platen_text selector, bool *unused)
{
    *unused = false;
    for (size_t at = 0; !*unused && (at = platen_css_find(selector, at, ".#")) < selector.length;) {
        const platen_mail_table *names =
            selector.bytes[at] == '.' ? &m->used->classes : &m->used->ids;
        size_t start = at + 1;
        at = platen_css_skip_identifier(selector, start);
        platen_text name = platen_text_slice(selector, start, at);
        if (!platen_css_unescape(m->runtime, &name) || !platen_mail_lower(m->runtime, &name)) {
            return false;
        }
        *unused = name.length > 0 && !platen_mail_table_get(names, name) && !is_from_client(name);
    }
    return true;
}

/* A client that refuses one selector of a list drops the whole rule, and authors rely on that.
 * So only those that every client accepts are taken out of a list. */
static bool is_simple(platen_text selector)
{
    for (size_t i = 0; i < selector.length; i++) {
        char c = selector.bytes[i];
        bool starts_name =
            (c == '.' || c == '#') && platen_css_skip_identifier(selector, i + 1) > i + 1;
        if (!platen_css_is_name_byte(c) && !platen_is_space(c) && !starts_name && c != '>') {
            return false;
        }
    }
    return true;
}

/* ---- Writing ---- */

static bool is_among(char c, const char *signs)
{
    return c != '\0' && strchr(signs, c);
}

/* Copies tokens. White space next to any of `signs` means nothing, and the rest is one space. */
static void add_compact(const minifier *m, platen_text css, const char *signs)
{
    bool after_sign = true;
    for (size_t at = 0, start; (start = platen_css_skip_blank(css, at)) < css.length;) {
        bool is_sign = is_among(css.bytes[start], signs);
        if (start > at && !after_sign && !is_sign) {
            /* A comment alone keeps two tokens apart without being a space. */
            bool has_space = false;
            for (; at < start && !has_space; at = platen_css_next_token(css, at).end) {
                has_space = platen_is_space(css.bytes[at]);
            }
            platen_buffer_add_string(m->out, has_space ? " " : "/**/");
        }
        at = platen_css_next_token(css, start).end;
        platen_buffer_add(m->out, platen_text_slice(css, start, at));
        after_sign = is_sign;
    }
}

/* `*kept` tells whether any selector of the list can match. */
static bool add_selectors(const minifier *m, platen_text list, bool may_shorten, bool *kept)
{
    size_t origin = m->out->length;
    *kept = false;
    for (size_t start = 0, end, written = 0; start <= list.length; start = end + 1) {
        end = platen_css_find(list, start, ",");
        platen_text selector = platen_text_slice(list, start, end);
        bool unused;
        if (!find_whether_unused(m, selector, &unused)) {
            return false;
        }
        *kept |= !unused;
        if (!unused || !may_shorten || !is_simple(selector)) {
            platen_buffer_add_string(m->out, written++ > 0 ? "," : "");
            add_compact(m, selector, "");
        }
    }
    m->out->length = *kept ? m->out->length : origin;
    return true;
}

/* An empty custom property, `--a: ;`, needs its space. */
static void add_block(const minifier *m, platen_text block, bool is_flat)
{
    bool has_custom = platen_text_find(block, PLATEN_TEXT("--"), 0) != PLATEN_NOT_FOUND;
    platen_buffer_add_byte(m->out, '{');
    if (has_custom) {
        platen_buffer_add(m->out, block);
    } else {
        add_compact(m, block, is_flat ? "{};:," : "{};");
    }
    platen_buffer_add_byte(m->out, '}');
}

static bool add_rules(const minifier *m, platen_text css, unsigned depth);

static bool add_at_rule(const minifier *m, platen_text prelude, platen_text block, unsigned depth)
{
    platen_text name = platen_text_slice(prelude, 1, platen_css_skip_identifier(prelude, 1));
    size_t origin = m->out->length;
    add_compact(m, prelude, "");
    if (depth == PLATEN_CSS_MAX_NESTING ||
        !platen_mail_is_among(name, "media supports container")) {
        add_block(m, block, false);
        return true;
    }
    platen_buffer_add_byte(m->out, '{');
    size_t opened = m->out->length;
    if (!add_rules(m, block, depth + 1)) {
        return false;
    }
    if (m->out->length == opened) {
        m->out->length = origin;
    } else {
        platen_buffer_add_byte(m->out, '}');
    }
    return true;
}

static bool add_style_rule(const minifier *m, platen_text prelude, platen_text block)
{
    bool is_flat = platen_css_find(block, 0, "{") == block.length;
    bool kept;
    if (!add_selectors(m, prelude, is_flat, &kept)) {
        return false;
    }
    if (kept) {
        add_block(m, block, is_flat);
    }
    return true;
}

/* Old mails wrap their rules in an HTML comment, whose marks CSS passes over. */
static size_t copy_comment_marks(const minifier *m, platen_text css, size_t at)
{
    for (;;) {
        platen_text rest = platen_text_from(css, at = platen_css_skip_blank(css, at));
        size_t length = platen_text_starts_with(rest, PLATEN_TEXT("<!--"))  ? strlen("<!--")
                        : platen_text_starts_with(rest, PLATEN_TEXT("-->")) ? strlen("-->")
                                                                            : 0;
        if (length == 0) {
            return at;
        }
        platen_buffer_add(m->out, platen_text_slice(rest, 0, length));
        platen_buffer_add_byte(m->out, ' ');
        at += length;
    }
}

static bool add_rules(const minifier *m, platen_text css, unsigned depth)
{
    bool ok = platen_charge(m->runtime, css.length);
    for (size_t at = 0, end; ok && (at = copy_comment_marks(m, css, at)) < css.length; at = end) {
        bool is_at_rule = css.bytes[at] == '@';
        size_t brace = platen_css_find(css, at, is_at_rule ? "{;" : "{");
        bool has_block = platen_css_peek(css, brace) == '{';
        size_t close = has_block ? platen_css_find(css, brace + 1, "}") : brace;
        end = close + (close < css.length);
        if (!has_block || close == css.length) {
            platen_buffer_add(m->out, platen_text_slice(css, at, end));
            continue;
        }
        platen_text prelude = platen_text_slice(css, at, brace);
        platen_text block = platen_text_slice(css, brace + 1, close);
        ok = is_at_rule ? add_at_rule(m, prelude, block, depth) : add_style_rule(m, prelude, block);
    }
    return ok;
}

/* Where a string is left open, the line break that ends it decides what follows. */
static bool has_bad_token(platen_text css)
{
    platen_css_token token = {0};
    while (token.end < css.length && !token.bad) {
        token = platen_css_next_token(css, token.end);
    }
    return token.bad;
}

bool platen_minify_sheet(platen_runtime *runtime, platen_text css, const platen_used_names *used,
                         platen_buffer *out)
{
    if (has_bad_token(css)) {
        platen_buffer_add(out, css);
        return true;
    }
    return add_rules(&(minifier){runtime, used, out}, css, 0);
}
