"""MJML mails from the outside: files, includes, mistakes and their places, and data."""

import json
import re
from collections import Counter
from html.parser import HTMLParser
from xml.etree.ElementTree import Element

import html5lib
import pytest

from mjml_cases import column, document, in_column, section


def text(words, attributes=""):
    return f"<mj-text {attributes}>{words}</mj-text>"


@pytest.fixture
def mail(cli):
    """mail(files, context) renders the e-mail `a` with the command. Its JSON is `parts`."""

    def run(files, context=None, *arguments, **settings):
        files = {"a.mjml": files} if isinstance(files, str) else files
        result = cli("email", "a", "--context=-", *arguments, files=files, stdin=context or {},
                     **settings)
        result.parts = result.json() if result.status == 0 and result.out[0] == "{" else None
        return result

    return run


def send(daemon, name, context=None, **members):
    return daemon.post("/v1/email", {"template": name, "context": context or {}, "warnings": True,
                                     **members})


def page(html):
    return html5lib.parse(html, namespaceHTMLElements=False)


# ---- Files and parts


@pytest.mark.parametrize("name, loop", [
    ("a.mjml", "{% for n in names %}@{% endfor %}"),
    ("a.mjml.j2", "{% for n in names %}@{% endfor %}"),
    ("a.html", "{% for n in names %}@{% endfor %}"),
    ("a.mjml.hbs", "{{#each names as |n|}}@{{/each}}"),
    ("a.mjml.liquid", "{% for n in names %}@{% endfor %}"),
])
def test_the_template_runs_first(mail, name, loop):
    source = document(section(loop.replace("@", column(text("{{n}}", 'color="{{tone}}"')))),
                      "<mj-title>For {{tone}} &amp;\n all</mj-title><mj-preview>Peek</mj-preview>")
    source = source.replace('"{{tone}}"', '"{{../tone}}"') if name.endswith(".hbs") else source
    result = mail({name: "<!-- x -->\n" + source}, {"names": ["<A>", "B", "C", "D"], "tone": "red"})
    assert result.err == ""
    assert result.parts["subject"] == "For red & all"
    assert result.parts["text"].split() == ["<A>", "B", "C", "D"]
    html = result.parts["html"]
    assert html.count('class="mj-column-per-25 ') == html.count("color:red;") == 4
    assert "<mj" not in html


def test_the_text_part_leaves_out_what_is_hidden(mail):
    styles = ["color:red; DISPLAY : none", "top:0;--a:none;display:var(--a)", "top:0;opacity:0;",
              "font-family:'a;display:none'", "color:red"]
    content = "".join(f'<p style="{style}">{i}</p>' for i, style in enumerate(styles))
    assert mail(in_column(text(content))).parts["text"].split() == ["3", "4"]


@pytest.mark.parametrize("sheet, shown, hidden", [
    ("", ["display:none;display:block", "x:url(a;display:none)", "x:/*;display:none;*/0",
          "display:none)", "x:'open;display:none", "opacity:0;opacity:1"],
     ["display:none;display:", " top:0;\n display: none ", "x:rgb(1,2,3);display:none",
      "display:none!important;display:block", "display:&#110;one", "x:a&#59display:none",
      "top:0;;display:none", "a{top:0}display:none", "x:{}display:none"]),
    ("p { display: none }", ["display:block"], ["top:0", "display:"]),
    ("p { display: none !important }", ["display:block!important"], ["display:block"]),
    ("@media print { p { display: none !important } }", ["top:0"], ["display:none"]),
    ("p { overflow: hidden }", ["height:1px"], ["height:0"]),
    ("p { --a: block; display: var(--a) }", ["top:0"], ["--a:none"]),
])
def test_a_style_attribute_ranks_as_in_a_browser(mail, sheet, shown, hidden):
    content = "".join(f'<p style="{style}">{i}</p>' for i, style in enumerate(shown + hidden))
    source = in_column(text(content), f"<mj-style>{sheet}</mj-style>")
    assert mail(source).parts["text"].split() == [str(i) for i in range(len(shown))]


