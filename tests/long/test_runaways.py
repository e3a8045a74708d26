"""`make growth`: whatever goes past a limit is refused soon, within little memory and stack."""

import json

import pytest

from measure import SYNTAXES, measure, nested, numbered

TIMEOUT = 0.05
# For reading the input and for one step of work, which nothing interrupts.
MOST_SECONDS = 1.0
LIMITS = {"render_timeout": TIMEOUT, "max_memory": "64MiB", "max_output": "16MiB"}
MOST_KIB = 160 * 1024

SIZE = 50_000
LARGE_VALUES = json.dumps({
    "s": "é <b>a-" * 4 * SIZE, "t": "é <b>a-" * 4 * SIZE, "blank": " " * 20 * SIZE,
    "digits": "0" * 20 * SIZE, "xs": list(range(SIZE)), "ys": list(range(SIZE)),
    "m": {f"k{n:05}": n for n in range(SIZE)}, "rows": [{"a": 1}] * 1000, "x": True,
    **{f"k{n:05}": n for n in range(SIZE)},
}, ensure_ascii=False).encode()

# Each is repeated without end. `wide` holds one long string or list many times over.
SETUP = "{% set wide, nest, empties = [s] * 50000, [xs] * 50000, [''] * 50000 %}"
EXPRESSIONS = """
    s == t; s < t; xs == ys; xs < ys; m == m.copy(); 'z' in s; -1 in xs; t ~ 'x' in wide
    wide == [t] * 50000; nest == [ys] * 50000; ys + [1] in nest; s[-1]; s[700000]; s[::-1]; s[5:9]
    xs[1:]; m[s]; s ~ 1; s * 2; xs + ys; {s: 1}; s % (); s is lower; blank is upper; s is in t
    s|length; s|last; s|first; s|random; blank|trim; s|trim(s); blank|wordcount; blank|int
    digits|int; digits|float; blank|striptags; s|truncate(9); s|wordwrap(1); s|urlize; s|title
    s|replace(t ~ 'x', ''); s|e; s|tojson; s|pprint; s|list; s|unique; s|sort; s|max; s|indent
    wide|unique; wide|unique(true); wide|sort; wide|sort(true, true); wide|max; wide|min(true)
    wide|groupby(0); wide|map('length'); wide|map(attribute=-1); wide|select('eq', t); wide|join
    wide|select('in', t); wide|string; wide|tojson; wide|pprint; wide.count(t)
    wide.index(t[:-1] ~ 1)
    nest|sum(start=[]); nest|map('sum'); nest|sort; nest|max; nest|string; nest|tojson; nest|pprint
    xs|map(attribute=digits); xs|selectattr(s); xs|sort(attribute=',' * 50000); xs|select('in', ys)
    xs|batch(1); xs|slice(10**9); empties|join; ''.join(empties); m|dictsort; m|xmlattr; m|urlencode
    m|last; m.items(); m.keys() == m.keys(); m.values().isdisjoint(ys); dict(m); dict(**m)
    {}.fromkeys(wide); xs.insert(0, xs.pop()); xs.append(xs.pop(0)); xs.reverse(); xs.sort()
    s.startswith(t); s.count('a'); s.rfind('z'); s.strip(s); blank.split(); s.translate(m)
    s.format(); ('{0:.0}' * 50000).format(s); ('%(a).0s' * 50000) % {'a': xs}; s.encode()
    s.isprintable(); s.casefold(); s.center(9); cycler(*xs); lipsum(10**9); range(10**15)|sum
    range(10**15)|max; range(10**15)|select('none'); range(10**15)|join; _(s); _(s, a=1)
    xs|map('format_number'); xs|map('format_datetime', 'full'); 0|format_date(skeleton='yMMMd')
    0|format_date('y' * (i % 190 + 1)); i|format_number(locale='de-' ~ (100 + i % 900))
    0|format_date(skeleton='yMd', locale='de-' ~ (100 + i % 900)); now('Asia/Tokyo')
"""
STATEMENTS = [
    "{% for c in s %}{% break %}{% endfor %}",
    "{% for c in s %}{{ loop.length and '' }}{% break %}{% endfor %}",
    "{% for k in m %}{% break %}{% endfor %}",
    "{% for w in wide %}{% do loop.changed(t if loop.index is odd else w) %}{% endfor %}",
    "{% include s ignore missing %}",
    "{% include wide ignore missing %}",
    "{% include empties ignore missing %}",
    "{% include 'empty.txt' %}",
    "{% import 'empty.txt' as e with context %}",
    "{% set c %}{{ s }}{% endset %}",
    "{% filter length %}{{ s }}{% endfilter %}",
    "{% filter length %}<a href='{{ blank }}'>{% endfilter %}",
    "{%% macro f(%sz=0) %%}{%% endmacro %%}{{ f(%s) }}"
    % (numbered("a#=1,", 9000), numbered("a#=2,", 9000)),
    "{{ s }}", "{{ s|safe }}", "<script>{{ xs }}</script>", "<p style='{{ s }}'>",
]
FOREVER = SETUP + "{% for i in range(10**15) %}BODY{% endfor %}"
ENDLESS = {
    **{each.strip(): ("j2", FOREVER.replace("BODY", f"{{% do {each} %}}"))
       for line in EXPRESSIONS.strip().splitlines() for each in line.split(";")},
    **{statement[:90]: ("j2", FOREVER.replace("BODY", statement)) for statement in STATEMENTS},
    **{f"{extension} {body}": (extension, nested(SYNTAXES[extension][1], body,
                                                 SYNTAXES[extension][2], 5))
       for extension, bodies in {
           "teruel": ["", "{{ s|length }}", "{{ xs == ys }}", "{{ s == t }}", "{{ blank|trim }}",
                      "{{ xs|unique|length }}", "{{ blank|wordcount }}", "{{ blank|title }}"],
           "tlite": ["", "{{ s.__len__ }}", "{{ s|len }}", "{% if s == t %}{% endif %}",
                     "{{ blank|cut ' ' }}", "{{ blank.strip }}"],
           "tpro": ["", "{{:absent}}", "{{:m.k9999x}}", "{{:K49999}}", "{{:s|trunc,1}}",
                    '{{if s|contains_ignore_case,"z"}}{{endif}}', "{{if s|lpad,1}}{{endif}}"],
       }.items() for body in bodies},
    **{f"laz {body}": ("laz", nested("{%for rows%}", body, "{%endfor%}", 5))
       for body in ["", "{{absent}}", "{{K49999}}", "{%if xs%}{%endif%}", "{{rows.b}}"]},
    **{f"moo {body}": ("moo", body * 10_000)
       for body in ["{s.length}", "{trim blank}", "{if:xs unique}{/if:xs}"]},
    "moo sections": ("moo", "{repeat:xs}{/repeat:xs}" * 10_000),
}


