/* What template cases cannot state: limits, chance, trust and departures from Jinja2. */
#include "rendering.h"

Test(builtins, huge_results_exceed_the_memory_limit)
{
    const char *sources[] = {
        "{{ 'x' | center(10**12) }}",
        "{{ 'a\nb' | indent(10**12) }}",
        "{{ ('a\n' * 10**5) | indent(10**5) }}",
        "{{ [1] | batch(10**12, 0) }}",
        "{{ [1] | batch(9223372036854775807, 0) }}",
        "{{ [1] | slice(10**12) }}",
        "{{ range(10**12) | list }}",
        "{{ range(10**12) | join }}",
        "{{ range(10**12) | reverse }}",
        "{{ range(10**12) | map('string') }}",
        "{{ range(10**12) | sort }}",
        "{{ lipsum(10**12) }}",
        "{{ lipsum(1, min=10**12, max=10**13) }}",
        "{{ range(10**5) | join('x' * 10**5) }}",
        "{{ ('x' * 10**5) | replace('x', 'y' * 10**5) }}",
        "{{ ('x ' * 10**5) | wordwrap(1, wrapstring='y' * 10**5) }}",
        "{{ ('ab.com ' * 10**5) | urlize(target='y' * 10**5) }}",
        "{{ ([('k', 'v' * 10**6)] * 10**5) | urlencode }}",
        "{{ [[1]] | tojson(10**12) }}",
        "{{ '%1000000000d' | format(1) }}",
    };
    for (size_t i = 0; i < PLATEN_COUNT(sources); i++) {
        expect_failure(sources[i], PLATEN_ERROR_LIMIT, "max_memory");
    }
}

Test(builtins, lists_that_contain_themselves_exceed_the_depth_limit)
{
#define CYCLES "{% set a = [] %}{% do a.append(a) %}{% set b = [] %}{% do b.append(b) %}"
    const char *sources[] = {
        CYCLES "{{ a | pprint }}",   CYCLES "{{ a | tojson }}", CYCLES "{{ [a, b] | sort }}",
        CYCLES "{{ [a, b] | max }}", CYCLES "{{ a is eq b }}",  CYCLES "{{ [a, b] | groupby(0) }}",
    };
    for (size_t i = 0; i < PLATEN_COUNT(sources); i++) {
        expect_failure(sources[i], PLATEN_ERROR_LIMIT, "deep");
    }
}

Test(builtins, filters_that_apply_filters_exceed_the_depth_limit)
{
    expect_failure("{% set a = [] %}{% do a.append(a) %}{{ a | map(*(['map'] * 10**5)) }}",
                   PLATEN_ERROR_LIMIT, "deep");
}

Test(builtins, long_work_exceeds_the_time_limit)
{
    const char *sources[] = {
        "{{ (['x' * 10**6] * 10**5) | map('wordcount') | length }}",
        "{{ (['x' * 10**6] * 10**5) | max | length }}",
        "{{ ('ab:c ' * 10**5) | urlize(extra_schemes=['tel:'] * 10**5) | length }}",
        "{{ ([[0] * 10**5] * 10**5) | map('sum') | length }}",
    };
    platen_options options = platen_default_options();
    options.render_timeout = 0.02;
    for (size_t i = 0; i < PLATEN_COUNT(sources); i++) {
        outcome result = render_with(&options, sources[i]);
        cr_expect_eq(result.status, PLATEN_ERROR_TIMEOUT, "%s gave %s", sources[i], result.text);
    }
}

Test(builtins, a_huge_range_is_not_spelt_out_for_one_item)
{
    expect_output("{% set r = range(10**18) %}"
                  "{{ r | length }} {{ r | first }} {{ r | last }} {{ r | random in r }}",
                  "1000000000000000000 0 999999999999999999 True");
}

/* A quadratic pass over any of these would take hours. */
Test(builtins, awkward_text_takes_linear_time)
{
    expect_output("{{ ('x' * 10**6) | wordwrap(1) | length }}", "1999999");
    expect_output("{{ ('\\xa0' * 10**6 ~ 'x') | wordwrap(1) }}", "x");
    expect_output("{{ ('a' ~ '-' * 10**6) | wordwrap(10**7) | length }}", "1000001");
    expect_output("{{ ('<!--' * 10**5 * 3) | striptags | length }}", "1200000");
    expect_output("{{ ('(' * 10**5 ~ 'a(' * 10**5 ~ ')' * 10**5) | urlize | length }}", "400000");
    expect_output("{{ range(50000) | unique | length }}", "50000");
}

