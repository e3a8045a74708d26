/* Tracks custom properties during the walk over the document, and replaces var(). */
#include "mail/inline/variables.h"

#include "mail/css/scan.h"

/* Definitions that each use the one before twice would grow exponentially. Past these
 * bounds a value is left to the mail client. */
enum { MAX_VALUE_LENGTH = 64 * 1024, MAX_DEPTH = 64 };

typedef enum outcome {
    PENDING,
    RESOLVING,
    KNOWN,
    INVALID, /* has no value, so a fallback applies */
    UNKNOWN,
} outcome;

typedef struct variable {
    platen_binding *current;
} variable;

struct platen_binding {
    variable *variable;
    platen_binding *outer;
    platen_binding *next;
    platen_binding *const *list; /* tells whose it is */
    platen_binding *needed_by;   /* while it is being resolved */
    platen_text value;           /* as written until it is resolved; NULL bytes to inherit */
    outcome outcome;
    bool changeable;
    bool in_cycle;
};

typedef struct expansion {
    platen_variables *variables;
    platen_binding *binding; /* whose value this is, if any */
    platen_buffer out;
    unsigned depth;
    bool keep_changeable;
    bool met_changeable;
    bool failed; /* the runtime has an error */
} expansion;

static outcome expand(expansion *e, platen_text value);

bool platen_variables_define(platen_variables *variables, const platen_css_declaration *declaration,
                             bool conditional, platen_binding **bindings)
{
    variable *named = platen_mail_table_intern(variables->runtime, &variables->by_name,
                                               declaration->name, sizeof *named);
    if (!named) {
        return false;
    }
    platen_binding *binding = named->current;
    if (!binding || binding->list != bindings) {
        binding = platen_allocate(variables->runtime, sizeof *binding);
        if (!binding) {
            return false;
        }
        *binding = (platen_binding){.variable = named,
                                    .outer = named->current,
                                    .next = *bindings,
                                    .list = bindings,
                                    .outcome = PENDING};
        *bindings = named->current = binding;
    }
    if (!binding->value.bytes) {
        binding->changeable |= conditional;
        binding->value = conditional ? binding->value : declaration->value;
    }
    return true;
}

static void inherit(platen_binding *binding)
{
    const platen_binding *outer = binding->outer;
    binding->outcome = outer ? outer->outcome : INVALID;
    if (outer) {
        binding->value = outer->value;
        binding->changeable |= outer->changeable;
    }
}

static void resolve(expansion *user, platen_binding *binding)
{
    if (binding->outcome == RESOLVING) {
        binding->in_cycle = true;
        for (platen_binding *each = user->binding; each && each != binding;
             each = each->needed_by) {
            each->in_cycle = true;
        }
    }
    if (binding->outcome != PENDING) {
        return;
    }
    if (!binding->value.bytes ||
        platen_mail_is_among(binding->value, "inherit unset revert revert-layer")) {
        inherit(binding);
    } else if (platen_mail_is_among(binding->value, "initial")) {
        binding->outcome = INVALID;
    } else if (!memchr(binding->value.bytes, '(', binding->value.length)) {
        binding->outcome = KNOWN;
    } else {
        expansion own = {.variables = user->variables,
                         .binding = binding,
                         .out = platen_buffer_in(user->variables->runtime->arena),
                         .depth = user->depth};
        binding->outcome = RESOLVING;
        binding->needed_by = user->binding;
        outcome result = expand(&own, binding->value);
        binding->outcome = binding->in_cycle ? INVALID : result;
        binding->value = platen_buffer_text(&own.out);
        binding->changeable |= own.met_changeable;
        user->failed |= own.failed;
    }
}

static bool is_word_byte(char c)
{
    return platen_css_is_name_byte(c) || c == '.' || c == '#' || c == '%';
}

/* var(--n)px is a number and a word, never a length. */
static void add_apart(platen_buffer *out, platen_text text)
{
    if (out->length > 0 && text.length > 0 && is_word_byte(out->bytes[out->length - 1]) &&
        (is_word_byte(text.bytes[0]) || text.bytes[0] == '(')) {
        platen_buffer_add_byte(out, ' ');
    }
    platen_buffer_add(out, text);
}

