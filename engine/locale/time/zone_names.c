/* The ways to name a zone besides its file's name: offsets, abbreviations, and the Windows names
 * and former names that ICU knows. */
#include <stdio.h>
#include <stdlib.h>
#include <unicode/ucal.h>
#include <unicode/ustring.h>

#include "core/invariant.h"
#include "locale/time/calendar.h"
#include "locale/time/zone.h"

/* ---- Offsets ---- */

bool platen_take_offset(platen_text *rest, int32_t *out)
{
    bool is_west = platen_take_byte(rest, '-');
    int hours = 0;
    if (!(is_west || platen_take_byte(rest, '+')) || !platen_take_digits(rest, 1, 2, &hours)) {
        return false;
    }
    int32_t seconds = hours * PLATEN_HOUR;
    for (int unit = 60; unit > 0; unit /= 60) {
        int count = 0;
        bool has_colon = platen_take_byte(rest, ':');
        if ((!platen_take_digits(rest, 2, 2, &count) && has_colon) || count > 59) {
            return false;
        }
        seconds += count * unit;
    }
    *out = is_west ? -seconds : seconds;
    return hours < 24;
}

bool platen_zone_name_is_offset(platen_text name, int32_t *out)
{
    if (platen_text_is(name, "Z")) {
        *out = 0;
        return true;
    }
    if (platen_text_starts_caseless(name, PLATEN_TEXT("GMT")) ||
        platen_text_starts_caseless(name, PLATEN_TEXT("UTC"))) {
        name = platen_text_from(name, 3);
    }
    return platen_take_offset(&name, out) && name.length == 0;
}

char *platen_print_offset(int32_t offset, char out[PLATEN_OFFSET_SIZE])
{
    unsigned seconds = (unsigned)abs(offset) % PLATEN_DAY;
    snprintf(out, PLATEN_OFFSET_SIZE, "%c%02u:%02u:%02u", offset < 0 ? '-' : '+',
             seconds / PLATEN_HOUR, seconds / 60 % 60, seconds % 60);
    if (seconds % 60 == 0) {
        out[strlen("+00:00")] = '\0';
    }
    return out;
}

/* ---- Abbreviations ---- */

/* Those that tzdata and Java write. One that has several rows is ambiguous. */
static const struct {
    char name[5];
    int16_t minutes;
} abbreviations[] = {
    {"Z", 0},      {"UT", 0},     {"UTC", 0},     {"GMT", 0},     {"WET", 0},    {"WEST", 60},
    {"BST", 60},   {"CET", 60},   {"CEST", 120},  {"MET", 60},    {"MEST", 120}, {"EET", 120},
    {"EEST", 180}, {"MSK", 180},  {"TRT", 180},   {"WAT", 60},    {"CAT", 120},  {"SAST", 120},
    {"EAT", 180},  {"IST", 330},  {"IST", 60},    {"IST", 120},   {"IDT", 180},  {"PKT", 300},
    {"NPT", 345},  {"ICT", 420},  {"WIB", 420},   {"WITA", 480},  {"WIT", 540},  {"SGT", 480},
    {"MYT", 480},  {"HKT", 480},  {"PHT", 480},   {"JST", 540},   {"KST", 540},  {"AWST", 480},
    {"ACST", 570}, {"ACDT", 630}, {"AEST", 600},  {"AEDT", 660},  {"NZST", 720}, {"NZDT", 780},
    {"BRT", -180}, {"ART", -180}, {"COT", -300},  {"PET", -300},  {"NST", -210}, {"NDT", -150},
    {"AST", -240}, {"AST", 180},  {"ADT", -180},  {"EST", -300},  {"EDT", -240}, {"CST", -360},
    {"CST", 480},  {"CDT", -300}, {"MST", -420},  {"MDT", -360},  {"PST", -480}, {"PDT", -420},
    {"HST", -600}, {"HDT", -540}, {"AKST", -540}, {"AKDT", -480},
};

size_t platen_abbreviation_offsets(platen_text name, int32_t out[PLATEN_MAX_ABBREVIATION_MEANINGS])
{
    if (name.length == 1 && platen_upper(name.bytes[0]) == 'Z') {
        out[0] = 0; /* by far the most common, so it is spared the search */
        return 1;
    }
    size_t count = 0;
    for (size_t i = 0; i < PLATEN_COUNT(abbreviations); i++) {
        if (platen_text_equal_caseless(name, platen_text_of(abbreviations[i].name))) {
            PLATEN_ASSERT(count < PLATEN_MAX_ABBREVIATION_MEANINGS);
            out[count++] = abbreviations[i].minutes * 60;
        }
    }
    return count;
}

/* ---- Names that ICU knows ---- */

/* ICU also has Java's old three-letter names, in which "BST" is Bangladesh and "AST" Alaska. */
static bool is_java_only(platen_text name)
{
    static const char in_tzdata[] = "CET EET EST GMT HST MET MST PRC ROC ROK UCT UTC WET";
    return name.length == 3 &&
           platen_text_find(platen_text_of(in_tzdata), name, 0) == PLATEN_NOT_FOUND;
}

static bool find_canonical(const UChar *id, UChar *out)
{
    UErrorCode status = U_ZERO_ERROR;
    UBool is_system = false;
    ucal_getCanonicalTimeZoneID(id, u_strlen(id), out, PLATEN_MAX_ZONE_NAME, &is_system, &status);
    return status == U_ZERO_ERROR && is_system;
}

static bool offer(const UChar *id, bool (*exists)(const char *name), char *out)
{
    u_UCharsToChars(id, out, u_strlen(id) + 1);
    return exists(out);
}

bool platen_zone_find_synonym(platen_text name, bool (*exists)(const char *name),
                              char out[PLATEN_MAX_ZONE_NAME])
{
    UChar given[PLATEN_MAX_ZONE_NAME];
    UChar from_windows[PLATEN_MAX_ZONE_NAME];
    UChar canonical[PLATEN_MAX_ZONE_NAME];
    UErrorCode status = U_ZERO_ERROR;
    if (name.length == 0 || name.length >= PLATEN_MAX_ZONE_NAME || is_java_only(name) ||
        memchr(name.bytes, '\0', name.length)) {
        return false;
    }
    u_strFromUTF8(given, PLATEN_MAX_ZONE_NAME, NULL, name.bytes, (int32_t)name.length, &status);
    bool is_windows = ucal_getTimeZoneIDForWindowsID(given, -1, NULL, from_windows,
                                                     PLATEN_MAX_ZONE_NAME, &status) > 0;
    if (status != U_ZERO_ERROR || !find_canonical(is_windows ? from_windows : given, canonical)) {
        return false;
    }
    if (offer(canonical, exists, out)) {
        return true;
    }
    /* ICU never changes a canonical name, so Asia/Kolkata is found as a synonym of Asia/Calcutta.
     */
    UEnumeration *all = ucal_openTimeZones(&status);
    bool found = false;
    for (const UChar *id; !found && (id = uenum_unext(all, NULL, &status));) {
        UChar other[PLATEN_MAX_ZONE_NAME];
        found = u_strlen(id) < PLATEN_MAX_ZONE_NAME && find_canonical(id, other) &&
                u_strcmp(other, canonical) == 0 && offer(id, exists, out);
    }
    uenum_close(all);
    return found;
}
