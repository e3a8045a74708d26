/* Finds and replaces the URLs of a mail's images, in HTML and in CSS. */
#include "mail/urls.h"

#include "mail/css/declarations.h"
#include "mail/css/scan.h"
#include "mail/html/conditions.h"
#include "mail/html/raw_text.h"

/* Copies `source` to `out` with replacements, which come in order. Until the first one, nothing
 * is copied. */
typedef struct patcher {
    platen_text source;
    platen_buffer *out;
    size_t done;
} patcher;

/* Passes over `old`, a part of the source. The caller appends what replaces it. */
static void skip_replaced(patcher *patch, platen_text old)
{
    size_t start = (size_t)(old.bytes - patch->source.bytes);
    platen_buffer_add(patch->out, platen_text_slice(patch->source, patch->done, start));
    patch->done = start + old.length;
}

static void finish_patch(patcher *patch)
{
    if (patch->done > 0) {
        platen_buffer_add(patch->out, platen_text_from(patch->source, patch->done));
    }
}

bool platen_is_plain_in_url(char c)
{
    return platen_is_letter(c) || platen_is_digit(c) || (c && strchr("-._~/:?=@%#+[]", c));
}

bool platen_url_is_relative(platen_text url)
{
    if (url.length == 0 || url.bytes[0] == '#' || platen_text_starts_with(url, PLATEN_TEXT("//"))) {
        return false;
    }
    size_t end = 0;
    while (end < url.length &&
           (platen_is_letter(url.bytes[end]) || platen_is_digit(url.bytes[end]) ||
            (url.bytes[end] && strchr("+-.", url.bytes[end])))) {
        end++;
    }
    return !platen_is_letter(url.bytes[0]) || platen_css_peek(url, end) != ':';
}

/* `written` is the part of the source that spells `url`. */
static bool offer(const platen_url_rewriter *rewriter, platen_url_use use, platen_text url,
                  platen_text written, patcher *patch)
{
    platen_text replacement = {0};
    url = platen_text_trim(url);
    if ((platen_url_is_relative(url) || platen_text_starts_caseless(url, PLATEN_TEXT("cid:"))) &&
        !rewriter->visit(rewriter->visitor, use, url, &replacement)) {
        return false;
    }
    if (replacement.length > 0) {
        skip_replaced(patch, written);
        platen_buffer_add(patch->out, replacement);
    }
    return true;
}

/* ---- CSS ---- */

static bool offer_css(const platen_url_rewriter *rewriter, platen_url_use use, platen_text written,
                      patcher *patch)
{
    platen_text url = written;
    return platen_css_unescape(rewriter->runtime, &url) &&
           offer(rewriter, use, url, written, patch);
}

/* `css` is a part of the patcher's source. */
static bool rewrite_css(const platen_url_rewriter *rewriter, platen_text css, patcher *patch)
{
    platen_url_use use = PLATEN_URL_IMAGE;
    bool string_is_url = false;
    bool ok = platen_charge(rewriter->runtime, css.length);
    for (size_t at = 0; ok && (at = platen_css_skip_blank(css, at)) < css.length;) {
        platen_css_token token = platen_css_next_token(css, at);
        platen_text text = platen_text_slice(css, at, token.end);
        bool is_whole = !token.bad && !token.missing;
        char first = text.bytes[0];
        if (platen_text_starts_caseless(text, PLATEN_TEXT("url(")) && is_whole) {
            ok = offer_css(rewriter, use, platen_text_slice(text, strlen("url("), text.length - 1),
                           patch);
        } else if ((first == '"' || first == '\'') && string_is_url && is_whole) {
            ok = offer_css(rewriter, use, platen_text_slice(text, 1, text.length - 1), patch);
        }
        bool is_import = at > 0 && css.bytes[at - 1] == '@' && platen_mail_is_among(text, "import");
        use = is_import ? PLATEN_URL_STYLESHEET : first == ';' ? PLATEN_URL_IMAGE : use;
        string_is_url = is_import || platen_text_equal_caseless(text, PLATEN_TEXT("url")) ||
                        (string_is_url && first == '(');
        at = token.end;
    }
    return ok;
}

/* ---- HTML ---- */

