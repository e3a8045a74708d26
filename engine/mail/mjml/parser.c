/* Reads MJML into a tree, as forgivingly as a browser reads HTML.
 *
 * An end tag closes the nearest open element of its name with all that is open inside, and is
 * ignored if there is none. An ending component such as <mj-text> takes everything up to its end
 * tag as it stands, so the HTML in it need not be well formed. */
#include "core/simd.h"
#include "mail/mjml/compiler.h"

typedef struct open_element {
    platen_mjml_node *node;
    platen_mjml_node **tail; /* where its next child goes */
} open_element;

typedef struct parser {
    platen_mjml_compiler *compiler;
    const platen_mjml_file *file;
    platen_text text;
    size_t at;
    bool has_comment_end; /* false once a search has found none, so that none is repeated */
    size_t depth;         /* open[0] stands for the file */
    size_t most_depth;
    open_element open[PLATEN_MJML_MAX_DEPTH + 1];
} parser;

enum { SPACE = 1, ENDS_NAME = 2 };

static const uint8_t byte_classes[256] = {
    [' '] = SPACE | ENDS_NAME,  ['\t'] = SPACE | ENDS_NAME, ['\n'] = SPACE | ENDS_NAME,
    ['\f'] = SPACE | ENDS_NAME, ['\r'] = SPACE | ENDS_NAME, ['/'] = ENDS_NAME,
    ['>'] = ENDS_NAME,
};

static bool ends_name(char c)
{
    return byte_classes[(unsigned char)c] & ENDS_NAME;
}

static platen_text name_at(platen_text text, size_t start)
{
    size_t end = start;
    while (end < text.length && !ends_name(text.bytes[end])) {
        end++;
    }
    return platen_text_slice(text, start, end);
}

/* The text's length if there is none. */
static size_t find_byte(platen_text text, char byte, size_t from)
{
    const char *found =
        from < text.length ? memchr(text.bytes + from, byte, text.length - from) : NULL;
    return found ? (size_t)(found - text.bytes) : text.length;
}

static size_t past_tag(platen_text text, size_t from)
{
    size_t end = find_byte(text, '>', from);
    return end + (end < text.length);
}

/* NUL at the end. */
static char peek(const parser *p, size_t ahead)
{
    return (char)(p->at + ahead < p->text.length ? p->text.bytes[p->at + ahead] : '\0');
}

static void skip_space(parser *p)
{
    size_t at = p->at;
    while (at < p->text.length && (byte_classes[(unsigned char)p->text.bytes[at]] & SPACE)) {
        at++;
    }
    p->at = at;
}

static bool is_at(const parser *p, platen_text prefix)
{
    return platen_text_starts_with(platen_text_from(p->text, p->at), prefix);
}

/* Passes over a whole comment, if one starts here. */
static bool accept_comment(parser *p)
{
    if (!p->has_comment_end || !is_at(p, PLATEN_TEXT("<!--"))) {
        return false;
    }
    size_t end = platen_text_find(p->text, PLATEN_TEXT("-->"), p->at + strlen("<!"));
    p->has_comment_end = end != PLATEN_NOT_FOUND;
    p->at = p->has_comment_end ? end + strlen("-->") : p->at;
    return p->has_comment_end;
}

static platen_mjml_node *add_node(parser *p, platen_mjml_component component, size_t start)
{
    platen_mjml_node *node = platen_allocate(p->compiler->runtime, sizeof *node);
    if (node) {
        *node = (platen_mjml_node){.component = component,
                                   .content = PLATEN_TEXT(""),
                                   .file = p->file,
                                   .start = p->text.bytes + start};
        *p->open[p->depth].tail = node;
        p->open[p->depth].tail = &node->next;
    }
    return node;
}

/* A node for the text from `start` to here. */
static bool add_leaf(parser *p, platen_mjml_component component, size_t start)
{
    platen_mjml_node *node = add_node(p, component, start);
    if (node) {
        node->content = platen_text_trim(platen_text_slice(p->text, start, p->at));
    }
    return node;
}

