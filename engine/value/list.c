/* Making, growing and joining lists. */
#include "value/list.h"

/* Shorter results of a join get no room to grow. */
enum { WORTH_GROWING = 8 };

static void copy_items(platen_value *to, const platen_value *from, size_t count)
{
    if (count > 0) {
        memcpy(to, from, count * sizeof *to);
    }
}

static platen_value *allocate_items(platen_runtime *runtime, size_t count)
{
    return platen_allocate_array(runtime, count <= UINT32_MAX ? count : SIZE_MAX,
                                 sizeof(platen_value));
}

platen_list *platen_list_new(platen_runtime *runtime, size_t capacity)
{
    platen_list *list = platen_allocate(runtime, sizeof *list);
    platen_value *items = list ? allocate_items(runtime, capacity) : NULL;
    if (!items) {
        return NULL;
    }
    *list = (platen_list){.items = items, .capacity = (uint32_t)capacity};
    return list;
}

platen_list *platen_list_of(platen_runtime *runtime, const platen_value *items, size_t count)
{
    platen_list *list = platen_list_new(runtime, count);
    if (list) {
        copy_items(list->items, items, count);
        list->count = (uint32_t)count;
    }
    return list;
}

static bool move_items(platen_runtime *runtime, platen_list *list, size_t capacity)
{
    platen_value *items = allocate_items(runtime, capacity);
    if (!items) {
        return false;
    }
    copy_items(items, list->items, list->count);
    *list = (platen_list){.items = items, .count = list->count, .capacity = (uint32_t)capacity};
    return true;
}

bool platen_list_append(platen_runtime *runtime, platen_list *list, platen_value item)
{
    if (list->count == list->capacity && !move_items(runtime, list, (size_t)list->count * 2 + 4)) {
        return false;
    }
    list->items[list->count++] = item;
    return true;
}

bool platen_list_unshare(platen_runtime *runtime, platen_list *list)
{
    return !list->shares_items || move_items(runtime, list, list->count);
}

/* A new list over the same storage. The spare room on both sides passes to it. */
static platen_list *share(platen_runtime *runtime, platen_list *list)
{
    platen_list *heir = platen_allocate(runtime, sizeof *heir);
    if (heir) {
        list->shares_items = true;
        *heir = *list;
        list->capacity = list->count;
        list->room_before = 0;
    }
    return heir;
}

/* A copy of `list` with at least `before` and `after` spare items around it. */
static platen_list *copy_with_room(platen_runtime *runtime, const platen_list *list, size_t before,
                                   size_t after)
{
    size_t total = before + list->count + after;
    size_t spare = total < WORTH_GROWING ? 0 : total / 2;
    before += before > 0 || list->room_before > 0 ? spare : 0;
    platen_list *copy = platen_list_new(runtime, before + list->count + after + spare);
    if (copy) {
        copy->items += before;
        copy->capacity -= (uint32_t)before;
        copy->room_before = (uint32_t)before;
        copy->count = list->count;
        copy_items(copy->items, list->items, list->count);
    }
    return copy && platen_charge(runtime, total) ? copy : NULL;
}

platen_list *platen_list_join(platen_runtime *runtime, platen_list *left, platen_list *right)
{
    bool grows_left = left->count >= right->count;
    platen_list *longer = grows_left ? left : right;
    uint32_t before = grows_left ? 0 : left->count;
    uint32_t after = grows_left ? right->count : 0;

    bool fits = longer->room_before >= before && longer->capacity - longer->count >= after;
    platen_list *joined =
        fits ? share(runtime, longer) : copy_with_room(runtime, longer, before, after);
    if (!joined) {
        return NULL;
    }
    copy_items(joined->items + joined->count, right->items, after);
    joined->items -= before;
    copy_items(joined->items, left->items, before);
    joined->room_before -= before;
    joined->capacity += before;
    joined->count += before + after;
    return joined;
}

bool platen_pair(platen_runtime *runtime, platen_value first, platen_value second,
                 platen_value *out)
{
    platen_list *pair = platen_list_of(runtime, (platen_value[]){first, second}, 2);
    *out = platen_tuple_value(pair);
    return pair != NULL;
}
