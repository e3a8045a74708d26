/* Escaping, UTF-8, paths and the arena. */
#include <criterion/criterion.h>
#include <stdlib.h>

#include "core/escape.h"
#include "core/path.h"
#include "core/utf8.h"
#include "syntax/handlebars/handlebars.h"

/* Under each limit on the buffer's size, the result is whole or the buffer has failed. */
static void expect_escaped(platen_text text, const platen_entity_spelling *spelling,
                           platen_text wanted)
{
    for (size_t limit = 0; limit <= wanted.length + 9; limit++) {
        platen_buffer out = platen_buffer_on_heap(limit);
        platen_escape_html_as(&out, text, spelling);
        cr_expect(limit < wanted.length
                      ? out.failed && out.over_limit
                      : !out.failed && platen_text_equal(platen_buffer_text(&out), wanted),
                  "limit %zu", limit);
        platen_buffer_free(&out);
    }
}

Test(escape, fills_a_buffer_exactly_to_its_limit)
{
    platen_text text = PLATEN_TEXT("<a='b'>and more than sixteen plain bytes/`&\"");
    expect_escaped(
        text, NULL,
        PLATEN_TEXT("&lt;a=&#39;b&#39;&gt;and more than sixteen plain bytes/`&amp;&#34;"));
    expect_escaped(text, &platen_handlebars_entities,
                   PLATEN_TEXT("&lt;a&#x3D;&#x27;b&#x27;&gt;and more than sixteen plain bytes/"
                               "&#x60;&amp;&quot;"));
    expect_escaped(PLATEN_TEXT("a="), &platen_handlebars_entities, PLATEN_TEXT("a&#x3D;"));
}

Test(escape, finds_each_special_byte_at_each_place)
{
    size_t wrong = 0;
    for (size_t length = 1; length <= 50; length++) {
        char *text = malloc(length);
        for (size_t at = 0; text && at < length; at++) {
            for (int byte = 0; byte < 256; byte++) {
                memset(text, 'a', length);
                text[at] = (char)byte;
                bool special = byte != 0 && strchr("&<>\"'", byte);
                wrong += platen_escape_clean_length((platen_text){text, length}) !=
                         (special ? at : length);
            }
        }
        wrong += !text;
        free(text);
    }
    cr_expect_eq(wrong, 0);
}

/* The haystack is full of near misses, and ends where its allocation does. */
Test(text, finds_each_length_of_needle_at_each_place)
{
    const char *whole = "\xc3--\xc3-\xc3---\xc3--\xc3----\xc3-";
    for (size_t length = 1; length <= 50; length++) {
        char *bytes = malloc(length);
        cr_assert(bytes);
        for (platen_text needle = {whole, 1}; needle.length <= strlen(whole); needle.length++) {
            for (size_t place = 0; place <= length; place++) {
                for (size_t i = 0; i < length; i++) {
                    bytes[i] = (char)(i >= place && i - place < needle.length ? whole[i - place]
                                      : i % 5                                 ? '-'
                                                                              : whole[0]);
                }
                size_t from = place % 3 <= length ? place % 3 : 0;
                const char *wanted = memmem(bytes + from, length - from, whole, needle.length);
                if (platen_text_find((platen_text){bytes, length}, needle, from) !=
                    (wanted ? (size_t)(wanted - bytes) : PLATEN_NOT_FOUND)) {
                    cr_assert_fail("%zu bytes at %zu of %zu", needle.length, place, length);
                }
            }
        }
        free(bytes);
    }
}

Test(utf8, refuses_what_the_standard_forbids)
{
    static const char *const malformed[] = {"\x80",         "\xC0\xAF",         "\xE0\x9F\xBF",
                                            "\xED\xA0\x80", "\xF0\x8F\xBF\xBF", "\xF4\x90\x80\x80",
                                            "\xE2\x82",     "\xE2\x82 ",        "\xFF"};
    for (size_t i = 0; i < PLATEN_COUNT(malformed); i++) {
        cr_expect_eq(platen_utf8_valid_length(platen_text_of(malformed[i])), 0, "case %zu", i);
    }
    cr_expect_eq(platen_utf8_valid_length(PLATEN_TEXT("aé€😀\xF4\x8F\xBF\xBF")), 14);
}

Test(utf8, copies_whole_characters)
{
    char copy[6];
    platen_utf8_copy(copy, sizeof copy, PLATEN_TEXT("a\xFF\0€"));
    cr_expect_str_eq(copy, "a??");
}

Test(utf8, stray_bytes_do_not_spoil_the_rest_of_a_file)
{
    static const char *const files[] = {"f\xFCr \xE9t\xE9 \x80", "für été \x80"};
    for (size_t i = 0; i < PLATEN_COUNT(files); i++) {
        platen_output text;
        bool guessed = false;
        cr_assert_eq(platen_decode_text(files[i], strlen(files[i]), &text, &guessed), PLATEN_OK);
        cr_expect(guessed && strcmp(text.bytes, "für été €") == 0, "%s", text.bytes);
        free(text.bytes);
    }
}

Test(path, stays_within_the_directory)
{
    platen_buffer name = platen_buffer_on_heap(SIZE_MAX);
    cr_assert(platen_path_resolve(&name, PLATEN_TEXT("a/b/c.txt"), PLATEN_TEXT("./..//d/e.txt")));
    cr_expect(platen_text_is(platen_buffer_text(&name), "a/d/e.txt"));
    platen_buffer_free(&name);
    cr_expect_not(platen_path_resolve(&name, PLATEN_TEXT("a/c.txt"), PLATEN_TEXT("../../e.txt")));
    platen_buffer_free(&name);
}

Test(arena, keeps_to_its_limit_and_recovers)
{
    platen_arena arena = platen_arena_make(1 << 16);
    size_t taken = 0;
    while (platen_arena_alloc(&arena, 100)) {
        taken += 100;
    }
    cr_expect(arena.over_limit && taken > 50000 && taken <= 1 << 16, "took %zu", taken);
    platen_arena_reset(&arena);
    cr_expect(!arena.over_limit && platen_arena_alloc(&arena, 40000));
    cr_expect_null(platen_arena_array(&arena, SIZE_MAX / 2, 16));
    platen_arena_free(&arena);
}

Test(buffer, holds_exactly_its_limit)
{
    platen_buffer buffer = platen_buffer_on_heap(100);
    platen_buffer_add_repeated(&buffer, PLATEN_TEXT("ab"), 50);
    cr_expect(!buffer.failed && buffer.length == 100);
    platen_buffer_add_byte(&buffer, 'c');
    cr_expect(buffer.failed && buffer.over_limit);
    platen_buffer_free(&buffer);
}