def test_variables_reach_an_element_that_no_rule_matches(mail):
    content = '<p style="--b:2px"><i style="top:var(--a)"></i><b style="top:var(&#45;-b)"></b></p>'
    source = in_column(text(content), '<mj-style inline="inline">div { --a: 1px }</mj-style>')
    assert '<i style="top:1px"></i><b style="top:2px"></b>' in mail(source).parts["html"]


def test_a_rule_for_outlook_does_not_undo_a_style_attribute(mail):
    content = '<p class="mj-outlook-group-fix" style="display:none">A</p><p>B</p>'
    assert mail(in_column(text(content))).parts["text"].split() == ["B"]


@pytest.mark.parametrize("before", ["", "<p><b>Reopened</p>", '</p id="a">', '<body id="a">'])
def test_the_text_part_follows_the_inlined_html(mail, before):
    content = ('<p class="a">Gone</p><i style="display:none" class="b">Back</i> <u>Gone</u>'
               '<a href="https://example.com/">Link</a> <img alt="Dot" src="dot.gif">')
    head = ('<mj-style>[style*="top:7px"] { display: none }</mj-style><mj-style inline="inline">'
            ".a { display: none } .b { display: inline !important } u { top: 7px }"
            "a, img { width: 9px }</mj-style>")
    parts = mail(in_column(text(before + content), head)).parts
    again = mail({"a.html": "{% raw %}" + parts["html"] + "{% endraw %}"}, {}, "--no-inline-css")
    assert parts["text"] == again.parts["text"]
    assert re.findall("Gone|Back|Link|example|Dot", parts["text"]) == [
        "Back", "Link", "example", "Dot"]


def test_content_ends_at_its_end_tag_wherever_that_stands(mail):
    inners = ["", "<!-- </mj-text> -->", "<em>m</em>", "<MJ-TEXT></mj-text>"]
    contents = ["x" * length + inner for length in range(1, 36) for inner in inners]
    source = in_column("".join(f"<mj-text>{each}</{name}>" for each in contents
                               for name in ["mj-text", "MJ-Text"]))
    result = mail(source)
    assert result.err == ""
    assert re.findall(r'left;">(x.*)</div>', result.parts["html"])[::2] == contents
    assert result.parts["html"].count('left;">x') == 2 * len(contents)


def test_rows_that_are_spelt_alike_keep_their_own_inlined_styles(mail):
    rows = "".join(f'<div><p class="a" style="top:0"><b>Row{n}</b></p></div>' for n in range(1, 5))
    head = ('<mj-style>[style*="left:1px"] b { display: none }</mj-style>'
            '<mj-style inline="inline">div:nth-child(2n) .a { left: 1px }</mj-style>')
    parts = mail(in_column(text(rows), head)).parts
    assert re.findall('<p[^>]*style="([^"]*)"[^>]*><b>', parts["html"]) == [
        "top:0", "left:1px;top:0"] * 2
    assert parts["text"].split() == ["Row1", "Row3"]


def test_render_gives_the_mjml(cli):
    result = cli("render", "a.mjml", files={"a.mjml": in_column(text("{{ 1 + 1 }}"))})
    assert result.out == in_column(text("2"))


def test_own_parts_and_locales_win(mail):
    files = {"a.mjml": in_column(text("Hello")), "a.txt": "Plain", "a.subject.txt": "Own",
             "a.de.mjml": in_column(text("Hallo"), "<mj-title>Titel</mj-title>")}
    parts = mail(files, {}, "--locale=de-AT").parts
    assert (parts["subject"], parts["text"], "Hallo" in parts["html"]) == ("Own", "Plain", True)


def test_html_shadows_mjml_and_check_says_so(mail, cli):
    files = {"a.html": "<p>HTML", "a.mjml": in_column(text("MJML")), "a.de.mjml.j2": document(""),
             "b.de.html": "<p>", "b.mjml": document("")}
    assert mail(files).parts["text"].strip() == "HTML"
    result = cli("check")
    assert result.status == 0
    assert re.findall(r"^(\S+?):.* \.html file too", result.out, re.M) == ["a.de.mjml.j2", "a.mjml"]


