"""`make growth`: at ten times the size, time and memory grow about tenfold, not a hundredfold."""

import pytest

from measure import SYNTAXES, measure, nested, numbered

MOST_GROWTH = 30
# Below these, a measurement is mostly the start of a process and noise.
LEAST_SECONDS = 0.01
LEAST_KIB = 1024


def keys(count, spelling="k%d"):
    return {spelling % n: n for n in range(count)}


def colliding_keys(count):
    """All the same to a hash that multiplies by 31 or by 33, or that reads only a key's ends."""
    def spell(number, blocks):
        return "x" * 16 + "".join(blocks[number >> bit & 1] for bit in range(17)) + "x" * 16
    return {spell(n, blocks): n for blocks in [("Aa", "BB"), ("Ez", "FY")] for n in range(count)}


def shapes_of(extension, show, loop, end_loop, test, end_test):
    name = f"a.html.{extension}"
    field = {"laz": "rows.a", "moo": "a", "hbs": "a", "mustache": "a"}.get(extension, "r.a")
    return {
        "rows": (20000, lambda n: ({name: f"{loop}<p>{show % field}</p>{end_loop}"},
                                   {"rows": [{"a": f"<{i}>"} for i in range(n)]})),
        "length": (5000, lambda n: ({name: f"<p>{test}{show % 'x'}{end_test}\n" * n}, {"x": True})),
        "names": (5000, lambda n: ({name: numbered(show % "k#", n)}, keys(n))),
        "loops": (2000, lambda n: ({name: (loop + show % field + end_loop) * n},
                                   {"rows": [{"a": 1}]})),
        "nesting": (5, lambda n: ({name: nested(test, show % "x", end_test, n) * 400},
                                  {"x": True})),
        "templates": (1000, lambda n: ({f"{i % 100}/{i}.{extension}": show % f"k{i}"
                                        for i in range(n)}, keys(n))),
    }


def jinja(source, context=None):
    return {"a.txt": source}, context


def repeated(name, pattern, **context):
    """A template of many numbered copies of a pattern, beside a partial `p` of its language."""
    partial = "p." + name.partition(".")[2]
    return lambda n: ({name: numbered(pattern, n), partial: "x\n"}, context)


def escaped(name, source):
    """A template that prints many strings with characters that every format must escape."""
    return lambda n: ({name: source}, {"xs": [f'<é{i}>, "&;\n' for i in range(n)]})


def catalog(count):
    entries = numbered('msgid "m#"\nmsgstr "t#"\n\n', count)
    return {"a.txt": "{% for k in ks %}{{ _(k) }}{% endfor %}", "locales/en.po": entries}, {
        "ks": list(keys(count, "m%d"))}


def json_catalog(count):
    message = "{n, plural, one {# day} other {# days}}"
    return {"a.txt": "{% for k in ks %}{{ _(k ~ '.a', n=2) }}{% endfor %}",
            "locales/en.json": {key: {"a": message} for key in keys(count)}}, {
        "ks": list(keys(count))}


EACH_KEY = "{% for k in m %}{{ m[k] }}{% endfor %}"

