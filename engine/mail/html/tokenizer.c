/* Reads tags, attributes, comments and raw text, and the doctype's effect on the page. */
#include "mail/html/tokenizer.h"

#include "core/encoding.h"
#include "core/entities.h"

enum { SPACE = 1, SLASH = 2, CLOSE = 4, EQUALS = 8, ENDS_NAME = SPACE | SLASH | CLOSE };

static const uint8_t classes[256] = {
    [' '] = SPACE,  ['\t'] = SPACE, ['\n'] = SPACE, ['\f'] = SPACE,
    ['\r'] = SPACE, ['/'] = SLASH,  ['>'] = CLOSE,  ['='] = EQUALS,
};

static bool is(char c, unsigned wanted)
{
    return classes[(unsigned char)c] & wanted;
}

/* These two need no bound: their callers know that a '>' lies ahead, and it stops both. */
static size_t skip_until(platen_text html, size_t at, unsigned wanted)
{
    while (!is(html.bytes[at], wanted | CLOSE)) {
        at++;
    }
    return at;
}

static size_t skip_while(platen_text html, size_t at, unsigned wanted)
{
    while (is(html.bytes[at], wanted)) {
        at++;
    }
    return at;
}

static size_t skip_past(platen_text html, size_t at, char byte)
{
    at = platen_html_find_byte(html, at, byte);
    return at + (at < html.length);
}

/* `start` is at "<!--". The dashes may be shared, as in "<!-->". */
static size_t skip_comment(platen_text html, size_t start)
{
    for (size_t at = start + 4; (at = platen_html_find_byte(html, at, '>')) < html.length; at++) {
        platen_text inside = platen_text_slice(html, start + 2, at);
        if (platen_text_ends_with(inside, PLATEN_TEXT("--")) ||
            (inside.length >= 5 && platen_text_ends_with(inside, PLATEN_TEXT("--!")))) {
            return at + 1;
        }
    }
    return html.length;
}

static inline platen_html_attribute read_attribute(platen_text html, size_t start)
{
    size_t name_end = skip_until(html, start + 1, ENDS_NAME | EQUALS);
    if (PLATEN_LIKELY(html.bytes[name_end] == '=' && html.bytes[name_end + 1] == '"')) {
        size_t quote = platen_html_find_byte(html, name_end + 2, '"');
        return (platen_html_attribute){(uint32_t)start, (uint32_t)(name_end - start),
                                       (uint32_t)(name_end + 2), (uint32_t)(quote - name_end - 2),
                                       (uint32_t)(quote + (quote < html.length))};
    }
    size_t value = name_end;
    size_t value_end = name_end;
    size_t end = name_end;
    size_t equals = skip_while(html, name_end, SPACE);
    if (html.bytes[equals] == '=') {
        value = skip_while(html, equals + 1, SPACE);
        if (html.bytes[value] == '"' || html.bytes[value] == '\'') {
            value_end = platen_html_find_byte(html, value + 1, html.bytes[value]);
            end = value_end + (value_end < html.length);
            value++;
        } else {
            end = value_end = skip_until(html, value, SPACE | CLOSE);
        }
    }
    return (platen_html_attribute){(uint32_t)start, (uint32_t)(name_end - start), (uint32_t)value,
                                   (uint32_t)(value_end - value), (uint32_t)end};
}

/* A tag that is cut off does not count. */
static void give_up_tag(platen_html_tokenizer *tokenizer, platen_html_token *token)
{
    token->type = PLATEN_HTML_END_OF_INPUT;
    tokenizer->at = tokenizer->html.length;
}