def test_language_and_roles(mail):
    source = in_column(text("A")).replace("<mjml>", '<mjml lang="ar" dir="rtl">')
    root = page(mail(source).parts["html"])
    for element in [root, root.find("body/div")]:
        assert (element.get("lang"), element.get("dir")) == ("ar", "rtl")
    assert {table.get("role") for table in root.iter("table")} == {"presentation"}


def test_only_used_fonts_are_linked(mail):
    fonts = "".join(f'<mj-font name="{name}" href="https://example.com/?f={name}&amp;x" />'
                    for name in ["Used", "InHtml", "Idle", "Lato"])
    content = text('<b style="font-family: &quot;A&quot;, inhtml">A</b>', 'font-family="Used,Lato"')
    html = mail(in_column(content, fonts)).parts["html"]
    wanted = [f"https://example.com/?f={name}&x" for name in ["Lato", "Used", "InHtml"]]
    assert [link.get("href") for link in page(html).iter("link")] == wanted
    assert re.findall(r"@import url\('(.*?)'\)", html) == wanted


def test_raw_at_the_start_of_the_file(mail):
    source = document("").replace("<mjml>", '<mjml><mj-raw position="file-start"><!--a--></mj-raw>')
    assert mail(source).parts["html"].startswith("<!--a-->\n<!doctype html>")


def test_only_inline_styles_are_inlined(mail):
    source = in_column(text("<i>A</i><b>B</b>"), "<mj-style>i { top: 1px }</mj-style>"
                       '<mj-style inline="inline">b { top: 2px !important }</mj-style>')
    html = mail(source).parts["html"]
    assert '<i>A</i><b style="top:2px">B</b>' in html and "i { top: 1px }" in html
    assert "@media only screen and (min-width:480px)" in html and "b { top" not in html
    html = mail(source, {}, "--no-inline-css").parts["html"]
    assert "<b>B</b>" in html and "b { top: 2px !important }" in html


def test_outlook_gets_inlined_sizes_as_attributes(mail):
    source = in_column(text('<img class="a" src="https://example.com/a.png">'),
                       '<mj-style inline="inline">.a { width: 20px }</mj-style>')
    assert page(mail(source).parts["html"]).find(".//img").get("width") == "20"


def test_minify_keeps_what_outlook_needs(serve):
    daemon = serve({"a.mjml": in_column("<!-- note -->" + text("A   B"))})
    plain, small = (send(daemon, "a", minify=minify).json()["html"] for minify in [False, True])
    assert len(small) < len(plain) and "note" in plain and "note" not in small
    assert small.count("<!--[if mso | IE]>") == plain.count("<!--[if mso | IE]>") > 0


def test_limits(serve):
    loop = "{% for i in range(n) %}<mj-button>A</mj-button>{% endfor %}"
    daemon = serve({"a.mjml": in_column(loop), "deep.mjml": document("<mj-wrapper>" * 200)},
                   max_output=50_000)
    assert send(daemon, "a", {"n": 10}).status == 200
    reply = send(daemon, "a", {"n": 200})
    assert reply.status == 422 and "max_output" in reply.json()["detail"]
    assert "more than 100 deep" in send(daemon, "deep").json()["detail"]


# ---- Includes


def test_includes(mail):
    result = mail({
        "a.mjml": document(
            '<mj-include path="./parts/top.mjml" /><mj-include path="parts/foot" />'
            '<mj-include path="parts/note.html" type="html" />',
            '<mj-include path="parts/defaults.mjml" />'
            '<mj-include path="a.css" type="css" /><mj-include path="b.css" type="css" '
            'css-inline="inline" />'),
        "parts/top.mjml": document(section(column('<mj-include path="../name.mjml" />')),
                                   "<mj-title>From {{ name }}</mj-title>"),
        "name.mjml": text("<u>{{ name }}</u>"),
        "parts/foot.mjml.hbs": section(column(text("Foot"))),
        "parts/foot.de.mjml": section(column(text("Fuß"))),
        "parts/defaults.mjml": '<mj-attributes><mj-text color="{{ tone }}" /></mj-attributes>',
        "parts/note.html": "<p>Note for {{ name }}</p>",
        "a.css": "p { top: 1px }", "b.css": "u { top: 2px }",
    }, {"name": "<Ada>", "tone": "teal"}, "--locale=de")
    assert result.err == ""
    assert result.parts["subject"] == "From <Ada>"
    assert result.parts["text"].split() == ["<Ada>", "Fuß", "Note", "for", "<Ada>"]
    html = result.parts["html"]
    assert "p { top: 1px }" in html and '<u style="top:2px">' in html
    assert html.count("color:teal") == 2


