/* The registry of built-ins, and binding a call's arguments to their parameters. */
#include "value/call.h"

#include "value/operators.h"
#include "value/warning.h"

typedef struct bound_method {
    platen_object object;
    const platen_builtin *method;
    platen_value owner;
} bound_method;

bool platen_registry_add(platen_runtime *runtime, platen_map *names, platen_builtin_table table)
{
    for (size_t i = 0; i < table.count; i++) {
        platen_value name = platen_string(platen_text_of(table.rows[i].name));
        if (!platen_map_set(runtime, names, name, platen_builtin_value(&table.rows[i]))) {
            return false;
        }
    }
    return true;
}

const platen_builtin *platen_registry_find(const platen_map *names, platen_text name)
{
    const platen_value *found = platen_map_find(names, name);
    return found ? found->as.builtin : NULL;
}

bool platen_fail_unknown(platen_runtime *runtime, const platen_map *names, const char *kind,
                         platen_text name)
{
    platen_suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < names->count; i++) {
        if (names->members[i].key.type == PLATEN_STRING) {
            platen_suggestion_offer(&suggestion, platen_bytes(names->members[i].key));
        }
    }
    platen_fail(runtime, "unknown %s '%.*s'", kind, PLATEN_SHOW(name));
    platen_error_suggest(runtime->error, &suggestion);
    return false;
}

static size_t parameter_count(const platen_builtin *builtin)
{
    size_t count = 0;
    while (count < PLATEN_MAX_PARAMETERS && builtin->parameters[count]) {
        count++;
    }
    return count;
}

static bool bind_keyword(platen_runtime *runtime, const platen_builtin *builtin,
                         const platen_member *keyword, platen_value *bound)
{
    platen_suggestion suggestion = {.wanted = platen_bytes(keyword->key)};
    size_t count = parameter_count(builtin);
    for (size_t i = 0; i < count; i++) {
        if (!platen_text_is(suggestion.wanted, builtin->parameters[i])) {
            continue;
        }
        if (!platen_is_missing(bound[i])) {
            return platen_fail(runtime, "%s got '%s' twice", builtin->name, builtin->parameters[i]);
        }
        bound[i] = keyword->value;
        return true;
    }
    for (size_t i = 0; i < count; i++) {
        platen_suggestion_offer(&suggestion, platen_text_of(builtin->parameters[i]));
    }
    platen_fail(runtime, "%s has no parameter '%.*s'", builtin->name,
                PLATEN_SHOW(suggestion.wanted));
    platen_error_suggest(runtime->error, &suggestion);
    return false;
}

/* Moves the keyword arguments of `call` to their positions in `bound`. */
static bool bind_keywords(platen_call *call, platen_value bound[PLATEN_MAX_PARAMETERS])
{
    for (size_t i = 0; i < PLATEN_MAX_PARAMETERS; i++) {
        bound[i] = platen_argument(call, i);
    }
    for (size_t i = 0; i < call->keywords->count; i++) {
        if (!bind_keyword(call->runtime, call->builtin, &call->keywords->members[i], bound)) {
            return false;
        }
    }
    call->arguments = bound;
    call->keywords = NULL;
    call->count = PLATEN_MAX_PARAMETERS;
    while (call->count > 0 && platen_is_missing(bound[call->count - 1])) {
        call->count--;
    }
    return true;
}

static bool fail_lacking(const platen_call *call, size_t index)
{
    const platen_builtin *builtin = call->builtin;
    if (index < parameter_count(builtin)) {
        return platen_fail(call->runtime, "%s needs the argument '%s'", builtin->name,
                           builtin->parameters[index]);
    }
    return platen_fail(call->runtime, "%s needs at least %u argument%s", builtin->name,
                       builtin->required, builtin->required == 1 ? "" : "s");
}

static bool fail_surplus(const platen_call *call)
{
    size_t most = parameter_count(call->builtin);
    return platen_fail(call->runtime, "%s takes at most %zu argument%s, got %zu",
                       call->builtin->name, most, most == 1 ? "" : "s", call->count);
}

static bool is_composite(platen_value value)
{
    return value.type == PLATEN_STRING && (value.flags & (PLATEN_MIXED | PLATEN_OPAQUE));
}

/* Marks `*result` opaque if the call has blended a mixed string into it. */
static void note_blending(const platen_call *call, platen_value input, platen_value *result)
{
    if (result->type != PLATEN_STRING ||
        (result->flags & (PLATEN_TRUSTED | PLATEN_MIXED | PLATEN_OPAQUE)) ||
        call->builtin->data_flow == PLATEN_KEEPS_SPANS ||
        (input.type != PLATEN_STRING && input.type != PLATEN_MISSING)) {
        return;
    }
    bool blends = is_composite(input);
    for (size_t i = 0; i < call->count; i++) {
        blends = blends || is_composite(call->arguments[i]);
    }
    for (size_t i = 0; call->keywords && i < call->keywords->count; i++) {
        blends = blends || is_composite(call->keywords->members[i].value);
    }
    result->flags |= blends ? PLATEN_OPAQUE : 0;
}

