/* Laz at run time: variables, and the cursors of datasets and line lists. */
#include "syntax/laz/helpers.h"

#include "syntax/common/values.h"
#include "value/list.h"
#include "value/null.h"
#include "value/render_global.h"
#include "value/warning.h"

typedef struct cursor {
    platen_object object;
    platen_text name;
    const platen_list *list;
    platen_type element_type; /* PLATEN_MAP for a dataset, PLATEN_STRING for a line list */
    size_t first;
    size_t position; /* of an element that counts, or the list's end */
    bool is_set;     /* a line list has no position until a loop begins */
} cursor;

typedef struct loop {
    platen_object object;
    cursor *cursor;
    size_t entry_position;
    size_t pass_position;
    bool has_begun;
} loop;

static const platen_class cursor_class = {.name = "cursor"};
static const platen_class loop_class = {.name = "loop"};

static cursor *as_cursor(platen_value value)
{
    return platen_is_instance(value, &cursor_class) ? (cursor *)value.as.object : NULL;
}

static bool is_dataset(const cursor *at)
{
    return at->element_type == PLATEN_MAP;
}

static bool is_at_end(const cursor *at)
{
    return at->position >= at->list->count;
}

/* Moves to the first element from `start` on that is a record, or a line with text. */
static bool seek(platen_runtime *runtime, cursor *at, size_t start)
{
    for (at->position = start; !is_at_end(at); at->position++) {
        platen_value element = at->list->items[at->position];
        if (element.type == at->element_type && (is_dataset(at) || element.length > 0)) {
            break;
        }
    }
    return platen_charge(runtime, at->position - start);
}

static bool is_variable(platen_value value)
{
    return value.type == PLATEN_STRING || platen_is_number(value) ||
           value.type == PLATEN_BIG_INTEGER;
}

static platen_type element_type_of(const platen_list *list)
{
    return list->count == 0 ? PLATEN_MAP : (platen_type)list->items[0].type;
}

static bool is_visible(platen_value value)
{
    if (!platen_is_array(value)) {
        return is_variable(value);
    }
    platen_type type = element_type_of(value.as.list);
    return type == PLATEN_MAP || type == PLATEN_STRING;
}

/* A key whose value Laz cannot use does not hide another spelling of it. */
static const platen_member *find_other_spelling(const platen_map *context, platen_text name)
{
    for (size_t i = 0; i < context->count; i++) {
        const platen_member *member = &context->members[i];
        if (member->key.type == PLATEN_STRING && is_visible(member->value) &&
            platen_text_equal_caseless(platen_bytes(member->key), name)) {
            return member;
        }
    }
    return NULL;
}

static bool open_cursor(platen_runtime *runtime, platen_map *cursors, platen_member member,
                        platen_value *out)
{
    const platen_value *known = platen_map_find(cursors, platen_bytes(member.key));
    if (known) {
        *out = *known;
        return true;
    }
    cursor *at = platen_allocate(runtime, sizeof *at);
    if (!at) {
        return false;
    }
    *at = (cursor){.object = {&cursor_class},
                   .name = platen_bytes(member.key),
                   .list = member.value.as.list,
                   .element_type = element_type_of(member.value.as.list)};
    if (!seek(runtime, at, 0)) {
        return false;
    }
    at->first = at->position;
    *out = platen_object_value(&at->object);
    return platen_map_set(runtime, cursors, member.key, *out);
}

static bool open_name(platen_call *call, platen_value context, platen_value *out)
{
    platen_text name = platen_bytes(call->arguments[0]);
    *out = platen_undefined(name);
    if (context.type != PLATEN_MAP) {
        return true;
    }
    const platen_value *exact = platen_map_find(context.as.map, name);
    platen_member member = {call->arguments[0], exact ? *exact : *out};
    /* This syntax cannot see objects, so the global `platen` is a dataset of one record. */
    if (member.value.type == PLATEN_MAP && platen_text_is(name, PLATEN_RENDER_GLOBAL)) {
        platen_list *records = platen_list_new(call->runtime, 1);
        if (!records || !platen_list_append(call->runtime, records, member.value)) {
            return false;
        }
        member.value = platen_list_value(records);
    }
    if (!is_visible(member.value)) {
        const platen_member *other = find_other_spelling(context.as.map, name);
        member = other ? *other : member;
        if (!platen_charge(call->runtime,
                           platen_size_product(context.as.map->count, name.length))) {
            return false;
        }
    }
    if (is_visible(member.value) && !is_variable(member.value)) {
        return open_cursor(call->runtime, call->arguments[1].as.map, member, out);
    }
    if (is_variable(member.value) || member.value.type == PLATEN_NONE) {
        *out = member.value;
    }
    return true;
}

