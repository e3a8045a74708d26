/* Parses a block of declarations, and prepares each for a style attribute. */
#include "mail/css/declarations.h"

#include "mail/css/scan.h"

/* A value being copied without comments and with single spaces. */
typedef struct cleaner {
    char *bytes;
    size_t length;
    char closers[PLATEN_CSS_MAX_NESTING];
    size_t depth;
    size_t source_end; /* past the last token */
    bool malformed;
} cleaner;

static void track_brackets(cleaner *value, char c)
{
    if (platen_css_closer(c)) {
        value->malformed |= value->depth == sizeof value->closers;
        if (!value->malformed) {
            value->closers[value->depth++] = platen_css_closer(c);
        }
    } else if (c == ')' || c == ']' || c == '}') {
        value->malformed |= value->depth == 0 || value->closers[--value->depth] != c;
    }
}

/* Whether the text from the '!' at `at` on is just "!important". */
static bool is_important(platen_text css, size_t at)
{
    size_t start = platen_css_skip_blank(css, at + 1);
    size_t end = platen_css_skip_identifier(css, start);
    return platen_css_skip_blank(css, end) == css.length &&
           platen_text_equal_caseless(platen_text_slice(css, start, end), PLATEN_TEXT("important"));
}

/* Closes what the text leaves open, so that nothing can swallow the next declaration. */
static void clean_value(platen_text css, size_t at, cleaner *value,
                        platen_css_declaration *declaration)
{
    for (size_t start;
         !value->malformed && (start = platen_css_skip_blank(css, at)) < css.length;) {
        if (css.bytes[start] == '!' && value->depth == 0) {
            declaration->important = true;
            value->malformed = !is_important(css, start);
            break;
        }
        if (start > at && value->length > 0) {
            value->bytes[value->length++] = ' ';
        }
        platen_css_token token = platen_css_next_token(css, start);
        platen_text text = platen_text_slice(css, start, token.end);
        memcpy(value->bytes + value->length, text.bytes, text.length);
        value->length += text.length;
        if (token.missing) {
            value->bytes[value->length++] = token.missing;
        }
        track_brackets(value, text.bytes[0]);
        value->malformed |= token.bad;
        declaration->uses_variables |= platen_css_peek(css, token.end) == '(' &&
                                       platen_text_equal_caseless(text, PLATEN_TEXT("var"));
        value->source_end = at = token.end;
    }
    while (value->depth > 0) {
        value->bytes[value->length++] = value->closers[--value->depth];
    }
}

void platen_css_add_escaped(platen_buffer *out, platen_text text, bool may_swap_quotes)
{
    size_t done = 0;
    for (size_t at = 0; at < text.length; at++) {
        char c = text.bytes[at];
        if (c == '"' || c == '&' || c == '<' || c == '>') {
            const char *quote = may_swap_quotes ? "'" : "&quot;";
            platen_buffer_add(out, platen_text_slice(text, done, at));
            platen_buffer_add_string(out, c == '"'   ? quote
                                          : c == '&' ? "&amp;"
                                          : c == '<' ? "&lt;"
                                                     : "&gt;");
            done = at + 1;
        }
    }
    platen_buffer_add(out, platen_text_from(text, done));
}

bool platen_css_set_value(platen_runtime *runtime, platen_css_declaration *declaration,
                          platen_text value)
{
    bool may_swap_quotes = !declaration->custom && !memchr(value.bytes, '\'', value.length) &&
                           !memchr(value.bytes, '\\', value.length);
    platen_buffer written = platen_buffer_in(runtime->arena);
    platen_css_add_escaped(&written, declaration->name, false);
    platen_buffer_add_byte(&written, ':');
    platen_css_add_escaped(&written, value.length > 0 ? value : PLATEN_TEXT(" "), may_swap_quotes);
    declaration->value = value;
    declaration->effect = platen_effect_of(declaration->name, value);
    declaration->written = platen_buffer_text(&written);
    declaration->plain = platen_css_is_plain(declaration->property, value);
    return platen_mail_check(runtime, &written);
}

/* Leaves `declaration->property` NULL if `css` is no declaration. */
static bool parse_declaration(platen_runtime *runtime, platen_text css,
                              platen_css_declaration *declaration)
{
    platen_text name = platen_text_slice(css, 0, platen_css_skip_identifier(css, 0));
    size_t colon = platen_css_skip_blank(css, name.length);
    *declaration = (platen_css_declaration){
        .name = name, .custom = platen_text_starts_with(name, PLATEN_TEXT("--"))};
    if (name.length == 0 || platen_css_peek(css, colon) != ':') {
        return true;
    }
    cleaner value = {.source_end = colon + 1};
    value.bytes = platen_allocate(runtime, css.length - colon + sizeof value.closers);
    if (!value.bytes) {
        return false;
    }
    clean_value(css, colon + 1, &value, declaration);
    if (value.malformed || (value.length == 0 && !declaration->custom)) {
        return true;
    }
    if (!declaration->custom && !platen_mail_lower(runtime, &declaration->name)) {
        return false;
    }
    const platen_css_property *property = platen_css_find_property(declaration->name);
    declaration->property = property;
    declaration->aspects = platen_aspects_of(declaration->name);
    declaration->family =
        platen_text_hash(property->family ? platen_text_of(property->family) : declaration->name);
    declaration->source = platen_text_slice(css, 0, value.source_end);
    return platen_css_set_value(runtime, declaration, (platen_text){value.bytes, value.length});
}

bool platen_css_parse_block(platen_runtime *runtime, platen_text css, platen_css_block *block)
{
    *block = (platen_css_block){0};
    size_t capacity = 0;
    bool has_at_rule = false;
    for (size_t at = 0, end; (at = platen_css_skip_blank(css, at)) < css.length;
         at = end + (end < css.length)) {
        bool custom = platen_text_starts_with(platen_text_from(css, at), PLATEN_TEXT("--"));
        end = platen_css_find(css, at, custom ? ";" : ";{");
        if (platen_css_peek(css, end) == '{') {
            block->has_nested_rules = true;
            has_at_rule |= css.bytes[at] == '@';
            end = platen_css_find(css, end + 1, "}");
            continue;
        }
        block->declarations = platen_mail_grow(runtime, block->declarations, block->count,
                                               &capacity, sizeof *block->declarations);
        if (!block->declarations || !platen_charge(runtime, end - at) ||
            !parse_declaration(runtime, platen_text_slice(css, at, end),
                               &block->declarations[block->count])) {
            return false;
        }
        if (block->declarations[block->count].property) {
            block->has_custom |= custom;
            block->important_count += block->declarations[block->count].important;
            block->continues_after_at_rule |= has_at_rule;
            block->count++;
        }
    }
    return true;
}
