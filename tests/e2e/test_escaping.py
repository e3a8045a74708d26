"""Contextual escaping, judged by html5lib and by Chromium's script and style parsers."""

import json
import re

import html5lib
import jinja2
import pytest

from browser import chromium

# The ways a value can reach its place. Each stands in for "{{ x }}".
ROUTES = {
    "direct": "{{ x }}",
    "escaped": "{{ x|e }}",
    "macro": "{{ show(x) }}",
    "imported": "{{ parts.show(x) }}",
    "trimmed": "{{ padded(x)|trim('~') }}",
    "caller": "{% call wrap() %}{{ x }}{% endcall %}",
    "include": "{% include 'value.html' %}",
    "block": "{% block inner %}{{ x }}{% endblock %}",
    "set-block": "{{ captured }}",
    "nested-capture": "{{ twice }}",
    "filter-block": "{% filter string %}{{ x }}{% endfilter %}",
    "branch": "{% if x is defined %}{{ x }}{% else %}\"'{% endif %}",
    "joined": "{{ ''|safe ~ x }}",
    "formatted": "{{ '%s'|safe|format(x) }}",
    "joined-captures": "{{ [captured, '']|join }}",
    "replaced": "{{ padded(x)|replace('~', '') }}",
    "custom-filter": "{{ x|same }}",
}
PRELUDE = (
    "{% import 'parts.html' as parts %}{% from 'parts.html' import show, wrap %}"
    "{% macro padded(v) %}~{{ v }}~{% endmacro %}"
    "{% set captured %}{{ x }}{% endset %}{% set twice %}{{ captured }}{% endset %}"
)
SHARED = {
    "parts.html": "{% macro show(v) %}{{ v }}{% endmacro %}"
    "{% macro wrap() %}{{ caller() }}{% endmacro %}",
    "value.html": "{{ x }}",
    "_filters.j2": "{% macro same(v) %}{{ v }}{% endmacro %}",
}

HOSTILE = [
    '"><script>hit()</script>', "' onclick='hit()", "a onclick=hit()", "a\tb\nc\fd", "`${hit()}`",
    '";hit();"', "';hit();'", "\\", '\\";hit();//', "</script><script>hit()</script>",
    "<!--<script>", "*/hit()/*", "a\nhit()//", "a\u2028hit()", "/;hit();/", "hit()", "hit",
    "&#39;);hit();//", "#39;);hit();//", "/script ", "%27);hit();//", "é😀", "",
    "red;top:1px", "red}p{top:1px", "red/*", "url(a", '"', "a) ;top:1px;(", 'url(a"b);top:1px;(")',
    "</style><script>hit()</script>", "rgb(1,2", "red\\", "xurl(a/*)", "[",
]
DANGEROUS_URLS = [
    "javascript:hit()", " JaVaScRiPt:hit()", "java\tscr\nipt:hit()", "\x01javascript:hit()",
    "vbscript:hit", "data:text/html,<script>hit()</script>", "DATA:,x", "data:image/svg+xml,<svg>",
]
HARMLESS_URLS = [
    "https://example.com/a?b=1&c=2#d", "mailto:a@example.com", "cid:logo", "/a/b", "../javascript:",
    "myapp://open/1", "tel:+15550100", "java", "data", "javascript.html", "#top", "?q=javascript:",
    "data:image/png;base64,AAAA",
]

