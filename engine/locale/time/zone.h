/* Time zones from the system's TZif files (RFC 8536). Offsets are seconds east of
 * Greenwich, and times lie between the years 0 and 10000. */
#ifndef PLATEN_LOCALE_TIME_ZONE_H
#define PLATEN_LOCALE_TIME_ZONE_H

#include "locale/locale.h"
#include "locale/time/zone_rule.h"

#define PLATEN_MAX_ZONE_NAME 64

/* A checked view of a file's bytes. A fixed offset has only a rule. */
typedef struct platen_zone {
    const unsigned char *times; /* of the transitions, ascending */
    const unsigned char *type_indexes;
    const unsigned char *types;
    size_t time_size;
    size_t transition_count;
    bool has_rule;
    platen_zone_rule rule;
    char name[PLATEN_MAX_ZONE_NAME]; /* one that ICU may know: "Asia/Kolkata", "GMT+05:30" */
} platen_zone;

/* `*out` borrows from `file`. False if that is not TZif. */
bool platen_zone_parse(platen_text file, platen_zone *out);

/* `name` is a present or former name in tzdata, a Windows name or an offset. The result lasts
 * until a shelf's worth of other zones has been asked of this cache. NULL, with
 * PLATEN_ERROR_ARGUMENT, if there is no such zone. */
const platen_zone *platen_zone_find(platen_locale_cache *cache, platen_text name,
                                    platen_error *error);

int32_t platen_zone_offset(const platen_zone *zone, int64_t epoch_seconds);
/* For a time on the zone's clocks. One that a change skips or repeats gets the
 * offset from before the change. */
int32_t platen_zone_offset_of_local(const platen_zone *zone, int64_t local_seconds);

/* ---- Other names for zones (zone_names.c) ---- */

enum { PLATEN_OFFSET_SIZE = sizeof "+00:00:00", PLATEN_MAX_ABBREVIATION_MEANINGS = 3 };

/* Takes "+05:30", "-0800" or "+7" off the front of `*rest`. */
bool platen_take_offset(platen_text *rest, int32_t *out);
/* Such an offset, perhaps after "GMT" or "UTC", and nothing else. */
bool platen_zone_name_is_offset(platen_text name, int32_t *out);
/* Writes "+05:30", with seconds if there are any, and returns `out`. */
char *platen_print_offset(int32_t offset, char out[PLATEN_OFFSET_SIZE]);

/* The offsets that "CET" or "IST" can stand for. Returns how many there are. */
size_t platen_abbreviation_offsets(platen_text name, int32_t out[PLATEN_MAX_ABBREVIATION_MEANINGS]);

/* For a Windows name or a former name, finds a name of the same zone that `exists` accepts. */
bool platen_zone_find_synonym(platen_text name, bool (*exists)(const char *name),
                              char out[PLATEN_MAX_ZONE_NAME]);

#endif
