/* White space control. A `~` removes all white space on its side of a tag. A block tag, comment
 * or partial that stands alone on its line takes the line with it:
 *
 *     <ul>                        <ul>
 *       {{#each items}}             <li>a</li>
 *       <li>{{this}}</li>   ->      <li>b</li>
 *       {{/each}}                 </ul>
 *     </ul>
 *
 * Whether a tag stands alone is judged by the text as it was written, so one tag's trimming
 * never changes the verdict on the next. */
#include "syntax/handlebars/tree.h"
#include "syntax/javascript/values.h"

static bool is_text(const platen_hbs_statement *statement)
{
    return statement && statement->kind == PLATEN_HBS_TEXT;
}

/* Whether the tag after `before` is the first thing on its line. `in_file` tells that the
 * statements are the file's own, whose start and end count as line breaks. */
static bool ends_with_blank_line(const platen_hbs_statement *before, bool in_file)
{
    if (!is_text(before)) {
        return !before && in_file;
    }
    size_t start = platen_js_trailing_spaces(before->written);
    return memchr(before->written.bytes + start, '\n', before->written.length - start) ||
           (start == 0 && in_file && !before->previous);
}

static bool starts_with_blank_line(const platen_hbs_statement *after, bool in_file)
{
    if (!is_text(after)) {
        return !after && in_file;
    }
    size_t end = platen_js_skip_spaces(after->written, 0);
    return memchr(after->written.bytes, '\n', end) ||
           (end == after->written.length && in_file && !after->next);
}

static void trim_end(platen_hbs_statement *text, bool has_tilde)
{
    if (has_tilde && is_text(text)) {
        text->kept.length = platen_js_trailing_spaces(text->kept);
    }
}

static void trim_start(platen_hbs_statement *text, bool has_tilde)
{
    if (has_tilde && is_text(text)) {
        text->kept = platen_text_from(text->kept, platen_js_skip_spaces(text->kept, 0));
    }
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

/* Returns what it has removed. */
static platen_text remove_indent(platen_hbs_statement *before)
{
    if (!is_text(before)) {
        return PLATEN_TEXT("");
    }
    platen_text whole = before->kept;
    while (before->kept.length > 0 && is_blank(whole.bytes[before->kept.length - 1])) {
        before->kept.length--;
    }
    return platen_text_from(whole, before->kept.length);
}

static void remove_line_break(platen_hbs_statement *after)
{
    if (!is_text(after)) {
        return;
    }
    platen_text text = after->kept;
    size_t at = 0;
    while (at < text.length && is_blank(text.bytes[at])) {
        at++;
    }
    at += at < text.length && text.bytes[at] == '\r';
    at += at < text.length && text.bytes[at] == '\n';
    after->kept = platen_text_from(text, at);
}

/* Removes the line of a tag that stands between the two, if it stands alone there. */
static void remove_line_between(platen_hbs_statement *before, bool before_in_file,
                                platen_hbs_statement *after, bool after_in_file)
{
    if (ends_with_blank_line(before, before_in_file) &&
        starts_with_blank_line(after, after_in_file)) {
        remove_indent(before);
        remove_line_break(after);
    }
}

static void trim_program(platen_hbs_program *program, bool in_file);

static void trim_block(platen_hbs_statement *block, bool in_file)
{
    trim_program(block->body, false);
    trim_program(block->inverse, false);
    platen_hbs_program *first = block->body ? block->body : block->inverse;
    platen_hbs_program *second = block->body ? block->inverse : NULL;
    /* In a chain, Handlebars judges the closing tag by the branch after the first `else`, and
     * leaves the tag's indentation in the output. */
    bool is_chain = second && second->is_chained;
    second = is_chain ? second->first->body : second;
    platen_hbs_program *last = second ? second : first;

    trim_end(block->previous, block->open_tildes.before);
    trim_start(first->first, block->open_tildes.after);
    trim_end(last->last, block->close_tildes.before);
    trim_start(block->next, block->close_tildes.after);
    if (second) {
        trim_end(first->last, block->else_tildes.before);
        trim_start(second->first, block->else_tildes.after);
        remove_line_between(first->last, false, second->first, false);
    }
    remove_line_between(block->previous, in_file, first->first, false);
    if (!is_chain) {
        remove_line_between(last->last, false, block->next, in_file);
    } else if (ends_with_blank_line(last->last, false) &&
               starts_with_blank_line(block->next, in_file)) {
        remove_line_break(block->next);
    }
}

static void trim_around_tag(platen_hbs_statement *tag, bool in_file)
{
    trim_end(tag->previous, tag->open_tildes.before);
    trim_start(tag->next, tag->open_tildes.after);
    if (tag->kind != PLATEN_HBS_VALUE && ends_with_blank_line(tag->previous, in_file) &&
        starts_with_blank_line(tag->next, in_file)) {
        tag->indent = remove_indent(tag->previous);
        remove_line_break(tag->next);
    }
}

static void trim_program(platen_hbs_program *program, bool in_file)
{
    for (platen_hbs_statement *one = program ? program->first : NULL; one; one = one->next) {
        if (one->body || one->inverse) {
            trim_block(one, in_file);
        } else if (!is_text(one)) {
            trim_around_tag(one, in_file);
        }
    }
}

void platen_hbs_trim(platen_hbs_program *file)
{
    trim_program(file, true);
}
