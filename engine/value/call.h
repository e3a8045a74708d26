/* Built-ins, the registry that names them, and calls to them. */
#ifndef PLATEN_VALUE_CALL_H
#define PLATEN_VALUE_CALL_H

#include "value/list.h"
#include "value/map.h"

#define PLATEN_MAX_PARAMETERS 8

struct platen_call {
    platen_runtime *runtime;
    const platen_builtin *builtin; /* the row being applied; NULL for an object */
    const platen_value *arguments;
    size_t count;
    const platen_map *keywords; /* NULL for none */
};

/* What a filter or a dialect's helper does with its input, so that schema inference can see
 * through it. */
typedef enum platen_shape {
    PLATEN_SHAPE_OPAQUE,   /* uses it in some way; the result is something new */
    PLATEN_SHAPE_SAME,     /* checks or converts it; the result stands for the same data */
    PLATEN_SHAPE_MEMBER,   /* gives the member that its first argument, a constant, names */
    PLATEN_SHAPE_PART,     /* the same, or what a string's method of that name gives */
    PLATEN_SHAPE_PATH,     /* the same for a dotted path */
    PLATEN_SHAPE_FIELD,    /* the same of one of its elements */
    PLATEN_SHAPE_METHOD,   /* gives the method, named likewise, to be called */
    PLATEN_SHAPE_ELEMENT,  /* gives one of its elements */
    PLATEN_SHAPE_SUBSET,   /* gives some of its elements */
    PLATEN_SHAPE_ELEMENTS, /* gives its elements, and none if it is absent or has none */
    PLATEN_SHAPE_SECTION,  /* gives a list: its elements, itself, its argument, or nothing */
    PLATEN_SHAPE_OVERLAY,  /* gives it with the members of its argument, a map, on top */
    PLATEN_SHAPE_EITHER,   /* gives it or one of its arguments, and needs none of them */
    PLATEN_SHAPE_LENIENT,  /* needs none of them either, but gives something new */
    PLATEN_SHAPE_DEFAULT,  /* gives it, or its first argument if it is absent */
    /* These read all elements, or the path in each that their `attribute` argument names. */
    PLATEN_SHAPE_ALL,      /* gives all of them */
    PLATEN_SHAPE_FILTERED, /* gives some of them */
    PLATEN_SHAPE_ONE,      /* gives one of them */
    PLATEN_SHAPE_ROWS,     /* gives lists of them */
    PLATEN_SHAPE_GROUPS,   /* gives pairs of an attribute and a list of them */
    PLATEN_SHAPE_MAPPED,   /* gives the attribute of each */
    PLATEN_SHAPE_REDUCED,  /* makes one new value of them */
    PLATEN_SHAPE_ITEMS,    /* gives a dict's pairs of key and value */
    PLATEN_SHAPE_GUARD,    /* tests it, and accepts its absence */
    PLATEN_SHAPE_ITEM,     /* gives the element or member that a computed argument picks */
    /* Like MEMBER, but the name may also stand for its size, or for one of its elements. */
    PLATEN_SHAPE_MEMBER_OR_SIZE,
    PLATEN_SHAPE_MEMBER_OR_ELEMENT,
    PLATEN_SHAPE_FAULT /* fails with it, a constant, as the message: a mistake to report */
} platen_shape;

/* The inputs that a filter accepts, which inference then demands of the context. */
typedef enum platen_input {
    PLATEN_TAKES_ANY,
    PLATEN_TAKES_NUMBER,
    PLATEN_TAKES_ITERABLE,
    PLATEN_TAKES_DICT
} platen_input;

/* What a built-in does with the data in the strings that it is given (see spans.h). */
typedef enum platen_data_flow {
    PLATEN_BLENDS_DATA, /* text that it makes from a mixed string is marked opaque for it */
    PLATEN_KEEPS_SPANS, /* it passes values on, or uses string_builder.h or platen_concat() */
    PLATEN_UNESCAPES    /* it blends, and turns "&lt;" back into "<" */
} platen_data_flow;

