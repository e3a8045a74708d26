/* Finding MooTools tags, then pairing each opening tag with its closing tag. */
#include "syntax/mootools/scanner.h"

static const char *const kind_names[PLATEN_MOO_OTHER] = {
    [PLATEN_MOO_IF] = "if",         [PLATEN_MOO_NOT_EMPTY] = "not-empty",
    [PLATEN_MOO_EMPTY] = "empty",   [PLATEN_MOO_DEFINED] = "defined",
    [PLATEN_MOO_REPEAT] = "repeat", [PLATEN_MOO_LOOP] = "loop",
    [PLATEN_MOO_ELSE] = "else",
};

typedef struct scanner {
    platen_runtime *runtime;
    platen_moo_piece *pieces;
    size_t count;
    size_t capacity;
} scanner;

/* A section around the tag that is being placed. */
typedef struct enclosure {
    platen_moo_piece *section;
    platen_text path;
    size_t conditional_depth; /* of the innermost conditional, itself included; 0 for none */
} enclosure;

platen_text platen_moo_next_word(platen_text *text)
{
    size_t at = 0;
    while (at < text->length && text->bytes[at] != ' ') {
        at++;
    }
    platen_text word = {text->bytes, at};
    while (at < text->length && text->bytes[at] == ' ') {
        at++;
    }
    *text = platen_text_from(*text, at);
    return word;
}

platen_moo_heading platen_moo_heading_of(const platen_moo_piece *section)
{
    size_t colon = platen_text_find(section->content, PLATEN_TEXT(":"), 0);
    platen_moo_heading heading = {.kind = platen_text_slice(section->content, 0, colon),
                                  .filters = platen_text_from(section->content, colon + 1)};
    heading.path = platen_moo_next_word(&heading.filters);
    return heading;
}

static bool add_piece(scanner *scan, platen_moo_piece piece)
{
    scan->pieces = platen_arena_grow(scan->runtime->arena, scan->pieces, scan->count,
                                     &scan->capacity, sizeof piece);
    if (!scan->pieces) {
        return platen_fail_memory(scan->runtime);
    }
    scan->pieces[scan->count++] = piece;
    return true;
}

static bool add_text(scanner *scan, platen_text source, size_t start, size_t end)
{
    return start == end ||
           add_piece(scan, (platen_moo_piece){.role = PLATEN_MOO_TEXT,
                                              .start = (uint32_t)start,
                                              .end = (uint32_t)end,
                                              .content = platen_text_slice(source, start, end)});
}

static bool add_tag(scanner *scan, platen_text content, size_t start, size_t end)
{
    platen_moo_piece tag = {.role = PLATEN_MOO_VALUE,
                            .start = (uint32_t)start,
                            .end = (uint32_t)end,
                            .content = content};
    if (platen_text_find(content, PLATEN_TEXT(":"), 0) != PLATEN_NOT_FOUND) {
        platen_text kind = platen_moo_heading_of(&tag).kind;
        tag.role = PLATEN_MOO_SECTION;
        while (tag.kind < PLATEN_MOO_OTHER && !platen_text_is(kind, kind_names[tag.kind])) {
            tag.kind++;
        }
    }
    return add_piece(scan, tag);
}

static platen_text delimiter(const char *setting, const char *usual)
{
    return platen_text_of(setting && setting[0] ? setting : usual);
}

static bool cut_into_pieces(scanner *scan, platen_text source, const platen_options *options)
{
    platen_text begin = delimiter(options->moo_begin, "{");
    platen_text end = delimiter(options->moo_end, "}");
    size_t at = 0;
    for (;;) {
        size_t open = platen_text_find(source, begin, at);
        size_t close =
            open == PLATEN_NOT_FOUND ? open : platen_text_find(source, end, open + begin.length);
        if (close == PLATEN_NOT_FOUND) {
            return add_text(scan, source, at, source.length);
        }
        bool is_escaped = open > at && source.bytes[open - 1] == '\\';
        if (!add_text(scan, source, at, open - is_escaped)) {
            return false;
        }
        at = close + end.length;
        platen_text content = platen_text_slice(source, open + begin.length, close);
        if (!(is_escaped ? add_text(scan, source, open, at) : add_tag(scan, content, open, at))) {
            return false;
        }
    }
}

