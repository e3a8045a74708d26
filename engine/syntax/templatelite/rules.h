/* The helpers that give templatelite's meaning at render time.
 *
 * Along a path, what is missing travels as an undefined value. At the path's end
 * it becomes an error, a stand-in text or the empty string. */
#ifndef PLATEN_SYNTAX_TEMPLATELITE_RULES_H
#define PLATEN_SYNTAX_TEMPLATELITE_RULES_H

#include "value/call.h"
#include "value/operators.h"

/* Steps of a path. The last argument is the path's spelling. */
extern const platen_builtin platen_tlite_part;
extern const platen_builtin platen_tlite_key; /* a subscript that is a string literal */
extern const platen_builtin platen_tlite_item;
extern const platen_builtin platen_tlite_slice;
extern const platen_builtin platen_tlite_method; /* gives something to call */

/* The end of a path, which settles what a missing value becomes. */
extern const platen_builtin platen_tlite_or_fail;
extern const platen_builtin platen_tlite_or_empty;
extern const platen_builtin platen_tlite_or_stand_in; /* takes the text to print */

extern const platen_builtin platen_tlite_is_missing;

extern const platen_builtin platen_tlite_printed;
extern const platen_builtin platen_tlite_len;

extern const platen_builtin platen_tlite_equal;
extern const platen_builtin platen_tlite_identical;
/* In a < b < c, these keep b in a list of one item and give it back. */
extern const platen_builtin platen_tlite_hold;
extern const platen_builtin platen_tlite_held;

extern const platen_builtin platen_tlite_bit_or;
extern const platen_builtin platen_tlite_bit_xor;
extern const platen_builtin platen_tlite_bit_and;
extern const platen_builtin platen_tlite_shift_left;
extern const platen_builtin platen_tlite_shift_right;
extern const platen_builtin platen_tlite_invert;

#endif