/* A filter, test, method, global function or dialect helper. */
struct platen_builtin {
    const char *name;
    /* `input` is what is filtered or tested, a method's owner, or missing. */
    bool (*apply)(platen_call *call, platen_value input, platen_value *out);
    /* Keyword arguments are put in these positions before `apply` runs, and
     * surplus, unknown or lacking arguments are refused. */
    const char *parameters[PLATEN_MAX_PARAMETERS];
    unsigned required;
    /* Takes arguments and keywords as they come; only `required` is checked. `parameters` may
     * still tell analysis where an "attribute", or the name of a "filter" or "test", stands. */
    bool variadic;
    bool is_property; /* a "method" that is read without a call: (1).real */
    bool writes_null; /* it has a spelling for none, so `default` before it replaces none */
    bool is_custom;   /* from the C API or _filters.j2 */
    platen_input input;
    platen_shape shape;
    platen_data_flow data_flow;
    /* What it does with ordinary data, so that the VM may do that without the call. */
    uint32_t passes;         /* PLATEN_TYPE_BITs of the inputs that it gives back unchanged */
    bool passes_usual_reals; /* likewise those for which platen_prints_alike() holds */
    bool reads_member;   /* of a map that has the key in its first argument, it gives the value */
    bool spells_absence; /* and of any other map, undefined, spelt as its second argument */
    const void *data;    /* lets rows share one `apply` */
};

typedef struct platen_builtin_table {
    const platen_builtin *rows;
    size_t count;
} platen_builtin_table;

/* Each map leads from a name to a PLATEN_BUILTIN value. */
typedef struct platen_registry {
    platen_map filters;
    platen_map tests;
    platen_map functions;
    platen_map methods[PLATEN_TYPE_COUNT]; /* by the owner's type */
    const platen_builtin *unknown_tag;     /* see platen_engine_set_unknown_tag() */
} platen_registry;

/* Adds every row to one of a registry's maps. */
bool platen_registry_add(platen_runtime *runtime, platen_map *names, platen_builtin_table table);
/* NULL if the name is unknown. */
const platen_builtin *platen_registry_find(const platen_map *names, platen_text name);
/* Fails with "unknown `kind` 'name'" and the nearest known name. */
bool platen_fail_unknown(platen_runtime *runtime, const platen_map *names, const char *kind,
                         platen_text name);

/* Whether that many positional arguments, and no others, suit `builtin`. */
static inline bool platen_accepts_count(const platen_builtin *builtin, size_t count)
{
    return count >= builtin->required &&
           (builtin->variadic || count == 0 ||
            (count <= PLATEN_MAX_PARAMETERS && builtin->parameters[count - 1]));
}

static inline size_t platen_weight(const platen_value *value)
{
    if (value->type < PLATEN_LIST) {
        return value->length;
    }
    return value->type <= PLATEN_VIEW  ? value->as.list->count
           : value->type == PLATEN_MAP ? value->as.map->count
                                       : 0;
}

static inline size_t platen_weight_of_all(const platen_value *values, size_t count)
{
    size_t weight = 0;
    for (size_t i = 0; i < count; i++) {
        weight += platen_weight(&values[i]);
    }
    return weight;
}

/* A call costs the size of its input and arguments. */
static inline bool platen_charge_for_call(platen_runtime *runtime, const platen_value *input,
                                          size_t weight_of_arguments)
{
    return platen_charge(runtime, 4 + platen_weight(input) + weight_of_arguments);
}

/* Binds the arguments of `call` to `builtin`'s parameters and applies it. */
bool platen_apply(const platen_builtin *builtin, const platen_call *call, platen_value input,
                  platen_value *out);
/* `callee(...)` for any value. */
bool platen_invoke(platen_value callee, const platen_call *call, platen_value *out);
bool platen_is_callable(platen_value value);
/* A callable value that applies `method` to `owner`. */
bool platen_bind_method(platen_runtime *runtime, const platen_builtin *method, platen_value owner,
                        platen_value *out);

/* The position of the parameter of that name; SIZE_MAX if there is none. */
size_t platen_parameter_position(const platen_builtin *builtin, const char *name);

/* The filters `length` and `string`, which dialects use under names of their own. */
bool platen_apply_length(platen_call *call, platen_value input, platen_value *out);
bool platen_apply_string(platen_call *call, platen_value input, platen_value *out);

/* Whether `value` is a dict's method, which is what order.items gives when the key is absent. */
bool platen_is_absent_key(platen_value value);
/* Warns if such a method is being tested for truth. */
bool platen_warn_absent_key(platen_runtime *runtime, platen_value value);
/* Fails with "cannot `verb` TYPE". For a method it says how to call it. */
bool platen_fail_unusable(platen_runtime *runtime, const char *verb, platen_value value);

/* Missing if it was not passed. */
static inline platen_value platen_argument(const platen_call *call, size_t index)
{
    return index < call->count ? call->arguments[index] : platen_missing();
}

/* These leave `*out` alone, as the default, if the argument was not passed. */
bool platen_integer_argument(platen_call *call, size_t index, int64_t *out);
bool platen_text_argument(platen_call *call, size_t index, platen_text *out);
bool platen_truth_argument(platen_call *call, size_t index, bool *out);

#endif
