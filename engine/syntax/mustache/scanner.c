/* Cutting a Mustache file into tokens, with the delimiters that are in force at each point. */
#include "core/utf8.h"
#include "syntax/javascript/values.h"
#include "syntax/mustache/tokens.h"

/* Seeking a delimiter that overlaps itself costs its length at each byte. */
enum { LONGEST_DELIMITERS = 128 };

typedef struct scanner {
    platen_parse *parse;
    platen_text source;
    size_t at;
    platen_text open;
    platen_text close;
    platen_mustache_tokens tokens;
    size_t capacity;
    size_t unclosed[PLATEN_MAX_NESTING]; /* the places of the tags that are open */
    size_t depth;
} scanner;

static platen_text trimmed(platen_text text)
{
    text = platen_text_from(text, platen_js_skip_spaces(text, 0));
    text.length = platen_js_trailing_spaces(text);
    return text;
}

static bool add(scanner *scan, platen_mustache_token token)
{
    platen_runtime *runtime = scan->parse->runtime;
    platen_mustache_token *items = platen_arena_grow(
        runtime->arena, scan->tokens.items, scan->tokens.count, &scan->capacity, sizeof token);
    if (!items) {
        return platen_fail_memory(runtime);
    }
    items[scan->tokens.count++] = token;
    scan->tokens.items = items;
    return true;
}

static bool add_text_until(scanner *scan, size_t end)
{
    while (scan->at < end) {
        platen_text line = platen_text_slice(scan->source, scan->at, end);
        const char *line_break = memchr(line.bytes, '\n', line.length);
        line.length = line_break ? (size_t)(line_break - line.bytes) + 1 : line.length;
        if (!add(scan, (platen_mustache_token){.offset = scan->at, .text = line})) {
            return false;
        }
        scan->at += line.length;
    }
    return true;
}

/* Takes the tag's content, which ends with the byte `last`, if there is one, and the delimiter. */
static bool read_content(scanner *scan, platen_mustache_token *tag, char last)
{
    size_t start = scan->at;
    for (size_t end = start;
         (end = platen_text_find(scan->source, scan->close, end)) != PLATEN_NOT_FOUND; end++) {
        tag->text = platen_text_slice(scan->source, start, end);
        tag->text.length = last == '=' ? platen_js_trailing_spaces(tag->text) : tag->text.length;
        if (!last || platen_text_ends_with(tag->text, (platen_text){&last, 1})) {
            tag->text.length -= last != '\0';
            tag->text = trimmed(tag->text);
            scan->at = end + scan->close.length;
            return true;
        }
    }
    return platen_parse_fail(scan->parse, tag->offset, "this tag never ends with '%.*s%.*s'",
                             last != '\0', &last, PLATEN_SHOW(scan->close));
}

static size_t word_length(platen_text text)
{
    size_t length = 0;
    for (size_t next = 0;
         length < text.length && !platen_js_is_space(platen_utf8_next(text, &next));) {
        length = next;
    }
    return length;
}

static bool change_delimiters(scanner *scan, const platen_mustache_token *tag)
{
    if (tag->text.length > LONGEST_DELIMITERS) {
        return platen_parse_fail(scan->parse, tag->offset,
                                 "the delimiters are longer than %d bytes", LONGEST_DELIMITERS);
    }
    scan->open = platen_text_slice(tag->text, 0, word_length(tag->text));
    scan->close = trimmed(platen_text_from(tag->text, scan->open.length));
    return (scan->close.length > 0 && word_length(scan->close) == scan->close.length) ||
           platen_parse_fail(scan->parse, tag->offset,
                             "expected two delimiters with a space between, as in {{=<%% %%>=}}");
}

static void take_asterisk(platen_mustache_token *tag)
{
    tag->is_dynamic = platen_text_starts_with(tag->text, PLATEN_TEXT("*"));
    tag->text = trimmed(platen_text_from(tag->text, tag->is_dynamic));
}

