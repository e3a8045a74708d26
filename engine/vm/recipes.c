#include "vm/recipes.h"

#include "value/list.h"
#include "value/map.h"
#include "value/print.h"

/* A marker is a number between two noncharacters. */
#define MARKER_START "\xEF\xB7\x90"
#define MARKER_END "\xEF\xB7\x91"

enum {
    /* Plain text is safe without a recipe, so it must not crowd out captures. */
    MOST_PLAIN_RECIPES = 16384,
    /* For "{0[name]}" or `% (a, b)`, the data lies this far down in lists and dicts. */
    DEEPEST_CONTAINER = 2
};

/* The page keeps this as the data of a capture's only hole. */
typedef struct note {
    platen_object object;
    platen_recipe recipe;
    platen_value result;
    bool stems_from_capture;
    bool was_followed;
    const platen_capture *outcome;
} note;

static const platen_class note_class = {.name = "recipe"};

/* What a marker stands for. */
typedef struct ingredient {
    platen_value data;
    platen_value as_given; /* as the recipe saw it, which may be escaped already */
} ingredient;

typedef struct rehearsal {
    platen_runtime *runtime;
    platen_page *page;
    unsigned depth;
    bool hid_container;
    ingredient *ingredients;
    size_t count;
    size_t capacity;
} rehearsal;

static bool find_holes(platen_runtime *runtime, platen_page *page, platen_value string,
                       unsigned depth, const platen_capture **out);

static note *note_of(const platen_capture *capture)
{
    const platen_value *data = capture && capture->hole_count == 1 ? &capture->holes->data : NULL;
    return data && platen_is_instance(*data, &note_class) ? (note *)data->as.object : NULL;
}

/* A string that a built-in makes from another keeps its link, though not its bytes. */
bool platen_stems_from_capture(const platen_page *page, platen_value string)
{
    if (!platen_is_markup(string) || string.capture == 0 || string.capture > page->capture_count) {
        return false;
    }
    const note *noted = note_of(&page->captures[string.capture - 1]);
    return !noted || noted->stems_from_capture;
}

static bool is_container(platen_value value)
{
    return value.type == PLATEN_LIST || value.type == PLATEN_TUPLE || value.type == PLATEN_VIEW ||
           value.type == PLATEN_MAP;
}

static bool may_be_authors(platen_value value)
{
    return value.type == PLATEN_STRING ? (value.flags & PLATEN_TRUSTED) || value.capture
                                       : is_container(value);
}

static bool is_worth_noting(const platen_page *page, const platen_recipe *recipe,
                            platen_value result)
{
    if (result.type != PLATEN_STRING || (result.flags & PLATEN_TRUSTED) ||
        platen_page_find_capture(page, result) ||
        (!platen_is_markup(result) && page->capture_count >= MOST_PLAIN_RECIPES)) {
        return false;
    }
    bool is_mixed = may_be_authors(recipe->subject);
    for (size_t i = 0; i < recipe->count && !is_mixed; i++) {
        is_mixed = may_be_authors(recipe->arguments[i]);
    }
    return is_mixed;
}

bool platen_note_recipe(platen_runtime *runtime, platen_page *page, const platen_recipe *recipe,
                        platen_value *result)
{
    if (!runtime->autoescape || !is_worth_noting(page, recipe, *result)) {
        return true;
    }
    struct {
        note note;
        platen_hole hole;
        platen_value arguments[];
    } *kept = platen_allocate(runtime, sizeof *kept + recipe->count * sizeof(platen_value));
    if (!kept) {
        return false;
    }
    kept->note = (note){.object = {&note_class},
                        .recipe = *recipe,
                        .result = *result,
                        .stems_from_capture = platen_stems_from_capture(page, *result)};
    kept->hole = (platen_hole){0, result->length, platen_object_value(&kept->note.object)};
    for (size_t i = 0; i < recipe->count; i++) {
        kept->arguments[i] = recipe->arguments[i];
    }
    kept->note.recipe.arguments = kept->arguments;
    if (recipe->keywords) {
        kept->note.recipe.keywords = platen_map_copy(runtime, recipe->keywords);
    }
    return (!recipe->keywords || kept->note.recipe.keywords) &&
           platen_page_remember(runtime, page, &kept->hole, 1, result);
}

