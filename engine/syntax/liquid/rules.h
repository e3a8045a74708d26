/* Liquid's meaning: the rows that its parser applies wherever its rules are not Jinja's.
 *
 * Each comment gives the row's input and then its arguments. A missing value counts as nil
 * everywhere, and keeps its name for the warning that printing it raises. */
#ifndef PLATEN_SYNTAX_LIQUID_RULES_H
#define PLATEN_SYNTAX_LIQUID_RULES_H

#include "syntax/liquid/text.h"
#include "value/operators.h"

/* A list, or a tuple or view from one of platen's filters. */
static inline bool platen_liquid_is_list(platen_value value)
{
    return platen_is_array(value) || value.type == PLATEN_VIEW;
}

/* As it was written: 0 for (5..0). */
static inline int64_t platen_liquid_range_end(const platen_range *range)
{
    return (int64_t)((uint64_t)range->stop - 1);
}

/* ---- printing.c ---- */

/* value, path: what PRINT is to write. An empty path means that nil is no cause for a warning. */
extern const platen_builtin platen_liquid_printable;
/* value, path: the same warnings for a value on its way into filters. Nil may be assigned. */
extern const platen_builtin platen_liquid_to_print;
extern const platen_builtin platen_liquid_to_assign;
/* value, path: the value. A nil keeps the path, for a filter of platen's to warn by. */
extern const platen_builtin platen_liquid_name_nil;
/* message: fails with it. The second only warns, unless `undefined` is strict. */
extern const platen_builtin platen_liquid_fault;
extern const platen_builtin platen_liquid_unknown_filter;
/* value, anything: the value. */
extern const platen_builtin platen_liquid_unchanged;

bool platen_liquid_check_strict(platen_runtime *runtime, platen_value value);

/* ---- lookups.c ---- */

/* owner, key, path. The first takes a literal string and the second any value. The last two
 * are for `.size`, and for `.first` and `.last`, which count only if no key has that name. */
extern const platen_builtin platen_liquid_key;
extern const platen_builtin platen_liquid_item;
extern const platen_builtin platen_liquid_size;
extern const platen_builtin platen_liquid_end;
/* name, a list of local names and values in turn, the context. */
extern const platen_builtin platen_liquid_named_variable;

/* `*out` is missing if the value has none. */
void platen_liquid_size_of(platen_value value, platen_value *out);
bool platen_liquid_end_of(platen_runtime *runtime, platen_value value, bool is_last,
                          platen_value *out);
/* What `hash[key]` gives, or a missing value. */
bool platen_liquid_hash_value(platen_runtime *runtime, const platen_map *hash, platen_value key,
                              platen_value *out);

/* ---- comparisons.c ---- */

extern const platen_builtin platen_liquid_truth;
extern const platen_builtin platen_liquid_is_not_nil;
extern const platen_builtin platen_liquid_is_not_blank;
extern const platen_builtin platen_liquid_is_not_empty;
/* left, right. */
extern const platen_builtin platen_liquid_equals;
/* For <, <=, >, >= and `contains`; NULL for any other name. */
const platen_builtin *platen_liquid_operator(platen_text name);
/* a list of booleans: those that are true. */
extern const platen_builtin platen_liquid_matches;

bool platen_liquid_equal(platen_runtime *runtime, platen_value left, platen_value right, bool *out);
bool platen_liquid_is_empty(platen_value value);

/* ---- iteration.c ---- */

/* first, last. */
extern const platen_builtin platen_liquid_range;
/* collection: a list or range of what a loop takes from it. */
extern const platen_builtin platen_liquid_elements;
/* collection, offset, limit, whether to reverse: a part of the same. Either number may be nil. */
extern const platen_builtin platen_liquid_segment;
/* segment, offset: where `offset: continue` goes on. */
extern const platen_builtin platen_liquid_segment_end;
/* value: an option of `for`, or of `tablerow`, as an integer. */
extern const platen_builtin platen_liquid_loop_offset;
extern const platen_builtin platen_liquid_table_option;
/* index from 0, length, name, the enclosing loop's hash. */
extern const platen_builtin platen_liquid_forloop;
/* index from 0, length, columns or nil. */
extern const platen_builtin platen_liquid_tablerowloop;
/* that hash: the tags that go before the cell. */
extern const platen_builtin platen_liquid_cell_tags;
/* counter or nil, step. */
extern const platen_builtin platen_liquid_count;
/* positions or nil: the hash in which `cycle` keeps the position of each group. */
extern const platen_builtin platen_liquid_cycles;
/* positions, group, values: the group's next value. */
extern const platen_builtin platen_liquid_cycle;
/* value: whether `include` and `render` go through it item by item. */
extern const platen_builtin platen_liquid_is_array;
extern const platen_builtin platen_liquid_is_collection;
/* a file's name: platen_liquid_base_name(). */
extern const platen_builtin platen_liquid_partial_name;
/* whether this file is being rendered: fails if so. */
extern const platen_builtin platen_liquid_refuse_include;

/* "card" for "shop/card". */
platen_text platen_liquid_base_name(platen_text file);
/* What the array filters take for their input: an array with those inside it opened, a range's
 * numbers, nothing for nil, and any other value alone. A new list, or NULL on failure. */
platen_list *platen_liquid_flatten(platen_runtime *runtime, platen_value value);

/* ---- numbers.c ---- */

/* Accepts an integer, or a string that spells one. `what` names it in the error. */
bool platen_liquid_to_integer(platen_runtime *runtime, const char *what, platen_value value,
                              int64_t *out);
/* An integer or a real. Text counts as the digits that it starts with, and all else as 0. */
bool platen_liquid_to_number(platen_runtime *runtime, platen_value value, platen_value *out);
/* Of two such numbers, by PLATEN_ADD, SUBTRACT, MULTIPLY, DIVIDE or MODULO. */
bool platen_liquid_compute(platen_runtime *runtime, platen_operator op, platen_value left,
                           platen_value right, platen_value *out);
/* Halves go away from zero. The result is an integer unless `places` is positive. */
bool platen_liquid_round(platen_runtime *runtime, platen_value number, int64_t places,
                         platen_value *out);
/* Cuts off any fraction. */
bool platen_liquid_whole_part(platen_runtime *runtime, platen_value number, int64_t *out);

/* ---- filters/general.c ---- */

extern const platen_builtin platen_liquid_default;

#endif