/* `arguments` is what stands in the brackets of one var(). */
static outcome expand_reference(expansion *e, platen_text arguments)
{
    size_t comma = platen_css_find(arguments, 0, ",");
    platen_text name = platen_text_trim(platen_text_slice(arguments, 0, comma));
    if (!platen_text_starts_with(name, PLATEN_TEXT("--")) ||
        platen_css_skip_identifier(name, 0) < name.length ||
        platen_mail_table_get(e->variables->registered, name)) {
        return UNKNOWN;
    }
    const variable *named = platen_mail_table_get(&e->variables->by_name, name);
    platen_binding *binding = named ? named->current : NULL;
    outcome result = INVALID;
    bool kept = false;
    if (binding) {
        resolve(e, binding);
        result = binding->outcome == RESOLVING ? INVALID : binding->outcome;
        e->met_changeable |= binding->changeable;
        kept = binding->changeable && e->keep_changeable;
    }
    if (kept) {
        add_apart(&e->out, PLATEN_TEXT("var("));
        platen_buffer_add(&e->out, name);
        platen_buffer_add_byte(&e->out, ',');
    }
    if (result == KNOWN) {
        add_apart(&e->out, binding->value);
    } else if (result == INVALID && comma < arguments.length) {
        result = expand(e, platen_text_trim(platen_text_from(arguments, comma + 1)));
    }
    if (kept) {
        platen_buffer_add_byte(&e->out, ')');
    }
    return result;
}

static outcome expand(expansion *e, platen_text value)
{
    if (e->depth == MAX_DEPTH) {
        return UNKNOWN;
    }
    e->depth++;
    platen_runtime *runtime = e->variables->runtime;
    size_t length_before = e->out.length;
    outcome result = KNOWN;
    size_t done = 0;
    for (size_t at = 0, end; at < value.length && result == KNOWN && !e->failed; at = end) {
        end = platen_css_next_token(value, at).end;
        if (platen_css_peek(value, end) == '(' &&
            platen_text_equal_caseless(platen_text_slice(value, at, end), PLATEN_TEXT("var"))) {
            size_t close = platen_css_find(value, end + 1, ")");
            add_apart(&e->out, platen_text_slice(value, done, at));
            result = expand_reference(e, platen_text_slice(value, end + 1, close));
            result = e->out.length > MAX_VALUE_LENGTH ? UNKNOWN : result;
            done = end = close + (close < value.length);
        }
    }
    add_apart(&e->out, platen_text_from(value, done));
    e->depth--;
    e->failed = e->failed || !platen_mail_check(runtime, &e->out) ||
                !platen_charge(runtime, value.length + e->out.length - length_before);
    return e->failed ? UNKNOWN : result;
}

bool platen_variables_resolve(platen_variables *variables, platen_binding *bindings)
{
    expansion none = {.variables = variables};
    for (; bindings && !none.failed; bindings = bindings->next) {
        resolve(&none, bindings);
    }
    return !none.failed;
}

bool platen_variables_enter(platen_variables *variables, platen_binding *bindings)
{
    size_t count = 0;
    for (; bindings; bindings = bindings->next, count++) {
        bindings->variable->current = bindings;
    }
    return platen_charge(variables->runtime, count);
}

void platen_variables_leave(const platen_binding *bindings)
{
    for (; bindings; bindings = bindings->next) {
        bindings->variable->current = bindings->outer;
    }
}

bool platen_variables_substitute(platen_variables *variables, platen_text value,
                                 platen_substitution *result)
{
    expansion e = {.variables = variables, .out = platen_buffer_in(variables->runtime->arena)};
    *result = (platen_substitution){PLATEN_TEXT(""), PLATEN_TEXT("")};
    if (expand(&e, value) == KNOWN) {
        result->value = platen_text_trim(platen_buffer_text(&e.out));
    }
    if (result->value.length > 0 && e.met_changeable) {
        e.keep_changeable = true;
        e.out = platen_buffer_in(variables->runtime->arena);
        result->changeable = expand(&e, value) == KNOWN ? platen_buffer_text(&e.out) : value;
    }
    return !e.failed;
}
