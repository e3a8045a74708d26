/* Reading a Handlebars file into the tree of tree.h: its text, its tags and their nesting. */
#include "syntax/handlebars/tags.h"
#include "syntax/javascript/values.h"

#define OPEN PLATEN_TEXT("{{")

/* What a run of statements ended at. The reader then stands behind the word `else` or the slash. */
typedef struct boundary {
    enum { END_OF_FILE, ELSE, CHAINED_ELSE, CLOSING_TAG } kind;
    size_t offset;
    platen_hbs_tildes tildes;
} boundary;

static bool read_statements(platen_hbs_reader *reader, platen_hbs_program *program, boundary *end);

static platen_hbs_statement *add_statement(platen_hbs_reader *reader, platen_hbs_program *program,
                                           platen_hbs_statement content)
{
    platen_hbs_statement *statement = platen_allocate(reader->parse->runtime, sizeof *statement);
    if (statement) {
        *statement = content;
        statement->previous = program->last;
        *(program->last ? &program->last->next : &program->first) = statement;
        program->last = statement;
    }
    return statement;
}

static platen_hbs_program *new_program(platen_hbs_reader *reader)
{
    platen_hbs_program *program = platen_allocate(reader->parse->runtime, sizeof *program);
    if (program) {
        *program = (platen_hbs_program){0};
    }
    return program;
}

/* ---- Text ---- */

static bool add_text(platen_hbs_reader *reader, platen_hbs_program *program, size_t start,
                     size_t end)
{
    platen_text text = platen_text_slice(reader->source, start, end);
    return text.length == 0 || add_statement(reader, program,
                                             (platen_hbs_statement){.kind = PLATEN_HBS_TEXT,
                                                                    .offset = start,
                                                                    .written = text,
                                                                    .kept = text});
}

/* The next "{{" or the end, and how many backslashes, up to two, stand between `from` and it. */
static size_t find_opening(const platen_hbs_reader *reader, size_t from, size_t *backslashes)
{
    size_t at = platen_text_find(reader->source, OPEN, from);
    *backslashes = 0;
    if (at == PLATEN_NOT_FOUND) {
        return reader->source.length;
    }
    while (*backslashes < 2 && at - *backslashes > from &&
           reader->source.bytes[at - *backslashes - 1] == '\\') {
        ++*backslashes;
    }
    return at;
}

/* Reads up to the next tag. \{{ is text, and \\{{ is a backslash before a tag. */
static bool read_text(platen_hbs_reader *reader, platen_hbs_program *program)
{
    for (;;) {
        size_t backslashes;
        size_t opening = find_opening(reader, reader->at, &backslashes);
        if (!add_text(reader, program, reader->at, opening - (backslashes > 0))) {
            return false;
        }
        reader->at = opening;
        if (backslashes != 1) {
            return true;
        }
        reader->at = find_opening(reader, opening + OPEN.length, &backslashes);
        reader->at -= backslashes;
        if (!add_text(reader, program, opening, reader->at)) {
            return false;
        }
    }
}

/* ---- Single tags ---- */

static bool read_end_of_tag(platen_hbs_reader *reader, bool *has_tilde)
{
    platen_hbs_skip_spaces(reader);
    size_t start = reader->at;
    *has_tilde = platen_hbs_take(reader, "~");
    if (!platen_hbs_take(reader, "}}")) {
        reader->at = start;
        return platen_hbs_fail_expected(reader, "'}}'");
    }
    return *has_tilde || !platen_hbs_take(reader, "}") ||
           platen_parse_fail(reader->parse, start,
                             "this tag opens with two braces and closes with three; put a "
                             "space before the last one if it is meant as text");
}

