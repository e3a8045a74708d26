"""The warnings of `platen check`: each mistake at its own file and line, and no noise."""

import re

import pytest
from harness import ROOT, run_platen

PO = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n'
PNG = (ROOT / "templates/shared/logo.png").read_bytes()
LAYOUT = "<html><body>\n{% block content %}{% endblock %}\n<p>Bye</p></body></html>"


def warnings(cli, files, **settings):
    """Give ["file:line code"] for a directory with no faults."""
    result = cli("check", files=files, format="json", **settings)
    assert (result.status, result.json()["errors"]) == (0, [])
    return ["{file}:{line} {code}".format(**each) for each in result.json()["warnings"]]


def mail(html, name="m.html", context=None, **files):
    return {name: html, "m.subject.txt": "Hello", "m.sample.json": context or {}, **files}


def test_the_starter_set_has_none():
    result = run_platen("check", "--fail-on-warning", templates=ROOT / "templates")
    assert (result.status, result.out) == (0, "")


MISTAKES = [
    ('<a href="/pricing">Prices</a>', "relative_link"),
    ('<a href="www.example.com">Site</a>', "relative_link"),
    ('<a href="">Nothing</a>', "relative_link"),
    ('<img src="https://example.com/a.png">', "missing_alt"),
    ('<img src="gone.png" alt="">', "missing_asset"),
    ('<link rel="stylesheet" href="gone.css">', "missing_asset"),
    ('<a href="https://example.com/open">Open', "unclosed_tag"),
    ("<table><tr><td>Open</td></tr>", "unclosed_tag"),
    ("<strong>Open", "unclosed_tag"),
    ('<a href="https://example.com/?u=%7B%7B%20id%20%7D%7D">Go</a>', "encoded_tag"),
    ('<a href="%7b%7burl%7d%7d">Go</a>', "encoded_tag"),
    ('<a href="https://example.com/%7Bid%7D">Go</a>', "encoded_tag"),
    ('<div style="display: flex">Row</div>', "unsupported_css"),
    ('<div style="color:red;position:absolute">Over</div>', "unsupported_css"),
    ('<div style="background: linear-gradient(red, blue)">Hue</div>', "unsupported_css"),
    ('<div style="width: calc(100% - 2px)">Wide</div>', "unsupported_css"),
]
GOOD = ('<a href="https://example.com/">Fine</a> <img src="https://example.com/b.png" alt="B">'
        '<table><tr><td style="display:block">Fine</td></tr></table>')


@pytest.mark.parametrize("markup, code", MISTAKES)
def test_a_mistake_among_good_lines(cli, markup, code):
    assert warnings(cli, mail(f"{GOOD}\n{GOOD}\n{markup}\n{GOOD}")) == [f"m.html:3 {code}"]


@pytest.mark.parametrize("page, part, include", [
    ("m.html", "foot.html", '{% include "foot.html" %}'),
    ("m.html", "foot.html", '{% include "fo" ~ last %}'),
    ("m.html.teruel", "foot.html.teruel", '{% include "foot.html.teruel" %}'),
    ("m.liquid", "foot.liquid", "{% include 'foot' %}"),
    ("m.hbs", "foot.hbs", "{{> foot}}"),
    ("m.mustache", "foot.mustache", "{{> foot}}"),
])
def test_a_mistake_in_a_partial_is_placed_there(cli, page, part, include):
    files = mail(f"{GOOD}\n{include}", page, {"last": "ot.html", "name": "Ada"})
    files[part] = ('<p>Bye</p>\n<p>Dear {{ name }}, <img src="https://example.com/c.png"></p>\n'
                   '<a href="help/{{ name }}">Help</a>')
    assert warnings(cli, files) == [f"{part}:2 missing_alt", f"{part}:3 relative_link"]


@pytest.mark.parametrize("extension, value", [
    ("tpro", "{{:url}}"), ("tlite", "{{ url }}"), ("laz", "{{url}}"), ("moo", "{url}")])
