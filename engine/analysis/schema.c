/* Turning the tree of access paths into JSON Schema. */
#include "analysis/schema.h"

/* Each function that takes a json_t to add owns it from then on, also if that fails. */

static json_t *schema_of(const platen_access_path *path, bool is_proven);

static bool set(json_t *object, const char *key, json_t *value)
{
    return json_object_set_new(object, key, value) == 0;
}

static json_t *kept_if(bool ok, json_t *json)
{
    if (!ok) {
        json_decref(json);
    }
    return ok ? json : NULL;
}

static bool says_something(const platen_access_path *path)
{
    return path &&
           (path->members.count > 0 || path->is_iterated || path->types != PLATEN_JSON_ANY ||
            says_something(path->elements) || says_something(path->values));
}

/* Keys and characters have no members, so a loop that reads members goes over an array. */
static unsigned types_of(const platen_access_path *path)
{
    bool has_richer_elements = path->elements && !(path->elements->types & PLATEN_JSON_STRING);
    return path->types == PLATEN_JSON_ITERABLE && has_richer_elements ? PLATEN_JSON_ARRAY
                                                                      : path->types;
}

static bool add_type(json_t *schema, unsigned types)
{
    static const char *const names[] = {"array", "object", "string", "number"};
    /* Uses that contradict each other are a fault of the template, not of a context. */
    if (types == PLATEN_JSON_ANY || types == 0) {
        return true;
    }
    json_t *list = json_array();
    bool ok = list != NULL;
    for (size_t i = 0; ok && i < PLATEN_COUNT(names); i++) {
        ok = !(types & 1U << i) || json_array_append_new(list, json_string(names[i])) == 0;
    }
    ok = ok && json_object_set(schema, "type",
                               json_array_size(list) == 1 ? json_array_get(list, 0) : list) == 0;
    json_decref(list);
    return ok;
}

static bool is_property(const platen_access_path *member)
{
    const platen_access_path *owner = member->parent;
    bool is_of_array = member->may_be_built_in && owner->parent &&
                       (owner->is_iterated || says_something(owner->elements));
    return member->is_read && !is_of_array;
}

static json_t *properties_of(const platen_access_path *path, bool is_proven)
{
    json_t *properties = json_object();
    bool ok = properties != NULL;
    for (size_t i = 0; ok && i < path->members.count; i++) {
        const platen_access_path *member = platen_pointer_map_at(&path->members, i);
        platen_text name = platen_pointer_map_name_at(&path->members, i);
        ok = !is_property(member) || json_object_setn_new(properties, name.bytes, name.length,
                                                          schema_of(member, is_proven)) == 0;
    }
    return kept_if(ok, properties);
}

static json_t *names_with_need(const platen_access_path *path, platen_need need)
{
    json_t *names = json_array();
    bool ok = names != NULL;
    for (size_t i = 0; ok && i < path->members.count; i++) {
        const platen_access_path *member = platen_pointer_map_at(&path->members, i);
        platen_text name = platen_pointer_map_name_at(&path->members, i);
        ok = member->need != need || !is_property(member) ||
             json_array_append_new(names, json_stringn(name.bytes, name.length)) == 0;
    }
    return kept_if(ok, names);
}

static bool has_need(const platen_access_path *path, platen_need need)
{
    for (size_t i = 0; i < path->members.count; i++) {
        const platen_access_path *member = platen_pointer_map_at(&path->members, i);
        if (member->need == need && is_property(member)) {
            return true;
        }
    }
    return false;
}

static json_t *object_of(const char *key, json_t *value)
{
    json_t *object = json_object();
    return kept_if(set(object, key, value), object);
}

static bool add_needs(json_t *schema, const platen_access_path *path)
{
    if (has_need(path, PLATEN_NEEDED) &&
        !set(schema, "required", names_with_need(path, PLATEN_NEEDED))) {
        return false;
    }
    return !has_need(path, PLATEN_NEEDED_UNLESS_EMPTY) ||
           (set(schema, "if", object_of("minProperties", json_integer(1))) &&
            set(schema, "then",
                object_of("required", names_with_need(path, PLATEN_NEEDED_UNLESS_EMPTY))));
}

static bool add_properties(json_t *schema, const platen_access_path *path, bool is_proven)
{
    json_t *properties = properties_of(path, is_proven);
    if (properties && json_object_size(properties) == 0 && path->parent) {
        json_decref(properties);
        return true;
    }
    return set(schema, "properties", properties) && (!is_proven || add_needs(schema, path));
}

static bool add_contents(json_t *schema, const platen_access_path *path, bool is_proven)
{
    is_proven = is_proven && !path->is_changed;
    bool has_items = path->elements && (path->is_iterated || says_something(path->elements));
    return add_properties(schema, path, is_proven) &&
           (!has_items || set(schema, "items", schema_of(path->elements, is_proven))) &&
           (!says_something(path->values) ||
            set(schema, "additionalProperties", schema_of(path->values, is_proven)));
}

static json_t *schema_of(const platen_access_path *path, bool is_proven)
{
    json_t *schema = json_object();
    return kept_if(schema && (!is_proven || add_type(schema, types_of(path))) &&
                       add_contents(schema, path, is_proven),
                   schema);
}

static bool has_plain_member(const platen_access_path *path)
{
    for (size_t i = 0; i < path->members.count; i++) {
        const platen_access_path *member = platen_pointer_map_at(&path->members, i);
        if (member->is_read && !member->may_be_built_in) {
            return true;
        }
    }
    return false;
}

json_t *platen_schema_of(const platen_access_path *context, bool may_be_array)
{
    bool is_used_as_array = may_be_array && !has_need(context, PLATEN_NEEDED) &&
                            (context->elements || !has_plain_member(context));
    json_t *schema =
        object_of("$schema", json_string("https://json-schema.org/draft/2020-12/schema"));
    return kept_if(
        schema &&
            add_type(schema, PLATEN_JSON_OBJECT | (is_used_as_array ? PLATEN_JSON_ARRAY : 0)) &&
            add_contents(schema, context, true),
        schema);
}