static bool read_comment(platen_hbs_reader *reader, platen_hbs_statement *comment)
{
    bool is_long =
        platen_text_starts_with(platen_text_from(reader->source, reader->at), PLATEN_TEXT("--"));
    size_t at = reader->at;
    for (; (at = platen_text_find(reader->source, PLATEN_TEXT("}}"), at)) != PLATEN_NOT_FOUND;
         at++) {
        platen_text inside = platen_text_slice(reader->source, reader->at, at);
        comment->open_tildes.after = platen_text_ends_with(inside, PLATEN_TEXT("~"));
        inside.length -= comment->open_tildes.after;
        if (!is_long || platen_text_ends_with(inside, PLATEN_TEXT("--"))) {
            reader->at = at + 2;
            return true;
        }
    }
    return platen_parse_fail(reader->parse, comment->offset, "this comment never ends with '%s'",
                             is_long ? "--}}" : "}}");
}

static bool read_value(platen_hbs_reader *reader, platen_hbs_statement *value)
{
    bool is_triple = platen_hbs_take(reader, "{");
    value->is_raw = is_triple || platen_hbs_take(reader, "&");
    value->call = platen_hbs_read_call(reader, false);
    if (!value->call) {
        return false;
    }
    if (!is_triple) {
        return read_end_of_tag(reader, &value->open_tildes.after);
    }
    value->open_tildes.after = platen_hbs_take(reader, "}~}}");
    return value->open_tildes.after || platen_hbs_take(reader, "}}}") ||
           platen_hbs_fail_expected(reader, "'}}}'");
}

static bool read_partial_tag(platen_hbs_reader *reader, platen_hbs_statement *partial)
{
    partial->call = platen_hbs_read_call(reader, true);
    if (partial->call && partial->call->arguments && partial->call->arguments->next) {
        return platen_parse_fail(reader->parse, partial->call->arguments->next->offset,
                                 "a partial takes one context; pass further values as key=value");
    }
    return partial->call && read_end_of_tag(reader, &partial->open_tildes.after);
}

/* ---- Blocks ---- */

/* A partial whose name is computed has none to repeat. */
static platen_text name_to_close(const platen_hbs_statement *block)
{
    const platen_hbs_expression *callee = block->call->callee;
    return callee->kind == PLATEN_HBS_CALL ? PLATEN_TEXT("undefined") : callee->name;
}

static bool fail_unclosed(platen_hbs_reader *reader, const platen_hbs_statement *block)
{
    platen_text name = name_to_close(block);
    return platen_parse_fail(reader->parse, block->offset, "'%.*s' is never closed with {{/%.*s}}",
                             PLATEN_SHOW(name), PLATEN_SHOW(name));
}

static bool read_closing_name(platen_hbs_reader *reader, const platen_hbs_statement *block)
{
    const platen_hbs_expression *name = platen_hbs_read_name(reader);
    platen_text wanted = name_to_close(block);
    if (!name || platen_text_equal(name->name, wanted)) {
        return name != NULL;
    }
    platen_caller opened;
    platen_location_describe((platen_location){reader->parse->source, (uint32_t)block->offset},
                             &opened);
    return platen_parse_fail(reader->parse, name->offset,
                             "expected {{/%.*s}} for the block on line %u, got {{/%.*s}}",
                             PLATEN_SHOW(wanted), opened.line, PLATEN_SHOW(name->name));
}

static bool read_closing_tag(platen_hbs_reader *reader, platen_hbs_statement *block, boundary end)
{
    if (end.kind == END_OF_FILE) {
        return fail_unclosed(reader, block);
    }
    if (end.kind != CLOSING_TAG) {
        return platen_parse_fail(reader->parse, end.offset, "'%.*s' takes no such 'else' here",
                                 PLATEN_SHOW(name_to_close(block)));
    }
    block->close_tildes = end.tildes;
    return read_closing_name(reader, block) && read_end_of_tag(reader, &block->close_tildes.after);
}

static bool read_branch(platen_hbs_reader *reader, platen_hbs_program **branch, boundary *end)
{
    *branch = *branch ? *branch : new_program(reader);
    if (!*branch || !platen_parse_enter(reader->parse, reader->at)) {
        return false;
    }
    bool read = read_statements(reader, *branch, end);
    platen_parse_leave(reader->parse);
    return read;
}

static bool read_branches(platen_hbs_reader *reader, platen_hbs_statement *block, bool may_chain,
                          boundary *end);