def assert_refused(cost, *causes):
    assert cost.status == 1 and any(cause in cost.err + cost.out for cause in causes), cost
    assert cost.seconds < MOST_SECONDS and cost.kib < MOST_KIB, cost


@pytest.mark.parametrize("name", ENDLESS)
def test_endless_work(tmp_path, name):
    extension, source = ENDLESS[name]
    cost = measure(tmp_path, {f"a.html.{extension}": source, "empty.txt": ""}, LARGE_VALUES,
                   **LIMITS)
    assert_refused(cost, "render_timeout", "max_memory", "max_output")


COSTLY_PAGES = {
    "every rule everywhere": (numbered("[a*='#']{top:0}", 20000), "<p a=x>" * 20000),
    "a long rule": ("p{%s}" % numbered("--a#:1;", 20000), "<p>" * 20000),
    "a long declaration": ("p{content:'%s'}" % ("x" * 10**6), "<p>" * 20000),
    "a long attribute": (numbered("[a*='x#']{top:0}", 20000), f"<p a={'x' * 10**6}>"),
    "many attributes": (numbered("p[b#]{top:0}", 9000), f"<p {numbered('a# ', 9000)}>" * 99),
}


@pytest.mark.parametrize("name", COSTLY_PAGES)
def test_endless_email(tmp_path, name):
    css, body = COSTLY_PAGES[name]
    cost = measure(tmp_path, {"a.html": "{{ page|safe }}"}, {"page": f"<style>{css}</style>{body}"},
                   "email", **LIMITS)
    assert_refused(cost, "render_timeout", "max_memory", "max_output")


