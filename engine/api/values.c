/* The public functions on values. */
#include "api/renderer.h"
#include "core/utf8.h"
#include "value/json/json.h"
#include "value/list.h"

platen_value platen_value_null(void)
{
    return platen_none();
}

platen_value platen_value_boolean(bool boolean)
{
    return platen_boolean(boolean);
}

platen_value platen_value_integer(int64_t integer)
{
    return platen_integer(integer);
}

platen_value platen_value_real(double real)
{
    return platen_real(real);
}

static platen_status refuse(platen_renderer *renderer, const char *reason)
{
    platen_error_set(&renderer->error, PLATEN_ERROR_ARGUMENT, "%s", reason);
    return PLATEN_ERROR_ARGUMENT;
}

static platen_status make_string(platen_renderer *renderer, platen_text text, unsigned flags,
                                 platen_value *out)
{
    if (platen_utf8_valid_length(text) != text.length) {
        return refuse(renderer, "the text is not valid UTF-8");
    }
    return platen_outcome(renderer, platen_copy_string(&renderer->vm.runtime, text, flags, out),
                          NULL);
}

platen_status platen_value_text(platen_renderer *renderer, const char *bytes, size_t length,
                                platen_value *out)
{
    return make_string(renderer, (platen_text){bytes, length}, 0, out);
}

platen_status platen_value_borrowed_text(platen_renderer *renderer, const char *bytes,
                                         size_t length, platen_value *out)
{
    platen_text text = {bytes, length};
    /* The copying path reports what is wrong, and takes NULL for an empty text. */
    if (length == 0 || length > UINT32_MAX || platen_utf8_valid_length(text) != length) {
        return make_string(renderer, text, 0, out);
    }
    *out = platen_string(text);
    return PLATEN_OK;
}

platen_status platen_value_markup(platen_renderer *renderer, const char *bytes, size_t length,
                                  platen_value *out)
{
    return make_string(renderer, (platen_text){bytes, length}, PLATEN_MARKUP | PLATEN_TRUSTED, out);
}

platen_status platen_value_array(platen_renderer *renderer, platen_value *out)
{
    platen_list *list = platen_list_new(&renderer->vm.runtime, 0);
    *out = list ? platen_list_value(list) : platen_none();
    return platen_outcome(renderer, list != NULL, NULL);
}

platen_status platen_value_object(platen_renderer *renderer, platen_value *out)
{
    platen_map *map = platen_map_new(&renderer->vm.runtime, 0);
    *out = map ? platen_map_value(map) : platen_none();
    return platen_outcome(renderer, map != NULL, NULL);
}

/* A zeroed value must not end a loop early or unset a variable. */
static platen_value storable(platen_value value)
{
    return platen_is_missing(value) ? platen_none() : value;
}

platen_status platen_value_append(platen_renderer *renderer, platen_value array, platen_value item)
{
    if (array.type != PLATEN_LIST) {
        return refuse(renderer, "only an array can be appended to");
    }
    return platen_outcome(
        renderer, platen_list_append(&renderer->vm.runtime, array.as.list, storable(item)), NULL);
}

platen_status platen_value_set(platen_renderer *renderer, platen_value object, const char *key,
                               platen_value member)
{
    if (object.type != PLATEN_MAP) {
        return refuse(renderer, "only an object can have members set");
    }
    platen_value name;
    platen_status status = make_string(renderer, platen_text_of(key), 0, &name);
    if (status != PLATEN_OK) {
        return status;
    }
    return platen_outcome(
        renderer, platen_map_set(&renderer->vm.runtime, object.as.map, name, storable(member)),
        NULL);
}

platen_kind platen_value_kind(platen_value value)
{
    switch (value.type) {
    case PLATEN_MISSING:
    case PLATEN_UNDEFINED:
        return PLATEN_KIND_UNDEFINED;
    case PLATEN_NONE:
        return PLATEN_KIND_NULL;
    case PLATEN_BOOLEAN:
        return PLATEN_KIND_BOOLEAN;
    case PLATEN_INTEGER:
        return PLATEN_KIND_INTEGER;
    case PLATEN_REAL:
        return PLATEN_KIND_REAL;
    case PLATEN_STRING:
        return PLATEN_KIND_TEXT;
    case PLATEN_LIST:
    case PLATEN_TUPLE:
    case PLATEN_VIEW:
        return PLATEN_KIND_ARRAY;
    case PLATEN_MAP:
        return PLATEN_KIND_OBJECT;
    default:
        return PLATEN_KIND_OTHER;
    }
}

bool platen_value_as_boolean(platen_value value, bool *out)
{
    if (value.type == PLATEN_BOOLEAN) {
        *out = value.as.integer != 0;
    }
    return value.type == PLATEN_BOOLEAN;
}

bool platen_value_as_integer(platen_value value, int64_t *out)
{
    if (value.type == PLATEN_INTEGER) {
        *out = value.as.integer;
    }
    return value.type == PLATEN_INTEGER;
}

bool platen_value_as_real(platen_value value, double *out)
{
    bool is_number = value.type == PLATEN_INTEGER || value.type == PLATEN_REAL;
    if (is_number) {
        *out = platen_number_as_real(value);
    }
    return is_number;
}

bool platen_value_as_text(platen_value value, platen_text *out)
{
    if (value.type == PLATEN_STRING) {
        *out = platen_bytes(value);
    }
    return value.type == PLATEN_STRING;
}

size_t platen_value_count(platen_value container)
{
    if (container.type == PLATEN_MAP) {
        return container.as.map->count;
    }
    return platen_value_kind(container) == PLATEN_KIND_ARRAY ? container.as.list->count : 0;
}

static platen_value nothing(void)
{
    return platen_undefined_because("there is no such item");
}

platen_value platen_value_at(platen_value container, size_t index)
{
    if (index >= platen_value_count(container)) {
        return nothing();
    }
    return container.type == PLATEN_MAP ? container.as.map->members[index].value
                                        : container.as.list->items[index];
}

platen_value platen_value_key_at(platen_value object, size_t index)
{
    return object.type == PLATEN_MAP && index < object.as.map->count
               ? object.as.map->members[index].key
               : nothing();
}

platen_value platen_value_get(platen_value object, const char *key)
{
    const platen_value *found =
        object.type == PLATEN_MAP ? platen_map_find(object.as.map, platen_text_of(key)) : NULL;
    return found ? *found : nothing();
}

platen_status platen_value_from_json(platen_renderer *renderer, const char *bytes, size_t length,
                                     platen_value *out, platen_error *error)
{
    return platen_outcome(
        renderer, platen_json_read(&renderer->vm.runtime, (platen_text){bytes, length}, out),
        error);
}

platen_status platen_value_from_jansson(platen_renderer *renderer, const struct json_t *json,
                                        platen_value *out, platen_error *error)
{
    return platen_outcome(renderer, platen_json_from_jansson(&renderer->vm.runtime, json, out),
                          error);
}

platen_status platen_value_to_json(platen_renderer *renderer, platen_value value,
                                   platen_output *out, platen_error *error)
{
    static const platen_json_style compact = {0};
    /* Even a page of max_output bytes that all need escaping must fit. */
    size_t limit = platen_size_product(renderer->engine->options.max_output + 4096, 16);
    platen_buffer text = platen_buffer_on_heap(limit);
    bool written = platen_json_write(&renderer->vm.runtime, &text, value, &compact) &&
                   platen_take_output(renderer, &text, out);
    platen_buffer_free(&text);
    return platen_outcome(renderer, written, error);
}