Test(builtins, random_reaches_every_item)
{
    expect_output("{{ ([[1, 2, 3]] * 300) | map('random') | unique | sort }}", "[1, 2, 3]");
    expect_output("{{ (['é€'] * 300) | map('random') | unique | sort | join }}", "é€");
    expect_output("{% set seen = {} %}{% for _ in range(300) %}"
                  "{% do seen.update({[1, 2] | random: 0}) %}{% endfor %}{{ seen | sort }}",
                  "[1, 2]");
    expect_output("{{ {'a': 1} | random }} {{ [] | random is undefined }}", "a True");
}

Test(builtins, lipsum_writes_paragraphs_of_the_right_size)
{
    expect_output("{% set text = lipsum() %}{{ text is escaped }} {{ text.count('<p>' | safe) }} "
                  "{{ text.count('.</p>\n<p>' | safe) }}",
                  "True 5 4");
    expect_output("{{ lipsum(300, false, 3, 6).split('\n\n') | map('wordcount') | unique | sort }}",
                  "[3, 4, 5]");
    expect_output("{% set text = lipsum(1, html=false) %}"
                  "{{ text is escaped }} {{ text[0] is upper }} {{ text[-1] }} [{{ lipsum(0) }}]",
                  "False True . []");
    expect_failure("{{ lipsum(min=5, max=5) }}", PLATEN_ERROR_RENDER, "less than 'max'");
}

static void expect_trust(const char *expression, bool trusted)
{
    char source[200];
    snprintf(source, sizeof source, "{{ (%s) is trusted }}", expression);
    expect_output(source, trusted ? "True" : "False");
}

Test(builtins, text_made_from_the_authors_text_stays_trusted)
{
    const char *expressions[] = {
        "data | safe",          "missing | string",     "'a' | upper",
        "'a' | title",          "' a' | trim",          "'a' | center(3)",
        "'<' | escape",         "'<' | forceescape",    "'a\nb' | indent",
        "'a b' | wordwrap(1)",  "'<b>a' | striptags",   "'abcde' | truncate(4, leeway=0)",
        "['a', 1] | join(',')", "{'a': 'b'} | xmlattr", "'a' | replace('a', 'b')",
        "'%s' | format('a')",   "missing | default",
    };
    for (size_t i = 0; i < PLATEN_COUNT(expressions); i++) {
        expect_trust(expressions[i], true);
    }
}

Test(builtins, text_with_any_data_in_it_is_not_trusted)
{
    const char *expressions[] = {
        "data | upper",
        "data | title",
        "data | escape",
        "data | striptags",
        "data | urlize",
        "data | pprint",
        "data | wordwrap(1)",
        "'a' | urlencode",
        "'a\nb' | indent(data)",
        "'a\nb' | indent('-' ~ data, true, true)",
        "'a b' | wordwrap(1, wrapstring=data)",
        "'abcde' | truncate(4, end=data, leeway=0)",
        "['a', data] | join",
        "['a', 'b'] | join(data)",
        "{'a': data} | xmlattr",
        "{data[0]: 'a'} | xmlattr",
        "'a' | replace('a', data)",
        "'%s' | format(data)",
    };
    for (size_t i = 0; i < PLATEN_COUNT(expressions); i++) {
        expect_trust(expressions[i], false);
    }
}

Test(builtins, lists_stand_in_for_generators)
{
    expect_output("{% set odd = [1, 2, 3] | select('odd') %}"
                  "{{ odd }} {{ odd | length }} {{ odd | last }} {{ odd[0] }} "
                  "{{ 'some' if [0] | select else 'none' }}",
                  "[1, 3] 2 3 1 none");
}

Test(builtins, errors_name_their_cause)
{
    expect_failure("{{ [1] | map('uper') }}", PLATEN_ERROR_RENDER, "did you mean 'upper'");
    expect_failure("{{ 1 | join }}", PLATEN_ERROR_RENDER, "join expects a sequence, got integer");
    expect_failure("{{ data | round }}", PLATEN_ERROR_RENDER, "round expects a number, got string");
    expect_failure("{{ dict([[1]]) }}", PLATEN_ERROR_RENDER, "item 0 has length 1");
    expect_failure("{{ {data: 1} | xmlattr }}", PLATEN_ERROR_RENDER, "'a b' is not a valid");
    expect_failure("{{ ('f' * 20) | int(base=16) }}", PLATEN_ERROR_RENDER, "64 bits");
    expect_failure("{{ 9223372036854775807 | round(-1) }}", PLATEN_ERROR_RENDER, "too large");
    expect_failure("{{ ([] | first).name }}", PLATEN_ERROR_UNDEFINED, "no first item");
}