/* {{else if b}} opens a block within the inverse, which ends where the outer one does. */
static bool read_chained(platen_hbs_reader *reader, platen_hbs_statement *outer, boundary *end)
{
    platen_hbs_statement content = {
        .kind = PLATEN_HBS_BLOCK, .offset = end->offset, .open_tildes = end->tildes};
    outer->inverse = new_program(reader);
    platen_hbs_statement *block =
        outer->inverse ? add_statement(reader, outer->inverse, content) : NULL;
    if (!block || !platen_parse_enter(reader->parse, end->offset)) {
        return false;
    }
    bool read = read_branches(reader, block, true, end);
    platen_parse_leave(reader->parse);
    outer->inverse->is_chained = true;
    outer->else_tildes = block->open_tildes;
    /* Handlebars takes the tildes of an `else` tag for those of the missing closing tag. */
    block->close_tildes = block->open_tildes;
    return read;
}

/* Reads the rest of an opening tag, and then up to the closing one. */
static bool read_branches(platen_hbs_reader *reader, platen_hbs_statement *block, bool may_chain,
                          boundary *end)
{
    block->call = platen_hbs_read_call(reader, false);
    block->body = block->call ? new_program(reader) : NULL;
    if (!block->body || !platen_hbs_read_parameters(reader, &block->body->parameters) ||
        !read_end_of_tag(reader, &block->open_tildes.after) ||
        !read_branch(reader, &block->body, end)) {
        return false;
    }
    if (end->kind == ELSE) {
        block->else_tildes = end->tildes;
        return read_branch(reader, &block->inverse, end);
    }
    return end->kind != CHAINED_ELSE || !may_chain || read_chained(reader, block, end);
}

static bool read_block(platen_hbs_reader *reader, platen_hbs_statement *block, bool is_inverted)
{
    boundary end;
    if (!read_branches(reader, block, !is_inverted, &end) ||
        !read_closing_tag(reader, block, end)) {
        return false;
    }
    if (is_inverted) {
        platen_hbs_program *first = block->body;
        block->body = block->inverse;
        block->inverse = first;
    } else if (block->inverse && block->inverse->is_chained) {
        block->inverse->first->close_tildes = block->close_tildes;
    }
    return true;
}

static bool read_partial_block(platen_hbs_reader *reader, platen_hbs_statement *block)
{
    boundary end;
    return read_partial_tag(reader, block) && read_branch(reader, &block->body, &end) &&
           read_closing_tag(reader, block, end);
}

static bool fail_decorator(platen_hbs_reader *reader, const platen_hbs_statement *tag)
{
    return platen_parse_fail(reader->parse, tag->offset,
                             "the only decorator is {{#*inline \"name\"}}...{{/inline}}");
}

static bool read_inline(platen_hbs_reader *reader, platen_hbs_statement *block)
{
    if (!read_block(reader, block, false)) {
        return false;
    }
    const platen_hbs_expression *name = block->call->arguments;
    return (platen_text_is(block->call->callee->name, "inline") && name &&
            name->kind == PLATEN_HBS_LITERAL && !block->inverse) ||
           fail_decorator(reader, block);
}

/* The body of {{{{name}}}} is text, in which further raw blocks only have to pair up. */
static bool read_raw_block(platen_hbs_reader *reader, platen_hbs_statement *block)
{
    block->is_raw = true;
    block->call = platen_hbs_read_call(reader, false);
    block->body = block->call ? new_program(reader) : NULL;
    if (!block->body ||
        !(platen_hbs_take(reader, "}}}}") || platen_hbs_fail_expected(reader, "'}}}}'"))) {
        return false;
    }
    size_t start = reader->at;
    size_t end = start;
    for (size_t open = 1; open > 0;) {
        end = platen_text_find(reader->source, PLATEN_TEXT("{{{{"), reader->at);
        if (end == PLATEN_NOT_FOUND) {
            return fail_unclosed(reader, block);
        }
        reader->at = end + strlen("{{{{");
        open = platen_hbs_take(reader, "/") ? open - 1 : open + 1;
    }
    return add_text(reader, block->body, start, end) && read_closing_name(reader, block) &&
           (platen_hbs_take(reader, "}}}}") || platen_hbs_fail_expected(reader, "'}}}}'"));
}