# The smaller size, and what gives the files and the context for a size.
RENDERS = {
    **{f"{extension} {what}": shape for extension, tags in SYNTAXES.items()
       for what, shape in shapes_of(extension, *tags).items()},
    "keys": (20000, lambda n: jinja(EACH_KEY, {"m": keys(n)})),
    "colliding keys": (5000, lambda n: jinja(EACH_KEY, {"m": colliding_keys(n)})),
    "colliding numbers": (20000, lambda n: jinja(
        "{{ xs|unique|length }}", {"xs": [i << 32 for i in range(n)]})),
    "repeated keys": (20000, lambda n: jinja(
        "{{ k }}", "{" + '"k": 1,' * n + '"k": 2}')),
    "nested values": (25, lambda n: jinja(
        "{{ x }}{{ x|tojson }}", '{"x": [%s]}' % ",".join([nested("[", "1", "]", n)] * 2000))),
    "sorting": (10000, lambda n: jinja(
        "{{ xs|sort|join }}{{ m|dictsort }}{{ xs|groupby(0)|length }}{{ m|tojson }}{{ m|pprint }}",
        {"xs": list(keys(n)), "m": keys(n)})),
    "characters by index": (10000, lambda n: jinja(
        "{% for c in s %}{{ loop.revindex }}{{ c }}{% endfor %}", {"s": "é" * n})),
    "assignments": (5000, lambda n: jinja(numbered("{% set a# = # %}{{ a# }}", n))),
    "assignments in branches": (2000, lambda n: jinja(
        numbered("{% if x %}{% set a# = # %}{% else %}{% set b# = # %}{% endif %}", n))),
    "assignments and loops": (2000, lambda n: jinja(
        numbered("{% set a# = # %}{% for i in [1] %}{{ a# }}{% endfor %}", n))),
    "macros": (2000, lambda n: jinja(
        numbered("{% macro m#() %}{{ a# }}{% endmacro %}{{ m#() }}", n))),
    "parameters": (2000, lambda n: jinja(
        "{%% macro m(%sz=0) %%}{%% endmacro %%}{{ m(%s) }}"
        % (numbered("a#=1,", n), numbered("#,", n)))),
    "literals": (10000, lambda n: jinja("{{ {%s} }}{{ [%s] }}" % (numbered("'k#':x,", n),
                                                                  numbered("#,", n)))),
    "placeholders": (2000, lambda n: jinja(
        "{%% trans %%}%s{%% endtrans %%}" % numbered("{{ a# }}", n))),
    "blocks": (2000, lambda n: ({
        "a.txt": "{% extends 'b.txt' %}" + numbered("{% block b# %}{{ super() }}{% endblock %}", n),
        "b.txt": numbered("{% block b# %}x{% endblock %}", n)}, None)),
    "tpro blocks": (2000, lambda n: ({
        "a.tpro": '{{extends "b.tpro"}}' + numbered('{{block "b#"}}x{{endblock}}', n),
        "b.tpro": numbered('{{block "b#"}}{{endblock}}', n)}, None)),
    "includes": (1000, lambda n: ({"a.txt": numbered("{% include '#.txt' %}", n),
                                   **{f"{i}.txt": "{{ x }}" for i in range(n)}}, None)),
    "imports": (2000, lambda n: ({
        "a.txt": "{%% from 'b.txt' import %sm0 as z %%}" % numbered("m#,", n),
        "b.txt": numbered("{% macro m#() %}{% endmacro %}", n)}, None)),
    "globals": (10000, lambda n: ({"a.txt": numbered("{{ k# }}", n), "_globals.json": keys(n)},
                                  None)),
    "macro filters": (2000, lambda n: ({
        "a.txt": numbered("{{ x|f# }}", n),
        "_filters.j2": numbered("{% macro f#(v) %}{% endmacro %}", n)}, None)),
    "catalog entries": (10000, catalog),
    "JSON catalog entries": (3000, json_catalog),
    "hbs keys": (10000, lambda n: ({"a.hbs": "{{#each m}}{{@key}}{{lookup ../m @key}}{{/each}}"},
                                   {"m": keys(n)})),
    "hbs partials": (1000, repeated("a.hbs", "  {{> p k#=1}}\n")),
    "mustache partials": (2000, repeated("a.mustache", "  {{> p}}\n")),
    "mustache blocks": (1000, lambda n: ({
        "a.mustache": "{{<b}}%s{{/b}}" % numbered("{{$b#}}x{{/b#}}", n),
        "b.mustache": numbered("{{$b#}}{{/b#}}", n)}, None)),
    "liquid assignments": (2000, repeated("a.liquid", "{% assign a# = # %}{{ a# }}")),
    "liquid counters": (2000, repeated("a.liquid", "{% increment a# %}{% cycle #, 2 %}")),
    "liquid includes": (1000, repeated("a.liquid", "{% assign a# = # %}{% include 'p' %}")),
    "liquid renders": (2000, repeated("a.liquid", "{% render 'p', a#: # %}")),
    "liquid blocks": (1000, lambda n: ({
        "a.liquid": "{% layout 'b' %}" + numbered("{% block b# %}x{% endblock %}", n),
        "b.liquid": numbered("{% block b# %}{% endblock %}", n)}, None)),
    "liquid appending": (5000, escaped(
        "a.liquid", "{% for x in xs %}{% assign s = s | append: x | append: '<br>' %}{% endfor %}"
                    "{{ s }}")),
    "liquid arrays": (10000, escaped(
        "a.liquid", "{{ xs | uniq | sort | sort_natural | reverse | join: '<br>' | split: '<br>'"
                    " | join | strip_html | newline_to_br | truncatewords: 99999999 }}")),
    "mixed strings": (10000, escaped(
        "a.html", "{% set c %}{% for x in xs %}<b>{{ x }}</b>\n{% endfor %}{% endset %}"
                  "{{ c|replace('b>', 'i>')|indent|trim }}{{ c.split('<b>')|join }}")),
    "a CSV field": (10000, escaped("a.csv", "{% for x in xs %}a{{ x }}{% endfor %}")),
    "a JSON string": (10000, escaped("a.json", '"{% for x in xs %}a{{ x }}{% endfor %}"')),
    "a calendar line": (10000, escaped("a.ics", "SUMMARY:{% for x in xs %}a{{ x }}{% endfor %}")),
    "a URL": (10000, escaped("a.html", "<a href='{% for x in xs %}{{ x }}{% endfor %}'>")),
}