def test_every_syntax(cli, extension, value):
    files = mail(f'{GOOD}\n<a class="go" href="{value}">Go</a>', f"m.html.{extension}",
                 {"url": "/go"})
    assert warnings(cli, files) == [f"m.html.{extension}:2 relative_link"]


def test_a_shared_mistake_is_told_once(cli):
    files = {
        "frame.html": LAYOUT.replace("<p>Bye", '<p><a href="legal">Legal</a>'),
        "ui.html": '\n{% macro photo(url) %}<img class="photo" src="{{ url }}">{% endmacro %}',
        "locales/de.po": PO,
    }
    for name in "ab":
        files |= {
            f"{name}.html": '{% extends "frame.html" %}{% import "ui.html" as ui %}'
                            "{% block content %}{% for n in range(50) %}"
                            '{{ ui.photo("https://example.com/" ~ n) }}{% endfor %}{% endblock %}',
            f"{name}.subject.txt": "Hi", f"{name}.sample.json": {}, f"{name}.b.sample.json": {}}
    assert warnings(cli, files) == ["frame.html:3 relative_link", "ui.html:2 missing_alt"]


def test_the_inner_table_is_the_unclosed_one(cli):
    html = '<table id="outer"><tr><td>\n<table id="inner"><tr><td>a</td></tr>\n</td></tr></table>'
    assert warnings(cli, mail(html)) == ["m.html:2 unclosed_tag"]


def test_css_is_placed_in_the_rule_that_applies(cli):
    files = mail('<link rel="stylesheet" href="css/s.css"><div class="row big">a</div><p>b</p>')
    files["css/s.css"] = (".unused { display: flex }\n.row {\n  color: red;\n  display: flex;\n}\n"
                          ".big { font-size: 2rem }\np { margin: 1rem }")
    assert warnings(cli, files) == ["css/s.css:4 unsupported_css", "css/s.css:6 unsupported_css"]


@pytest.mark.parametrize("markup", [
    '<a href="mailto:a@example.com">a</a><a href="tel:+1">b</a><a href="#top">c</a><a name="top">',
    '<a href="*|UNSUB|*">a</a><a href="%unsubscribe_url%">b</a>',
    '<a href="https://example.com/?q=%7B%22a%22%3A1%7D">JSON</a>',
    '<img src="logo.png" alt=""><img src="cid:chart" alt="Chart">',
    'a<img src="https://example.com/t.gif" width="1" height="1">',
    "<p>a<p>b<table><tr><td>c<td>d<tr><td>e</table><ul><li>f</ul>",
    "<!--[if mso]><table><tr><td><![endif]-->a<!--[if mso]></td></tr></table><![endif]-->",
    '<p style="border-radius:1rem;box-shadow:0 0 2px red;max-width:40rem;position:relative">a',
    '<p style="display:block;display:flex;width:600px;width:calc(100% - 2px)">a',
    '<p style="background:#fff url(https://example.com/1rem.png) no-repeat">a',
    '<p style="background-color:red;background-image:linear-gradient(red,blue)">a',
    '<!--[if !mso]><!--><p style="display:flex">a</p><!--<![endif]-->',
    '<p style="display:none"><b style="position:absolute">a</b></p>b',
    "<style>@media (min-width:9px){p{display:grid}} p:hover{position:absolute}</style><p>a",
    "<style>:root{--ink:#111} p{color:var(--ink)}</style><p>a",
])
def test_good_markup_is_quiet(cli, markup):
    assert warnings(cli, mail(markup, **{"logo.png": PNG})) == []


def test_blocks(cli):
    files = mail('{% extends "middle.html" %}\n{% block contnet %}a{% endblock %}\n'
                 "{% block inner %}{% block own %}b{% endblock %}{% endblock %}\n"
                 "{% block helper %}c{% endblock %}\n<p>Lost</p>\n"
                 "{% block side %}{{ self.helper() }}{% endblock %}")
    files["middle.html"] = ('{% extends "frame.html" %}{% block content %}{% block inner %}'
                            "{% endblock %}{% block side %}{% endblock %}{% endblock %}")
    files["frame.html"] = LAYOUT
    assert warnings(cli, files) == ["m.html:2 unknown_block", "m.html:5 outside_block"]
    assert "did you mean 'content'?" in cli("check").out


