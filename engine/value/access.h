/* Reaching into values: attributes, items, slices and iteration. */
#ifndef PLATEN_VALUE_ACCESS_H
#define PLATEN_VALUE_ACCESS_H

#include "value/runtime.h"

/* `subject.name`: a method or attribute, else an item, else undefined. */
bool platen_get_attribute(platen_runtime *runtime, platen_value subject, platen_text name,
                          platen_value *out);
/* `subject[key]`: an item, else a method or attribute, else undefined. */
bool platen_get_item(platen_runtime *runtime, platen_value subject, platen_value key,
                     platen_value *out);
/* One half of each of the above. `*out` is missing if there is nothing. */
bool platen_find_attribute(platen_runtime *runtime, platen_value subject, platen_text name,
                           platen_value *out);
bool platen_find_item(platen_runtime *runtime, platen_value subject, platen_value key,
                      platen_value *out);

typedef enum platen_lookup_order { PLATEN_ATTRIBUTE_FIRST, PLATEN_ITEM_FIRST } platen_lookup_order;

/* Both halves, leaving it to the caller to name what is missing. */
bool platen_look_up(platen_runtime *runtime, platen_value subject, platen_value key,
                    platen_lookup_order order, platen_value *out);
/* Any part of an undefined value: itself if the mode is chainable, else an error. */
bool platen_reach_through_undefined(platen_runtime *runtime, platen_value subject,
                                    platen_value *out);

/* `subject[start:stop:step]`, with none for a bound that is left out. */
bool platen_get_slice(platen_runtime *runtime, platen_value subject, platen_value start,
                      platen_value stop, platen_value step, platen_value *out);

/* For a list, tuple, view, range or dict; -1 for any other value. */
int64_t platen_item_count(platen_value value);
/* Python's len(). */
bool platen_length(platen_runtime *runtime, platen_value value, int64_t *out);

typedef struct platen_iterator {
    platen_value subject;
    size_t position;
    size_t map_count; /* to notice a map that changes size meanwhile */
} platen_iterator;

bool platen_is_iterable(platen_value value);
bool platen_iterate(platen_runtime *runtime, platen_value subject, platen_iterator *out);
/* `*out` is missing at the end. Each step counts against the time limit. */
bool platen_next(platen_runtime *runtime, platen_iterator *iterator, platen_value *out);

/* Python's list(): a new list, free to change. */
platen_list *platen_collect(platen_runtime *runtime, platen_value subject);

#endif