@pytest.mark.parametrize("page, frame, slot", [
    ({"a.mjml": '{% extends "layouts/main.mjml" %}'}, "layouts/main.mjml", ""),
    ({"a.mjml.hbs": "", "_settings.json": {"layout": "main"}}, "layouts/main.mjml.hbs",
     "{{{body}}}"),
])
def test_a_layout_includes_from_its_own_folder(mail, page, frame, slot):
    includes = '<mj-include path="./top.mjml" /><mj-include path="../parts/foot" />'
    result = mail({**page, frame: document(includes + slot),
                   "layouts/top.mjml": section(column(text("Top"))),
                   "parts/foot.mjml": section(column(text("Foot")))})
    assert result.parts["text"].split() == ["Top", "Foot"]


def test_an_included_file_takes_its_includers_syntax(mail):
    files = {"a.mjml.hbs": in_column('<mj-include path="b.mjml" />'),
             "b.mjml": "{{#each names}}" + text("{{this}}") + "{{/each}}"}
    assert mail(files, {"names": ["<A>", "B"]}).parts["text"].split() == ["<A>", "B"]


def test_images_are_embedded_for_every_client(mail):
    picture = b"\x89PNG\r\n\x1a\n"
    result = mail({
        "a.mjml": document('<mj-include path="parts/top" />'),
        "parts/top.mjml": section(column('<mj-image src="logo.png" />'), 'background-url="b.png"'),
        "parts/logo.png": picture + b"1", "b.png": picture + b"2",
    }, images="embed")
    assert result.err == "" and ".png" not in result.parts["html"]
    ids = {each["filename"]: each["cid"] for each in result.parts["attachments"]}
    assert re.search(f'<img[^>]* src="cid:{ids["logo.png"]}"', result.parts["html"])
    assert re.search(f'<v:fill[^>]* src="cid:{ids["b.png"]}"', result.parts["html"])


# ---- Mistakes

LINE_3 = "<mjml><mj-body><mj-section><mj-column>\n{# a #}\n%s\n</mj-column></mj-section></mj-body>"

WARNINGS = {
    "<mj-txet>A</mj-txet>":
        (1, "<mj-txet> is no MJML component, and was left out; did you mean 'mj-text'?"),
    '<mj-text colr="red" />': (10, "<mj-text> has no attribute 'colr'; did you mean 'color'?"),
    '<mj-text href="#" />': (10, "<mj-text> has no attribute 'href'"),
    '<mj-text font-size="12" />': (10, "'font-size' of <mj-text> must be a length in px"),
    '<mj-text color="bleu" />': (10, "'color' of <mj-text> must be a color"),
    '<mj-image align="top" />': (11, "'align' of <mj-image> must be left, center or right"),
    '<mj-text padding="1px 2px 3px 4px 5px" />':
        (10, "'padding' of <mj-text> must be one to four lengths in px or %"),
    "<mj-group />": (1, "<mj-group> cannot stand in <mj-column>; it belongs in <mj-section>"),
    "Loose": (1, "text straight inside <mj-column> is left out; put it in <mj-text>"),
    "<mj-text>Open": (1, "<mj-text> has no end tag"),
    '<mj-text color="red;top:0" />':
        (10, "'color' of <mj-text> has more than one CSS value, and was cut at the ';'"),
    '<mj-button href="javascript:f()" />':
        (12, "'href' of <mj-button> is a dangerous link, and was blocked"),
}

ERRORS = {
    '<mj-include path="./tp.mjml" />': "there is no template 'tp.mjml'; did you mean 'top.mjml'?",
    '<mj-include path="../top.mjml" />': "there is no template '../top.mjml'",
    '<mj-include path="note.txt" type="html" />': "'note.txt' is neither",
    "<mj-include />": "<mj-include> needs a path",
    '<mj-text color="red>': "the tag <mj-text> never ends",
    "<!-- open": "a comment never ends",
}


