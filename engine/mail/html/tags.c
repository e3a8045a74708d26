/* The table of known elements, and finding one by its name. */
#include "mail/html/tags.h"

#include <endian.h>

/* The short names that the list of tags uses. */
enum {
    VOID = PLATEN_TRAIT_VOID,
    RAW = PLATEN_TRAIT_RAW,
    IN_HEAD = PLATEN_TRAIT_IN_HEAD,
    BLOCK = PLATEN_TRAIT_BLOCK,
    HEADING = PLATEN_TRAIT_HEADING,
    SCOPE = PLATEN_TRAIT_SCOPE,
    SPECIAL = PLATEN_TRAIT_SPECIAL,
    TABLE_PART = PLATEN_TRAIT_TABLE_PART,
    ROWS = PLATEN_TRAIT_ROWS,
    FORMATTING = PLATEN_TRAIT_FORMATTING,
    NOT_FOREIGN = PLATEN_TRAIT_NOT_FOREIGN,
    HOLDS_HTML = PLATEN_TRAIT_HOLDS_HTML,
    UNSEEN = PLATEN_TRAIT_UNSEEN,
    NO_TEXT = PLATEN_TRAIT_NO_TEXT,
    NO_ITEM_STOP = PLATEN_TRAIT_NO_ITEM_STOP,
};

#define X(constant, name, traits) {name, traits},
const platen_html_tag platen_html_tags[PLATEN_TAG_COUNT] = {{"", 0}, PLATEN_HTML_TAGS(X)};
#undef X

/* Eight letters as one number that sorts as they do. */
static uint64_t sort_key(const char *letters)
{
    uint64_t key;
    memcpy(&key, letters, sizeof key);
    return be64toh(key);
}

uint32_t platen_html_find_tag(platen_text name)
{
    if (name.length == 0 || name.length >= sizeof platen_html_tags[0].name ||
        name.bytes[name.length - 1] == '\0') {
        return 0;
    }
    uint64_t key = 0;
    for (size_t i = 0; i < name.length && i < sizeof key; i++) {
        key |= (uint64_t)(unsigned char)platen_lower(name.bytes[i]) << (56 - 8 * i);
    }
    const platen_html_tag *tag = platen_html_tags;
    for (size_t count = PLATEN_TAG_COUNT; count > 1; count -= count / 2) {
        if (sort_key(tag[count / 2].name) <= key) {
            tag += count / 2;
        }
    }
    bool is_same =
        sort_key(tag->name) == key &&
        (name.length < sizeof key || platen_text_equal_caseless(name, platen_text_of(tag->name)));
    return is_same ? (uint32_t)(tag - platen_html_tags) : 0;
}
