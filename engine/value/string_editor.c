/* Copying a string with changes, and moving its data spans along. */
#include "value/string_builder.h"

#include "core/invariant.h"
#include "core/utf8.h"
#include "value/print.h"

/* Spans that touch are taken as one, so that a match across them is within data too. */
static void take_span(platen_string_editor *editor)
{
    platen_span *span = &editor->span;
    editor->has_span = platen_next_span(&editor->original, span);
    editor->span_start = PLATEN_NOT_FOUND;
    platen_span_reader ahead = editor->original;
    platen_span next;
    while (editor->has_span && ahead.list && platen_next_span(&ahead, &next) &&
           next.start == span->end &&
           (next.flags | PLATEN_OPAQUE) == (span->flags | PLATEN_OPAQUE) &&
           !(next.flags & PLATEN_ESCAPED_BY_AUTHOR) && !next.source && !span->source) {
        span->end = next.end;
        span->flags |= next.flags;
        editor->original = ahead;
    }
}

platen_string_editor platen_begin_edit(platen_runtime *runtime, platen_value string)
{
    platen_string_editor editor = {.result = platen_begin_string(runtime, platen_is_markup(string)),
                                   .original = platen_read_spans(runtime, string)};
    take_span(&editor);
    return editor;
}

static void copy_bytes(platen_string_editor *editor, size_t end)
{
    if (editor->copied < end) {
        platen_text text = platen_bytes(editor->original.string);
        platen_append_own(&editor->result, platen_text_slice(text, editor->copied, end));
        editor->copied = end;
    }
}

static void open_span(platen_string_editor *editor)
{
    if (editor->span_start == PLATEN_NOT_FOUND) {
        copy_bytes(editor, editor->span.start);
        editor->span_start = editor->result.text.length;
    }
}

static void close_span(platen_string_editor *editor)
{
    if (editor->span_start != PLATEN_NOT_FOUND) {
        /* An empty span needs no source. */
        platen_mark_data(
            &editor->result,
            (platen_span){(uint32_t)editor->span_start, (uint32_t)editor->result.text.length,
                          editor->span.flags | editor->added_flags,
                          editor->span.start < editor->span.end ? editor->span.source : NULL});
        editor->span_start = PLATEN_NOT_FOUND;
    }
}

/* Copies up to `end`. A span that goes on from there is left open. */
static void copy_up_to(platen_string_editor *editor, size_t end)
{
    for (; editor->has_span && editor->span.end <= end; take_span(editor)) {
        open_span(editor);
        copy_bytes(editor, editor->span.end);
        close_span(editor);
    }
    if (editor->has_span && editor->span.start < end && editor->copied < end) {
        open_span(editor);
    }
    copy_bytes(editor, end);
}

/* Whether `replacement` may become part of the data that it is put into. */
static bool can_absorb(const platen_string_editor *editor, platen_value replacement)
{
    const platen_runtime *runtime = editor->result.runtime;
    if (platen_is_trusted(replacement)) {
        /* Where autoescape is off, x|replace('\n', '<br>') means a tag. */
        return runtime->autoescape || runtime->tracking != PLATEN_TRACKS_FOR_MARKUP ||
               !platen_authors_text_has(runtime, replacement, "<&");
    }
    unsigned escaped = replacement.flags & PLATEN_MARKUP ? PLATEN_ESCAPED : 0;
    return !platen_is_mixed(replacement) && !(editor->span.flags & PLATEN_ESCAPED_BY_AUTHOR) &&
           ((replacement.flags & PLATEN_DATA_FLAGS) | escaped | PLATEN_OPAQUE) ==
               (editor->span.flags | PLATEN_OPAQUE);
}

/* A part of a value must not pass for a value of its own. */
static void mark_as_cut(platen_span *span)
{
    span->flags = (span->flags & ~(unsigned)PLATEN_JSON) | PLATEN_OPAQUE;
    span->source = NULL;
}