def page(css, body):
    return lambda n: ({"a.html": "{{ page|safe }}"},
                      {"page": "<style>%s</style>%s" % (numbered(css, n), numbered(body, n))})


def mjml(head, body):
    return lambda n: ({"a.mjml": "<mjml><mj-head>%s</mj-head><mj-body>%s</mj-body></mjml>"
                                 % (numbered(head, n), numbered(body, n)),
                       "p.mjml": "<mj-section/>"}, None)


def in_column(content):
    return f"<mj-section><mj-column>{content}</mj-column></mj-section>"


def images(count):
    return {"a.html": numbered("<img alt='' src=#.png><img alt='' src=no-#.png>", count),
            **{f"{n}.png": f"image {n}" for n in range(count)}}, None


EMAILS = {
    "rules": (3000, page(".c#{top:#px}", "")),
    "elements": (5000, page("", "<p><a href=/#>link</a> text</p>")),
    "rules and elements": (3000, page("div .c#{top:#px}", "<div><p class=c#>x</p></div>")),
    "nested elements": (3000, page(".c# b{top:0}", "<div class=c#><table><tr><td>x")),
    "table rows": (3000, page("", "<tr><td>#<td>x")),
    "media queries": (2000, page(".c#{top:0}@media (width:#px){.c#{top:1px}}", "<p class=c#>x")),
    "minifying": (2000, lambda n: ({
        "a.html": "<style>%s</style>%s" % (numbered(".c#:hover, .d# { top: 0 }\n", n),
                                           numbered("<!-- # --> <p class=c#>x\n", n)),
        "_settings.json": {"minify": True}}, None)),
    "images": (300, images),
    "a long subject": (10000, lambda n: ({"a.txt": "é " * n, "a.subject.txt": "é a " * n}, None)),
    "mjml sections": (500, mjml("", in_column("<mj-text/><mj-image alt='' src='/#'/>"))),
    "mjml widths": (1000, mjml("", "<mj-section><mj-column width='#px'/></mj-section>")),
    "mjml classes": (1000, mjml("<mj-attributes><mj-class name='c#' color='red'/></mj-attributes>",
                                in_column("<mj-text mj-class='c#'>x</mj-text>"))),
    "mjml inline sheets": (1000, mjml("<mj-style inline='inline'>.c# { top: 0 }</mj-style>",
                                      "<mj-section css-class='c#'/>")),
    "mjml includes": (1000, mjml("", "<mj-include path='p.mjml'/>")),
    "mjml mistakes": (1000, mjml("", "<mj-section colr#='red'><mj-colum#/></mj-section>")),
}


def site(count):
    files = {"layout.html": "{{ title }}{% block b %}{% endblock %}"}
    for n in range(count):
        files[f"{n % 100}/{n}.html"] = "{% extends 'layout.html' %}{% block b %}x{% endblock %}"
        files[f"{n % 100}/{n}.sample.json"] = {"title": "x"}
    return files, None


CHECKS = {"templates with samples": (1000, site),
          **{name: RENDERS[name] for name in ["j2 names", "j2 nesting", "assignments", "macros",
                                              "assignments in branches", "blocks", "includes",
                                              "hbs names", "hbs partials", "mustache names",
                                              "liquid assignments", "liquid renders"]},
          **{name: EMAILS[name] for name in ["images", "mjml sections", "mjml mistakes"]}}
SHAPES = {f"{command} {name}": (command, *shape)
          for command, shapes in {"render": RENDERS, "email": EMAILS, "check": CHECKS}.items()
          for name, shape in shapes.items()}


@pytest.mark.parametrize("name", SHAPES)
def test_growth(tmp_path, name):
    command, size, make = SHAPES[name]
    settings = {"render_timeout": 600, "max_memory": "1GiB"}
    if command == "email":
        settings["format"] = "mime"

    def least_cost(n, runs=1):
        inputs = make(n)
        costs = [measure(tmp_path / str(n), *inputs, command, **settings) for _ in range(runs)]
        assert costs[0].status == 0, costs[0]
        return min(costs, key=lambda cost: cost.seconds)

    def growth():
        # Noise in the first cost would count most, since it is taken off the second.
        base, small, large = least_cost(1, runs=3), least_cost(size), least_cost(10 * size)
        time = (large.seconds - base.seconds) / max(small.seconds - base.seconds, LEAST_SECONDS)
        memory = (large.kib - base.kib) / max(small.kib - base.kib, LEAST_KIB)
        print(f"\n{name:34} {10 * size:7}: {large.seconds:6.3f} s (x{time:4.1f}), "
              f"{large.kib // 1024:4} MiB (x{memory:4.1f}) ", end="")
        return max(time, memory)

    # A busy machine can spoil one measurement, while quadratic work shows in both.
    assert growth() < MOST_GROWTH or growth() < MOST_GROWTH
