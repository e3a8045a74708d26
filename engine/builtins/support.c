/* Reading the arguments that several built-ins take. */
#include "builtins/support.h"

#include "value/access.h"
#include "value/operators.h"

bool platen_indentation(platen_call *call, platen_value width, platen_value *out)
{
    if (platen_is_whole(width)) {
        return platen_binary(call->runtime, PLATEN_MULTIPLY, PLATEN_OWN_STRING(" "), width, out);
    }
    *out = width;
    return platen_require(call, width, PLATEN_STRING, "an integer or a string to indent by");
}

const platen_list *platen_items_of(platen_call *call, platen_value subject)
{
    if (platen_is_array(subject)) {
        return subject.as.list;
    }
    if (!platen_is_iterable(subject)) {
        platen_fail_type(call->runtime, call->builtin->name, "a sequence", subject);
        return NULL;
    }
    return platen_collect(call->runtime, subject);
}

bool platen_members_of(platen_call *call, platen_value subject, const platen_member **members,
                       size_t *count)
{
    if (subject.type == PLATEN_MAP) {
        *members = subject.as.map->members;
        *count = subject.as.map->count;
        return true;
    }
    const platen_list *pairs = platen_items_of(call, subject);
    platen_member *found =
        pairs ? platen_allocate_array(call->runtime, pairs->count, sizeof *found) : NULL;
    if (!found) {
        return false;
    }
    for (size_t i = 0; i < pairs->count; i++) {
        const platen_list *pair = platen_items_of(call, pairs->items[i]);
        if (!pair) {
            return false;
        }
        if (pair->count != 2) {
            return platen_fail(call->runtime, "%s expects pairs, but item %zu has length %u",
                               call->builtin->name, i, pair->count);
        }
        found[i] = (platen_member){pair->items[0], pair->items[1]};
    }
    *members = found;
    *count = pairs->count;
    return true;
}