@pytest.mark.parametrize("files, expected", [
    (mail("<html><head><title>T</title></head><body>&nbsp;</body>"), ["m.html:1 empty_body"]),
    (mail("a", **{"m.txt": "\n"}), ["m.txt:1 empty_body"]),
    (mail("a", **{"m.subject.txt": " "}), ["m.subject.txt:1 no_subject"]),
    ({"m.html": "<p>a", "m.sample.json": {}}, ["m.html:1 no_subject"]),
    ({"m.html": "a"}, []),
    ({"m.html": "<title>T</title>a", "m.sample.json": {}}, []),
    ({"m.html": "a", "m.subject": "T", "m.sample.json": {}}, ["m.subject:1 misnamed_subject"]),
    ({"m.html": "a", "m_subject.txt": "T", "m.sample.json": {}},
     ["m_subject.txt:1 misnamed_subject"]),
    ({"m.txt": "a", "m.subject.txt": "T"}, ["m.txt:1 no_sample"]),
    ({"m.html": '<a href="{{ site }}/a">{{ user.name }}</a><img alt="" src="{{ cdn }}/a.png">\n'
                '<a href="b">b</a>', "m.subject.txt": "{{ title }}"},
     ["m.html:1 no_sample", "m.html:2 relative_link"]),
    (mail("{{ 'x' * 105000 }}", **{"locales/de.po": PO}), ["m.html:1 too_large"]),
    (mail("<style>@media print{" + "p{color:red}" * 1500 + "}</style><p>a"),
     ["m.html:1 too_large"]),
    ({"a.csv": "\n{{ _(word) }}", "a.sample.json": {"word": "Yes"}, "locales/de.po": PO},
     ["a.csv:2 missing_translation"]),
])
def test_whole_mails(cli, files, expected):
    assert warnings(cli, files) == expected


@pytest.mark.parametrize("extension, layout, page", [
    ("html.tpro", '{{block "Title"}}{{endblock}}<p>{{block "content"}}{{endblock}}',
     '{{extends "frame.html.tpro"}}{{block "title"}}a{{endblock}}\n'
     '{{block "contnet"}}{{endblock}}'),
    ("mustache", "{{$title}}{{/title}}<p>{{$content}}{{/content}}",
     "{{<frame}}{{$title}}a{{$own}}{{/own}}{{/title}}\n{{$contnet}}{{/contnet}}{{/frame}}"),
    ("hbs", "{{> title}}<p>{{#> content}}{{/content}}",
     '{{#> frame}}{{#*inline "title"}}a{{/inline}}\n{{#*inline "contnet"}}{{/inline}}{{/frame}}'),
    ("html.teruel", "{% block title %}{% endblock %}<p>{% block content %}{% endblock %}",
     '{% extends "frame.html.teruel" %}{% block title %}a{% endblock %}\n'
     "{% block contnet %}{% endblock %}"),
])
def test_blocks_in_other_languages(cli, extension, layout, page):
    files = mail(page, f"m.{extension}", **{f"frame.{extension}": layout})
    assert warnings(cli, files) == [f"m.{extension}:2 unknown_block"]
    assert "did you mean 'content'?" in cli("check").out


def test_mjml(cli):
    files = mail('<mjml><mj-body><mj-section><mj-column>\n<mj-text colr="red">a</mj-text>\n'
                 '<mj-image src="logo.png" />\n<mj-button href="go">Go</mj-button>\n'
                 '<mj-include path="foot" /></mj-column></mj-section></mj-body></mjml>', "m.mjml")
    files |= {"logo.png": PNG, "foot.mjml": '\n<mj-text><a href="https://a.example">b</mj-text>'}
    assert warnings(cli, files) == ["foot.mjml:2 unclosed_tag", "m.mjml:2 invalid_mjml",
                                    "m.mjml:3 missing_alt", "m.mjml:4 relative_link"]
    broken = cli("check", files={
        "b.mjml": '<mjml><mj-body>\n<mj-include path="gone"/></mj-body></mjml>'})
    assert broken.status == 1 and "b.mjml:2:" in broken.out


