/* The VM skips a helper's call on its row's word, so the word must be true. */
#include <criterion/criterion.h>

#include "syntax/laz/helpers.h"
#include "syntax/liquid/rules.h"
#include "syntax/mootools/helpers.h"
#include "syntax/templatelite/rules.h"
#include "syntax/templatepro/helpers.h"
#include "syntax/teruel/rules.h"
#include "value/json/json.h"
#include "value/operators.h"

/* Last, or its names would be shadowed in the headers above. */
#include "runtime_fixture.h"

TestSuite(shortcuts, .init = set_up, .fini = tear_down);

static const char samples[] = "{\"null\": null, \"yes\": true, \"no\": false, \"zero\": 0, "
                              "\"large\": -9000000000, \"real\": 2.0, "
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
            if (helpers[i]->passes & PLATEN_TYPE_BIT(member.value.type)) {
                expect_result(helpers[i], member.value, member.key, member.value);
            }
            if (helpers[i]->reads_member) {
                expect_result(helpers[i], object, member.key, member.value);
            }
        }
    }
}
