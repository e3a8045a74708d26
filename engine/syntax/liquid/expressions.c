/* Liquid's values: literals, ranges and paths.
 *
 * Shopify's parser is lax, and templates in use depend on that: it passes over what it has no
 * use for. So {{ @user..name! }} is `user.name` and {{ 1 + 2 }} is `1`. Whatever the strict
 * grammar accepts has the strict meaning here, so `a==1` compares. */
#include "core/escape.h"
#include "core/number.h"
#include "core/utf8.h"
#include "syntax/liquid/parser.h"

/* ---- Pieces ---- */

static char first_byte(platen_text text)
{
    return (char)(text.length > 0 ? text.bytes[0] : ' ');
}

static bool starts_with_any(platen_text text, const char *bytes)
{
    return text.length > 0 && text.bytes[0] != '\0' && strchr(bytes, text.bytes[0]);
}

bool platen_liquid_take_byte(platen_text *rest, char byte)
{
    *rest = platen_liquid_trim(*rest, PLATEN_LEFT);
    bool found = first_byte(*rest) == byte;
    *rest = platen_text_from(*rest, found);
    return found;
}

bool platen_liquid_take_keyword(platen_text *rest, const char *keyword)
{
    platen_text after = *rest = platen_liquid_trim(*rest, PLATEN_LEFT);
    bool found = platen_text_is(platen_liquid_take_word(&after, "-"), keyword);
    *rest = found ? after : *rest;
    return found;
}

bool platen_liquid_take_label(platen_text *rest, platen_text *out)
{
    platen_text after = platen_liquid_trim(*rest, PLATEN_LEFT);
    *out = platen_liquid_take_word(&after, "-");
    bool found = out->length > 0 && platen_liquid_take_byte(&after, ':');
    *rest = found ? after : *rest;
    return found;
}

/* Strings have no escapes. */
static bool take_string(platen_text *rest, platen_text *out)
{
    const char *end = starts_with_any(*rest, "\"'")
                          ? memchr(rest->bytes + 1, rest->bytes[0], rest->length - 1)
                          : NULL;
    if (end) {
        *out = (platen_text){rest->bytes + 1, (size_t)(end - rest->bytes) - 1};
        *rest = platen_text_from(*rest, out->length + 2);
    }
    return end != NULL;
}

static void skip_character(platen_text *rest)
{
    *rest = platen_text_from(*rest, platen_utf8_character_size(*rest));
}

void platen_liquid_skip_junk(platen_text *rest)
{
    platen_text ignored;
    *rest = platen_liquid_trim(*rest, PLATEN_LEFT);
    if (!take_string(rest, &ignored) && platen_liquid_take_word(rest, "-.").length == 0) {
        skip_character(rest);
    }
}

static platen_text since(const char *start, platen_text rest)
{
    return (platen_text){start, (size_t)(rest.bytes - start)};
}

/* Where a value stands decides what ends it. */
typedef enum place { IN_TAG, IN_BRACKETS, IN_RANGE } place;

static bool ends_value(platen_text rest, place where)
{
    return platen_liquid_is_space(first_byte(rest)) || starts_with_any(rest, ",|:=<>") ||
           platen_text_starts_with(rest, PLATEN_TEXT("!=")) ||
           (where == IN_BRACKETS && first_byte(rest) == ']') ||
           (where == IN_RANGE &&
            (first_byte(rest) == ')' || platen_text_starts_with(rest, PLATEN_TEXT(".."))));
}

static platen_node *parse_value(platen_liquid_parser *parser, platen_text *rest, place where);

/* ---- Literals ---- */

/* The author's own text is printed as it is written, so `join: "<br>"` gives line breaks. */
static platen_node *string_literal(platen_liquid_parser *parser, platen_text text)
{
    platen_node *node = platen_liquid_string(parser, text);
    if (node && parser->parse->autoescape && platen_escape_clean_length(text) < text.length) {
        node->value.flags |= PLATEN_MARKUP;
    }
    return node;
}

static size_t skip_digits(platen_text text, size_t at)
{
    while (at < text.length && platen_is_digit(text.bytes[at])) {
        at++;
    }
    return at;
}

static bool take_number(platen_text *rest, place where, platen_value *out)
{
    size_t sign = first_byte(*rest) == '-';
    size_t whole = skip_digits(*rest, sign);
    size_t end = whole;
    size_t length = whole; /* of the part that counts: 1.5.2 is 1.5 */
    while (whole > sign && first_byte(platen_text_from(*rest, end)) == '.' &&
           !ends_value(platen_text_from(*rest, end), where)) {
        end = skip_digits(*rest, end + 1);
        length = length == whole ? end : length;
    }
    if (whole == sign || !ends_value(platen_text_from(*rest, end), where)) {
        return false;
    }
    platen_text digits = platen_text_slice(*rest, 0, length);
    *rest = platen_text_from(*rest, end);
    *out = length > whole ? platen_real(0) : platen_integer(0);
    if (length > whole) {
        platen_parse_real(digits, &out->as.real);
    } else if (!platen_parse_integer(digits, &out->as.integer)) {
        *out = platen_string(digits);
        out->type = PLATEN_BIG_INTEGER;
    }
    return true;
}