static bool read_field(platen_call *call, platen_value opened, platen_value *out)
{
    const cursor *at = as_cursor(opened);
    const platen_value *field = NULL;
    if (at && is_dataset(at)) {
        if (is_at_end(at)) {
            *out = platen_none();
            return true;
        }
        if (!platen_find_any_case(call->runtime, at->list->items[at->position].as.map,
                                  platen_bytes(call->arguments[0]), &field)) {
            return false;
        }
    }
    if (field) {
        *out = is_variable(*field) ? *field : platen_none();
    } else {
        *out = platen_undefined(platen_bytes(call->arguments[1]));
    }
    return true;
}

static bool take_line(platen_runtime *runtime, cursor *at, platen_value *out)
{
    if (is_at_end(at)) {
        return true;
    }
    if (!at->is_set) {
        return platen_fail(runtime, "the line list '%.*s' is read before any 'for' over it",
                           PLATEN_SHOW(at->name));
    }
    *out = at->list->items[at->position];
    return seek(runtime, at, at->position + 1);
}

static bool print(platen_call *call, platen_value value, platen_value *out)
{
    /* A boolean prints as in Jinja2, and JSON's escaper must see that it is one. */
    if (value.type == PLATEN_BOOLEAN) {
        *out = value;
        return true;
    }
    if (platen_prints_alike(value)) {
        *out = value;
        return true;
    }
    if (is_variable(value)) {
        return platen_pascal_text(call->runtime, value, out);
    }
    *out = platen_string_with(PLATEN_TEXT(""), PLATEN_TRUSTED);
    if (value.type == PLATEN_UNDEFINED) {
        return platen_warn_undefined(call->runtime, value);
    }
    if (value.type == PLATEN_NONE) {
        return platen_warn_blank_null(call->runtime, value);
    }
    cursor *at = as_cursor(value);
    return !at || is_dataset(at) || take_line(call->runtime, at, out);
}

static bool holds(platen_call *call, platen_value opened, platen_value *out)
{
    (void)call;
    const cursor *at = as_cursor(opened);
    if (at) {
        *out = platen_boolean(!is_dataset(at) || at->list->count > 0);
    } else {
        *out =
            platen_boolean(opened.type == PLATEN_STRING ? opened.length > 0 : is_variable(opened));
    }
    return true;
}

static bool not_null(platen_call *call, platen_value field, platen_value *out)
{
    (void)call;
    *out = platen_boolean(is_variable(field));
    return true;
}

static bool begin_loop(platen_call *call, platen_value opened, platen_value *out)
{
    cursor *at = as_cursor(opened);
    *out = platen_none();
    if (!at) {
        return true;
    }
    if (!is_dataset(at)) {
        at->position = at->first;
        at->is_set = true;
    }
    loop *run = platen_allocate(call->runtime, sizeof *run);
    if (run) {
        *run = (loop){.object = {&loop_class}, .cursor = at, .entry_position = at->position};
        *out = platen_object_value(&run->object);
    }
    return run != NULL;
}

static bool next_pass(platen_call *call, platen_value running, platen_value *out)
{
    *out = platen_boolean(false);
    if (!platen_is_instance(running, &loop_class)) {
        return true;
    }
    loop *run = (loop *)running.as.object;
    cursor *at = run->cursor;
    bool has_stood_still = run->has_begun && at->position == run->pass_position;
    if (has_stood_still && !seek(call->runtime, at, at->position + 1)) {
        return false;
    }
    run->has_begun = true;
    run->pass_position = at->position;
    *out = platen_boolean(!is_at_end(at));
    if (is_at_end(at) && is_dataset(at)) {
        at->position = run->entry_position;
    }
    return true;
}

const platen_builtin platen_laz_open = {
    .name = "open", .apply = open_name, .variadic = true, .shape = PLATEN_SHAPE_MEMBER};
const platen_builtin platen_laz_field = {
    .name = "field", .apply = read_field, .variadic = true, .shape = PLATEN_SHAPE_FIELD};
const platen_builtin platen_laz_print = {.name = "print",
                                         .apply = print,
                                         .passes = PLATEN_STRINGS_AND_INTEGERS,
                                         .passes_usual_reals = true};
const platen_builtin platen_laz_holds = {
    .name = "holds", .apply = holds, .shape = PLATEN_SHAPE_GUARD};
const platen_builtin platen_laz_not_null = {
    .name = "not_null", .apply = not_null, .shape = PLATEN_SHAPE_GUARD};
const platen_builtin platen_laz_loop = {
    .name = "loop", .apply = begin_loop, .shape = PLATEN_SHAPE_ELEMENTS};
const platen_builtin platen_laz_next_pass = {.name = "next_pass", .apply = next_pass};
