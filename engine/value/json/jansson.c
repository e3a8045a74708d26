/* The bridge from jansson's values. */
#include <jansson.h>

#include "core/utf8.h"
#include "value/json/json.h"
#include "value/list.h"
#include "value/map.h"

static bool convert(platen_runtime *runtime, const json_t *json, unsigned depth, platen_value *out);

/* jansson's _nocheck functions let any bytes in. */
static bool convert_string(platen_runtime *runtime, platen_text text, platen_value *out)
{
    *out = platen_string(text);
    return (text.length < UINT32_MAX && platen_utf8_valid_length(text) == text.length) ||
           platen_error_set(runtime->error, PLATEN_ERROR_JSON, "invalid UTF-8");
}

static bool convert_array(platen_runtime *runtime, const json_t *json, unsigned depth,
                          platen_value *out)
{
    platen_list *list = platen_list_new(runtime, json_array_size(json));
    for (; list && list->count < list->capacity; list->count++) {
        if (!convert(runtime, json_array_get(json, list->count), depth,
                     &list->items[list->count])) {
            return false;
        }
    }
    *out = platen_list_value(list);
    return list != NULL;
}

static bool convert_object(platen_runtime *runtime, const json_t *json, unsigned depth,
                           platen_value *out)
{
    /* jansson's iterators change nothing, but are not declared const. */
    json_t *object = (json_t *)json;
    platen_map *map = platen_map_new(runtime, json_object_size(json));
    for (void *member = json_object_iter(object); map && member;
         member = json_object_iter_next(object, member)) {
        platen_text name = {json_object_iter_key(member), json_object_iter_key_len(member)};
        platen_value key;
        platen_value value;
        if (!convert_string(runtime, name, &key) ||
            !convert(runtime, json_object_iter_value(member), depth, &value) ||
            !platen_map_set(runtime, map, key, value)) {
            return false;
        }
    }
    *out = platen_map_value(map);
    return map != NULL;
}

static bool convert(platen_runtime *runtime, const json_t *json, unsigned depth, platen_value *out)
{
    if (json_is_array(json) || json_is_object(json)) {
        if (depth == PLATEN_MAX_JSON_DEPTH) {
            return platen_error_set(runtime->error, PLATEN_ERROR_JSON,
                                    "nested more than %d levels deep", PLATEN_MAX_JSON_DEPTH);
        }
        return json_is_array(json) ? convert_array(runtime, json, depth + 1, out)
                                   : convert_object(runtime, json, depth + 1, out);
    }
    if (json_is_string(json)) {
        return convert_string(
            runtime, (platen_text){json_string_value(json), json_string_length(json)}, out);
    }
    if (json_is_integer(json)) {
        *out = platen_integer(json_integer_value(json));
    } else if (json_is_real(json)) {
        *out = platen_real(json_real_value(json));
    } else {
        *out = json_is_boolean(json) ? platen_boolean(json_is_true(json)) : platen_none();
    }
    return true;
}

bool platen_json_from_jansson(platen_runtime *runtime, const json_t *json, platen_value *out)
{
    return convert(runtime, json, 0, out);
}