/* Gives each opening tag the closing tag that balances it among those of its kind
 * and path. Going backwards, `waiting` holds the nearest closing tag that is still
 * free for each, and a closing tag's `closer` the one behind it. */
static bool balance(scanner *scan)
{
    platen_map waiting = {0};
    for (size_t i = scan->count; i-- > 0;) {
        platen_moo_piece *tag = &scan->pieces[i];
        if (tag->role != PLATEN_MOO_SECTION || tag->kind == PLATEN_MOO_ELSE) {
            continue;
        }
        platen_moo_heading heading = platen_moo_heading_of(tag);
        bool closes = tag->content.bytes[0] == '/';
        platen_text key = closes ? platen_text_from(tag->content, 1)
                                 : (platen_text){heading.kind.bytes,
                                                 heading.kind.length + 1 + heading.path.length};
        platen_value *nearest = platen_map_find(&waiting, key);
        tag->closer = nearest ? (uint32_t)nearest->as.integer : 0;
        if (closes) {
            tag->role = PLATEN_MOO_DROPPED;
            if (!platen_map_set(scan->runtime, &waiting, platen_string(key),
                                platen_integer((int64_t)i))) {
                return false;
            }
        } else if (nearest && tag->closer) {
            *nearest = platen_integer(scan->pieces[tag->closer].closer);
        }
    }
    return true;
}

/* Gives the `else` at `index` to the innermost conditional if that can take it.
 * Sections that it then cuts in two are dropped. Returns the new depth. */
static size_t divide(scanner *scan, const enclosure *stack, size_t depth, size_t index)
{
    platen_moo_piece *tag = &scan->pieces[index];
    size_t owner = stack[depth].conditional_depth;
    tag->role = PLATEN_MOO_DROPPED;
    if (owner == 0 || stack[owner].section->divider ||
        !platen_text_equal(stack[owner].path, platen_moo_heading_of(tag).path)) {
        return depth;
    }
    stack[owner].section->divider = (uint32_t)index;
    for (; depth > owner; depth--) {
        stack[depth].section->role = PLATEN_MOO_DROPPED;
    }
    return depth;
}

/* Drops the sections that do not end within the body where they begin. */
static bool nest(scanner *scan)
{
    platen_moo_piece whole = {.closer = (uint32_t)scan->count};
    enclosure *stack = platen_allocate_array(scan->runtime, scan->count / 2 + 1, sizeof *stack);
    if (!stack) {
        return false;
    }
    size_t depth = 0;
    stack[0] = (enclosure){.section = &whole};
    for (size_t i = 0; i < scan->count; i++) {
        platen_moo_piece *tag = &scan->pieces[i];
        if (depth > 0 && i == stack[depth].section->closer) {
            depth--;
        } else if (tag->role != PLATEN_MOO_SECTION) {
            continue;
        } else if (tag->kind == PLATEN_MOO_ELSE) {
            depth = divide(scan, stack, depth, i);
        } else if (tag->closer == 0 || tag->closer > stack[depth].section->closer) {
            tag->role = PLATEN_MOO_DROPPED;
        } else {
            size_t around = stack[depth++].conditional_depth;
            stack[depth] = (enclosure){tag, platen_moo_heading_of(tag).path,
                                       tag->kind <= PLATEN_MOO_DEFINED ? depth : around};
        }
    }
    return true;
}

bool platen_moo_scan(platen_parse *parse, platen_moo_piece **pieces, size_t *count)
{
    scanner scan = {.runtime = parse->runtime};
    if (!cut_into_pieces(&scan, parse->source->text, parse->options) || !balance(&scan) ||
        !nest(&scan)) {
        return false;
    }
    *pieces = scan.pieces;
    *count = scan.count;
    return true;
}
