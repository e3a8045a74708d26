/* Shortcuts must give what the long way gives. The VM skips a helper's call on its row's word,
 * and the HTML scanner passes over whole tags. */
#include <criterion/criterion.h>

#include "output/html/html_state.h"
#include "random.h"
#include "syntax/laz/helpers.h"
#include "syntax/liquid/rules.h"
#include "syntax/mootools/helpers.h"
#include "syntax/templatelite/rules.h"
#include "syntax/templatepro/helpers.h"
#include "syntax/teruel/rules.h"
#include "value/json/json.h"
#include "value/operators.h"
#include "value/print.h"

/* Last, or its names would be shadowed in the headers above. */
#include "runtime_fixture.h"

TestSuite(shortcuts, .init = set_up, .fini = tear_down);

static const char samples[] = "{\"null\": null, \"yes\": true, \"no\": false, \"zero\": 0, "
                              "\"large\": -9000000000, \"real\": 2.0, "
                              "\"price\": -12.5, \"least\": 0.0001, \"most\": 9999999999.9999, "
                              "\"big\": 99999999999999999999, \"empty\": \"\", \"text\": \"<é>\", "
                              "\"word\": \"false\", \"WORD\": 1, "
                              "\"items\": [], \"length\": {}}";

static void expect_result(const platen_builtin *helper, platen_value input, platen_value key,
                          platen_value wanted)
{
    platen_call call = {&runtime, helper, (platen_value[]){key, key}, 2, NULL};
    platen_value got;
    cr_expect(helper->apply(&call, input, &got) && platen_identical(got, wanted) &&
                  got.flags == wanted.flags,
              "%s, with %.*s", helper->name, PLATEN_SHOW(platen_bytes(key)));
}

Test(shortcuts, helpers_do_what_their_rows_say)
{
    static const platen_builtin *const helpers[] = {
        &platen_laz_print,          &platen_moo_key,           &platen_moo_is_truthy,
        &platen_moo_print,          &platen_tlite_part,        &platen_tlite_or_fail,
        &platen_tlite_or_empty,     &platen_tlite_or_stand_in, &platen_tpro_member,
        &platen_tpro_truth,         &platen_tpro_print,        &platen_tpro_print_in_html,
        &platen_tpro_to_be_printed, &platen_teruel_present,    &platen_teruel_member,
        &platen_teruel_printable,   &platen_teruel_condition,  &platen_liquid_key,
        &platen_liquid_size,        &platen_liquid_end,        &platen_liquid_printable,
        &platen_liquid_to_print,    &platen_liquid_to_assign,  &platen_liquid_truth,
        &platen_liquid_elements,    &platen_liquid_cycles};
    platen_value object;
    cr_assert(platen_json_read(&runtime, platen_text_of(samples), &object));
    for (size_t i = 0; i < PLATEN_COUNT(helpers); i++) {
        cr_expect(helpers[i]->passes || helpers[i]->reads_member, "%s", helpers[i]->name);
        for (size_t j = 0; j < object.as.map->count; j++) {
            platen_member member = object.as.map->members[j];
            bool is_usual_real =
                member.value.type == PLATEN_REAL && platen_prints_alike(member.value);
            if ((helpers[i]->passes & PLATEN_TYPE_BIT(member.value.type)) ||
                (helpers[i]->passes_usual_reals && is_usual_real)) {
                expect_result(helpers[i], member.value, member.key, member.value);
            }
            if (helpers[i]->reads_member) {
                expect_result(helpers[i], object, member.key, member.value);
            }
        }
    }
}

/* A scan that stops after each '<' never has a whole tag before it. */
static platen_html_state scan_in_steps(platen_text html)
{
    platen_html_state state = platen_html_start();
    for (size_t from = 0, end = 1; end <= html.length; end++) {
        if (end == html.length || html.bytes[end - 1] == '<') {
            from = platen_html_scan(&state, platen_text_slice(html, 0, end), from, false);
        }
    }
    return state;
}

Test(shortcuts, a_skipped_tag_ends_where_a_followed_one_does)
{
    static const char *const parts[] = {"<a",
                                        "<h1",
                                        "<table",
                                        "<script",
                                        "<STYLE",
                                        "<title",
                                        "<textarea",
                                        "<mj-style",
                                        "</a",
                                        "</script",
                                        "</",
                                        "<",
                                        ">",
                                        ">",
                                        ">",
                                        "/",
                                        " ",
                                        " ",
                                        "\n",
                                        "=",
                                        "\"",
                                        "'",
                                        "x",
                                        "1",
                                        " b=\"c\"",
                                        " b=\">\"",
                                        " b='>'",
                                        " b=c",
                                        " =\"",
                                        " href=\"javascript:",
                                        " style=\"a:b\""};
    uint64_t seed = 1;
    size_t between_tags = 0;
    for (int round = 0; round < 50000; round++) {
        platen_arena_reset(&arena);
        platen_buffer buffer = platen_buffer_in(&arena);
        platen_buffer_add_string(&buffer, parts[random_below(&seed, 12)]);
        for (size_t left = random_below(&seed, 8); left > 0; left--) {
            platen_buffer_add_string(&buffer, parts[random_below(&seed, PLATEN_COUNT(parts))]);
        }
        platen_text html = platen_buffer_text(&buffer);
        platen_html_state state = platen_html_start();
        if (platen_html_scan(&state, html, 0, false) != html.length ||
            state.bits != scan_in_steps(html).bits) {
            cr_assert_fail("%.*s", PLATEN_SHOW(html));
        }
        between_tags += state.place == PLATEN_HTML_TEXT;
    }
    cr_expect(between_tags > 5000 && between_tags < 45000, "%zu", between_tags);
}
