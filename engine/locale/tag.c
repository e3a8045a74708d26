/* Language tags, after RFC 5646: language, script, region, variants and extensions. */
#include "locale/locale.h"

/* Subtags come in this order, and each stage may be skipped. */
typedef enum stage {
    STAGE_LANGUAGE,
    STAGE_SCRIPT,
    STAGE_REGION,
    STAGE_VARIANTS,
    STAGE_EXTENSION_OPENED,
    STAGE_EXTENSION,
    STAGE_PRIVATE_OPENED,
    STAGE_PRIVATE,
    STAGE_MALFORMED
} stage;

/* Takes one subtag, in lower case, and gives it the case that its role has. */
static stage accept_subtag(stage expected, char *subtag, size_t length, size_t digits)
{
    if (length == 0 || length > 8) {
        return STAGE_MALFORMED;
    }
    if (expected == STAGE_LANGUAGE) {
        return digits == 0 && (length == 2 || length == 3) ? STAGE_SCRIPT : STAGE_MALFORMED;
    }
    if (expected >= STAGE_PRIVATE_OPENED) {
        return STAGE_PRIVATE;
    }
    if (length == 1) {
        if (expected == STAGE_EXTENSION_OPENED) {
            return STAGE_MALFORMED;
        }
        return subtag[0] == 'x' ? STAGE_PRIVATE_OPENED : STAGE_EXTENSION_OPENED;
    }
    if (expected >= STAGE_EXTENSION_OPENED) {
        return STAGE_EXTENSION;
    }
    if (expected == STAGE_SCRIPT && length == 4 && digits == 0) {
        subtag[0] = platen_upper(subtag[0]);
        return STAGE_REGION;
    }
    if (expected <= STAGE_REGION && (length == 2 ? digits == 0 : length == 3 && digits == 3)) {
        subtag[0] = platen_upper(subtag[0]);
        subtag[1] = platen_upper(subtag[1]);
        return STAGE_VARIANTS;
    }
    bool is_variant = length >= 5 || (length == 4 && platen_is_digit(subtag[0]));
    return is_variant ? STAGE_VARIANTS : STAGE_MALFORMED;
}

bool platen_locale_tag_parse(platen_text text, platen_locale_tag *out)
{
    if (text.length >= sizeof out->text) {
        return false;
    }
    platen_locale_tag tag = {0};
    stage expected = STAGE_LANGUAGE;
    size_t start = 0;
    size_t digits = 0;
    for (size_t at = 0; at <= text.length && expected != STAGE_MALFORMED; at++) {
        if (at == text.length || text.bytes[at] == '-' || text.bytes[at] == '_') {
            expected = accept_subtag(expected, tag.text + start, at - start, digits);
            tag.text[at] = at < text.length ? '-' : '\0';
            start = at + 1;
            digits = 0;
        } else if (platen_is_letter(text.bytes[at]) || platen_is_digit(text.bytes[at])) {
            tag.text[at] = platen_lower(text.bytes[at]);
            digits += platen_is_digit(text.bytes[at]);
        } else {
            return false;
        }
    }
    if (expected == STAGE_MALFORMED || expected == STAGE_EXTENSION_OPENED ||
        expected == STAGE_PRIVATE_OPENED) {
        return false;
    }
    *out = tag;
    return true;
}
