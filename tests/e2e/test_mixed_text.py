"""Strings that mix the author's text with data must escape as if both had been printed apart."""

import json

import pytest

# The author's text before and after a value.
TAGS = [
    ("<a title=", " id=end>"),
    ('<a href="', '">'),
    ('<a href="javascript:void(0)" title="', '">'),
    ("<a onclick=\"go('", "')\">"),
    ('<a onclick="go(', ')">'),
    ('<a style="color: ', '; top: 0">'),
    ('<script>go("', '")</script>'),
]
# Each builds Markup of `a`, `x` and `b`.
MARKUP = [
    "a|safe ~ x ~ b|safe",
    "a|safe + x|string + b|safe",
    "(a ~ '%s' ~ b)|safe % (x,)",
    "(a ~ '%(v)s' ~ b)|safe % {'v': x}",
    "(a ~ '%s' ~ b)|safe|format(x)",
    "(a ~ '%(v)s' ~ b)|safe|format(v=x)",
    "((a ~ '{}' ~ b)|safe).format(x)",
    "((a ~ '{0[v]}' ~ b)|safe).format({'v': x})",
    "(a ~ 'HERE' ~ b)|safe|replace('HERE', x)",
    "[a|safe, x, b|safe]|join",
    "(''|safe).join([a|safe, x, b|safe])",
    "(' '|safe ~ (a|safe ~ x) ~ b|safe)|trim",
]
# A page around a captured text, and that text around a value.
CAPTURES = [
    ("<script>", 'go("', '");', "</script>"),
    ("<script>", "go(", ");", "</script>"),
    ("<style>", "a { color: ", " }", "</style>"),
    ("<a ", "title=", ' onclick="go()"', ">"),
    ("<a ", "onclick=\"go('", "')\"", ">"),
]
REWORKED = ["text|indent(2)", "text|replace('§', '')", "text ~ ''", "[text, '']|join"]
# An attribute, and plain text around a value in it.
ATTRIBUTES = [
    ("onclick", "go('", "')"),
    ("onclick", "go(", ")"),
    ("style", "color: ", ";"),
    ("href", "java", ""),
    ("href", "data:text/csv,", ""),
]
PLAIN = ["a ~ x ~ b", "a + x + b", "(a ~ '%s' ~ b)|format(x)", "(a ~ '{}' ~ b).format(x)"]

VALUES = [
    "Ada", "a onclick=hit()", "');hit();//", '");hit();//', "\\", "hit()", "red;top:1px",
    "javascript:hit()", "script:hit()", "</script><script>hit()", "\ufdd00\ufdd1", "%s {}",
]


def bind(before, after):
    return f"{{% set a, b = {json.dumps(before)}, {json.dumps(after)} %}}"


def equivalents():
    """Pairs of a template that builds a string and one that prints its parts."""
    for a, b in TAGS:
        for built in MARKUP:
            yield bind(a, b) + "{{ %s }}" % built, a + "{{ x }}" + b
    for start, a, b, end in CAPTURES:
        text = a + "{{ x }}" + b
        for built in REWORKED:
            capture = "{% set text %}" + text + "{% endset %}"
            yield capture + start + "{{ %s }}" % built + end, start + text + end
    for name, a, b in ATTRIBUTES:
        apart = bind(a, b) + '<a %s="{{ a }}{{ x }}{{ b }}">' % name
        for built in PLAIN:
            yield bind(a, b) + '<a %s="{{ %s }}">' % (name, built), apart
            yield bind(a, b) + "<a{{ {'%s': %s}|xmlattr }}>" % (name, built), apart


def render_each(daemon, requests):
    lines = [json.dumps({"template": name, "context": {"x": x}}) for name, x in requests]
    reply = daemon.post("/v1/batch", "\n".join(lines))
    results = [json.loads(line) for line in reply.body.splitlines()]
    assert [result["error"] for result in results if "error" in result] == []
    return [result["output"] for result in results]


def test_built_strings_escape_like_their_parts(serve):
    pairs = list(equivalents())
    files = {f"{n}-{side}.html": pair[side] for n, pair in enumerate(pairs) for side in (0, 1)}
    daemon = serve(files)
    cases = [(n, x) for n in range(len(pairs)) for x in VALUES]
    built, apart = (
        render_each(daemon, [(f"{n}-{side}.html", x) for n, x in cases]) for side in (0, 1)
    )
    for (n, x), got, wanted in zip(cases, built, apart, strict=True):
        assert got == wanted, (pairs[n][0], x)


@pytest.mark.parametrize(
    "source, x, wanted",
    [
        ("{{ '<a title=%s>'|safe|format(x) }}", ["a b"], "<a title=[&#39;a&#32;b&#39;]>"),
        ("{% set f %}<a title=%s>{{ x }}{% endset %}{{ f|format(x) }}{{ f|replace('%s', x) }}",
         "a b", "<a title=a&#32;b>a b" * 2),
        ("<a title={{ 'a ' ~ x }}>", "b", "<a title=a&#32;b>"),
        ("{% filter striptags %}<i>{{ x }}</i>{% endfilter %}", "1<2", "1&lt;2"),
        ("{% set t|striptags %}<i>{{ x }}</i>{% endset %}{{ t }}", "<img ", "&lt;img"),
        ("{% filter default(x, true) %}{% endfilter %}", "<b>", "&lt;b&gt;"),
        ("{% set t %}f({{ x }}){% endset %}<script>{{ t|replace('a', 'b') }}</script>", "a",
         '<script>f("b")</script>'),
        ("{% set l = ['<i>'|safe, x] %}{% set t = l|join %}{% do l.append(t) %}{{ t }}", "<",
         "<i>&lt;"),
        ("<script>{{ x }}</script>", "[1][2]", '<script>"\\u005b1\\u005d\\u005b2\\u005d"</script>'),
        ("<script>{{ x }}</script>", "[e]", '<script>"\\u005be\\u005d"</script>'),
        ("<script>a.{{ x }}</script>", "f()", '<script>a."f\\u0028\\u0029"</script>'),
        ("<script>f(...{{ x }},\xa0{{ x }})</script>", "a", '<script>f(..."a",\xa0"a")</script>'),
    ],
)
def test_data_stays_data(cli, source, x, wanted):
    result = cli("render", "a.html", "--context", "-", files={"a.html": source}, stdin={"x": x})
    assert result.out == wanted


def test_markup_built_in_a_loop_keeps_its_parts_in_little_memory(cli):
    source = (
        "{% set ns = namespace(html=''|safe) %}{% for _ in range(20000) %}"
        "{% set ns.html = ns.html ~ '<a title='|safe ~ x ~ '>'|safe %}{% endfor %}{{ ns.html }}"
    )
    result = cli("render", "a.html", "--context", "-", files={"a.html": source},
                 stdin={"x": "a b"}, max_memory=24 << 20)
    assert result.out == "<a title=a&#32;b>" * 20000