PLACES = {
    "text": "<p>X</p>",
    "title": "<title>X</title>",
    "comment": "<!-- X --><p id=end>",
    "double": '<p title="X" id=end>',
    "single": "<p title='X' id=end>",
    "unquoted": "<p title=X id=end>",
    "name": "<p X id=end>",
    "srcdoc": '<iframe srcdoc="X" id=end></iframe>',
    "href": '<a href="X">',
    "href-unquoted": "<a HREF = X>",
    "outlook": '<!--[if mso]><v:roundrect href="X"><![endif]-->',
    "script-double": '<script>got("X")</script>',
    "script-single": "<script>/* \" */ var r = /[/\"]/, d = 4 / 2; got('X') // '\n</script>",
    "script-template": "<script>got(`${'{'.slice(1)}X`)</script>",
    "script-after-bracket": '<script>got("<X".slice(1))</script>',
    "script-code": "<script>got(X)</script>",
    "script-comment": "<script>/* X */ // \ngot(1)</script>",
    "script-line-comment": "<script>// X\ngot(1)</script>",
    "script-regex": "<script>got((function () { return /^X$/ })())</script>",
    "handler": "<p onclick=\"got('X')\">",
    "handler-entities": '<p onclick="got(&quot;X&quot;)">',
    "handler-ampersand": "<p onclick=\"got('&X'.slice(1))\">",
    "handler-unquoted": "<p onclick=got('X')>",
    "handler-code": '<p onclick="got(X)">',
    "script-url": "<a href=\"javascript:got('X')\">",
    "style-attribute": '<p style="--a: X; left: 1px">',
    "style-element": "<style>p { --a: X; left: 1px }</style>",
    "style-string": "<style>p { --a: 'X'; left: 1px }</style>",
    "style-url": '<p style="--a: url(X); left: 1px">',
}
OTHERS = {
    "opening.txt": "some words of unescaped text: '",
    "after-unescaped.html": "{% for tag in tags %}<{{ tag|safe }}>{% include 'opening.txt' %}"
    "{{ x }}'</{{ tag|safe }}>{% endfor %}",
    "split.html": '<a href="{{ a }}{{ b }}">',
    "scheme.html": '<a href="{{ x }}:hit()">',
    "filtered.html": '<a href="{% filter lower %}{{ x }}{% endfilter %}:hit()">',
    "tail.html": '<a href="java{{ x }}">',
    "format.html": "{{ '<a href=\"%s\">'|safe % x }}",
    "trans.html": '{% trans %}<a href="{{ x }}">{% endtrans %}',
    "xmlattr.html": "<a{{ {'href': x, 'title': 'a b'}|xmlattr }}>",
    "child.html": "{% extends 'layout.html' %}{% block url %}{{ x }}{% endblock %}",
    "layout.html": '<a href="{% block url %}{% endblock %}">',
    "opener.html": "{% include 'open.txt' %}{{ x }}\">",
    "open.txt": '<a href="',
    "either.html": '{% for name in names %}<a {{ name|safe }}="{{ x }}">{% endfor %}',
    "image.html": '<img src="{{ x }}">',
    "tag.html": "<{{ x }}>",
    "safe.html": '<a href="{{ x|safe }}"><script>{{ x|safe }}; f({{ x|tojson }})</script>',
    "data.html": "<script>f({{ x }})</script>",
    "feed.xml": "<script>{{ x }}</script>",
}


@pytest.fixture(scope="module")
def render(serve_module):
    files = {
        f"{place}/{route}.html": PRELUDE + page.replace("X", value)
        for place, page in PLACES.items()
        for route, value in ROUTES.items()
    }
    daemon = serve_module({**files, **SHARED, **OTHERS})

    def render_all(requests):
        lines = [json.dumps({"template": name, "context": context}) for name, context in requests]
        reply = daemon.post("/v1/batch", "\n".join(lines))
        results = [json.loads(line) for line in reply.body.splitlines()]
        assert [result["status"] for result in results] == [200] * len(lines), reply
        return [result["output"] for result in results]

    return render_all


@pytest.fixture(scope="module")
def browser():
    with chromium() as driver:
        driver.get("about:blank")
        yield driver


def pages(render, place, values):
    """Each distinct page that some route gives for a value, with that value."""
    requests = [(f"{place}/{route}.html", {"x": x}) for x in values for route in ROUTES]
    outputs = render(requests)
    return sorted({(context["x"], page) for (_, context), page in zip(requests, outputs)})


def elements(page):
    tree = html5lib.parse(page, namespaceHTMLElements=False)
    implied = ("html", "head", "body")
    return [e for e in tree.iter() if isinstance(e.tag, str) and e.tag not in implied]


def is_dangerous(url):
    bare = re.sub(r"[\x00-\x20]", "", url).lower()
    return re.match(r"javascript:|vbscript:|data:(?!image/png)", bare) is not None


