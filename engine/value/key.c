/* Hashing and comparing the keys of a dict. */
#include "value/key.h"

#include "value/list.h"

bool platen_key_check(platen_runtime *runtime, platen_value key)
{
    if (key.type == PLATEN_LIST || key.type == PLATEN_MAP || key.type == PLATEN_VIEW) {
        return platen_fail(runtime, "a %s cannot be a key", platen_value_type_name(key));
    }
    if (key.type != PLATEN_TUPLE) {
        return platen_check_strict(runtime, key) &&
               platen_charge(runtime, (key.length + platen_object_content(key).length) / 8);
    }
    if (!platen_charge(runtime, key.as.list->count) || !platen_enter(runtime)) {
        return false;
    }
    bool usable = true;
    for (size_t i = 0; usable && i < key.as.list->count; i++) {
        usable = platen_key_check(runtime, key.as.list->items[i]);
    }
    platen_leave(runtime);
    return usable;
}

/* Gives equal numbers one form: true and 1.0 become 1. */
static platen_value canonical(platen_value key)
{
    if (key.type == PLATEN_REAL && key.as.real >= -0x1p63 && key.as.real < 0x1p63 &&
        key.as.real == (double)(int64_t)key.as.real) {
        return platen_integer((int64_t)key.as.real);
    }
    return key.type == PLATEN_BOOLEAN ? platen_integer(key.as.integer) : key;
}

static uint64_t hash_words(uint64_t first, uint64_t second)
{
    uint64_t words[] = {first, second};
    return platen_text_hash((platen_text){(const char *)words, sizeof words});
}

uint64_t platen_key_hash(platen_value key)
{
    uint64_t hash = 0;
    switch (key.type) {
    case PLATEN_STRING:
    case PLATEN_BIG_INTEGER:
        return platen_text_hash(platen_bytes(key));
    case PLATEN_UNDEFINED:
    case PLATEN_NONE:
        return key.type;
    case PLATEN_TUPLE:
        for (size_t i = 0; i < key.as.list->count; i++) {
            hash = hash_words(hash, platen_key_hash(key.as.list->items[i]));
        }
        return hash;
    case PLATEN_OBJECT:
        return platen_object_content(key).bytes ? platen_text_hash(platen_object_content(key))
                                                : hash_words(0, (uintptr_t)key.as.object);
    default:
        return hash_words(0, (uint64_t)canonical(key).as.integer);
    }
}

bool platen_key_equal(platen_value a, platen_value b)
{
    a = canonical(a);
    b = canonical(b);
    if (a.type != b.type) {
        return false;
    }
    switch (a.type) {
    case PLATEN_STRING:
    case PLATEN_BIG_INTEGER:
        return platen_text_equal(platen_bytes(a), platen_bytes(b));
    case PLATEN_UNDEFINED:
    case PLATEN_NONE:
        return true;
    case PLATEN_TUPLE:
        for (size_t i = 0; a.as.list->count == b.as.list->count && i < a.as.list->count; i++) {
            if (!platen_key_equal(a.as.list->items[i], b.as.list->items[i])) {
                return false;
            }
        }
        return a.as.list->count == b.as.list->count;
    case PLATEN_OBJECT:
        return a.as.object == b.as.object ||
               (a.as.object->class == b.as.object->class && platen_object_content(a).bytes &&
                platen_text_equal(platen_object_content(a), platen_object_content(b)));
    default:
        return a.as.integer == b.as.integer;
    }
}