@pytest.fixture(scope="module")
def mistakes(serve_module):
    files = {f"{i}.mjml": LINE_3 % line for i, line in enumerate([*WARNINGS, *ERRORS])}
    return serve_module({**files, "top.mjml": "", "note.txt": ""})


@pytest.mark.parametrize("number, line", enumerate(WARNINGS))
def test_warnings(mistakes, number, line):
    reply = send(mistakes, str(number))
    assert reply.headers["Platen-Warnings"] == "invalid_mjml"
    assert reply.json()["warnings"] == [{
        "code": "invalid_mjml", "template": f"{number}.mjml", "line": 3,
        "column": WARNINGS[line][0], "detail": WARNINGS[line][1]}]
    refusal = send(mistakes, str(number), fail_on_warning=True)
    assert (refusal.status, refusal.json()["code"]) == (422, "invalid_mjml")


@pytest.mark.parametrize("number, line", enumerate(ERRORS, len(WARNINGS)))
def test_errors(mistakes, number, line):
    reply = send(mistakes, str(number))
    fault = reply.json()
    assert reply.status == 422 and ERRORS[line] in fault["detail"]
    assert (fault["template"], fault["line"]) == (f"{number}.mjml", 3)


@pytest.mark.parametrize("source, message", [
    (section(""), "must have <mjml> as its root element"),
    ("", "must have <mjml> as its root element"),
    ("<mjml></mjml>", "<mjml> has no <mj-body>"),
    (document('<mj-include path="a.mjml" />'), "'a.mjml' includes itself"),
])
def test_no_mail_is_made(mail, source, message):
    result = mail(source)
    assert result.status == 1 and message in result.err and "a.mjml" in result.err


@pytest.mark.parametrize("source, message", [
    (document("", '<mj-style inline="inline">a:hover { top: 0 }</mj-style>'), "cannot be inlined"),
    (document("", '<mj-include path="b.css" type="css" />'), "tags in 'b.css' are not run"),
    ("<mjml><mj-body /><mj-body /></mjml>", "a second <mj-body> is left out"),
    (document("") + "<p>After", "outside <mjml> is left out"),
])
def test_nothing_is_left_out_silently(mail, source, message):
    result = mail({"a.mjml": source, "b.css": "p { color: {{ tone }} }"})
    assert result.status == 0 and message in result.err


def test_places_are_the_templates_own(serve):
    daemon = serve({
        "a.mjml": """{% extends "base.mjml" %}{% block body %}
            {% for row in rows %}
              <mj-text color="{{ row.good }}">{{ row.name }} has arrived</mj-text>
              <mj-text color="{{ row.bad }}">{{ row.name }} is late</mj-text>
              <mj-text color="{{ row.good }}">{{ row.name }} has left</mj-text>
            {% endfor %}
            {% import "parts.mjml" as parts %}{{ parts.note("x\ny\nz") }}
            <mj-include path="foot.mjml" />
            {% include chosen %}
            {% endblock %}""",
        "base.mjml": "<mjml><mj-body>\n<mj-section pading='0'><mj-column>{% block body %}"
                     "{% endblock %}</mj-column></mj-section></mj-body></mjml>",
        "parts.mjml": "{% macro note(words) %}\n\n<mj-texts>{{ words }}</mj-texts>{% endmacro %}",
        "foot.mjml": "{{ 'a\nb' and '' }}\n<mj-spacer hight='1px' />",
        "chosen.mjml": "\n\n\n<mj-divider border-colour='red' border-width='1px' />",
    })
    rows = [{"name": f"Line\n{i}", "good": "red", "bad": "secret"} for i in range(50)]
    reply = send(daemon, "a", {"rows": rows, "chosen": "chosen.mjml"})
    assert [(each["template"], each["line"]) for each in reply.json()["warnings"]] == [
        ("base.mjml", 2), ("a.mjml", 4), ("parts.mjml", 3), ("foot.mjml", 3), ("chosen.mjml", 4)]
    assert "secret" not in json.dumps(reply.json()["warnings"]) + daemon.log


