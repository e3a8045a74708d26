/* Making strings from other strings without losing track of their data (see spans.h).
 *
 * A builder puts values one after another:
 *
 *     platen_string_builder link = platen_begin_string(runtime, true);
 *     platen_append_own(&link, PLATEN_TEXT("<a href=\""));
 *     platen_append(&link, url);
 *     platen_append_own(&link, PLATEN_TEXT("\">"));
 *     return platen_end_string(&link, out);
 *
 * An editor copies one string and replaces parts of it, as `replace` and `indent` do. For a
 * string that grows in a loop use platen_concat(), which does not copy it each time.
 *
 * After a failure, further steps do nothing and the end returns false with the error set.
 * A loop that could run very long must also stop on `text.failed`. */
#ifndef PLATEN_VALUE_STRING_BUILDER_H
#define PLATEN_VALUE_STRING_BUILDER_H

#include "value/spans.h"

typedef struct platen_string_builder {
    platen_runtime *runtime;
    platen_buffer text;
    bool is_markup;
    bool has_error; /* the runtime's error is set already */
    platen_span *spans;
    size_t span_count;
    size_t span_capacity;
} platen_string_builder;

/* With `is_markup` the result is Markup, and values that are not are HTML-escaped. */
static inline platen_string_builder platen_begin_string(platen_runtime *runtime, bool is_markup)
{
    return (platen_string_builder){
        .runtime = runtime, .text = platen_buffer_in(runtime->arena), .is_markup = is_markup};
}

/* Prints any value. What was data in it stays data, and the rest stays the author's. */
void platen_append(platen_string_builder *builder, platen_value value);

/* Text of the author's or of the engine's own. It is never escaped. */
static inline void platen_append_own(platen_string_builder *builder, platen_text text)
{
    platen_buffer_add(&builder->text, text);
}

/* Declares that `span`, which lies after all earlier ones, is data. */
void platen_mark_data(platen_string_builder *builder, platen_span span);

bool platen_end_string(platen_string_builder *builder, platen_value *out);

/* Settles whether `*string`, which has just been made, is the author's, data or mixed. */
bool platen_classify_string(platen_runtime *runtime, platen_span_list list, platen_value *string);

typedef struct platen_string_editor {
    platen_string_builder result;
    platen_span_reader original;
    size_t copied;    /* how much of the original has been dealt with */
    platen_span span; /* the original's next span */
    bool has_span;
    size_t span_start;    /* where that begins in the result; PLATEN_NOT_FOUND until it does */
    unsigned added_flags; /* PLATEN_DATA_FLAGS for all data of the original */
} platen_string_editor;

/* The result is Markup if `string` is. */
platen_string_editor platen_begin_edit(platen_runtime *runtime, platen_value string);
/* Puts any value in place of the bytes from `start` to `end`, which lie after those of all
 * earlier calls. What is put within a piece of data becomes part of that piece. */
void platen_edit(platen_string_editor *editor, size_t start, size_t end, platen_value replacement);
bool platen_end_edit(platen_string_editor *editor, platen_value *out);

/* Changes the case of `string` with `add`, which must leave ASCII other than letters alone. */
bool platen_recase(platen_runtime *runtime, platen_value string,
                   void (*add)(platen_buffer *out, platen_text text), platen_value *out);

#endif
