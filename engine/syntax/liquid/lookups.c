/* The steps of a path. A step that finds nothing gives a missing value, and never an error. */
#include "syntax/liquid/rules.h"
#include "value/access.h"

/* What Ruby's Integer#size gives. */
enum { BYTES_IN_AN_INTEGER = 8 };

void platen_liquid_size_of(platen_value value, platen_value *out)
{
    if (value.type == PLATEN_STRING) {
        *out = platen_integer((int64_t)platen_liquid_character_count(value));
    } else if (platen_liquid_is_list(value) || value.type == PLATEN_MAP) {
        *out = platen_integer((int64_t)platen_weight(&value));
    } else if (value.type == PLATEN_RANGE) {
        *out = platen_integer(value.as.range->count);
    } else {
        *out =
            value.type == PLATEN_INTEGER ? platen_integer(BYTES_IN_AN_INTEGER) : platen_missing();
    }
}

bool platen_liquid_end_of(platen_runtime *runtime, platen_value value, bool is_last,
                          platen_value *out)
{
    *out = platen_missing();
    if (platen_liquid_is_list(value) && value.as.list->count > 0) {
        *out = value.as.list->items[is_last ? value.as.list->count - 1 : 0];
    } else if (value.type == PLATEN_RANGE) {
        const platen_range *range = value.as.range;
        *out = platen_integer(is_last ? platen_liquid_range_end(range) : range->start);
    } else if (value.type == PLATEN_MAP && value.as.map->count > 0 && !is_last) {
        return platen_pair(runtime, value.as.map->members[0].key, value.as.map->members[0].value,
                           out);
    }
    return true;
}

bool platen_liquid_hash_value(platen_runtime *runtime, const platen_map *hash, platen_value key,
                              platen_value *out)
{
    platen_text name;
    *out = platen_missing();
    if (key.type != PLATEN_STRING) {
        return true;
    }
    if (!platen_liquid_plain_text(runtime, key, &name)) {
        return false;
    }
    const platen_value *found = platen_map_find(hash, name);
    *out = found ? *found : *out;
    return true;
}

static bool find_item(platen_runtime *runtime, platen_value owner, platen_value key,
                      platen_value *out)
{
    *out = platen_missing();
    if (owner.type == PLATEN_MAP) {
        return platen_liquid_hash_value(runtime, owner.as.map, key, out);
    }
    if (platen_liquid_is_list(owner) && key.type == PLATEN_INTEGER) {
        int64_t count = owner.as.list->count;
        int64_t index = key.as.integer < 0 ? key.as.integer + count : key.as.integer;
        *out = index >= 0 && index < count ? owner.as.list->items[index] : *out;
    } else if (key.type == PLATEN_STRING &&
               (owner.type == PLATEN_OBJECT || owner.type == PLATEN_TUPLE)) {
        /* These come from platen's own globals and filters, as groups do. */
        return platen_find_attribute(runtime, owner, platen_bytes(key), out);
    }
    return true;
}

static bool or_undefined(const platen_call *call, platen_value *out)
{
    if (platen_is_missing(*out)) {
        *out = platen_undefined(platen_bytes(call->arguments[1]));
    }
    return true;
}

static bool get_item(platen_call *call, platen_value owner, platen_value *out)
{
    return find_item(call->runtime, owner, call->arguments[0], out) && or_undefined(call, out);
}

static bool get_size(platen_call *call, platen_value owner, platen_value *out)
{
    if (!find_item(call->runtime, owner, call->arguments[0], out)) {
        return false;
    }
    if (platen_is_missing(*out)) {
        platen_liquid_size_of(owner, out);
    }
    return or_undefined(call, out);
}

static bool get_end(platen_call *call, platen_value owner, platen_value *out)
{
    bool is_last = platen_text_is(platen_bytes(call->arguments[0]), "last");
    return find_item(call->runtime, owner, call->arguments[0], out) &&
           (!platen_is_missing(*out) || platen_liquid_end_of(call->runtime, owner, is_last, out)) &&
           or_undefined(call, out);
}

static bool get_variable(platen_call *call, platen_value name, platen_value *out)
{
    const platen_list *locals = call->arguments[0].as.list;
    platen_text spelling;
    if (!platen_liquid_plain_text(call->runtime, name, &spelling) ||
        !find_item(call->runtime, call->arguments[1], name, out)) {
        return false;
    }
    for (size_t i = 0; name.type == PLATEN_STRING && i < locals->count; i += 2) {
        if (platen_text_equal(platen_bytes(locals->items[i]), spelling)) {
            *out = locals->items[i + 1];
            break;
        }
    }
    /* The name comes from data, which a warning must not repeat. */
    if (platen_is_missing(*out)) {
        *out = platen_undefined_because("the variable named in brackets is missing");
    }
    return true;
}

const platen_builtin platen_liquid_key = {.name = "key",
                                          .apply = get_item,
                                          .parameters = {"key", "path"},
                                          .shape = PLATEN_SHAPE_MEMBER,
                                          .reads_member = true};
const platen_builtin platen_liquid_item = {
    .name = "item", .apply = get_item, .parameters = {"key", "path"}, .shape = PLATEN_SHAPE_ITEM};
const platen_builtin platen_liquid_size = {.name = "size",
                                           .apply = get_size,
                                           .parameters = {"key", "path"},
                                           .shape = PLATEN_SHAPE_MEMBER_OR_SIZE,
                                           .reads_member = true};
const platen_builtin platen_liquid_end = {.name = "end",
                                          .apply = get_end,
                                          .parameters = {"key", "path"},
                                          .shape = PLATEN_SHAPE_MEMBER_OR_ELEMENT,
                                          .reads_member = true};
const platen_builtin platen_liquid_named_variable = {
    .name = "named_variable", .apply = get_variable, .parameters = {"locals", "context"}};