def test_check_compiles_with_and_without_a_sample(cli):
    result = cli("check", files={
        "a.mjml": LINE_3 % '<mj-text color="{{ tone }}" />', "a.sample.json": {"tone": "bleu"},
        "b.html": LINE_3 % '<mj-text color="{{ tone }}" colr="red" />',
        "c.mjml": LINE_3 % '<mj-include path="gone.mjml" />', "c.sample.json": {},
        "part.mjml": section(""), "head.mjml": "<mjml><mj-head /></mjml>",
    })
    assert result.status == 1
    assert re.findall(r"^(\S+):3:\d+: (\w+)", result.out, re.M) == [
        ("a.mjml", "warning"), ("b.html", "warning"), ("c.mjml", "there")]
    assert "there is no template 'gone.mjml'" in result.out and " 1 fault" in result.err


# ---- Data

CSS_ATTRIBUTES = " ".join(f'{name}="{{{{ v }}}}"' for name in """
    color font-family font-size padding border border-radius width height align background-color
    container-background-color background-size background-position background-repeat
    vertical-align icon-width tb-hover-border-color tb-border ico-color inner-padding gap
    """.split())
OTHER_ATTRIBUTES = " ".join(f'{name}="{{{{ v }}}}"' for name in """
    css-class alt title rel target name ico-open cellpadding href src background-url base-url
    left-icon thumbnails-src icon-wrapped-url""".split())
EVERYTHING = re.sub(r"<(mj-[a-z-]+)", rf"<\1 {CSS_ATTRIBUTES} {OTHER_ATTRIBUTES}", """
    <mj-wrapper><mj-section><mj-group><mj-column>
      <mj-text><i>{{ v }}</i></mj-text><mj-button>A</mj-button><mj-image /><mj-divider />
      <mj-spacer /><mj-table /><mj-social><mj-social-element /></mj-social>
      <mj-social><mj-social-element>A</mj-social-element></mj-social>
      <mj-navbar hamburger="hamburger"><mj-navbar-link>A</mj-navbar-link></mj-navbar>
      <mj-accordion><mj-accordion-element><mj-accordion-title /></mj-accordion-element>
      </mj-accordion><mj-carousel><mj-carousel-image /></mj-carousel>
    </mj-column></mj-group></mj-section></mj-wrapper><mj-hero />""")
HEAD = """<mj-title>{{ v }}</mj-title><mj-preview>{{ v }}</mj-preview>
    <mj-breakpoint width="{{ v }}" /><mj-font name="{{ v }}" href="{{ v }}" />
    <mj-style>i { color: {{ v }} }</mj-style>
    <mj-style inline="inline">i { color: {{ v }} }</mj-style>
    <mj-html-attributes><mj-selector path="a"><mj-html-attribute name="href">{{ v }}
    </mj-html-attribute><mj-html-attribute name="style">{{ v }}</mj-html-attribute>
    <mj-html-attribute name="{{ v }}">x</mj-html-attribute></mj-selector></mj-html-attributes>"""

HOSTILE = [
    "red;evil:1", "red&#59;evil:1", "red&semi;evil:1", "a&evil:1", '"a;evil:1"', "x');evil:1;('",
    "x\\');evil:1", "x&#39;);evil:1", "red}p{evil:1", "1px){p{evil:1}}", "red/*", "'", "(", "\\",
    "'a b' c", "rgb(1 2)", '" evil="1', "' evil='1", "--><evil>", "<![endif]--><evil>",
    "</style><evil>", "</mj-text><mj-raw><evil>", '<mj-include path="evil" />',
    "red url(//evil.example)", "u\\72l(//evil.example)", "expression(evil())", "javascript:evil()",
    " JaVa\tScript:evil()", "&#106;avascript:evil()", "data:text/html,evil", "\n}evil{", "\0",
]


@pytest.fixture(scope="module")
def everything(serve_module):
    return serve_module({
        "direct.mjml": document(EVERYTHING, HEAD, CSS_ATTRIBUTES),
        "by_root.html": document(EVERYTHING, HEAD),
        "included.mjml": document('<mj-include path="part.mjml" />'),
        "part.mjml": document(EVERYTHING, HEAD),
        "halves.mjml": in_column('<mj-navbar base-url="{{ a }}"><mj-navbar-link href="{{ b }}" />'
                                 "</mj-navbar>"),
    })