TOO_DEEP = {
    **{f"{extension} sections": (extension, nested(tags[3], "", tags[4], 100_000))
       for extension, tags in SYNTAXES.items()},
    **{f"{extension} {opening}{closing}": (
        extension, "{%% if %s %%}{%% endif %%}" % nested(opening, "x", closing, 100_000))
       for extension in ["j2", "teruel", "tlite"]
       for opening, closing in [("(", ")"), ("[", "]"), ("not ", ""), ("-", ""), ("", "+x"),
                                ("", "[0]"), ("", " and x"), ("x[", "]")]},
    "filters": ("j2", "{{ x%s }}" % ("|e" * 100_000)),
}


@pytest.mark.parametrize("name", TOO_DEEP)
def test_deep_template(tmp_path, name):
    extension, source = TOO_DEEP[name]
    assert_refused(measure(tmp_path, {f"a.{extension}": source}), "deep")


def test_large_template(tmp_path):
    assert_refused(measure(tmp_path, {"a.txt": "x" * ((4 << 20) + 1)}), "4 MiB")


def test_deep_context(tmp_path):
    assert_refused(measure(tmp_path, {"a.txt": ""}, '{"a":' * 3_000_000), "deep")


def test_large_context(tmp_path):
    context = '{"a": [%s0]}' % ("[0]," * 4_000_000)
    assert_refused(measure(tmp_path, {"a.txt": ""}, context, **LIMITS), "max_memory")


DEEP_LIST = ("{% set ns = namespace(v=[]) %}{% for i in range(9999) %}{% set ns.v = [ns.v] %}"
             "{% endfor %}")
# Each step of recursion also compiles, prints or compares the deepest thing allowed.
RECURSIONS = {
    "includes": "{% include 'a.txt' %}",
    "imports": "{% import 'a.txt' as a %}",
    "macros": "{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}",
    "callers": "{% macro m() %}{{ caller() }}{% endmacro %}"
               "{% macro n() %}{% call m() %}{{ n() }}{% endcall %}{% endmacro %}{{ n() }}",
    "loops": "{% for i in [1] recursive %}{{ loop([1]) }}{% endfor %}",
    "filters": "{{ 1|again }}",
    "sort keys": "{% macro m(v) %}{{ [1, 2].sort(key=m) }}{% endmacro %}{{ m(1) }}",
    "a compile at the bottom":
        "{% macro m(n) %}{% if n %}{{ [n - 1]|map('through', m)|list }}{% else %}"
        "{% include 'b.teruel' %}{% endif %}{% endmacro %}{{ m(160) }}",
    **{f"a list in {use}": DEEP_LIST + "{{ %s }}" % use
       for use in ["ns.v", "ns.v|pprint", "ns.v|tojson(1)", "ns.v < [ns.v]", "'%r' % [ns.v]"]},
}


@pytest.mark.parametrize("name", RECURSIONS)
def test_deepest_calls(tmp_path, name):
    files = {
        "a.txt": RECURSIONS[name],
        "b.teruel": '{% include "deepest.txt" %}',
        "deepest.txt": "{{ %s }}{%% include 'deepest.txt' %%}" % nested("(", "1", ")", 390),
        "_filters.j2": "{% macro again(v) %}{{ [v]|map('again')|list }}{% endmacro %}"
                       "{% macro through(v, f) %}{{ f(v) }}{% endmacro %}",
    }
    assert_refused(measure(tmp_path, files), "levels deep")
