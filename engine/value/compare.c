/* Truth, equality, order and membership. */
#include <math.h>

#include "core/number.h"
#include "value/access.h"
#include "value/call.h"
#include "value/key.h"
#include "value/list.h"
#include "value/map.h"
#include "value/operators.h"

typedef enum order { BELOW = -1, SAME = 0, ABOVE = 1, UNORDERED = 2 } order;

static bool has_items(platen_runtime *runtime, platen_value value, bool *out)
{
    int64_t length;
    bool counted = platen_length(runtime, value, &length);
    *out = length > 0;
    return counted;
}

bool platen_truth(platen_runtime *runtime, platen_value value, bool *out)
{
    switch (value.type) {
    case PLATEN_MISSING:
    case PLATEN_UNDEFINED:
    case PLATEN_NONE:
        *out = false;
        return platen_check_strict(runtime, value);
    case PLATEN_BOOLEAN:
    case PLATEN_INTEGER:
        *out = value.as.integer != 0;
        return true;
    case PLATEN_REAL:
        *out = value.as.real != 0;
        return true;
    case PLATEN_STRING:
        *out = value.length > 0;
        return true;
    default:
        *out = platen_item_count(value) != 0;
        return value.type != PLATEN_OBJECT ||
               (value.as.object->class->length ? has_items(runtime, value, out)
                                               : platen_warn_absent_key(runtime, value));
    }
}

bool platen_identical(platen_value left, platen_value right)
{
    if (left.type != right.type) {
        return false;
    }
    if (left.type == PLATEN_STRING) {
        /* Python keeps one copy of equal literals, and of the shortest strings. */
        bool shared = left.length <= 1 || (left.flags & right.flags & PLATEN_TRUSTED);
        return platen_is_markup(left) == platen_is_markup(right) &&
               (shared ? platen_text_equal(platen_bytes(left), platen_bytes(right))
                       : left.length == right.length && left.as.bytes == right.as.bytes);
    }
    return left.type == PLATEN_NONE ||
           (left.type != PLATEN_UNDEFINED && left.as.integer == right.as.integer);
}

static order order_of(int difference)
{
    return difference < 0 ? BELOW : difference > 0 ? ABOVE : SAME;
}

static order reversed(order forward)
{
    return forward == UNORDERED ? forward : order_of(-(int)forward);
}

static order order_reals(double left, double right)
{
    return isunordered(left, right) ? UNORDERED : order_of((left > right) - (left < right));
}

static order order_integers(int64_t left, int64_t right)
{
    return order_of((left > right) - (left < right));
}

/* Exact, although not every integer is a double. */
static order order_integer_and_real(int64_t integer, double real)
{
    order rough = order_reals((double)integer, real);
    if (rough != SAME) {
        return rough;
    }
    return real >= 0x1p63 ? BELOW : order_integers(integer, (int64_t)real);
}

static order order_big_integer(platen_value big, platen_value other)
{
    bool negative = big.as.bytes[0] == '-';
    if (other.type == PLATEN_REAL) {
        double rounded = 0;
        platen_parse_real(platen_bytes(big), &rounded);
        return order_reals(rounded, other.as.real);
    }
    order by_size = ABOVE;
    if (other.type == PLATEN_BIG_INTEGER && negative == (other.as.bytes[0] == '-')) {
        by_size = big.length != other.length
                      ? order_integers(big.length, other.length)
                      : order_of(platen_text_compare(platen_bytes(big), platen_bytes(other)));
    }
    return negative ? reversed(by_size) : by_size;
}

static bool is_numeric(platen_value value)
{
    return platen_is_number(value) || value.type == PLATEN_BIG_INTEGER;
}

static order order_numbers(platen_value left, platen_value right)
{
    if (platen_is_whole(left) && platen_is_whole(right)) {
        return order_integers(left.as.integer, right.as.integer);
    }
    if (left.type == PLATEN_BIG_INTEGER) {
        return order_big_integer(left, right);
    }
    if (right.type == PLATEN_BIG_INTEGER || platen_is_whole(right)) {
        return reversed(order_numbers(right, left));
    }
    return platen_is_whole(left) ? order_integer_and_real(left.as.integer, right.as.real)
                                 : order_reals(left.as.real, right.as.real);
}