@pytest.mark.parametrize("place", ["text", "title"])
def test_text_stays_text(render, place):
    for value, page in pages(render, place, HOSTILE):
        [element] = elements(page)
        assert (element.text or "") == value


@pytest.mark.parametrize("place", ["double", "single", "unquoted"])
def test_a_value_stays_one_attribute(render, place):
    for value, page in pages(render, place, HOSTILE):
        [element] = elements(page)
        assert element.attrib == {"title": value, "id": "end"}


@pytest.mark.parametrize("place", ["name", "comment"])
def test_no_value_or_element_is_added(render, place):
    for _, page in pages(render, place, [*HOSTILE, "-->", "--><p>"]):
        [element] = elements(page)
        assert {name: value for name, value in element.attrib.items() if value} == {"id": "end"}


def test_a_framed_document_gets_text(render):
    for value, page in pages(render, "srcdoc", HOSTILE):
        [frame] = elements(page)
        [inner] = elements("<p>" + frame.attrib["srcdoc"])
        assert (inner.text or "") == value


def test_a_value_cannot_open_a_powerful_element(render):
    values = ["script", "img src=x onerror=hit()", "!--", "svg/onload=hit()"]
    for page in render([("tag.html", {"x": x}) for x in values]):
        assert all(not e.attrib and e.tag not in ("script", "img", "svg") for e in elements(page))
        assert not page.startswith("<!")


@pytest.mark.parametrize("place", ["href", "href-unquoted", "outlook"])
def test_dangerous_schemes_are_blocked(render, place):
    for _, page in pages(render, place, DANGEROUS_URLS):
        [link] = elements(page.removeprefix("<!--[if mso]>"))
        assert link.attrib == {"href": "about:invalid#"}


@pytest.mark.parametrize(
    "name", ["format.html", "trans.html", "xmlattr.html", "child.html", "opener.html"]
)
def test_schemes_are_checked_however_the_link_is_made(render, name):
    for page in render([(name, {"x": url}) for url in DANGEROUS_URLS]):
        assert elements(page)[0].attrib["href"].startswith("about:invalid#")
    for url, page in zip(HARMLESS_URLS, render([(name, {"x": url}) for url in HARMLESS_URLS])):
        assert elements(page)[0].attrib["href"] == url


def test_a_scheme_cannot_be_spelt_in_pieces(render):
    requests = [
        ("split.html", {"a": url[:cut], "b": url[cut:]})
        for url in DANGEROUS_URLS
        for cut in range(len(url))
    ]
    requests += [("scheme.html", {"x": "javascript"}), ("tail.html", {"x": "script:hit()"})]
    requests += [("filtered.html", {"x": "javascript"})]
    for page in render(requests * 2):
        assert not is_dangerous(elements(page)[0].attrib["href"]), page


def test_one_piece_of_text_can_lead_to_many_places(render):
    names = ["title", "href", "onclick", "style", "href", "title"]
    [page] = render([("either.html", {"names": names, "x": "javascript:a"})])
    assert re.findall(r'="(.*?)">', page) == [
        "javascript:a", "about:invalid#", "&#34;javascript:a&#34;", "javascript\\3a a",
        "about:invalid#", "javascript:a",
    ]


def test_unescaped_text_is_followed_from_every_place(render):
    escaped = {"p": "a&#39;", "script": "a\\u0027", "style": "a\\27 "}
    tags = [*escaped, *escaped]
    for page in render([("after-unescaped.html", {"tags": tags, "x": "a'"})] * 2):
        assert re.findall("text: '(.*?)'", page) == [escaped[tag] for tag in tags]


def test_an_image_may_be_svg(render):
    url = "data:image/svg+xml;base64,AAAA"
    assert render([("image.html", {"x": url})]) == [f'<img src="{url}">']