def test_liquid_blocks_and_messages(cli):
    files = mail("{% layout 'frame' %}\n{% block contnet %}a{% endblock %}\n"
                 "{% block content %}{% if no %}{{ 'Rare' | t }}{% endif %}{% endblock %}",
                 "m.liquid", **{"frame.liquid": LAYOUT, "locales/de.po": PO})
    assert warnings(cli, files) == ["m.liquid:2 unknown_block", "m.liquid:3 missing_translation"]


def test_the_layout_setting(cli):
    files = mail("a", "m.hbs", **{"frame.hbs": '<body>{{{body}}}\n<a href="legal">Legal</a></body>',
                                  "_settings.json": {"layout": "frame"}})
    assert warnings(cli, files) == ["frame.hbs:2 relative_link"]


def test_pieces_are_not_mails(cli):
    files = mail('{% extends "frame.html" %}{% block content %}{% include "sig.html" %}'
                 "{% endblock %}")
    files |= {"frame.html": LAYOUT, "frame.sample.json": {}, "sig.html": "Ada",
              "spare-frame.html": LAYOUT, "macros.html": "{% macro a() %}{% endmacro %}\n",
              "partials/spare.hbs": "<p>a", "_spare.html": "<p>a", "layout.hbs": "{{{body}}}",
              "notes.txt": "a"}
    assert warnings(cli, files) == []


def test_translations(cli):
    files = mail('{{ _("Hi %(name)s", name="A") }}\n{% if never is defined %}{{ _("Rare") }}\n'
                 '{{ _("By %(date)s", date=1) }}'
                 '{{ ngettext("One day", "%(days)s days", 2, days=2) }}{% endif %}\n'
                 '{{ _("Common") }}{{ ngettext("A cat", "%(num)s cats", 1) }}')
    files["locales/de.po"] = PO + (
        'msgid "Hi %(name)s"\nmsgstr "Hallo"\n\n'
        'msgid "By %(date)s"\nmsgstr "Bis %(datum)s"\n\n'
        'msgid "One day"\nmsgid_plural "%(days)s days"\nmsgstr[0] "Ein Tag"\n'
        'msgstr[1] "%(tage)s Tage"\n\n'
        'msgid "A cat"\nmsgid_plural "%(num)s cats"\nmsgstr[0] "Eine Katze"\n'
        'msgstr[1] "%(num)s Katzen"\n')
    found = warnings(cli, files)
    assert [re.sub(r"po:\d+", "po", each) for each in found] == [
        *["locales/de.po wrong_placeholders"] * 3,
        "m.html:2 missing_translation", "m.html:4 missing_translation"]
    assert re.findall(r"placeholder '(\w+)'", cli("check").out) == ["name", "datum", "tage"]


def test_json_catalogs_are_compared_with_the_default_language(cli):
    items = "{count, plural, one {%s} other {# %s}}"
    files = mail('{{t "hi" name="A"}}{{t "items" count=2}}\n{{#if no}}{{t "cart.rare"}}{{/if}}',
                 "m.hbs")
    files["locales/en.json"] = {"hi": "Hi {name}", "items": items % ("item", "items"),
                                "cart": {"rare": "Rare"}}
    files["locales/de.json"] = {"hi": "Hallo", "items": items % ("Ding", "Dinge")}
    assert warnings(cli, files) == [
        "locales/de.json:1 wrong_placeholders", "m.hbs:2 missing_translation"]


def test_a_variant_needs_no_other_language(cli):
    files = mail('{{ _("Hi") }}', **{"m.de.html": "Hallo", "m.de.subject.txt": "Hallo",
                                     "locales/de.po": PO})
    assert warnings(cli, files) == []


