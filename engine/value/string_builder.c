/* The string builder: text in a buffer, and beside it the spans that are data. */
#include "value/string_builder.h"

#include "core/invariant.h"
#include "value/print.h"

static void stop(platen_string_builder *builder)
{
    builder->has_error = builder->text.failed = true;
}

void platen_mark_data(platen_string_builder *builder, platen_span span)
{
    if (builder->text.failed) {
        return;
    }
    size_t count = builder->span_count;
    PLATEN_ASSERT(span.start <= span.end && span.end <= builder->text.length);
    PLATEN_ASSERT(count == 0 || builder->spans[count - 1].end <= span.start);
    if (count > 0 && !platen_tracks_data(builder->runtime)) {
        builder->spans[0].flags = PLATEN_OPAQUE;
        return;
    }
    if (count == builder->span_capacity) {
        builder->spans = platen_arena_grow(builder->runtime->arena, builder->spans, count,
                                           &builder->span_capacity, sizeof span);
        if (!builder->spans) {
            platen_fail_memory(builder->runtime);
            stop(builder);
            return;
        }
    }
    builder->spans[builder->span_count++] = span;
}

static void append_string(platen_string_builder *builder, platen_value string,
                          const platen_value *source)
{
    uint32_t start = (uint32_t)builder->text.length;
    platen_buffer_add(&builder->text, platen_bytes(string));
    if (platen_is_trusted(string)) {
        return;
    }
    if (!(string.flags & (PLATEN_MIXED | PLATEN_MARKUP))) {
        platen_mark_data(builder,
                         (platen_span){start, start + string.length, string.flags, source});
        return;
    }
    platen_span_reader reader = platen_read_spans(builder->runtime, string);
    for (platen_span span; !builder->text.failed && platen_next_span(&reader, &span);) {
        platen_mark_data(builder, (platen_span){start + span.start, start + span.end, span.flags,
                                                source ? source : span.source});
    }
}

void platen_append(platen_string_builder *builder, platen_value value)
{
    platen_runtime *runtime = builder->runtime;
    if (builder->text.failed) {
        return;
    }
    if (value.type == PLATEN_STRING && (!builder->is_markup || platen_is_markup(value))) {
        append_string(builder, value, NULL);
        return;
    }
    /* A list or dict is kept, since in a script it is written as JSON. */
    bool keeps_source = platen_is_array(value) || value.type == PLATEN_MAP;
    platen_value *source = keeps_source ? platen_allocate(runtime, sizeof *source) : NULL;
    if (source) {
        *source = value;
    }
    if ((keeps_source && !source) ||
        !(builder->is_markup ? platen_to_markup : platen_to_string)(runtime, value, &value)) {
        stop(builder);
        return;
    }
    append_string(builder, value, source);
}

/* Whether the spans cover all of the text and are alike, so that one could replace them. */
static bool is_uniform(platen_span_list list)
{
    uint32_t covered = 0;
    for (const platen_span *span = list.spans; span < list.spans + list.count; span++) {
        if (span->start + list.shift != covered || span->flags != list.spans->flags ||
            span->source || (list.count > 1 && (span->flags & PLATEN_ESCAPED_BY_AUTHOR))) {
            return false;
        }
        covered = span->end + list.shift;
    }
    return covered == list.text.length;
}

bool platen_classify_string(platen_runtime *runtime, platen_span_list list, platen_value *string)
{
    if (list.count == 0) {
        string->flags |= PLATEN_TRUSTED;
    } else if (is_uniform(list)) {
        string->flags |= list.spans->flags;
    } else if (!platen_tracks_data(runtime)) {
        string->flags |= PLATEN_OPAQUE;
    } else {
        return platen_attach_spans(runtime, list, string);
    }
    return true;
}

bool platen_end_string(platen_string_builder *builder, platen_value *out)
{
    platen_runtime *runtime = builder->runtime;
    return !builder->has_error &&
           platen_finish_string(runtime, &builder->text, builder->is_markup ? PLATEN_MARKUP : 0,
                                out) &&
           platen_classify_string(runtime,
                                  (platen_span_list){platen_bytes(*out), builder->spans,
                                                     (uint32_t)builder->span_count, 0},
                                  out);
}