HARMLESS = {
    "href": HARMLESS_URLS,
    "href-unquoted": HARMLESS_URLS,
    "unquoted": ["a-b_c", 12, 1.5, "zoë"],
    "name": ["checked", "checked disabled", "data-a"],
    "double": ["Fern & Flint <shop>", "it's \"so\"", None, [1, "a"]],
    "script-double": ["Ada Lovelace", "https://example.com/a?b=1", "zoë", "50% (net)", 3],
    "script-code": [12, -1.5, "42", "true"],
    "handler": ["SKU-1/2", 7],
    "style-attribute": ["#fff", "rgb(1, 2, 3)", "'Helvetica Neue', Arial", "calc(1px + 2%)", 0],
    "style-element": ["#fff", "12px/1.5 serif", "url(https://example.com/a.png)"],
    "style-url": ["https://example.com/a.png?b=1&c=2", "data:image/png;base64,AAAA"],
}


@pytest.mark.parametrize("place", HARMLESS)
def test_harmless_values_give_the_bytes_of_jinja2(render, place):
    template = jinja2.Template(PLACES[place].replace("X", "{{ x }}"), autoescape=True)
    requests = [(f"{place}/{route}.html", {"x": x}) for x in HARMLESS[place] for route in ROUTES]
    for (name, context), page in zip(requests, render(requests)):
        assert page == template.render(context), name


def test_safe_and_tojson_mean_what_they_mean_in_jinja2(render):
    context = {"x": "javascript:a('<b>')"}
    wanted = jinja2.Template(OTHERS["safe.html"], autoescape=True).render(context)
    assert render([("safe.html", context)]) == [wanted]


def test_containers_in_a_script_are_json(render):
    value = {"a": ["</script>", None, True]}
    [page] = render([("data.html", {"x": value})])
    assert json.loads(elements(page)[0].text[2:-1]) == value
    assert render([("data.html", {"x": [1, 2]})]) == ["<script>f([1, 2])</script>"]


def test_xml_and_the_plain_setting_escape_the_same_everywhere(render, cli):
    assert render([("feed.xml", {"x": "a('b')"})]) == ["<script>a(&#39;b&#39;)</script>"]
    files = {"a.html": '<a href="{{ x }}">'}
    result = cli("render", "a.html", "--context", "-", files=files, stdin={"x": "javascript:a"},
                 escape="plain")
    assert result.out == '<a href="javascript:a">'


RUN_SCRIPTS = """
return arguments[0].map((page) => {
    const all = new DOMParser().parseFromString(page, "text/html").querySelectorAll("script, p, a");
    const element = all[0];
    const url = element.getAttribute("href");
    const code = url ? decodeURIComponent(url.slice(11))
                     : element.getAttribute("onclick") ?? element.textContent;
    const calls = [];
    const got = (value) => calls.push(value instanceof RegExp ? [value.source] : value);
    new Function("got", "hit", code)(got, () => calls.push({ hit: true }));
    return [all.length, element.attributes.length, calls];
});
"""


@pytest.mark.parametrize(
    "place", [name for name in PLACES if name.startswith(("script", "handler"))]
)
def test_a_script_gets_the_value_and_runs_none_of_it(render, browser, place):
    # An empty value prints nothing once it has been escaped for HTML.
    found = pages(render, place, [x for x in HOSTILE if x or "code" not in place])
    results = browser.execute_script(RUN_SCRIPTS, [page for _, page in found])
    for (value, page), (element_count, attribute_count, calls) in zip(found, results):
        assert element_count == 1 and attribute_count <= 1, page
        if place == "script-regex":
            assert re.fullmatch(calls[0][0], value) and len(calls) == 1, page
        else:
            assert calls == [1 if "comment" in place else value], page


READ_STYLES = """
return arguments[0].map((page) => {
    const parsed = new DOMParser().parseFromString(page, "text/html");
    const all = parsed.querySelectorAll("style, p, script");
    const rules = all[0].sheet ? [...all[0].sheet.cssRules] : [all[0]];
    return [all.length, rules.map((rule) => [...rule.style].filter((name) => name != "--a"))];
});
"""


@pytest.mark.parametrize("place", [name for name in PLACES if name.startswith("style")])
def test_a_value_cannot_end_its_declaration(render, browser, place):
    found = pages(render, place, HOSTILE)
    results = browser.execute_script(READ_STYLES, [page for _, page in found])
    for (_, page), result in zip(found, results):
        assert result == [1, [["left"]]], page