void platen_edit(platen_string_editor *editor, size_t start, size_t end, platen_value replacement)
{
    platen_string_builder *result = &editor->result;
    platen_span *span = &editor->span;
    PLATEN_ASSERT(editor->copied <= start && start <= end && end <= editor->original.string.length);
    if (result->text.failed) {
        return;
    }
    /* A string that is wholly data also takes in what is put at its ends. */
    bool is_lone = editor->has_span && !editor->original.list;
    if (is_lone) {
        open_span(editor);
        copy_bytes(editor, start);
    } else {
        copy_up_to(editor, start);
    }
    bool is_inside = is_lone || (editor->has_span && span->start <= start && end <= span->end &&
                                 span->start < end);
    if (is_inside && !(result->is_markup ? platen_to_markup : platen_to_string)(
                         result->runtime, replacement, &replacement)) {
        result->has_error = result->text.failed = true;
        return;
    }
    if (is_inside && can_absorb(editor, replacement)) {
        open_span(editor);
        platen_append_own(result, platen_bytes(replacement));
        span->flags |= replacement.flags & PLATEN_OPAQUE;
        span->source = NULL;
        editor->copied = end;
        return;
    }
    if (editor->span_start != PLATEN_NOT_FOUND) {
        mark_as_cut(span);
        close_span(editor);
    }
    platen_append(result, replacement);
    editor->copied = end;
    while (!is_lone && editor->has_span && span->start < end && span->end <= end) {
        take_span(editor);
    }
    if (editor->has_span && span->start < end) {
        mark_as_cut(span);
    }
}

bool platen_end_edit(platen_string_editor *editor, platen_value *out)
{
    copy_up_to(editor, editor->original.string.length);
    return platen_end_string(&editor->result, out);
}

static bool is_caseless(char c)
{
    return (unsigned char)c < 0x80 && !platen_is_letter(c);
}

static bool differ_only_in_letters(const char *a, const char *b, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        if (a[at] != b[at] &&
            (is_caseless(a[at]) || is_caseless(b[at]) ||
             platen_utf8_is_continuation(a[at]) != platen_utf8_is_continuation(b[at]))) {
            return false;
        }
    }
    return true;
}

static bool recase_source(platen_runtime *runtime, const platen_value **source,
                          void (*add)(platen_buffer *out, platen_text text))
{
    const platen_value *old = *source;
    *source = NULL;
    if (!old || old->type != PLATEN_STRING) {
        return true;
    }
    platen_value *changed = platen_allocate(runtime, sizeof *changed);
    if (!changed || !platen_enter(runtime)) {
        return false;
    }
    bool done = platen_recase(runtime, *old, add, changed);
    platen_leave(runtime);
    *source = changed;
    return done;
}

/* Each piece is changed alone, which tells where the spans go. But a letter's case can depend
 * on its neighbours, so the bytes are then taken from a change of the whole, if that fits. */
bool platen_recase(platen_runtime *runtime, platen_value string,
                   void (*add)(platen_buffer *out, platen_text text), platen_value *out)
{
    platen_buffer whole = platen_buffer_in(runtime->arena);
    add(&whole, platen_bytes(string));
    if (!platen_finish_string(runtime, &whole, string.flags, out)) {
        return false;
    }
    if (!platen_is_mixed(string)) {
        return true;
    }
    platen_string_builder result = platen_begin_string(runtime, platen_is_markup(string));
    platen_piece_reader reader = platen_read_pieces(runtime, string);
    for (platen_value piece; !result.text.failed && platen_next_piece(&reader, &piece);) {
        uint32_t start = (uint32_t)result.text.length;
        add(&result.text, platen_bytes(piece));
        if (!platen_is_trusted(piece)) {
            const platen_value *source = reader.span.source;
            if (!recase_source(runtime, &source, add)) {
                return false;
            }
            platen_mark_data(&result, (platen_span){start, (uint32_t)result.text.length,
                                                    reader.span.flags, source});
        }
    }
    if (!result.text.failed && whole.length > 0 && result.text.length == whole.length &&
        differ_only_in_letters(result.text.bytes, whole.bytes, whole.length)) {
        memcpy(result.text.bytes, whole.bytes, whole.length);
    } else if (!result.text.failed && !result.is_markup) {
        *out = platen_as_opaque(*out);
        return true;
    }
    return platen_end_string(&result, out);
}