__attribute__((noinline)) static bool read_attributes(platen_html_tokenizer *tokenizer, size_t at,
                                                      platen_html_token *token)
{
    platen_html_document *document = tokenizer->document;
    platen_text html = document->html;
    token->attributes.first = (uint32_t)document->attribute_count;
    while (at < tokenizer->tags_end) {
        size_t next = skip_while(html, at, SPACE | SLASH);
        if (html.bytes[next] == '>') {
            token->self_closing = next > at && html.bytes[next - 1] == '/';
            tokenizer->at = next + 1;
            return true;
        }
        document->attributes =
            platen_mail_grow(tokenizer->runtime, document->attributes, document->attribute_count,
                             &tokenizer->attribute_capacity, sizeof *document->attributes);
        if (!document->attributes) {
            return false;
        }
        platen_html_attribute attribute = read_attribute(html, next);
        document->attributes[document->attribute_count++] = attribute;
        token->attributes.count++;
        token->attributes.initials |= platen_html_initial(html.bytes[next]);
        at = attribute.end;
    }
    give_up_tag(tokenizer, token);
    return true;
}

static bool read_tag(platen_html_tokenizer *tokenizer, size_t name, platen_html_token *token)
{
    platen_text html = tokenizer->html;
    if (name >= tokenizer->tags_end) {
        give_up_tag(tokenizer, token);
        return true;
    }
    size_t at = skip_until(html, name + 1, ENDS_NAME);
    token->name = platen_text_slice(html, name, at);
    token->attributes = (platen_html_attributes){0};
    token->self_closing = false;
    tokenizer->at = at + 1;
    return html.bytes[at] == '>' || read_attributes(tokenizer, at, token);
}

/* Passes over markup that is no tag, and tells if it was the doctype. */
__attribute__((noinline)) static bool skip_declaration(platen_html_tokenizer *tokenizer,
                                                       bool in_foreign)
{
    platen_text html = tokenizer->html;
    size_t at = tokenizer->at;
    platen_text rest = platen_text_from(html, at);
    if (platen_text_starts_with(rest, PLATEN_TEXT("<!--"))) {
        tokenizer->at = skip_comment(html, at);
    } else if (in_foreign && platen_text_starts_with(rest, PLATEN_TEXT("<![CDATA["))) {
        size_t end = platen_text_find(html, PLATEN_TEXT("]]>"), at);
        tokenizer->at = end == PLATEN_NOT_FOUND ? html.length : end + 3;
    } else {
        tokenizer->at = skip_past(html, at, '>');
    }
    return platen_text_starts_caseless(rest, PLATEN_TEXT("<!doctype"));
}

platen_html_tokenizer platen_html_tokenizer_make(platen_runtime *runtime,
                                                 platen_html_document *document)
{
    platen_text mark = PLATEN_TEXT(PLATEN_BYTE_ORDER_MARK);
    size_t last = platen_text_find_last_byte(document->html, '>');
    return (platen_html_tokenizer){
        .runtime = runtime,
        .document = document,
        .html = document->html,
        .at = platen_text_starts_with(document->html, mark) ? mark.length : 0,
        .tags_end = last == PLATEN_NOT_FOUND ? 0 : last + 1,
    };
}

bool platen_html_next_token(platen_html_tokenizer *tokenizer, bool in_foreign,
                            platen_html_token *token)
{
    platen_text html = tokenizer->html;
    size_t at = tokenizer->at;
    bool ok = true;
    token->start = (uint32_t)at;
    if (at == html.length) {
        token->type = PLATEN_HTML_END_OF_INPUT;
    } else if (html.bytes[at] != '<' || !platen_html_starts_markup(html, at)) {
        token->type = PLATEN_HTML_TEXT;
        tokenizer->at = platen_html_skip_text(html, at);
    } else {
        bool closing = html.bytes[at + 1] == '/';
        if (platen_is_letter(html.bytes[at + 1 + closing])) {
            token->type = closing ? PLATEN_HTML_END_TAG : PLATEN_HTML_START_TAG;
            ok = read_tag(tokenizer, at + 1 + closing, token);
        } else {
            token->type =
                skip_declaration(tokenizer, in_foreign) ? PLATEN_HTML_DOCTYPE : PLATEN_HTML_COMMENT;
        }
    }
    token->end = (uint32_t)tokenizer->at;
    return ok;
}

/* Whether `opening`, then the whole tag name `name`, is at `at`. */
static bool has_tag(platen_text html, size_t at, platen_text opening, platen_text name)
{
    size_t end = at + opening.length + name.length;
    return end < html.length && platen_text_starts_with(platen_text_from(html, at), opening) &&
           platen_text_starts_caseless(platen_text_from(html, at + opening.length), name) &&
           is(html.bytes[end], ENDS_NAME);
}