/* "a.png 1x, b.png 2x". A URL ends at white space, and may have commas within it. */
static bool rewrite_candidates(const platen_url_rewriter *rewriter, patcher *patch)
{
    platen_text rest = patch->source;
    for (platen_text url; (url = platen_mail_next_word(&rest)).length > 0;) {
        if (platen_text_ends_with(url, PLATEN_TEXT(","))) {
            url.length--;
        } else {
            size_t comma = platen_text_find(rest, PLATEN_TEXT(","), 0);
            rest = platen_text_from(rest, comma == PLATEN_NOT_FOUND ? rest.length : comma + 1);
        }
        if (!offer(rewriter, PLATEN_URL_IMAGE, url, url, patch)) {
            return false;
        }
    }
    return true;
}

typedef enum value_kind {
    VALUE_OTHER,
    VALUE_IMAGE,
    VALUE_CANDIDATES,
    VALUE_SHEET,
    VALUE_CSS
} value_kind;

static value_kind kind_of_value(const platen_html_document *document, const platen_html_token *tag,
                                platen_text attribute)
{
    if (platen_mail_is_among(attribute, "style")) {
        return VALUE_CSS;
    }
    if (platen_mail_is_among(attribute, "src")) {
        return platen_mail_is_among(tag->name, "script iframe frame embed video audio source track")
                   ? VALUE_OTHER
                   : VALUE_IMAGE;
    }
    if (platen_mail_is_among(attribute, "href") && platen_mail_is_among(tag->name, "link")) {
        platen_html_node link = {.attributes = tag->attributes};
        platen_text relation = platen_html_keyword(document, &link, PLATEN_TEXT("rel"));
        return platen_mail_is_among(relation, "stylesheet") ? VALUE_SHEET : VALUE_OTHER;
    }
    return platen_mail_is_among(attribute, "srcset")              ? VALUE_CANDIDATES
           : platen_mail_is_among(attribute, "background poster") ? VALUE_IMAGE
                                                                  : VALUE_OTHER;
}

static bool rewrite_attribute(const platen_url_rewriter *rewriter,
                              const platen_html_document *document, const platen_html_token *tag,
                              const platen_html_attribute *attribute, patcher *patch)
{
    size_t name_end = attribute->start + attribute->name_length;
    value_kind kind =
        kind_of_value(document, tag, platen_text_slice(document->html, attribute->start, name_end));
    platen_text value = platen_html_raw_value(document, attribute);
    if (kind == VALUE_OTHER || (kind == VALUE_CSS && !platen_css_may_have_local_urls(value))) {
        return true;
    }
    if (!platen_html_decode(rewriter->runtime, &value)) {
        return false;
    }
    platen_buffer rewritten = platen_buffer_in(rewriter->runtime->arena);
    patcher inner = {value, &rewritten, 0};
    platen_url_use use = kind == VALUE_SHEET ? PLATEN_URL_STYLESHEET : PLATEN_URL_IMAGE;
    bool ok = kind == VALUE_CSS          ? rewrite_css(rewriter, value, &inner)
              : kind == VALUE_CANDIDATES ? rewrite_candidates(rewriter, &inner)
                                         : offer(rewriter, use, value, value, &inner);
    finish_patch(&inner);
    if (rewritten.length > 0) {
        skip_replaced(patch, platen_text_slice(document->html, name_end, attribute->end));
        platen_buffer_add(patch->out, PLATEN_TEXT("=\""));
        platen_css_add_escaped(patch->out, platen_buffer_text(&rewritten), false);
        platen_buffer_add_byte(patch->out, '"');
    }
    return ok && platen_mail_check(rewriter->runtime, &rewritten);
}

static bool rewrite_element(const platen_url_rewriter *rewriter, platen_html_tokenizer *tokenizer,
                            platen_html_raw_reader *raw, const platen_html_token *tag,
                            patcher *patch)
{
    const platen_html_document *document = tokenizer->document;
    for (uint32_t i = 0; i < tag->attributes.count; i++) {
        if (!rewrite_attribute(rewriter, document, tag,
                               &document->attributes[tag->attributes.first + i], patch)) {
            return false;
        }
    }
    uint32_t known = platen_html_find_tag(tag->name);
    if (!(platen_html_traits(known) & PLATEN_TRAIT_RAW)) {
        return true;
    }
    platen_text content;
    return platen_html_read_raw_text(raw, tokenizer, tag, &content) &&
           (known != PLATEN_TAG_STYLE || rewrite_css(rewriter, content, patch));
}