bool platen_next_hole(const platen_capture *capture, platen_value piece, size_t *number,
                      platen_hole *out)
{
    size_t start = (size_t)(piece.as.bytes - capture->text.bytes);
    size_t end = start + piece.length;
    while (*number < capture->hole_count && capture->holes[*number].start <= end) {
        platen_hole hole = capture->holes[(*number)++];
        if (hole.start < start || hole.end > end) {
            hole.start = hole.start > start ? hole.start : start;
            hole.end = hole.end < end ? hole.end : end;
            if (hole.start >= hole.end) {
                continue;
            }
            hole.data = platen_string_with(platen_text_slice(capture->text, hole.start, hole.end),
                                           piece.flags & PLATEN_MARKUP);
        }
        *out = (platen_hole){hole.start - start, hole.end - start, hole.data};
        return true;
    }
    return false;
}

static bool add_marker(rehearsal *run, platen_buffer *out, ingredient hidden)
{
    if (hidden.as_given.type == PLATEN_STRING && hidden.as_given.length == 0) {
        return true;
    }
    ingredient *all = platen_arena_grow(run->runtime->arena, run->ingredients, run->count,
                                        &run->capacity, sizeof hidden);
    if (!all) {
        return platen_fail_memory(run->runtime);
    }
    platen_buffer_add_format(out, MARKER_START "%zu" MARKER_END, run->count);
    run->ingredients = all;
    all[run->count++] = hidden;
    return true;
}

/* Adds the author's part of `part`, and markers for the rest. */
static bool add_masked(rehearsal *run, platen_buffer *out, ingredient part, unsigned depth)
{
    platen_value data = part.data;
    const platen_capture *capture = NULL;
    bool is_unchanged = data.type == PLATEN_STRING && data.flags == part.as_given.flags &&
                        platen_text_equal(platen_bytes(data), platen_bytes(part.as_given));
    if (is_unchanged && depth < PLATEN_DEEPEST_REFILL &&
        !find_holes(run->runtime, run->page, data, depth + 1, &capture)) {
        return false;
    }
    if (!capture) {
        return add_marker(run, out, part);
    }
    platen_text text = platen_bytes(data);
    size_t at = 0;
    platen_hole hole;
    for (size_t number = 0; platen_next_hole(capture, data, &number, &hole); at = hole.end) {
        platen_text given = platen_text_slice(text, hole.start, hole.end);
        ingredient inner = {hole.data, platen_string_with(given, data.flags)};
        platen_buffer_add(out, platen_text_slice(text, at, hole.start));
        if (!add_masked(run, out, inner, depth + 1)) {
            return false;
        }
    }
    platen_buffer_add(out, platen_text_from(text, at));
    return platen_charge(run->runtime, capture->hole_count + text.length / 8);
}

static bool mask_as_text(rehearsal *run, platen_value *value)
{
    unsigned flags = PLATEN_TRUSTED | (platen_is_markup(*value) ? PLATEN_MARKUP : 0);
    platen_buffer masked = platen_buffer_in(run->runtime->arena);
    return add_masked(run, &masked, (ingredient){*value, *value}, run->depth) &&
           platen_finish_string(run->runtime, &masked, flags, value);
}

static bool mask(rehearsal *run, platen_value *value, unsigned levels);

static platen_list *mask_items(rehearsal *run, const platen_value *items, size_t count,
                               unsigned levels)
{
    platen_list *copy = platen_list_of(run->runtime, items, count);
    for (size_t i = 0; copy && i < count; i++) {
        copy = mask(run, &copy->items[i], levels) ? copy : NULL;
    }
    return copy;
}

static platen_map *mask_members(rehearsal *run, const platen_map *map, unsigned levels)
{
    platen_map *copy = platen_map_copy(run->runtime, map);
    for (size_t i = 0; copy && i < copy->count; i++) {
        copy = mask(run, &copy->members[i].value, levels) ? copy : NULL;
    }
    return copy;
}