static bool equal(platen_runtime *runtime, platen_value left, platen_value right, bool *out);
static bool contains(platen_runtime *runtime, platen_value container, platen_value item, bool *out);

/* Within a container, as in Python, a value equals itself without being compared. */
static bool items_equal(platen_runtime *runtime, platen_value left, platen_value right, bool *out)
{
    *out = left.type != PLATEN_STRING && platen_identical(left, right);
    return platen_charge(runtime, 1) && (*out || equal(runtime, left, right, out));
}

/* The first position where two lists differ, or the shorter one's length. */
static bool first_difference(platen_runtime *runtime, const platen_list *left,
                             const platen_list *right, size_t *out)
{
    for (*out = 0; *out < left->count && *out < right->count; ++*out) {
        bool same;
        if (!items_equal(runtime, left->items[*out], right->items[*out], &same)) {
            return false;
        }
        if (!same) {
            break;
        }
    }
    return true;
}

static bool maps_equal(platen_runtime *runtime, const platen_map *left, const platen_map *right,
                       bool *out)
{
    *out = left->count == right->count;
    for (size_t i = 0; *out && i < left->count; i++) {
        platen_value other;
        if (!platen_map_get(runtime, right, left->members[i].key, &other)) {
            return false;
        }
        *out = !platen_is_missing(other);
        if (*out && !items_equal(runtime, left->members[i].value, other, out)) {
            return false;
        }
    }
    return true;
}

/* Keys and items compare as sets; views of values are never equal. */
static bool views_equal(platen_runtime *runtime, platen_value left, platen_value right, bool *out)
{
    *out = left.flags != PLATEN_VIEW_VALUES && right.flags != PLATEN_VIEW_VALUES &&
           left.as.list->count == right.as.list->count;
    for (size_t i = 0; *out && i < left.as.list->count; i++) {
        if (!contains(runtime, right, left.as.list->items[i], out)) {
            return false;
        }
    }
    return true;
}

static bool containers_equal(platen_runtime *runtime, platen_value left, platen_value right,
                             bool *out)
{
    if (left.type == PLATEN_MAP) {
        return maps_equal(runtime, left.as.map, right.as.map, out);
    }
    if (left.type == PLATEN_VIEW) {
        return views_equal(runtime, left, right, out);
    }
    size_t at = 0;
    bool same_count = left.as.list->count == right.as.list->count;
    bool compared = !same_count || first_difference(runtime, left.as.list, right.as.list, &at);
    *out = same_count && at == left.as.list->count;
    return compared;
}

static bool ranges_equal(const platen_range *left, const platen_range *right)
{
    return left->count == right->count && (left->count < 1 || left->start == right->start) &&
           (left->count < 2 || left->step == right->step);
}

static bool equal(platen_runtime *runtime, platen_value left, platen_value right, bool *out)
{
    if (left.type == PLATEN_INTEGER && right.type == PLATEN_INTEGER) {
        *out = left.as.integer == right.as.integer;
        return true;
    }
    if (left.type == PLATEN_STRING && right.type == PLATEN_STRING) {
        *out = platen_text_equal(platen_bytes(left), platen_bytes(right));
        return platen_charge(runtime, left.length / 64);
    }
    if (is_numeric(left) && is_numeric(right)) {
        *out = order_numbers(left, right) == SAME;
        return platen_charge(runtime, (size_t)left.length + right.length);
    }
    if (left.type != right.type || left.type == PLATEN_UNDEFINED) {
        *out = left.type == right.type;
        return platen_check_strict(runtime, left) && platen_check_strict(runtime, right);
    }
    if (left.type == PLATEN_OBJECT) {
        *out = platen_key_equal(left, right);
        return platen_charge(runtime, platen_object_content(left).length / 64);
    }
    if (!platen_is_array(left) && left.type != PLATEN_MAP && left.type != PLATEN_VIEW) {
        *out = left.type == PLATEN_RANGE ? ranges_equal(left.as.range, right.as.range)
                                         : platen_identical(left, right);
        return true;
    }
    if (!platen_enter(runtime)) {
        return false;
    }
    bool compared = containers_equal(runtime, left, right, out);
    platen_leave(runtime);
    return compared;
}

