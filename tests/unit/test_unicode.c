/* The per-character case mappings, held to ICU's own for whole strings. */
#include <criterion/criterion.h>
#include <unicode/stringoptions.h>
#include <unicode/ucasemap.h>

#include "core/unicode.h"
#include "core/utf8.h"

/* No character from here on has a case. */
enum { END_OF_CASED_PLANES = 0x20000 };

typedef void (*our_mapping)(platen_buffer *out, platen_text text);
typedef int32_t (*icu_mapping)(const UCaseMap *map, char *out, int32_t room, const char *text,
                               int32_t length, UErrorCode *status);

static int32_t icu_capitalize(const UCaseMap *map, char *out, int32_t room, const char *text,
                              int32_t length, UErrorCode *status)
{
    return ucasemap_utf8ToTitle((UCaseMap *)map, out, room, text, length, status);
}

static void expect_same_mapping(our_mapping ours, icu_mapping theirs)
{
    UErrorCode status = U_ZERO_ERROR;
    UCaseMap *map =
        ucasemap_open("", U_TITLECASE_WHOLE_STRING | U_TITLECASE_NO_BREAK_ADJUSTMENT, &status);
    platen_buffer got = platen_buffer_on_heap(1024);
    for (uint32_t c = 0; c < END_OF_CASED_PLANES && U_SUCCESS(status); c++) {
        char bytes[PLATEN_UTF8_MAX];
        char wanted[64];
        platen_text text = {bytes, platen_utf8_encode(c, bytes)};
        int32_t length = theirs(map, wanted, sizeof wanted, bytes, (int32_t)text.length, &status);
        got.length = 0;
        ours(&got, text);
        if (!platen_text_equal(platen_buffer_text(&got), (platen_text){wanted, (size_t)length})) {
            cr_expect_fail("U+%04X gave %.*s", c, PLATEN_SHOW(platen_buffer_text(&got)));
        }
    }
    cr_expect(U_SUCCESS(status));
    platen_buffer_free(&got);
    ucasemap_close(map);
}

/* The quick way, and the full one where that declines. */
static void write_or_add(platen_buffer *out, platen_text text, bool (*write)(char *, platen_text),
                         our_mapping add)
{
    char written[PLATEN_UTF8_MAX];
    if (write(written, text)) {
        platen_buffer_add(out, (platen_text){written, text.length});
    } else {
        add(out, text);
    }
}

static void write_upper(platen_buffer *out, platen_text text)
{
    write_or_add(out, text, platen_unicode_write_upper, platen_unicode_add_upper);
}

static void write_lower(platen_buffer *out, platen_text text)
{
    write_or_add(out, text, platen_unicode_write_lower, platen_unicode_add_lower);
}

Test(unicode, every_character_changes_case_as_in_icu)
{
    expect_same_mapping(platen_unicode_add_upper, ucasemap_utf8ToUpper);
    expect_same_mapping(platen_unicode_add_lower, ucasemap_utf8ToLower);
    expect_same_mapping(write_upper, ucasemap_utf8ToUpper);
    expect_same_mapping(write_lower, ucasemap_utf8ToLower);
    expect_same_mapping(platen_unicode_add_folded, ucasemap_utf8FoldCase);
    expect_same_mapping(platen_unicode_add_capitalized, icu_capitalize);
}

Test(unicode, each_byte_changes_case_at_each_place)
{
    size_t wrong = 0;
    for (size_t length = 1; length <= 25; length++) {
        for (size_t at = 0; at < length; at++) {
            for (int byte = 0; byte < 0x80; byte++) {
                char text[] = "abcdefghijklMNOPQRSTUVWXYZ";
                char upper[sizeof text] = "";
                char lower[sizeof text] = "";
                text[at] = (char)byte;
                wrong += !platen_unicode_write_upper(upper, (platen_text){text, length}) ||
                         !platen_unicode_write_lower(lower, (platen_text){text, length}) ||
                         upper[length] || lower[length];
                for (size_t i = 0; i < length; i++) {
                    wrong += upper[i] != platen_upper(text[i]) || lower[i] != platen_lower(text[i]);
                }
            }
        }
    }
    cr_expect_eq(wrong, 0);
}

Test(unicode, composing_joins_accents_and_may_lengthen)
{
    platen_buffer got = platen_buffer_on_heap(1024);
    platen_unicode_add_composed(&got, PLATEN_TEXT("a "));
    platen_unicode_add_composed(&got, PLATEN_TEXT("e\u0301\U0001F600 "));
    platen_unicode_add_composed(&got, PLATEN_TEXT("\U0001D160"));
    cr_expect(platen_text_is(platen_buffer_text(&got),
                             "a \u00E9\U0001F600 \U0001D158\U0001D165\U0001D16E"));
    platen_buffer_free(&got);
}
