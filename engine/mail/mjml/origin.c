/* Aligning a template with its output around one word. */
#include "mail/mjml/origin.h"

#include <stddef.h>

enum {
    LONGEST_WORD = 40,
    REACH = 400, /* how far a comparison goes, and how much one template tag may have printed */
    LANDMARK = 6 /* this many equal bytes after a template tag show where its output ended */
};

/* Reads a text forwards or backwards. */
typedef struct cursor {
    platen_text text;
    ptrdiff_t at;
    ptrdiff_t step;
} cursor;

/* NUL past either end. */
static char ahead(cursor c, ptrdiff_t distance)
{
    ptrdiff_t at = c.at + distance * c.step;
    return (char)(at >= 0 && (size_t)at < c.text.length ? c.text.bytes[at] : '\0');
}

static void advance(cursor *c, ptrdiff_t distance)
{
    c->at += distance * c->step;
}

/* The length of the template tag that comes next, or 0. Nearly every syntax has its tags in
 * braces; any other just ends the comparison early. */
static ptrdiff_t tag_length(cursor source)
{
    char opening = source.step > 0 ? '{' : '}';
    char closing = source.step > 0 ? '}' : '{';
    ptrdiff_t depth = 0;
    for (ptrdiff_t length = 0; ahead(source, 0) == opening && length < REACH; length++) {
        depth += (ahead(source, length) == opening) - (ahead(source, length) == closing);
        if (depth == 0) {
            return length + 1;
        }
    }
    return 0;
}

/* Tags may trim white space, so that never counts. */
static void skip_space(cursor *c)
{
    for (size_t i = 0; i < REACH && platen_is_space(ahead(*c, 0)); i++) {
        advance(c, 1);
    }
}

static bool is_at_landmark(cursor source, cursor output)
{
    for (ptrdiff_t i = 0; i < LANDMARK; i++) {
        char c = ahead(source, i);
        if (i > 0 && (c == '{' || c == '}' || c == '\0' || platen_is_space(c))) {
            break;
        }
        if (c != ahead(output, i)) {
            return false;
        }
    }
    return true;
}

/* Moves the output to where the source's next text is. False if that is not near. */
static bool catch_up(cursor source, cursor *output)
{
    for (size_t i = 0; i < REACH; i++, advance(output, 1)) {
        if (is_at_landmark(source, *output)) {
            return true;
        }
    }
    return false;
}

/* How many bytes agree. */
static size_t agreement(cursor source, cursor output)
{
    size_t agreed = 0;
    bool after_tag = false;
    for (size_t steps = 0; steps < REACH; steps++) {
        skip_space(&source);
        skip_space(&output);
        ptrdiff_t tag = ahead(source, 0) == ahead(output, 0) ? 0 : tag_length(source);
        if (tag > 0) {
            advance(&source, tag);
            after_tag = true;
            continue;
        }
        if (ahead(source, 0) == '\0' ||
            (after_tag ? !catch_up(source, &output) : ahead(source, 0) != ahead(output, 0))) {
            break;
        }
        advance(&source, 1);
        advance(&output, 1);
        after_tag = false;
        agreed++;
    }
    return agreed;
}

/* "<mj-text", an attribute's name, or the first word of stray text. */
static platen_text word_at(platen_text text, size_t start)
{
    size_t end = start + (start < text.length);
    while (end < text.length && end - start < LONGEST_WORD && !platen_is_space(text.bytes[end]) &&
           !strchr("=<>/", text.bytes[end])) {
        end++;
    }
    return platen_text_slice(text, start, end);
}

void platen_mjml_origin_offer(platen_mjml_origin *origin, const platen_source *source)
{
    platen_text word = word_at(origin->output, origin->offset);
    ptrdiff_t offset = (ptrdiff_t)origin->offset;
    for (size_t at = 0;
         word.length > 0 && (at = platen_text_find(source->text, word, at)) != PLATEN_NOT_FOUND;
         at += word.length) {
        ptrdiff_t start = (ptrdiff_t)at;
        size_t score =
            agreement((cursor){source->text, start, 1}, (cursor){origin->output, offset, 1}) +
            agreement((cursor){source->text, start - 1, -1},
                      (cursor){origin->output, offset - 1, -1});
        if (score > origin->score) {
            origin->score = score;
            origin->best = (platen_location){source, (uint32_t)at};
        }
    }
}