static bool find_order(platen_runtime *runtime, platen_value left, platen_value right, order *out);

static bool order_lists(platen_runtime *runtime, const platen_list *left, const platen_list *right,
                        order *out)
{
    size_t at;
    if (!first_difference(runtime, left, right, &at)) {
        return false;
    }
    *out = order_integers(left->count, right->count);
    return at == left->count || at == right->count ||
           find_order(runtime, left->items[at], right->items[at], out);
}

static bool find_order(platen_runtime *runtime, platen_value left, platen_value right, order *out)
{
    if (is_numeric(left) && is_numeric(right)) {
        *out = order_numbers(left, right);
        return platen_charge(runtime, (size_t)left.length + right.length);
    }
    if (left.type == PLATEN_STRING && right.type == PLATEN_STRING) {
        *out = order_of(platen_text_compare(platen_bytes(left), platen_bytes(right)));
        return platen_charge(runtime, left.length / 64);
    }
    if (left.type == PLATEN_UNDEFINED || right.type == PLATEN_UNDEFINED) {
        return platen_fail_undefined(runtime, left.type == PLATEN_UNDEFINED ? left : right);
    }
    if (!platen_is_array(left) || left.type != right.type) {
        return platen_fail(runtime, "cannot order %s and %s", platen_value_type_name(left),
                           platen_value_type_name(right));
    }
    if (!platen_enter(runtime)) {
        return false;
    }
    bool ordered = order_lists(runtime, left.as.list, right.as.list, out);
    platen_leave(runtime);
    return ordered;
}

static bool range_holds(const platen_range *range, int64_t number)
{
    bool rising = range->step > 0;
    if (rising ? number < range->start : number > range->start) {
        return false;
    }
    uint64_t distance = (uint64_t)number - (uint64_t)range->start;
    uint64_t stride = (uint64_t)range->step;
    distance = rising ? distance : 0 - distance;
    stride = rising ? stride : 0 - stride;
    return distance % stride == 0 && distance / stride < (uint64_t)range->count;
}

static bool contains(platen_runtime *runtime, platen_value container, platen_value item, bool *out)
{
    platen_value found = platen_missing();
    *out = false;
    if (container.type == PLATEN_STRING) {
        if (item.type != PLATEN_STRING) {
            return platen_fail_type(runtime, "'in' on a string", "a string on its left", item);
        }
        *out = platen_text_find(platen_bytes(container), platen_bytes(item), 0) != PLATEN_NOT_FOUND;
        return platen_charge(runtime, container.length / 8);
    }
    if (container.type == PLATEN_MAP) {
        bool searched = platen_map_get(runtime, container.as.map, item, &found);
        *out = !platen_is_missing(found);
        return searched;
    }
    if (container.type == PLATEN_RANGE && platen_is_whole(item)) {
        *out = range_holds(container.as.range, item.as.integer);
        return true;
    }
    if (!platen_is_iterable(container)) {
        return platen_fail_type(runtime, "'in'", "a string, list or dict on its right", container);
    }
    platen_iterator items;
    bool going = platen_iterate(runtime, container, &items) && platen_next(runtime, &items, &found);
    while (going && !*out && !platen_is_missing(found)) {
        going = items_equal(runtime, found, item, out) && platen_next(runtime, &items, &found);
    }
    return going;
}

bool platen_compare(platen_runtime *runtime, platen_operator op, platen_value left,
                    platen_value right, bool *out)
{
    bool holds = false;
    order found = UNORDERED;
    bool compared;
    if (op == PLATEN_EQUAL || op == PLATEN_NOT_EQUAL) {
        compared = equal(runtime, left, right, &holds);
    } else if (op == PLATEN_IN || op == PLATEN_NOT_IN) {
        compared = contains(runtime, right, left, &holds);
    } else {
        compared = find_order(runtime, left, right, &found);
        holds = found == (op == PLATEN_LESS || op == PLATEN_LESS_EQUAL ? BELOW : ABOVE) ||
                (found == SAME && (op == PLATEN_LESS_EQUAL || op == PLATEN_GREATER_EQUAL));
    }
    *out = holds != (op == PLATEN_NOT_EQUAL || op == PLATEN_NOT_IN);
    return compared;
}