/* Lists and dicts are opened `levels` deep; below that each is one piece of data. */
static bool mask(rehearsal *run, platen_value *value, unsigned levels)
{
    if (!platen_charge(run->runtime, 1)) {
        return false;
    }
    if (!is_container(*value)) {
        return value->type != PLATEN_STRING || (value->flags & PLATEN_TRUSTED) ||
               mask_as_text(run, value);
    }
    if (levels == 0) {
        run->hid_container = true;
        return mask_as_text(run, value);
    }
    if (value->type == PLATEN_MAP) {
        value->as.map = mask_members(run, value->as.map, levels - 1);
        return value->as.map != NULL;
    }
    value->as.list = mask_items(run, value->as.list->items, value->as.list->count, levels - 1);
    return value->as.list != NULL;
}

static bool follow_masked(rehearsal *run, const platen_recipe *recipe, unsigned levels,
                          platen_value *out)
{
    platen_value subject = recipe->subject;
    platen_list *arguments = mask(run, &subject, levels)
                                 ? mask_items(run, recipe->arguments, recipe->count, levels)
                                 : NULL;
    platen_map *keywords =
        arguments && recipe->keywords ? mask_members(run, recipe->keywords, levels) : NULL;
    if (!arguments || (recipe->keywords && !keywords)) {
        return false;
    }
    if (recipe->kind == PLATEN_BY_OPERATOR) {
        return platen_binary(run->runtime, recipe->op, subject, arguments->items[0], out);
    }
    platen_call call = {.runtime = run->runtime,
                        .arguments = arguments->items,
                        .count = recipe->count,
                        .keywords = keywords};
    return platen_apply(recipe->builtin, &call, subject, out);
}

/* Takes a marker's number and end off `*text`. NULL if it is not one of ours. */
static const ingredient *take_marker(const rehearsal *run, platen_text *text)
{
    size_t number = 0;
    for (; text->length > 0 && platen_is_digit(text->bytes[0]) && number < run->count;
         *text = platen_text_from(*text, 1)) {
        number = 10 * number + (size_t)(text->bytes[0] - '0');
    }
    if (number >= run->count || !platen_text_starts_with(*text, PLATEN_TEXT(MARKER_END))) {
        return NULL;
    }
    *text = platen_text_from(*text, strlen(MARKER_END));
    return &run->ingredients[number];
}

static bool take_prefix(platen_text *text, platen_text prefix)
{
    bool matches = platen_text_starts_with(*text, prefix);
    *text = platen_text_from(*text, matches ? prefix.length : 0);
    return matches;
}

static bool settle(platen_runtime *runtime, note *noted, const platen_hole *holes, size_t count)
{
    platen_capture *outcome = platen_allocate(runtime, sizeof *outcome);
    if (outcome) {
        *outcome = (platen_capture){platen_bytes(noted->result), holes, count};
    }
    noted->outcome = outcome;
    return outcome != NULL;
}

/* Sets the note's outcome if `masked`, with its markers filled in, is the note's result. */
static bool match(const rehearsal *run, platen_text masked, note *noted)
{
    platen_runtime *runtime = run->runtime;
    bool is_markup = platen_is_markup(noted->result);
    platen_text rest = platen_bytes(noted->result);
    size_t count = 0;
    platen_hole *holes = NULL;
    size_t capacity = 0;
    size_t at;
    while ((at = platen_text_find(masked, PLATEN_TEXT(MARKER_START), 0)) != PLATEN_NOT_FOUND) {
        bool agrees = take_prefix(&rest, platen_text_slice(masked, 0, at));
        masked = platen_text_from(masked, at + strlen(MARKER_START));
        const ingredient *hidden = agrees ? take_marker(run, &masked) : NULL;
        if (!hidden || (!is_markup && platen_is_markup(hidden->as_given))) {
            return true;
        }
        platen_value text;
        if (!(is_markup ? platen_to_markup : platen_to_string)(runtime, hidden->as_given, &text)) {
            return false;
        }
        size_t start = noted->result.length - rest.length;
        if (!take_prefix(&rest, platen_bytes(text))) {
            return true;
        }
        holes = platen_arena_grow(runtime->arena, holes, count, &capacity, sizeof *holes);
        if (!holes) {
            return platen_fail_memory(runtime);
        }
        holes[count++] = (platen_hole){start, start + text.length, hidden->data};
    }
    if (!platen_text_equal(masked, rest)) {
        return true;
    }
    return settle(runtime, noted, holes, count);
}