/* Outside comparisons, `empty` and `blank` are empty strings. */
static bool take_named_literal(platen_text *rest, place where, platen_value *out)
{
    platen_text after = *rest;
    platen_text word = platen_liquid_take_word(&after, "-");
    if (!ends_value(after, where)) {
        return false;
    }
    if (platen_text_is(word, "nil") || platen_text_is(word, "null")) {
        *out = platen_none();
    } else if (platen_text_is(word, "true") || platen_text_is(word, "false")) {
        *out = platen_boolean(word.bytes[0] == 't');
    } else if (platen_text_is(word, "empty") || platen_text_is(word, "blank")) {
        *out = platen_string_with(PLATEN_TEXT(""), PLATEN_TRUSTED);
    } else {
        return false;
    }
    *rest = after;
    return true;
}

/* Other brackets group nothing in Liquid, and are passed over. */
static bool starts_range(platen_text rest)
{
    size_t end = 1;
    if (first_byte(rest) != '(') {
        return false;
    }
    while (end < rest.length && rest.bytes[end] != ')' && rest.bytes[end] != '(') {
        end++;
    }
    return first_byte(platen_text_from(rest, end)) == ')' &&
           platen_text_find(platen_text_slice(rest, 0, end), PLATEN_TEXT(".."), 0) !=
               PLATEN_NOT_FOUND;
}

static platen_node *parse_bound(platen_liquid_parser *parser, platen_text *rest)
{
    platen_node *bound = parse_value(parser, rest, IN_RANGE);
    /* A fraction may be written here, but not come from a variable. */
    if (bound && bound->kind == PLATEN_NODE_CONSTANT && bound->value.type == PLATEN_REAL &&
        bound->value.as.real > -0x1p63 && bound->value.as.real < 0x1p63) {
        bound->value = platen_integer((int64_t)bound->value.as.real);
    }
    return bound;
}

static platen_node *parse_range(platen_liquid_parser *parser, platen_text *rest)
{
    platen_liquid_take_byte(rest, '(');
    platen_node *first = parse_bound(parser, rest);
    size_t dots = 0;
    while (platen_liquid_take_byte(rest, '.')) {
        dots++;
    }
    platen_node *last = first ? parse_bound(parser, rest) : NULL;
    if (last && (dots < 2 || !platen_liquid_take_byte(rest, ')'))) {
        platen_parse_fail(parser->parse, platen_liquid_offset(parser->parse, *rest),
                          "write a range as (first..last)");
        return NULL;
    }
    return PLATEN_LIQUID_APPLY(parser, &platen_liquid_range, first, last);
}

/* ---- Paths ---- */

/* One part of a path: a name, or else a value in brackets. Neither is there at the end. */
typedef struct segment {
    platen_text name;
    platen_node *key;
} segment;

static platen_text take_name(platen_text *rest)
{
    platen_text name = platen_liquid_take_word(rest, "-");
    if (name.length > 0 && first_byte(*rest) == '?') {
        name.length++;
        *rest = platen_text_from(*rest, 1);
    }
    return name;
}

static bool take_key(platen_liquid_parser *parser, platen_text *rest, segment *out)
{
    if (platen_liquid_take_byte(rest, ']')) {
        return true;
    }
    out->key = parse_value(parser, rest, IN_BRACKETS);
    platen_liquid_take_byte(rest, ']');
    return out->key != NULL;
}

/* White space may stand around a dot, and before a bracket. */
static void skip_space_within_path(platen_text *rest, place where)
{
    platen_text after = platen_liquid_trim(*rest, PLATEN_LEFT);
    if (starts_with_any(after, ".[") && !ends_value(after, where)) {
        *rest =
            platen_liquid_take_byte(&after, '.') ? platen_liquid_trim(after, PLATEN_LEFT) : after;
    }
}

static bool take_segment(platen_liquid_parser *parser, platen_text *rest, place where, segment *out)
{
    *out = (segment){0};
    skip_space_within_path(rest, where);
    while (!out->key && out->name.length == 0 && !ends_value(*rest, where)) {
        out->name = take_name(rest);
        if (out->name.length > 0) {
            break;
        }
        bool opens_key = first_byte(*rest) == '[';
        skip_character(rest);
        if (opens_key && !take_key(parser, rest, out)) {
            return false;
        }
    }
    return true;
}

static bool is_string(const platen_node *node)
{
    return node->kind == PLATEN_NODE_CONSTANT && node->value.type == PLATEN_STRING;
}