bool platen_apply(const platen_builtin *builtin, const platen_call *call, platen_value input,
                  platen_value *out)
{
    platen_value bound[PLATEN_MAX_PARAMETERS];
    platen_call own = *call;
    own.builtin = builtin;
    if (own.count > builtin->required && !platen_accepts_count(builtin, own.count)) {
        return fail_surplus(&own);
    }
    if (own.keywords && !builtin->variadic && !bind_keywords(&own, bound)) {
        return false;
    }
    for (size_t i = 0; i < builtin->required; i++) {
        if (platen_is_missing(platen_argument(&own, i))) {
            return fail_lacking(&own, i);
        }
    }
    if (!platen_charge_for_call(own.runtime, &input,
                                platen_weight_of_all(own.arguments, own.count)) ||
        !builtin->apply(&own, input, out)) {
        return false;
    }
    note_blending(&own, input, out);
    return true;
}

size_t platen_parameter_position(const platen_builtin *builtin, const char *name)
{
    for (size_t i = 0; i < PLATEN_MAX_PARAMETERS && builtin->parameters[i]; i++) {
        if (strcmp(builtin->parameters[i], name) == 0) {
            return i;
        }
    }
    return SIZE_MAX;
}

bool platen_is_callable(platen_value value)
{
    return value.type == PLATEN_BUILTIN ||
           (value.type == PLATEN_OBJECT && value.as.object->class->call);
}

bool platen_invoke(platen_value callee, const platen_call *call, platen_value *out)
{
    if (callee.type == PLATEN_UNDEFINED) {
        return platen_fail_undefined(call->runtime, callee);
    }
    if (!platen_is_callable(callee)) {
        return platen_fail(call->runtime, "cannot call %s", platen_value_type_name(callee));
    }
    if (callee.type == PLATEN_BUILTIN) {
        return platen_apply(callee.as.builtin, call, platen_missing(), out);
    }
    platen_call own = *call;
    own.builtin = NULL;
    return callee.as.object->class->call(&own, callee.as.object, out);
}

static bool call_bound_method(platen_call *call, platen_object *object, platen_value *out)
{
    const bound_method *bound = (bound_method *)object;
    return platen_apply(bound->method, call, bound->owner, out);
}

static bool print_bound_method(platen_runtime *runtime, platen_object *object, platen_value *out)
{
    (void)out;
    return platen_fail_unusable(runtime, "print", platen_object_value(object));
}

static const platen_class bound_method_class = {
    .name = "method", .call = call_bound_method, .to_string = print_bound_method};

static const bound_method *as_bound_method(platen_value value)
{
    return platen_is_instance(value, &bound_method_class) ? (bound_method *)value.as.object : NULL;
}

bool platen_is_absent_key(platen_value value)
{
    return as_bound_method(value) && as_bound_method(value)->owner.type == PLATEN_MAP;
}

bool platen_warn_absent_key(platen_runtime *runtime, platen_value value)
{
    return !platen_is_absent_key(value) ||
           platen_warn(runtime, PLATEN_WARNING_MISSING_VALUE,
                       "the key '%s' is missing, and the method of that name counts as true",
                       as_bound_method(value)->method->name);
}

bool platen_fail_unusable(platen_runtime *runtime, const char *verb, platen_value value)
{
    const bound_method *bound = as_bound_method(value);
    if (!bound) {
        return platen_fail(runtime, "cannot %s %s", verb, platen_value_type_name(value));
    }
    const char *name = bound->method->name;
    if (platen_is_absent_key(value)) {
        return platen_fail(
            runtime, "cannot %s a method: the dict has no key '%s'; to call the method, write %s()",
            verb, name, name);
    }
    return platen_fail(runtime, "cannot %s a method; to call it, write %s()", verb, name);
}

bool platen_bind_method(platen_runtime *runtime, const platen_builtin *method, platen_value owner,
                        platen_value *out)
{
    bound_method *bound = platen_allocate(runtime, sizeof *bound);
    if (!bound) {
        return false;
    }
    *bound = (bound_method){{&bound_method_class}, method, owner};
    *out = platen_object_value(&bound->object);
    return true;
}

static bool fail_argument(const platen_call *call, size_t index, const char *expected)
{
    const platen_builtin *builtin = call->builtin;
    platen_value got = call->arguments[index];
    if (got.type == PLATEN_UNDEFINED || !builtin || index >= parameter_count(builtin)) {
        return platen_fail_type(call->runtime, builtin ? builtin->name : "this call", expected,
                                got);
    }
    return platen_fail(call->runtime, "%s expects %s for '%s', got %s", builtin->name, expected,
                       builtin->parameters[index], platen_value_type_name(got));
}

bool platen_integer_argument(platen_call *call, size_t index, int64_t *out)
{
    platen_value argument = platen_argument(call, index);
    if (platen_is_whole(argument)) {
        *out = argument.as.integer;
        return true;
    }
    return platen_is_missing(argument) || fail_argument(call, index, "an integer");
}

bool platen_text_argument(platen_call *call, size_t index, platen_text *out)
{
    platen_value argument = platen_argument(call, index);
    if (argument.type == PLATEN_STRING) {
        *out = platen_bytes(argument);
        return true;
    }
    return platen_is_missing(argument) || fail_argument(call, index, "a string");
}

bool platen_truth_argument(platen_call *call, size_t index, bool *out)
{
    platen_value argument = platen_argument(call, index);
    return platen_is_missing(argument) || platen_truth(call->runtime, argument, out);
}