static platen_text read_value(parser *p)
{
    skip_space(p);
    char quote = peek(p, 0);
    size_t start = p->at;
    if (quote == '"' || quote == '\'') {
        size_t end = find_byte(p->text, quote, start + 1);
        p->at = end + (end < p->text.length);
        return platen_text_slice(p->text, start + 1, end);
    }
    while (p->at < p->text.length && !platen_is_space(peek(p, 0)) && peek(p, 0) != '>' &&
           !is_at(p, PLATEN_TEXT("/>"))) {
        p->at++;
    }
    return platen_text_slice(p->text, start, p->at);
}

static platen_mjml_attribute *read_attribute(parser *p)
{
    platen_mjml_attribute *attribute = platen_allocate(p->compiler->runtime, sizeof *attribute);
    if (!attribute) {
        return NULL;
    }
    size_t end = p->at + 1;
    while (end < p->text.length && p->text.bytes[end] != '=' && !ends_name(p->text.bytes[end])) {
        end++;
    }
    platen_text name = platen_text_slice(p->text, p->at, end);
    *attribute =
        (platen_mjml_attribute){NULL, platen_mjml_attribute_id(name), name, PLATEN_TEXT("")};
    p->at = end;
    skip_space(p);
    if (peek(p, 0) == '=') {
        p->at++;
        attribute->value = read_value(p);
    }
    return attribute;
}

/* Reads to the end of a start tag. */
static bool read_attributes(parser *p, platen_mjml_node *node, bool *closes_itself)
{
    platen_mjml_attribute **tail = &node->attributes;
    for (skip_space(p); peek(p, 0) != '>'; skip_space(p)) {
        if (p->at == p->text.length) {
            platen_fail(p->compiler->runtime,
                        "the tag <%.*s> never ends; a quote or '>' is missing",
                        PLATEN_SHOW(node->name));
            return platen_mjml_locate_error(p->compiler, p->file, node->start);
        }
        *closes_itself = peek(p, 0) == '/';
        if (*closes_itself) {
            p->at++;
        } else if ((*tail = read_attribute(p))) {
            tail = &(*tail)->next;
        } else {
            return false;
        }
    }
    p->at++;
    return true;
}

static bool is_named(const platen_mjml_node *node, platen_text name)
{
    return node->name.length == name.length &&
           (platen_text_equal(node->name, name) || platen_text_equal_caseless(node->name, name));
}

/* The depth of the nearest open element of that name; 0 if there is none. */
static size_t find_open(const parser *p, platen_text name)
{
    size_t depth = p->depth;
    while (depth > 0 && !is_named(p->open[depth].node, name)) {
        depth--;
    }
    return depth;
}

/* Finds a '<' in a component's HTML. It may pass over those that start neither a comment nor a tag
 * whose name starts with 'm'. */
static size_t find_markup(platen_text text, size_t at)
{
#ifdef PLATEN_SIMD
    enum { LOWER = 'a' - 'A' };
    for (; at + PLATEN_BLOCK_SIZE + strlen("</") <= text.length; at += PLATEN_BLOCK_SIZE) {
        platen_block second = platen_block_load(text.bytes + at + 1);
        platen_block third = platen_block_load(text.bytes + at + 2);
        unsigned places =
            platen_block_bits((platen_block_load(text.bytes + at) == '<') &
                              ((second == '!') | ((second | (signed char)LOWER) == 'm') |
                               ((third | (signed char)LOWER) == 'm')));
        if (places) {
            return at + platen_first_bit(places);
        }
    }
#endif
    return find_byte(text, '<', at);
}

/* Reads up to the node's end tag or, if that is missing, the end tag of a component around it. */
static bool read_content(parser *p, platen_mjml_node *node)
{
    size_t start = p->at;
    size_t nested = 0;
    bool is_closed = false;
    while ((p->at = find_markup(p->text, p->at)) < p->text.length) {
        bool is_end_tag = peek(p, 1) == '/';
        if (platen_lower(peek(p, 1 + is_end_tag)) != 'm' ||
            platen_lower(peek(p, 2 + is_end_tag)) != 'j') {
            p->at += peek(p, 1) == '!' && accept_comment(p) ? 0 : 1;
            continue;
        }
        platen_text name = name_at(p->text, p->at + 1 + is_end_tag);
        bool is_same = is_named(node, name);
        is_closed = is_same && is_end_tag && nested == 0;
        if (is_closed || (!is_same && is_end_tag && find_open(p, name) > 0)) {
            break;
        }
        p->at = past_tag(p->text, p->at);
        if (is_same && is_end_tag) {
            nested--;
        } else if (is_same && p->text.bytes[p->at - 2] != '/') {
            nested++;
        }
    }
    node->content = platen_text_trim(platen_text_slice(p->text, start, p->at));
    p->at = is_closed ? past_tag(p->text, p->at) : p->at;
    return is_closed || platen_mjml_warn(p->compiler, p->file, node->start, "<%.*s> has no end tag",
                                         PLATEN_SHOW(node->name));
}

