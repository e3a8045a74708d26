/* `pprint`: repr() with sorted keys, spread over lines where 80 columns are too few. */
#include "builtins/sort.h"
#include "builtins/strings.h"
#include "builtins/support.h"
#include "builtins/tables.h"
#include "core/utf8.h"
#include "value/print.h"

enum { PAGE_WIDTH = 80 };

typedef struct printer {
    platen_runtime *runtime;
    platen_buffer out;
} printer;

/* Where a value goes. */
typedef struct margins {
    size_t left;  /* the column that it starts in */
    size_t right; /* columns needed for what follows its last line */
} margins;

/* Groups, like Markup, have a repr() of their own, which is never broken up. */
static bool is_container(platen_value value)
{
    return value.type == PLATEN_MAP ||
           (platen_is_array(value) && !(value.flags & PLATEN_TUPLE_GROUP));
}

/* Keys that `<` cannot compare go by the names of their types. */
static int64_t type_rank(platen_value key)
{
    switch (key.type) {
    case PLATEN_NONE:
        return 0;
    case PLATEN_STRING:
        return 2;
    case PLATEN_TUPLE:
        return 3;
    default:
        return 1;
    }
}

static bool copy_sorted(platen_runtime *runtime, platen_value value, platen_value *out);

static platen_map *sorted_map(platen_runtime *runtime, const platen_map *map)
{
    platen_list *order = platen_list_new(runtime, map->count);
    platen_value *keys = order ? platen_allocate_array(runtime, map->count, sizeof *keys) : NULL;
    for (size_t i = 0; keys && i < map->count; i++) {
        platen_value key = map->members[i].key;
        if (!platen_list_append(runtime, order, platen_integer((int64_t)i)) ||
            !platen_pair(runtime, platen_integer(type_rank(key)), key, &keys[i])) {
            return NULL;
        }
    }
    if (!keys || !platen_sort(runtime, order, keys, false)) {
        return NULL;
    }
    platen_map *sorted = platen_map_new(runtime, map->count);
    for (size_t i = 0; sorted && i < order->count; i++) {
        platen_member member = map->members[order->items[i].as.integer];
        if (!copy_sorted(runtime, member.value, &member.value) ||
            !platen_map_set(runtime, sorted, member.key, member.value)) {
            return NULL;
        }
    }
    return sorted;
}

static platen_list *list_of_sorted(platen_runtime *runtime, const platen_list *list)
{
    platen_list *copy = platen_list_of(runtime, list->items, list->count);
    for (size_t i = 0; copy && i < copy->count; i++) {
        if (!copy_sorted(runtime, copy->items[i], &copy->items[i])) {
            return NULL;
        }
    }
    return copy;
}

/* A copy of `value` in which every dict has its keys in order. */
static bool copy_sorted(platen_runtime *runtime, platen_value value, platen_value *out)
{
    *out = value;
    if (!is_container(value)) {
        return true;
    }
    if (!platen_charge(runtime, 1) || !platen_enter(runtime)) {
        return false;
    }
    bool copied;
    if (value.type == PLATEN_MAP) {
        out->as.map = sorted_map(runtime, value.as.map);
        copied = out->as.map != NULL;
    } else {
        out->as.list = list_of_sorted(runtime, value.as.list);
        copied = out->as.list != NULL;
    }
    platen_leave(runtime);
    return copied;
}

/* Appends repr() and gives the columns that it took. */
static bool add_measured(printer *self, platen_value value, size_t *width)
{
    size_t start = self->out.length;
    if (!platen_add_repr(self->runtime, &self->out, value)) {
        return false;
    }
    if (self->out.failed) {
        return platen_finish_string(self->runtime, &self->out, 0, &value);
    }
    platen_text added = platen_text_from(platen_buffer_text(&self->out), start);
    *width = platen_utf8_count(added);
    return platen_charge(self->runtime, added.length);
}

static bool fits_on_line(printer *self, platen_value value, margins place, bool *fits)
{
    size_t start = self->out.length;
    size_t width = 0;
    if (!add_measured(self, value, &width)) {
        return false;
    }
    self->out.length = start;
    *fits = place.left + width + place.right <= PAGE_WIDTH;
    return true;
}

static void start_line(printer *self, size_t column)
{
    platen_buffer_add_byte(&self->out, '\n');
    platen_buffer_add_repeated(&self->out, PLATEN_TEXT(" "), column);
}

/* Where the word at `start` ends, with the white space after it. */
static size_t word_end(platen_text line, size_t start)
{
    platen_text rest = platen_text_from(line, start);
    platen_text word;
    size_t at = 0;
    if (platen_next_word(rest, &at, &word) && word.bytes == rest.bytes) {
        rest = platen_text_from(rest, word.length);
    }
    return line.length - platen_strip_space(rest, PLATEN_LEFT).length;
}