def test_a_linked_sheet_is_no_template(cli, serve):
    files = mail('<link rel="stylesheet" href="s.css"><p id="a">a')
    files["s.css"] = "p{color:red}@media print{#a{color:blue}}"
    assert warnings(cli, files) == []
    assert "color:red" in serve(fail_on_error=True).post("/v1/email", {"template": "m"}).text
    included = cli("check", files={"page.txt": '{% include "s.css" %}'})
    assert included.status == 1 and included.out.startswith("s.css:1:")


def test_silencing(cli):
    flawed = '<img src="https://example.com/a.png"><a href="a">a</a>'
    files = {**mail(flawed), **{f"old/{name}": text for name, text in mail(flawed).items()},
             "old/_settings.json": {"check_ignore": ["missing_alt", "relative_link"]}}
    assert warnings(cli, files) == ["m.html:1 missing_alt", "m.html:1 relative_link"]
    assert warnings(cli, {"x.sample.json": {}}, check_ignore="relative_link,unused_sample") == [
        "m.html:1 missing_alt"]
    assert "did you mean 'missing_alt'?" in cli("check", check_ignore="mising_alt").out


def test_failing_on_warnings(cli):
    result = cli("check", "--fail-on-warning", files=mail('<a href="a">a</a>'))
    assert result.status == 1 and result.err.endswith("0 faults, 1 warning\n")
    assert re.fullmatch(r"m.html:1:4: warning: the link 'a' .* \[relative_link\]\n", result.out)
    # There, a request with this sample would be refused.
    strict = {"m.html": "<img src=gone.png alt>", "_settings.json": {"fail_on_warning": True}}
    assert cli("check", files=strict).status == 1


def test_the_docs_list_every_code():
    header = (ROOT / "engine/analysis/review/reviewer.h").read_text()
    codes = re.findall(r'X\(\w+, "(\w+)"\)', header)
    page = (ROOT / "docs/warnings.md").read_text()
    assert len(codes) > 10 and [code for code in codes if f"`{code}`" not in page] == []


def wrapped(page, layout, text, **files):
    return mail("<p>Hi</p>", page, **{"_settings.json": {"layout": "main"}, layout: text}, **files)


@pytest.mark.parametrize("page, layout, text", [
    ("m.hbs", "layouts/main.hbs", '<body class="content">{{> foot}}</body>'),
    ("m.mustache", "main.mustache", "<body><p><%body%></p></body>"),
    ("m.liquid", "layouts/main.liquid", "<p>Top</p>{% block content %}{% endblock %}"),
])
def test_a_layout_that_loses_the_page(cli, page, layout, text):
    files = wrapped(page, layout, text, **{"partials/foot.hbs": "<p>Bye</p>"})
    assert warnings(cli, files) == [f"{layout}:1 page_not_shown"]


@pytest.mark.parametrize("page, text", [
    ("m.hbs", "{{{body}}}"), ("m.hbs", "{{{ @content }}}"), ("m.hbs", "{{> body}}"),
    ("m.hbs", "{{> inner}}"), ("m.mustache", "{{=< >=}}<&body>"),
    ("m.liquid", "{{ content_for_layout }}"), ("m.liquid", "{% block %}{% endblock %}"),
    ("m.liquid", "{% echo content %}"),
])
def test_a_layout_that_prints_the_page(cli, page, text):
    layout = "layouts/main." + page.partition(".")[2]
    files = wrapped(page, layout, text, **{"partials/inner.hbs": "{{{body}}}"})
    assert warnings(cli, files) == []


@pytest.mark.parametrize("frame, found", [
    ("{% block content %}{% endblock %}", ["m.liquid:2 outside_block"]),
    ("{% block %}{% endblock %}", []), ("{{ content_for_layout }}", []),
])
def test_liquid_text_that_its_layout_never_shows(cli, frame, found):
    files = mail("{% layout 'frame' %}\n<p>Hi</p>", "m.liquid",
                 **{"layouts/frame.liquid": "<p>Top</p>" + frame})
    assert warnings(cli, files) == found