/* ---- Runs of statements ---- */

/* Whether the tag that has been opened ends a run of statements. If so, it fills `end`. */
static bool take_boundary(platen_hbs_reader *reader, boundary *end)
{
    if (platen_hbs_take(reader, "/")) {
        end->kind = CLOSING_TAG;
        return true;
    }
    platen_hbs_reader ahead = *reader;
    bool is_caret = platen_hbs_take(&ahead, "^");
    platen_hbs_skip_spaces(&ahead);
    if (!is_caret) {
        if (!platen_hbs_take(&ahead, "else")) {
            return false;
        }
        char next = (char)(ahead.at < ahead.source.length ? ahead.source.bytes[ahead.at] : ' ');
        if (platen_is_letter(next) || platen_is_digit(next) || next == '_') {
            return false;
        }
        platen_hbs_skip_spaces(&ahead);
    }
    end->tildes.after = platen_hbs_take(&ahead, "~}}");
    end->kind = end->tildes.after || platen_hbs_take(&ahead, "}}") ? ELSE : CHAINED_ELSE;
    if (is_caret && end->kind == CHAINED_ELSE) {
        return false;
    }
    *reader = ahead;
    return true;
}

/* The reader stands behind "{{" and any tilde. */
static bool read_tag(platen_hbs_reader *reader, platen_hbs_statement *tag)
{
    if (platen_hbs_take(reader, "!")) {
        tag->kind = PLATEN_HBS_COMMENT;
        return read_comment(reader, tag);
    }
    if (platen_hbs_take(reader, ">")) {
        tag->kind = PLATEN_HBS_PARTIAL;
        return read_partial_tag(reader, tag);
    }
    if (platen_hbs_take(reader, "#>")) {
        tag->kind = PLATEN_HBS_PARTIAL_BLOCK;
        return read_partial_block(reader, tag);
    }
    if (platen_hbs_take(reader, "#*")) {
        tag->kind = PLATEN_HBS_INLINE;
        return read_inline(reader, tag);
    }
    if (platen_hbs_take(reader, "*")) {
        return fail_decorator(reader, tag);
    }
    tag->kind = PLATEN_HBS_BLOCK;
    if (!tag->open_tildes.before && platen_hbs_take(reader, "{{")) {
        return read_raw_block(reader, tag);
    }
    bool is_inverted = platen_hbs_take(reader, "^");
    if (is_inverted || platen_hbs_take(reader, "#")) {
        return read_block(reader, tag, is_inverted);
    }
    tag->kind = PLATEN_HBS_VALUE;
    return read_value(reader, tag);
}

static bool read_statements(platen_hbs_reader *reader, platen_hbs_program *program, boundary *end)
{
    while (read_text(reader, program)) {
        *end = (boundary){.kind = END_OF_FILE, .offset = reader->at};
        if (!platen_hbs_take(reader, "{{")) {
            return true;
        }
        end->tildes.before = platen_hbs_take(reader, "~");
        if (take_boundary(reader, end)) {
            return true;
        }
        platen_hbs_statement *tag =
            add_statement(reader, program,
                          (platen_hbs_statement){.offset = end->offset,
                                                 .open_tildes.before = end->tildes.before});
        if (!tag || !read_tag(reader, tag)) {
            return false;
        }
    }
    return false;
}

bool platen_hbs_read(platen_parse *parse, platen_hbs_program *out)
{
    platen_hbs_reader reader = {parse, parse->source->text, 0};
    boundary end;
    *out = (platen_hbs_program){0};
    return read_statements(&reader, out, &end) &&
           (end.kind == END_OF_FILE ||
            platen_parse_fail(parse, end.offset, "no block is open for this %s",
                              end.kind == CLOSING_TAG ? "closing tag" : "'else'"));
}
