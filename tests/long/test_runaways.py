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
LIQUID_VALUES = [
    "xs | uniq", "xs | sort_natural", "rows | where: 'a', 2", "rows | has: 'b'",
    "xs | sum", "(1..999999999999) | sum", "s | strip_html", "s | escape_once", "s | slice: -1",
    "s | split: ''", "s | truncatewords: 999999", "s | remove_last: 'z'", "s | url_decode",
    "s | date: s", "0 | date: s", "0 | date: '%999999999Y'", "blank | strip", "blank | squish",
    "blank | money", "s | t",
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
           "liquid": ["", "{{ s.size }}", "{{ s | size }}", "{% if xs == ys %}{% endif %}",
                      "{% if s contains 'z' %}{% endif %}", "{% if blank == blank %}{% endif %}",
                      "{% if xs contains -1 %}{% endif %}", "{{ digits | plus: 1 }}",
                      "{% for i in (1..999999999999) offset: 5 reversed %}{% endfor %}",
                      "{% for k in m %}{% break %}{% endfor %}", "{% include 'empty.txt' %}",
                      "{% ifchanged %}{{ s }}{% endifchanged %}", "{{ m.last }}",
                      *(f"{{% assign v = {value} %}}" for value in LIQUID_VALUES)],
       }.items() for body in bodies},
    **{f"laz {body}": ("laz", nested("{%for rows%}", body, "{%endfor%}", 5))
       for body in ["", "{{absent}}", "{{K49999}}", "{%if xs%}{%endif%}", "{{rows.b}}"]},
    **{f"hbs {body}": ("hbs", nested("{{#each @root.rows}}", "{{#with @root}}%s{{/with}}" % body,
                                     "{{/each}}", 5))
       for body in ["", "{{s.length}}", "{{s.[300000]}}", "{{eq s t}}", "{{lt xs ys}}",
                    "{{equals digits 1}}", "{{lookup m s}}", "{{formatDate 0 blank}}",
                    "{{> empty.txt a=1}}", "{{#> (lookup . 's')}}{{/undefined}}"]},
    **{f"mustache {body}": ("mustache", nested("{{#rows}}", body, "{{/rows}}", 5))
       for body in ["", "{{absent}}", "{{s.length}}", "{{>*s}}", "{{> empty.txt}}"]},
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


COSTLY_MJML = {
    "a long default": ("<mj-attributes><mj-all color='%s'/></mj-attributes>" % ("x" * 10**6),
                       "<mj-text/>" * 20000),
    "a long class": ("<mj-attributes><mj-class name='c' %s/></mj-attributes>"
                     % numbered("a#='1' ", 20000), "<mj-text mj-class='%s'/>" % ("c " * 9) * 20000),
    "a carousel": ("", "<mj-carousel>%s</mj-carousel>" % ("<mj-carousel-image src='/'/>" * 20000)),
    "fonts": (numbered("<mj-font name='f#' href='/'/>", 9000),
              numbered("<mj-text font-family='f#'/>", 9000)),
    "selectors": ("<mj-html-attributes>%s</mj-html-attributes>" % numbered(
        "<mj-selector path='.c#'><mj-html-attribute name='id'/></mj-selector>", 9000),
        "<mj-text/>" * 2000),
    "includes that double": ("", "<mj-include path='0.mjml'/>"),
}


@pytest.mark.parametrize("name", COSTLY_MJML)
def test_endless_mjml(tmp_path, name):
    files = {"a.mjml": "<mjml><mj-head>%s</mj-head><mj-body><mj-section><mj-column>%s"
                       % COSTLY_MJML[name],
             **{f"{n}.mjml": f"<mj-include path='{n + 1}.mjml'/>" * 2 for n in range(40)},
             "40.mjml": "<mj-text/>"}
    cost = measure(tmp_path, files, None, "email", **LIMITS)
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
    "much at a depth that is allowed": ("j2", nested("{% if x %}", "", "{% endif %}", 150) * 600),
    "hbs subexpressions": ("hbs", "{{not %s}}" % nested("(not ", "x", ")", 100_000)),
    "hbs else if": ("hbs", "{{#if x}}%s{{/if}}" % ("{{else if x}}" * 100_000)),
    "hbs path": ("hbs", "{{x%s}}" % (".x" * 100_000)),
    "hbs partial blocks": ("hbs", nested("{{#> p}}", "", "{{/p}}", 100_000)),
    "mustache blocks": ("mustache", nested("{{<p}}{{$b}}", "", "{{/b}}{{/p}}", 100_000)),
    "liquid keys": ("liquid", "{{ %s }}" % nested("x[", "x", "]", 100_000)),
    "liquid and": ("liquid", "{%% if x%s %%}{%% endif %%}" % (" and x or x" * 100_000)),
    "liquid filters": ("liquid", "{{ x%s }}" % (" | strip" * 100_000)),
    "liquid in liquid": ("liquid", "{%% %s %%}" % ("liquid " * 100_000)),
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