GERMAN = {"m.de.html": "<p>Hallo</p>", "m.de.subject.txt": "Hallo"}


@pytest.mark.parametrize("files, untranslated", [
    ({**GERMAN, "m.txt": "Hello"}, ["m.txt"]),
    ({**GERMAN, "m.en.txt": "Hello"}, ["m.en.txt"]),
    ({"m.de.html": "<p>Hallo</p>"}, ["m.subject.txt"]),
    ({"m.de.subject.txt": "Hallo"}, ["m.html"]),
    (GERMAN, []),
    ({"m.en-GB.html": "<p>Cheers</p>"}, []),
    ({**GERMAN, "m.txt": "{{ 1 }}: {{ 2 }}"}, []),
    ({**GERMAN, "m.txt": "Acme {{ _('Hi') }}", "locales/de.json": {"Hi": "Hallo"}}, []),
    ({**GERMAN, "m.txt": "{% if platen.locale == 'de' %}Hallo{% else %}Hi{% endif %}"}, []),
    ({**GERMAN, "m.txt": "Acme {% include 'p.txt' %}", "p.txt": "Hi", "p.de.txt": "Hallo"}, []),
])
def test_parts_in_two_languages(cli, files, untranslated):
    found = warnings(cli, mail("<p>Hello</p>", **files))
    assert found == [f"{name}:1 missing_variant" for name in untranslated]


@pytest.mark.parametrize("start, found", [
    ("---\nsubject: Hi\n---\n", ["m.hbs:1 front_matter"]),
    ("---\r\nlayout: main\r\n---\r\n", ["m.hbs:1 front_matter"]),
    ("---\nYour order\n---\n", []),
])
def test_front_matter(cli, start, found):
    assert warnings(cli, mail(start + "<p>Hi</p>", "m.hbs")) == found


@pytest.mark.parametrize("name", ["shop/_globals.json", "shop/_filters.j2"])
def test_a_file_that_works_only_at_the_top(cli, name):
    assert warnings(cli, mail("<p>Hi</p>", **{name: "{}"})) == [f"{name}:1 misplaced_file"]


def test_a_linked_sheet_with_its_mails_name_need_not_compile(cli):
    files = mail('<link rel="stylesheet" href="m.css"><p>Hi</p>',
                 **{"m.css": "@media print{#a{top:0}}p{color:red}"})
    assert warnings(cli, files) == []


@pytest.mark.parametrize("page, tags", [
    ("m.liquid", "{% if n &gt; 2 %}a{% endif %}"),
    ("m.liquid", "{% if n == &quot;a&quot; %}a{% endif %}"),
    ("m.liquid", "{%- if n == ‘a’ -%}a{% endif %}"),
    ("m.liquid", "{% if n && n %}a{% endif %}"),
    ("m.liquid", "{% unless n || n %}a{% endunless %}"),
    ("m.hbs", "{{#equals n “a”}}a{{/equals}}"),
])
def test_a_tag_that_is_misread(cli, page, tags):
    files = mail("<p>Hi</p>\n" + tags, page, {"n": 1})
    assert warnings(cli, files) == [f"{page}:2 misread_tag"]


@pytest.mark.parametrize("page, tags", [
    ("m.liquid", """{{ n | append: '&gt; “a”' | append: "it’s && it's" }} &gt; “a”"""),
    ("m.liquid", "{% comment %}{{ a && b }}{% endcomment %}{% raw %}{{ “a” }}{% endraw %}"),
    ("m.liquid", "{% # it’s fine %}{% liquid\n# it’s fine\n%}"),
    ("m.hbs", "{{! it’s fine }}{{!-- {{a}} “a” --}}\\{{ “a” }}{{#if [it’s]}}a{{/if}}"),
])
def test_strings_and_comments_may_hold_anything(cli, page, tags):
    assert warnings(cli, mail("<p>Hi</p>" + tags, page, {"n": 1})) == []
