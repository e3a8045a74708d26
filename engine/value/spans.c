/* Finding and reading the data spans of a string.
 *
 * A value has only 16 bits to spare, too few to number every mixed string of a render. So
 * those bits are a hash key and not an index: list number n has the key n % KEYS + 1, and
 * of the lists with a string's key, the right one is that whose text holds its bytes. */
#include "value/spans.h"

#include "core/invariant.h"

enum { KEYS = UINT16_MAX };

typedef struct platen_span_table {
    platen_span_list *lists;
    size_t count;
    size_t capacity;
    platen_span_list first_lists[8]; /* enough for most renders */
} span_table;

static bool ends_lie_within_text(platen_span_list list)
{
    return list.count > 0 &&
           list.spans[0].start + list.shift <= list.spans[list.count - 1].end + list.shift &&
           list.spans[list.count - 1].end + list.shift <= list.text.length;
}

bool platen_attach_spans(platen_runtime *runtime, platen_span_list list, platen_value *string)
{
    PLATEN_ASSERT(list.text.bytes == string->as.bytes && list.text.length == string->length);
    PLATEN_ASSERT(ends_lie_within_text(list));
    span_table *table = runtime->span_table;
    if (!table) {
        table = runtime->span_table = platen_allocate(runtime, sizeof *table);
        if (!table) {
            return false;
        }
        table->lists = table->first_lists;
        table->count = 0;
        table->capacity = PLATEN_COUNT(table->first_lists);
    }
    if (table->count == table->capacity) {
        platen_span_list *grown = platen_allocate_array(runtime, 2 * table->count, sizeof list);
        if (!grown) {
            return false;
        }
        table->lists = memcpy(grown, table->lists, table->count * sizeof list);
        table->capacity *= 2;
    }
    string->flags = (string->flags & PLATEN_MARKUP) | PLATEN_MIXED;
    string->span_key = (uint16_t)(table->count % KEYS + 1);
    table->lists[table->count++] = list;
    return true;
}

const platen_span_list *platen_find_spans(const platen_runtime *runtime, platen_value string)
{
    const span_table *table = runtime->span_table;
    if (!platen_is_mixed(string) || string.span_key == 0 || !table) {
        return NULL;
    }
    for (size_t number = string.span_key - 1U; number < table->count; number += KEYS) {
        platen_text text = table->lists[number].text;
        uintptr_t offset = (uintptr_t)string.as.bytes - (uintptr_t)text.bytes;
        if (offset <= text.length && string.length <= text.length - offset) {
            return &table->lists[number];
        }
    }
    return NULL;
}

platen_span_reader platen_read_spans(const platen_runtime *runtime, platen_value string)
{
    const platen_span_list *list = platen_find_spans(runtime, string);
    platen_span_reader reader = {.string = string, .list = list};
    if (!list) {
        return reader;
    }
    /* Bisects for the first span that does not end before the string. */
    reader.offset = (uint32_t)(string.as.bytes - list->text.bytes);
    for (uint32_t limit = reader.offset > 0 ? list->count : 0; reader.next < limit;) {
        uint32_t middle = reader.next + (limit - reader.next) / 2;
        if (list->spans[middle].end + list->shift < reader.offset) {
            reader.next = middle + 1;
        } else {
            limit = middle;
        }
    }
    return reader;
}

/* Fits `*span` to the part of `text` from `start` to `end`. False if none of it is left. */
static bool clip(platen_span *span, platen_text text, uint32_t start, uint32_t end)
{
    if (span->start < start) {
        /* The tail of a value must not pass for a value of its own. */
        if (platen_text_trim(platen_text_slice(text, span->start, start)).length > 0) {
            span->flags = (span->flags & ~(unsigned)PLATEN_JSON) | PLATEN_OPAQUE;
        }
        span->start = start;
    }
    span->end = span->end < end ? span->end : end;
    span->source = NULL;
    return span->start < span->end;
}

bool platen_next_span(platen_span_reader *reader, platen_span *out)
{
    platen_value string = reader->string;
    const platen_span_list *list = reader->list;
    unsigned escaped = string.flags & (PLATEN_MARKUP | PLATEN_ESCAPED) ? PLATEN_ESCAPED : 0;
    if (!list) {
        unsigned opaque = string.flags & PLATEN_MIXED ? PLATEN_OPAQUE : 0;
        *out = (platen_span){0, string.length,
                             (string.flags & PLATEN_DATA_FLAGS) | escaped | opaque, NULL};
        return !platen_is_trusted(string) && reader->next++ == 0;
    }
    uint32_t start = reader->offset;
    uint32_t end = start + string.length;
    while (reader->next < list->count && list->spans[reader->next].start + list->shift <= end) {
        *out = list->spans[reader->next++];
        out->start += list->shift;
        out->end += list->shift;
        PLATEN_ASSERT(out->start <= out->end && out->end <= list->text.length);
        if ((out->start >= start && out->end <= end) || clip(out, list->text, start, end)) {
            out->start -= start;
            out->end -= start;
            out->flags |= escaped;
            return true;
        }
    }
    return false;
}

bool platen_next_piece(platen_piece_reader *reader, platen_value *out)
{
    platen_value string = reader->spans.string;
    unsigned markup = string.flags & PLATEN_MARKUP;
    reader->span_is_due = reader->span_is_due || platen_next_span(&reader->spans, &reader->span);
    uint32_t start = reader->at;
    uint32_t next_data = reader->span_is_due ? reader->span.start : string.length;
    PLATEN_ASSERT(start <= next_data);
    bool is_data = start == next_data;
    if (is_data && !reader->span_is_due) {
        return false;
    }
    reader->at = is_data ? reader->span.end : next_data;
    reader->span_is_due = reader->span_is_due && !is_data;
    *out = platen_string_with(platen_text_slice(platen_bytes(string), start, reader->at),
                              markup | (is_data ? reader->span.flags : PLATEN_TRUSTED));
    return true;
}

bool platen_authors_text_has(const platen_runtime *runtime, platen_value string, const char *set)
{
    platen_piece_reader reader = platen_read_pieces(runtime, string);
    for (platen_value piece; platen_next_piece(&reader, &piece);) {
        for (const char *c = set; platen_is_trusted(piece) && *c; c++) {
            if (memchr(piece.as.bytes, *c, piece.length)) {
                return true;
            }
        }
    }
    return false;
}