static bool close_innermost(scanner *scan, platen_mustache_token *tag)
{
    if (scan->depth == 0) {
        return platen_parse_fail(scan->parse, tag->offset, "no section '%.*s' is open",
                                 PLATEN_SHOW(tag->text));
    }
    platen_mustache_token *opener = &scan->tokens.items[scan->unclosed[--scan->depth]];
    opener->close = scan->tokens.count;
    if (opener->is_dynamic) {
        take_asterisk(tag);
    }
    if (platen_text_equal(opener->text, tag->text)) {
        return true;
    }
    platen_caller opened;
    platen_location_describe((platen_location){scan->parse->source, (uint32_t)opener->offset},
                             &opened);
    return platen_parse_fail(scan->parse, tag->offset,
                             "expected the end of '%.*s' from line %u, got that of '%.*s'",
                             PLATEN_SHOW(opener->text), opened.line, PLATEN_SHOW(tag->text));
}

static bool pair_up(scanner *scan, platen_mustache_token *tag)
{
    if (tag->kind < PLATEN_MUSTACHE_SECTION) {
        return tag->kind != PLATEN_MUSTACHE_CLOSE || close_innermost(scan, tag);
    }
    if (scan->depth == PLATEN_COUNT(scan->unclosed)) {
        return platen_parse_fail(scan->parse, tag->offset, "nested more than %d levels deep",
                                 PLATEN_MAX_NESTING);
    }
    scan->unclosed[scan->depth++] = scan->tokens.count;
    return true;
}

static bool scan_tag(scanner *scan)
{
    static const struct {
        char sigil;
        char last;
        platen_mustache_kind kind;
    } sigils[] = {{'{', '}', PLATEN_MUSTACHE_RAW_VALUE}, {'&', 0, PLATEN_MUSTACHE_RAW_VALUE},
                  {'!', 0, PLATEN_MUSTACHE_SILENT},      {'=', '=', PLATEN_MUSTACHE_SILENT},
                  {'>', 0, PLATEN_MUSTACHE_PARTIAL},     {'/', 0, PLATEN_MUSTACHE_CLOSE},
                  {'#', 0, PLATEN_MUSTACHE_SECTION},     {'^', 0, PLATEN_MUSTACHE_INVERTED},
                  {'<', 0, PLATEN_MUSTACHE_PARENT},      {'$', 0, PLATEN_MUSTACHE_BLOCK}};

    platen_mustache_token tag = {.kind = PLATEN_MUSTACHE_VALUE, .offset = scan->at};
    char last = '\0';
    scan->at = platen_js_skip_spaces(scan->source, scan->at + scan->open.length);
    for (size_t i = 0; i < PLATEN_COUNT(sigils) && scan->at < scan->source.length; i++) {
        if (scan->source.bytes[scan->at] == sigils[i].sigil) {
            tag.kind = sigils[i].kind;
            last = sigils[i].last;
            scan->at++;
            break;
        }
    }
    if (!read_content(scan, &tag, last) || (last == '=' && !change_delimiters(scan, &tag))) {
        return false;
    }
    if (tag.kind == PLATEN_MUSTACHE_PARTIAL || tag.kind == PLATEN_MUSTACHE_PARENT) {
        take_asterisk(&tag);
    }
    return pair_up(scan, &tag) && add(scan, tag);
}

bool platen_mustache_scan(platen_parse *parse, platen_mustache_tokens *out)
{
    scanner scan = {.parse = parse,
                    .source = parse->source->text,
                    .open = PLATEN_TEXT("{{"),
                    .close = PLATEN_TEXT("}}")};
    for (size_t tag;
         (tag = platen_text_find(scan.source, scan.open, scan.at)) != PLATEN_NOT_FOUND;) {
        if (!add_text_until(&scan, tag) || !scan_tag(&scan)) {
            return false;
        }
    }
    if (scan.depth > 0) {
        const platen_mustache_token *opener = &scan.tokens.items[scan.unclosed[scan.depth - 1]];
        return platen_parse_fail(parse, opener->offset, "'%.*s' is never closed",
                                 PLATEN_SHOW(opener->text));
    }
    bool scanned = add_text_until(&scan, scan.source.length);
    *out = scan.tokens;
    return scanned;
}