/* `html` is a part of the patcher's source. */
static bool rewrite_html(const platen_url_rewriter *rewriter, platen_text html, bool in_comment,
                         patcher *patch)
{
    platen_html_document document = {.html = html};
    platen_html_tokenizer tokenizer = platen_html_tokenizer_make(rewriter->runtime, &document);
    platen_html_raw_reader raw = {0};
    platen_html_token token;
    do {
        document.attribute_count = 0;
        if (!platen_html_next_token(&tokenizer, false, &token) ||
            !platen_charge(rewriter->runtime, token.end - token.start)) {
            return false;
        }
        platen_text text = platen_text_slice(html, token.start, token.end);
        if (token.type == PLATEN_HTML_START_TAG &&
            !rewrite_element(rewriter, &tokenizer, &raw, &token, patch)) {
            return false;
        }
        /* Without its last '>', no tag within can take the comment's end for its own. */
        if (token.type == PLATEN_HTML_COMMENT && !in_comment && platen_html_is_conditional(text) &&
            !rewrite_html(rewriter, platen_text_slice(text, strlen("<!"), text.length - 1), true,
                          patch)) {
            return false;
        }
    } while (token.type != PLATEN_HTML_END_OF_INPUT);
    return true;
}

bool platen_rewrite_urls(const platen_url_rewriter *rewriter, platen_text html, platen_buffer *out)
{
    patcher patch = {html, out, 0};
    bool ok = rewrite_html(rewriter, html, false, &patch);
    finish_patch(&patch);
    return ok;
}

/* ---- Quick tests ---- */

static bool starts_remote(platen_text text)
{
    text =
        platen_text_from(text, platen_css_peek(text, 0) == '"' || platen_css_peek(text, 0) == '\'');
    return platen_text_starts_with(text, PLATEN_TEXT("https://")) ||
           platen_text_starts_with(text, PLATEN_TEXT("http://"));
}

/* Whether some `sign` has one of `names` before it and no web address after it. */
static bool has_local_after(platen_text text, char sign, const platen_text *names, size_t count)
{
    for (const char *found; text.length > 0 && (found = memchr(text.bytes, sign, text.length));) {
        platen_text before = {text.bytes, (size_t)(found - text.bytes)};
        text = platen_text_from(text, before.length + 1);
        for (size_t i = 0; i < count && before.length > 0; i++) {
            if (platen_lower(found[-1]) == names[i].bytes[names[i].length - 1] &&
                platen_text_ends_caseless(before, names[i]) && !starts_remote(text)) {
                return true;
            }
        }
    }
    return false;
}

/* `@import "a.css"`, with no url(). */
static bool has_local_import(platen_text css)
{
    for (const char *found; css.length > 0 && (found = memchr(css.bytes, '@', css.length));) {
        css = platen_text_from(css, (size_t)(found - css.bytes) + 1);
        if (platen_text_starts_caseless(css, PLATEN_TEXT("import"))) {
            platen_text target =
                platen_text_from(css, platen_css_skip_blank(css, strlen("import")));
            if (platen_lower(platen_css_peek(target, 0)) != 'u' && !starts_remote(target)) {
                return true;
            }
        }
    }
    return false;
}

bool platen_css_may_have_local_urls(platen_text css)
{
    return has_local_import(css) || has_local_after(css, '(', &PLATEN_TEXT("url"), 1);
}

static bool may_be_local_attribute(const platen_html_document *document,
                                   const platen_html_attribute *attribute)
{
    platen_text name = {document->html.bytes + attribute->start, attribute->name_length};
    return platen_mail_is_among(name, "srcset") ||
           (platen_mail_is_among(name, "src background poster") &&
            !starts_remote(platen_html_raw_value(document, attribute)));
}

bool platen_document_may_have_local_urls(const platen_html_document *document)
{
    /* The lengths of "src", of "srcset" and "poster", and of "background". */
    enum { LENGTHS = 1 << 3 | 1 << 6 | 1 << 10 };
    for (size_t i = 0; i < document->attribute_count; i++) {
        const platen_html_attribute *attribute = &document->attributes[i];
        if (LENGTHS >> (attribute->name_length & 31) & 1) {
            char first = platen_lower(document->html.bytes[attribute->start]);
            if ((first == 's' || first == 'b' || first == 'p') &&
                may_be_local_attribute(document, attribute)) {
                return true;
            }
        }
    }
    const platen_text names[] = {PLATEN_TEXT("src"), PLATEN_TEXT("background"), PLATEN_TEXT(" ")};
    for (size_t i = 0; i < document->condition_count; i++) {
        if (has_local_after(document->conditions[i], '=', names, PLATEN_COUNT(names))) {
            return true;
        }
    }
    return platen_css_may_have_local_urls(document->html);
}