/* Appends to `pieces` the runs of whole words that `line` must be cut into. */
static bool cut_line(printer *self, platen_text line, margins place, platen_list *pieces)
{
    bool fits;
    if (!fits_on_line(self, platen_string(line), place, &fits)) {
        return false;
    }
    size_t start = 0;
    for (size_t end = fits ? line.length : word_end(line, 0); end < line.length;) {
        size_t next = word_end(line, end);
        margins room = {place.left, next == line.length ? place.right : 0};
        if (!fits_on_line(self, platen_string(platen_text_slice(line, start, next)), room, &fits) ||
            (!fits && !platen_list_append(self->runtime, pieces,
                                          platen_string(platen_text_slice(line, start, end))))) {
            return false;
        }
        start = fits ? start : end;
        end = next;
    }
    return platen_list_append(self->runtime, pieces, platen_string(platen_text_from(line, start)));
}

/* Adjacent literals, which need parentheses when nothing else encloses them. */
static bool add_long_string(printer *self, platen_text text, margins place)
{
    bool outermost = place.left == 0;
    place = outermost ? (margins){1, 1} : place;
    platen_list *pieces = platen_list_new(self->runtime, 0);
    platen_text line;
    for (size_t start = 0, end = 0; pieces && platen_next_line(text, &end, &line); start = end) {
        margins room = {place.left, end == text.length ? place.right : 0};
        if (!cut_line(self, platen_text_slice(text, start, end), room, pieces)) {
            return false;
        }
    }
    if (!pieces) {
        return false;
    }
    bool enclosed = outermost && pieces->count > 1;
    platen_buffer_add_string(&self->out, enclosed ? "(" : "");
    for (size_t i = 0; i < pieces->count; i++) {
        if (i > 0) {
            start_line(self, place.left);
        }
        if (!platen_add_repr(self->runtime, &self->out, pieces->items[i])) {
            return false;
        }
    }
    platen_buffer_add_string(&self->out, enclosed ? ")" : "");
    return true;
}

static bool add_value(printer *self, platen_value value, margins place);

static bool add_item(printer *self, platen_value container, size_t index, margins place)
{
    if (container.type != PLATEN_MAP) {
        return add_value(self, container.as.list->items[index], place);
    }
    const platen_member *member = &container.as.map->members[index];
    size_t key_width = 0;
    if (!add_measured(self, member->key, &key_width)) {
        return false;
    }
    platen_buffer_add_string(&self->out, ": ");
    place.left += key_width + strlen(": ");
    return add_value(self, member->value, place);
}

/* One item a line. */
static bool add_long_container(printer *self, platen_value container, margins place)
{
    bool is_map = container.type == PLATEN_MAP;
    size_t count = is_map ? container.as.map->count : container.as.list->count;
    const char *brackets = is_map ? "{}" : "[]";
    if (container.type == PLATEN_TUPLE) {
        brackets = count == 1 ? "(,)" : "()";
    }
    const char *closing = brackets + 1;
    platen_buffer_add_byte(&self->out, brackets[0]);
    for (size_t i = 0; i < count; i++) {
        if (i > 0) {
            platen_buffer_add_byte(&self->out, ',');
            start_line(self, place.left + 1);
        }
        margins room = {place.left + 1, i + 1 < count ? 1 : place.right + strlen(closing)};
        if (!add_item(self, container, i, room)) {
            return false;
        }
    }
    platen_buffer_add_string(&self->out, closing);
    return true;
}

/* copy_sorted() has bounded the depth of this recursion. */
static bool add_value(printer *self, platen_value value, margins place)
{
    bool is_text = value.type == PLATEN_STRING && !platen_is_markup(value) && value.length > 0;
    bool fits = true;
    if ((is_text || is_container(value)) && !fits_on_line(self, value, place, &fits)) {
        return false;
    }
    if (fits) {
        return platen_add_repr(self->runtime, &self->out, value);
    }
    return is_text ? add_long_string(self, platen_bytes(value), place)
                   : add_long_container(self, value, place);
}

static bool filter_pprint(platen_call *call, platen_value input, platen_value *out)
{
    printer self = {call->runtime, platen_buffer_in(call->runtime->arena)};
    return copy_sorted(call->runtime, input, &input) && add_value(&self, input, (margins){0, 0}) &&
           platen_finish_string(call->runtime, &self.out, 0, out);
}

static const platen_builtin rows[] = {
    {.name = "pprint", .apply = filter_pprint, .writes_null = true},
};

const platen_builtin_table platen_pprint_filters = {rows, PLATEN_COUNT(rows)};