static bool read_element(parser *p)
{
    platen_text name = name_at(p->text, p->at + 1);
    platen_mjml_node *node = add_node(p, platen_mjml_component_named(name), p->at);
    if (!node) {
        return false;
    }
    node->name = name;
    p->at += 1 + name.length;
    bool closes_itself = false;
    if (!read_attributes(p, node, &closes_itself)) {
        return false;
    }
    /* <mj-include> has no content, and neither have some HTML elements that stray into MJML. */
    if (closes_itself || node->component == PLATEN_MJML_INCLUDE ||
        (node->component == PLATEN_MJML_UNKNOWN &&
         platen_mail_is_among(name, "br hr img meta link input base wbr"))) {
        return true;
    }
    if (platen_mjml_is_ending(node->component)) {
        return read_content(p, node);
    }
    if (p->depth >= p->most_depth) {
        platen_fail(p->compiler->runtime,
                    "MJML elements nest more than %d deep; are end tags missing?",
                    PLATEN_MJML_MAX_DEPTH);
        return platen_mjml_locate_error(p->compiler, p->file, node->start);
    }
    p->open[++p->depth] = (open_element){node, &node->children};
    return true;
}

static bool read_next(parser *p)
{
    size_t start = p->at;
    char second = (char)(peek(p, 0) == '<' ? peek(p, 1) : '\0');
    if (platen_is_letter(second)) {
        return read_element(p);
    }
    if (second == '/') {
        size_t depth = find_open(p, name_at(p->text, start + 2));
        p->depth = depth > 0 ? depth - 1 : p->depth;
        p->at = past_tag(p->text, start);
        return true;
    }
    if (accept_comment(p)) {
        return add_leaf(p, PLATEN_MJML_COMMENT, start);
    }
    if (is_at(p, PLATEN_TEXT("<!--"))) {
        platen_fail(p->compiler->runtime, "a comment never ends; '-->' is missing");
        return platen_mjml_locate_error(p->compiler, p->file, p->text.bytes + start);
    }
    if (second == '!' || second == '?') {
        p->at = past_tag(p->text, start);
        return true;
    }
    p->at = find_byte(p->text, '<', start + 1);
    return add_leaf(p, PLATEN_MJML_STRAY_TEXT, start);
}

bool platen_mjml_parse(platen_mjml_compiler *compiler, const platen_mjml_file *file, size_t depth,
                       platen_mjml_node *top)
{
    parser p; /* not zeroed, for the size of `open` */
    p.compiler = compiler;
    p.file = file;
    p.text = file->text;
    p.at = p.depth = 0;
    p.has_comment_end = true;
    p.most_depth = depth < PLATEN_MJML_MAX_DEPTH ? PLATEN_MJML_MAX_DEPTH - depth : 0;
    p.open[0] = (open_element){top, &top->children};
    for (skip_space(&p); p.at < p.text.length; skip_space(&p)) {
        size_t start = p.at;
        if (!read_next(&p) || !platen_charge(compiler->runtime, p.at - start + p.depth)) {
            return false;
        }
    }
    return true;
}

bool platen_mjml_is_document(platen_text text)
{
    for (size_t at = 0; (at = find_byte(text, '<', at)) + 1 < text.length; at++) {
        platen_text rest = platen_text_from(text, at + 1);
        if (platen_is_letter(rest.bytes[0])) {
            return platen_text_equal_caseless(name_at(rest, 0), PLATEN_TEXT("mjml"));
        }
        if (platen_text_starts_with(rest, PLATEN_TEXT("!--")) &&
            (at = platen_text_find(text, PLATEN_TEXT("-->"), at)) == PLATEN_NOT_FOUND) {
            break;
        }
    }
    return false;
}
