/* Macros as values, and the binding of their arguments. */
#include "value/list.h"
#include "vm/machine.h"

typedef struct closure {
    platen_renderable renderable;
    const platen_function *function;
    platen_frame *outer;
} closure;

static platen_text display_name(const platen_function *macro)
{
    return macro->name.bytes ? macro->name : PLATEN_TEXT("caller");
}

static bool fail_keyword(platen_runtime *runtime, const platen_function *macro, platen_text keyword)
{
    platen_text name = display_name(macro);
    platen_suggestion suggestion = {.wanted = keyword};
    for (size_t i = 0; i < macro->parameter_count; i++) {
        if (platen_text_equal(keyword, macro->parameters[i])) {
            return platen_fail(runtime, "the macro '%.*s' got '%.*s' twice", PLATEN_SHOW(name),
                               PLATEN_SHOW(keyword));
        }
        platen_suggestion_offer(&suggestion, macro->parameters[i]);
    }
    if (platen_text_is(keyword, "caller")) {
        return platen_fail(runtime, "the macro '%.*s' never calls caller(), so it takes no body",
                           PLATEN_SHOW(name));
    }
    platen_fail(runtime, "the macro '%.*s' has no parameter '%.*s'", PLATEN_SHOW(name),
                PLATEN_SHOW(keyword));
    platen_error_suggest(runtime->error, &suggestion);
    return false;
}

static bool bind_positional(const platen_call *call, const platen_function *macro,
                            platen_value *slots)
{
    size_t named = call->count < macro->parameter_count ? call->count : macro->parameter_count;
    for (size_t i = 0; i < named; i++) {
        slots[i] = call->arguments[i];
    }
    if (macro->varargs_slot != PLATEN_NO_SLOT) {
        platen_list *rest =
            platen_list_of(call->runtime, named < call->count ? call->arguments + named : NULL,
                           call->count - named);
        slots[macro->varargs_slot] = platen_tuple_value(rest);
        return rest != NULL;
    }
    return named == call->count ||
           platen_fail(call->runtime, "the macro '%.*s' takes at most %u argument%s, got %zu",
                       PLATEN_SHOW(display_name(macro)), (unsigned)macro->parameter_count,
                       macro->parameter_count == 1 ? "" : "s", call->count);
}

static uint32_t slot_for_keyword(const platen_call *call, const platen_function *macro,
                                 platen_text keyword)
{
    for (size_t i = call->count; i < macro->parameter_count; i++) {
        if (platen_text_equal(keyword, macro->parameters[i])) {
            return (uint32_t)i;
        }
    }
    return platen_text_is(keyword, "caller") ? macro->caller_slot : PLATEN_NO_SLOT;
}

static bool bind_keywords(const platen_call *call, const platen_function *macro,
                          platen_value *slots)
{
    platen_map *rest = NULL;
    if (macro->kwargs_slot != PLATEN_NO_SLOT) {
        rest = platen_map_new(call->runtime, 0);
        slots[macro->kwargs_slot] = platen_map_value(rest);
        if (!rest) {
            return false;
        }
    }
    for (size_t i = 0; call->keywords && i < call->keywords->count; i++) {
        platen_member keyword = call->keywords->members[i];
        uint32_t slot = slot_for_keyword(call, macro, platen_bytes(keyword.key));
        if (slot != PLATEN_NO_SLOT) {
            slots[slot] = keyword.value;
        } else if (!rest) {
            return fail_keyword(call->runtime, macro, platen_bytes(keyword.key));
        } else if (!platen_map_set(call->runtime, rest, keyword.key, keyword.value)) {
            return false;
        }
        if (!platen_charge(call->runtime, macro->parameter_count)) {
            return false;
        }
    }
    return true;
}

static bool write_macro(platen_call *call, platen_renderable *renderable)
{
    const closure *macro = (closure *)renderable;
    const platen_function *function = macro->function;
    if (function->kind == PLATEN_FUNCTION_LOOP) {
        return platen_run_recursive_loop(call, function, macro->outer, 0);
    }
    platen_vm *vm = platen_vm_of(call->runtime);
    platen_frame *frame = platen_frame_new(vm, function, macro->outer);
    if (!frame || !bind_positional(call, function, frame->slots) ||
        !bind_keywords(call, function, frame->slots)) {
        return false;
    }
    for (size_t i = call->count; i < function->required_count; i++) {
        if (platen_is_missing(frame->slots[i])) {
            frame->slots[i] = platen_undefined(function->parameters[i]);
        }
    }
    if (function->caller_slot != PLATEN_NO_SLOT) {
        platen_value *caller = &frame->slots[function->caller_slot];
        if (platen_is_missing(*caller) || caller->type == PLATEN_NONE) {
            *caller = platen_undefined_because("'caller' is undefined outside a call block");
        }
    }
    return platen_run(vm, frame, NULL);
}

static bool list_parameters(platen_runtime *runtime, const platen_function *macro,
                            platen_value *out)
{
    platen_list *names = platen_list_new(runtime, macro->parameter_count);
    for (; names && names->count < macro->parameter_count; names->count++) {
        names->items[names->count] = platen_string(macro->parameters[names->count]);
    }
    *out = platen_tuple_value(names);
    return names != NULL;
}

static bool macro_attribute(platen_runtime *runtime, platen_object *object, platen_text name,
                            platen_value *out)
{
    const platen_function *macro = ((closure *)object)->function;
    if (platen_text_is(name, "name")) {
        *out = macro->name.bytes ? platen_string(macro->name) : platen_none();
    } else if (platen_text_is(name, "catch_varargs")) {
        *out = platen_boolean(macro->varargs_slot != PLATEN_NO_SLOT);
    } else if (platen_text_is(name, "catch_kwargs")) {
        *out = platen_boolean(macro->kwargs_slot != PLATEN_NO_SLOT);
    } else if (platen_text_is(name, "caller")) {
        *out = platen_boolean(macro->uses_caller);
    }
    return !platen_text_is(name, "arguments") || list_parameters(runtime, macro, out);
}

static bool print_macro(platen_runtime *runtime, platen_object *object, platen_value *out)
{
    platen_text name = ((closure *)object)->function->name;
    platen_buffer text = platen_buffer_in(runtime->arena);
    if (name.bytes) {
        platen_buffer_add_format(&text, "<Macro '%.*s'>", (int)name.length, name.bytes);
    } else {
        platen_buffer_add_string(&text, "<Macro anonymous>");
    }
    return platen_finish_string(runtime, &text, 0, out);
}

static const platen_class macro_class = {.name = "macro",
                                         .attribute = macro_attribute,
                                         .call = platen_call_renderable,
                                         .to_string = print_macro};

bool platen_closure_new(platen_vm *vm, const platen_function *function, platen_frame *outer,
                        platen_value *out)
{
    closure *macro = platen_allocate(&vm->runtime, sizeof *macro);
    if (!macro) {
        return false;
    }
    *macro = (closure){{{&macro_class}, write_macro, function->marking}, function, outer};
    *out = platen_object_value(&macro->renderable.object);
    return true;
}