class Elements(HTMLParser):
    """A flat list of a page's elements, much sooner than html5lib gives a tree."""

    def __init__(self, html):
        super().__init__()
        self.all = []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.all.append(Element(tag, {name: value or "" for name, value in attributes}))

    def handle_data(self, data):
        if self.all:
            self.all[-1].text = self.all[-1].text or data


def assert_harmless(element):
    """Outside strings the data has no declaration or rule, and nothing is left open."""
    css = element.text if element.tag == "style" else element.get("style", "")
    unescaped = re.sub(r"\\[0-9a-fA-F]{1,6} ?", "_", css)
    bare = re.sub(r"""'[^'\\\n]*'|"[^"\\\n]*\"""", "", unescaped)
    assert not re.search(r"[;{}]\s*evil|expression\(|/\*|['\"\\]", bare), css
    assert bare.count("(") == bare.count(")"), css
    # As in HTML, data in an author's own rule may be a url(). Those rules are for <i>.
    assert element.tag in ("style", "i") or not re.search(r"url\(\s*[^)\s]", bare), css


@pytest.mark.parametrize("name", ["direct", "by_root", "included"])
def test_a_value_stays_one_value(everything, name):
    def tags(value):
        html = send(everything, name, {"v": value}).json()["html"]
        opened = re.sub(r"<!--\[if [^>]*>(<!-->)?|(<!--)?<!\[endif\]-->", "", html)
        assert html.count("-->") == html.count("<!--") - html.count("<!-->"), value
        elements = Elements(opened).all
        for element in elements:
            assert "evil" not in element.attrib, value
            assert_harmless(element)
            for link in ["href", "src", "background"]:
                url = re.sub(r"\s", "", element.get(link, "")).lower()
                assert not url.startswith(("javascript:", "data:")), value
        return Counter(each.tag for each in elements if each.tag not in ("link", "style"))

    usual = tags("1px")
    for value in HOSTILE:
        assert tags(value) - usual == Counter(), value


def test_two_halves_make_no_dangerous_link(everything):
    html = send(everything, "halves", {"a": "java", "b": "script:f()"}).json()["html"]
    assert [link.get("href") for link in page(html).iter("a")] == ["about:invalid#"]


def test_honest_values_arrive_whole(mail):
    url = "https://example.com/o'neil (1).png?a=1&copy=2"
    source = document(section(
        column('<mj-button href="{{ url }}" font-family="{{ font }}" color="{{ tone }}" />'),
        'background-url="{{ url }}"'))
    result = mail(source, {"url": url, "font": '"Gill Sans", serif', "tone": "rgb(1, 2, 3)"})
    root = page(result.parts["html"])
    link = root.find(".//a")
    assert result.err == "" and link.get("href").replace("%20", " ").replace("%27", "'") == url
    assert "font-family:'Gill Sans', serif;" in link.get("style")
    assert "color:rgb(1, 2, 3);" in link.get("style")
    assert re.search(r"url\('https://example.com/o%27neil.*\?a=1&copy=2'\)",
                     root.find("body/div/div").get("style"))


# ---- MJML 3


def test_an_mjml_3_mail_is_read_as_mjml_4_with_a_warning(mail):
    def body(unit):
        return section(column(text("Old", f'font-size="20{unit}" line-height="2"')))

    old = mail('<mjml><mj-body><mj-container width="500" background-color="#eee">'
               f'{body("")}</mj-container></mj-body></mjml>')
    new = mail('<mjml><mj-body width="500px" background-color="#eee">'
               f'{body("px")}</mj-body></mjml>')
    assert old.parts["html"] == new.parts["html"] and new.err == ""
    assert old.err.count("warning") == 1 and "<mj-container> is MJML 3" in old.err


@pytest.mark.parametrize("name", ["mj-social", "mj-inline-links", "mj-invoice"])
def test_an_mjml_3_component_that_would_be_lost_is_an_error(mail, name):
    result = mail(document(f"<mj-container>{section(column(f'<{name} />'))}</mj-container>"))
    assert result.status == 1 and f"<{name}> is MJML 3" in result.err