/* Within "<!-- -->" in a script, an inner <script> takes the next end tag for itself. */
static size_t skip_script(platen_text html, size_t at)
{
    bool in_comment = false;
    bool in_inner = false;
    for (; at < html.length; at++) {
        platen_text rest = platen_text_from(html, at);
        if (platen_text_starts_with(rest, PLATEN_TEXT("<!--"))) {
            in_comment = true;
        } else if (platen_text_starts_with(rest, PLATEN_TEXT("-->"))) {
            in_comment = in_inner = false;
        } else if (in_comment && has_tag(html, at, PLATEN_TEXT("<"), PLATEN_TEXT("script"))) {
            in_inner = true;
        } else if (has_tag(html, at, PLATEN_TEXT("</"), PLATEN_TEXT("script"))) {
            if (!in_inner) {
                break;
            }
            in_inner = false;
        }
    }
    return at;
}

void platen_html_skip_raw_text(platen_html_tokenizer *tokenizer, platen_text name)
{
    platen_text html = tokenizer->html;
    if (platen_text_equal_caseless(name, PLATEN_TEXT("script"))) {
        tokenizer->at = skip_script(html, tokenizer->at);
        return;
    }
    size_t at = platen_html_find_byte(html, tokenizer->at, '<');
    while (at < html.length && !has_tag(html, at, PLATEN_TEXT("</"), name)) {
        at = platen_html_find_byte(html, at + 1, '<');
    }
    tokenizer->at = at;
}

bool platen_html_doctype_has_quirks(platen_text doctype)
{
    static const struct {
        const char *public_id;
        bool even_with_system_id;
    } ancient[] = {
        {"-//IETF//DTD HTML", true},
        {"-//W3C//DTD HTML 3", true},
        {"-//W3C//DTD HTML 4.0 Frameset//", true},
        {"-//W3C//DTD HTML 4.0 Transitional//", true},
        {"-//W3C//DTD HTML 4.01 Frameset//", false},
        {"-//W3C//DTD HTML 4.01 Transitional//", false},
    };
    if (!platen_text_ends_with(doctype, PLATEN_TEXT(">"))) {
        return true;
    }
    size_t name = skip_while(doctype, strlen("<!doctype"), SPACE);
    size_t at = skip_until(doctype, name, SPACE | CLOSE);
    if (!platen_text_equal_caseless(platen_text_slice(doctype, name, at), PLATEN_TEXT("html"))) {
        return true;
    }
    while (at < doctype.length && doctype.bytes[at] != '"' && doctype.bytes[at] != '\'') {
        at++;
    }
    if (at == doctype.length) {
        return false;
    }
    size_t after = skip_past(doctype, at + 1, doctype.bytes[at]);
    bool has_system_id = platen_text_trim(platen_text_from(doctype, after)).length > strlen(">");
    for (size_t i = 0; i < PLATEN_COUNT(ancient); i++) {
        if (platen_text_starts_caseless(platen_text_from(doctype, at + 1),
                                        platen_text_of(ancient[i].public_id))) {
            return ancient[i].even_with_system_id || !has_system_id;
        }
    }
    return false;
}

bool platen_html_decode(platen_runtime *runtime, platen_text *value)
{
    if (value->length == 0 || !memchr(value->bytes, '&', value->length)) {
        return true;
    }
    platen_buffer decoded = platen_buffer_in(runtime->arena);
    platen_entities_decode_attribute(&decoded, *value);
    *value = platen_buffer_text(&decoded);
    return platen_mail_check(runtime, &decoded);
}

bool platen_html_is_open_ended(platen_text html)
{
    size_t word = html.length;
    while (word > 0 && (platen_is_letter(html.bytes[word - 1]) ||
                        platen_is_digit(html.bytes[word - 1]) || html.bytes[word - 1] == '#')) {
        word--;
    }
    return word > 0 && (html.bytes[word - 1] == '&' || html.bytes[word - 1] == '<');
}