/* {{ [name] }}. The context lacks the variables of loops, so they are passed too. */
static platen_node *computed_variable(platen_liquid_parser *parser, platen_node *name)
{
    platen_nodes locals = {0};
    for (const platen_liquid_enclosure *loop = parser->enclosure; loop; loop = loop->outer) {
        if (loop->variable.bytes &&
            !platen_nodes_add(&locals,
                              PLATEN_LIQUID_LIST(platen_liquid_string(parser, loop->variable),
                                                 platen_liquid_state(parser, loop->variable)))) {
            return NULL;
        }
    }
    platen_node *context = platen_liquid_node(parser, PLATEN_NODE_CONTEXT, NULL, NULL);
    return PLATEN_LIQUID_APPLY(parser, &platen_liquid_named_variable, name,
                               platen_liquid_node(parser, PLATEN_NODE_LIST, locals.first, NULL),
                               platen_liquid_flagged(context, PLATEN_BOOKKEEPING));
}

/* The start of a path. `forloop.index` and `block.super` take the next segment too. */
static platen_node *path_root(platen_liquid_parser *parser, segment root, platen_text *rest)
{
    if (root.key && !is_string(root.key)) {
        return computed_variable(parser, root.key);
    }
    platen_text name = root.key ? platen_bytes(root.key->value) : root.name;
    platen_text after = *rest;
    platen_text member = platen_liquid_take_byte(&after, '.') ? take_name(&after) : PLATEN_TEXT("");
    if (platen_text_is(name, "block") && platen_text_is(member, "super") &&
        platen_liquid_is_in_block(parser)) {
        *rest = after;
        return PLATEN_LIQUID_APPLY(
            parser, &platen_liquid_default,
            platen_liquid_node(parser, PLATEN_NODE_RENDERED_SUPER, NULL, NULL));
    }
    if (platen_text_is(name, "forloop")) {
        if (platen_liquid_is_loop_count(parser, member)) {
            *rest = after;
            return platen_liquid_loop_count(parser, PLATEN_LIQUID_LOOP, member);
        }
        platen_liquid_expose_forloop(parser);
    }
    return platen_liquid_variable(parser, name);
}

static const platen_builtin *lookup_of(segment part)
{
    if (part.key) {
        return is_string(part.key) ? &platen_liquid_key : &platen_liquid_item;
    }
    if (platen_text_is(part.name, "first") || platen_text_is(part.name, "last")) {
        return &platen_liquid_end;
    }
    return platen_text_is(part.name, "size") ? &platen_liquid_size : &platen_liquid_key;
}

static platen_node *parse_path(platen_liquid_parser *parser, platen_text *rest, place where)
{
    const char *start = rest->bytes;
    segment part;
    if (!take_segment(parser, rest, where, &part)) {
        return NULL;
    }
    if (!part.key && part.name.length == 0) {
        /* Nothing but punctuation, as in `a === b`. */
        while (starts_with_any(*rest, ":=<>!")) {
            skip_character(rest);
        }
        return platen_liquid_constant(parser, platen_none());
    }
    platen_node *path = path_root(parser, part, rest);
    while (path && take_segment(parser, rest, where, &part)) {
        if (!part.key && part.name.length == 0) {
            return path;
        }
        path = PLATEN_LIQUID_APPLY(parser, lookup_of(part), path,
                                   part.key ? part.key : platen_liquid_string(parser, part.name),
                                   platen_liquid_string(parser, since(start, *rest)));
    }
    return NULL;
}

/* ---- Values ---- */

static platen_node *parse_value(platen_liquid_parser *parser, platen_text *rest, place where)
{
    platen_text start = *rest = platen_liquid_trim(*rest, PLATEN_LEFT);
    size_t tag = parser->offset;
    if (!platen_parse_enter(parser->parse, tag)) {
        return NULL;
    }
    parser->offset = platen_liquid_offset(parser->parse, start);
    platen_text string;
    platen_value literal;
    platen_node *node;
    if (take_string(rest, &string)) {
        node = string_literal(parser, string);
    } else if (take_number(rest, where, &literal) || take_named_literal(rest, where, &literal)) {
        node = platen_liquid_constant(parser, literal);
    } else {
        node = starts_range(*rest) ? parse_range(parser, rest) : parse_path(parser, rest, where);
    }
    if (node) {
        node->spelling = since(start.bytes, *rest);
    }
    parser->offset = tag;
    platen_parse_leave(parser->parse);
    return node;
}

platen_node *platen_liquid_parse_value(platen_liquid_parser *parser, platen_text *rest)
{
    return parse_value(parser, rest, IN_TAG);
}

bool platen_liquid_parse_option(platen_liquid_parser *parser, platen_text *rest, platen_node **out)
{
    platen_text name;
    *out = NULL;
    while (!platen_liquid_take_label(rest, &name)) {
        if (rest->length == 0) {
            return true;
        }
        platen_liquid_skip_junk(rest);
    }
    *out = platen_node_keyword(parser->parse, name, platen_liquid_parse_value(parser, rest));
    return *out != NULL;
}
