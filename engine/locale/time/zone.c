/* Reads a TZif file, and finds the offset at a given time in its list of transitions. */
#include "locale/time/zone.h"

#include "locale/time/calendar.h"

enum { HEADER_SIZE = 44, COUNTS_OFFSET = 20, TYPE_SIZE = 6 };

/* The counts in a header, in their order. */
enum { UT_FLAGS, STANDARD_FLAGS, LEAP_SECONDS, TRANSITIONS, TYPES, NAME_BYTES, COUNT_FIELDS };

/* Big-endian and signed, of 4 or 8 bytes. */
static int64_t read_integer(const unsigned char *bytes, size_t size)
{
    uint64_t bits = bytes[0] & 0x80 ? UINT64_MAX : 0;
    for (size_t i = 0; i < size; i++) {
        bits = bits << 8 | bytes[i];
    }
    return (int64_t)bits;
}

static int32_t offset_of_type(const platen_zone *zone, size_t type)
{
    return (int32_t)read_integer(zone->types + type * TYPE_SIZE, 4);
}

static bool types_are_sound(const platen_zone *zone, size_t type_count)
{
    for (size_t i = 0; i < zone->transition_count; i++) {
        if (zone->type_indexes[i] >= type_count) {
            return false;
        }
    }
    for (size_t type = 0; type < type_count; type++) {
        int32_t offset = offset_of_type(zone, type);
        if (offset <= -PLATEN_DAY || offset >= PLATEN_DAY) {
            return false;
        }
    }
    return type_count > 0;
}

/* Takes a header and its data off the front of `*rest`. */
static bool take_block(platen_text *rest, size_t time_size, platen_zone *out)
{
    if (rest->length < HEADER_SIZE || !platen_text_starts_with(*rest, PLATEN_TEXT("TZif"))) {
        return false;
    }
    const unsigned char *bytes = (const unsigned char *)rest->bytes;
    uint64_t counts[COUNT_FIELDS];
    for (size_t i = 0; i < COUNT_FIELDS; i++) {
        counts[i] = (uint32_t)read_integer(bytes + COUNTS_OFFSET + i * 4, 4);
    }
    uint64_t size = HEADER_SIZE + counts[TRANSITIONS] * (time_size + 1) +
                    counts[TYPES] * TYPE_SIZE + counts[NAME_BYTES] +
                    counts[LEAP_SECONDS] * (time_size + 4) + counts[STANDARD_FLAGS] +
                    counts[UT_FLAGS];
    if (size > rest->length) {
        return false;
    }
    *out = (platen_zone){.times = bytes + HEADER_SIZE,
                         .time_size = time_size,
                         .transition_count = (size_t)counts[TRANSITIONS]};
    out->type_indexes = out->times + out->transition_count * time_size;
    out->types = out->type_indexes + out->transition_count;
    *rest = platen_text_from(*rest, (size_t)size);
    return types_are_sound(out, (size_t)counts[TYPES]);
}

bool platen_zone_parse(platen_text file, platen_zone *out)
{
    platen_text rest = file;
    if (!take_block(&rest, 4, out)) {
        return false;
    }
    bool is_version_1 = file.bytes[4] == '\0';
    if (is_version_1) {
        return true;
    }
    /* Later versions repeat everything with 64-bit times, and add a line with the rule. */
    if (!take_block(&rest, 8, out) || !platen_take_byte(&rest, '\n')) {
        return false;
    }
    size_t rule_length = platen_text_find(rest, PLATEN_TEXT("\n"), 0);
    if (rule_length == PLATEN_NOT_FOUND) {
        return false;
    }
    out->has_rule = rule_length > 0;
    return !out->has_rule ||
           platen_zone_rule_parse(platen_text_slice(rest, 0, rule_length), &out->rule);
}

int32_t platen_zone_offset(const platen_zone *zone, int64_t epoch_seconds)
{
    size_t passed = 0;
    for (size_t end = zone->transition_count; passed < end;) {
        size_t middle = passed + (end - passed) / 2;
        if (read_integer(zone->times + middle * zone->time_size, zone->time_size) <=
            epoch_seconds) {
            passed = middle + 1;
        } else {
            end = middle;
        }
    }
    if (passed == zone->transition_count && zone->has_rule) {
        return platen_zone_rule_offset(&zone->rule, epoch_seconds);
    }
    return zone->types ? offset_of_type(zone, passed ? zone->type_indexes[passed - 1] : 0) : 0;
}

int32_t platen_zone_offset_of_local(const platen_zone *zone, int64_t local_seconds)
{
    int32_t before = platen_zone_offset(zone, local_seconds - PLATEN_DAY);
    int32_t found = platen_zone_offset(zone, local_seconds - before);
    return platen_zone_offset(zone, local_seconds - found) == found ? found : before;
}