/* Markers may not suit the recipe, which is no fault of the template. */
static bool rehearse(rehearsal *run, note *noted, unsigned levels)
{
    platen_runtime *runtime = run->runtime;
    platen_runtime before = *runtime;
    platen_error error;
    platen_value masked;
    runtime->error = &error;
    runtime->warnings = NULL;
    runtime->autoescape = true;
    bool followed = follow_masked(run, &noted->recipe, levels, &masked);
    runtime->error = before.error;
    runtime->warnings = before.warnings;
    runtime->autoescape = before.autoescape;
    if (!followed) {
        bool is_fatal = error.status == PLATEN_ERROR_LIMIT ||
                        error.status == PLATEN_ERROR_TIMEOUT || error.status == PLATEN_ERROR_MEMORY;
        if (is_fatal) {
            *runtime->error = error;
        }
        return !is_fatal;
    }
    return masked.type != PLATEN_STRING || masked.flags != (noted->result.flags | PLATEN_TRUSTED) ||
           match(run, platen_bytes(masked), noted);
}

/* The concatenation that `outer` added to, as in `s = s ~ piece`; or NULL. */
static const note *earlier_concatenation(const platen_page *page, const note *outer)
{
    platen_value first = outer->recipe.arguments[0];
    const note *inner = note_of(platen_page_find_capture(page, first));
    return inner && inner->recipe.kind == PLATEN_BY_CONCAT &&
                   inner->result.flags == outer->result.flags &&
                   inner->result.length == first.length && first.length < outer->result.length
               ? inner
               : NULL;
}

/* A concatenation needs no markers, so a string built in a loop is never copied. */
static bool list_parts(platen_runtime *runtime, const platen_page *page, note *noted)
{
    platen_hole *holes = NULL;
    size_t count = 0;
    size_t capacity = 0;
    size_t end = noted->result.length;
    for (const note *step = noted, *earlier; step; step = earlier) {
        earlier = earlier_concatenation(page, step);
        for (size_t i = step->recipe.count; i > (earlier ? 1 : 0); i--) {
            platen_value part = step->recipe.arguments[i - 1];
            end -= part.length;
            if (part.length == 0 || (part.flags & PLATEN_TRUSTED)) {
                continue;
            }
            holes = platen_arena_grow(runtime->arena, holes, count, &capacity, sizeof *holes);
            if (!holes) {
                return platen_fail_memory(runtime);
            }
            part.flags = noted->result.flags;
            holes[count++] = (platen_hole){end, end + part.length, part};
        }
    }
    for (size_t i = 0; i < count / 2; i++) {
        platen_hole last = holes[count - 1 - i];
        holes[count - 1 - i] = holes[i];
        holes[i] = last;
    }
    return platen_charge(runtime, noted->result.length) && settle(runtime, noted, holes, count);
}

static bool follow(platen_runtime *runtime, platen_page *page, note *noted, unsigned depth)
{
    /* Marked first, since a list among the operands may have come to hold the result. */
    noted->was_followed = true;
    if (noted->recipe.kind == PLATEN_BY_CONCAT) {
        return list_parts(runtime, page, noted);
    }
    bool may_work = true;
    for (unsigned levels = 0; may_work && levels <= DEEPEST_CONTAINER; levels++) {
        rehearsal run = {.runtime = runtime, .page = page, .depth = depth};
        if (!rehearse(&run, noted, levels)) {
            return false;
        }
        may_work = run.hid_container && !noted->outcome;
    }
    return true;
}

static bool find_holes(platen_runtime *runtime, platen_page *page, platen_value string,
                       unsigned depth, const platen_capture **out)
{
    const platen_capture *capture = platen_page_find_capture(page, string);
    note *noted = note_of(capture);
    *out = NULL;
    if (!noted) {
        *out = platen_is_markup(string) ? capture : NULL;
        return true;
    }
    if (platen_is_markup(string) != platen_is_markup(noted->result)) {
        return true;
    }
    bool followed = noted->was_followed || follow(runtime, page, noted, depth);
    *out = noted->outcome;
    return followed;
}

bool platen_find_holes(platen_runtime *runtime, platen_page *page, platen_value string,
                       const platen_capture **out)
{
    return find_holes(runtime, page, string, 0, out);
}
