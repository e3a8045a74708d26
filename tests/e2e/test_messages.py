"""Placeholders in braces, ICU's choices, plural keys and the missing_translation warning."""

import pytest
from babel import Locale

CATEGORIES = ("zero", "one", "two", "few", "many", "other")
BRANCHES = " ".join(f"{category} {{{category}}}" for category in CATEGORIES)
LANGUAGES = ("ar", "cy", "fr", "it", "ja", "pl", "sv")

# A message, its values, and the text that they give.
MESSAGES = [
    ("Hi {name}, {{name}}, {{ name }}, {{- name}}, {{{name}}}, %{name}", {"name": "Kim"},
     "Hi Kim, Kim, Kim, Kim, Kim, Kim"),
    ("{user.name} saves 5% in {year}", {"user": {"name": "Kim"}, "year": 2025},
     "Kim saves 5% in 2025"),
    ("{a}{b}", {"a": "{b}", "b": "%(a)s #"}, "{b}%(a)s #"),
    ("p { top: 0 } {} {a} } {", {"a": 1}, "p { top: 0 } {} 1 } {"),
    ("It''s l'{a}, '{a}', '{'a'}', '{b}' alt=''", {"a": "x"}, "It's l'x, 'x', {a}, {b} alt=''"),
    ("{n, plural, =0 {none} one {# file} other {# files}}", {"n": 0}, "none"),
    ("{n, plural, one {# file} =1 {a file} other {# files}}", {"n": 1}, "a file"),
    ("{n,plural,one{#}other{# files '#' &#38;}}", {"n": "1234.5"}, "1,234.5 files # &#38;"),
    ("{n, plural, offset:1 =1 {{a}} one {{a} and # other} other {# others}}", {"n": 2, "a": "Kim"},
     "Kim and 1 other"),
    ("#{n, selectordinal, one {#st} two {#nd} few {#rd} other {#th}}", {"n": 23}, "#23rd"),
    ("{g, select, she {{n, plural, other {{g, select, other {her #}}}}} other {their}}",
     {"g": "she", "n": 2}, "her 2"),
    ("{a, select, true {yes} other {no}} {b, select, x {y} other {}}.", {"a": True, "b": None},
     "yes ."),
    ("{n, number} {n, number, integer} {n, number, percent} {n, number, ::currency/EUR}",
     {"n": 1234.5}, "1,234.5 1,235 123,450% €1,234.50"),
    ("{t, date, long}; {t, date, ::MMMd}; {t, time, HH:mm}; {{n, currency(USD)}}",
     {"t": "2025-03-09T13:30Z", "n": 2}, "March 9, 2025; Mar 9; 13:30; $2.00"),
]

FILES = {
    "one.txt": "{{ _(id, **values) }}",
    "one.html": "{{ _(id, **values) }}",
    "counts.txt": "{% for n in counts %}{{ _(id, count=n) }};{% endfor %}",
    "ngettext.txt": "{% for n in counts %}{{ ngettext(id, '?', n) }};{% endfor %}",
    "context.txt": "{{ pgettext('male', 'friend', count=2) }}",
    "locales/en.json": {"only": {"english": "English"}},
    "locales/de.json": {
        **{f"m{i}": source for i, (source, _, _) in enumerate(MESSAGES)},
        "link": "<a href='{url}' title=\"{name}\">{n, plural, other {<b>{name}</b>}}</a>",
        "sale": "50% off", "broken": "{n, plural, one {x}", "price": "{n, number}",
    },
    "locales/pl/mail.json": {
        "file_one": "{{count}} plik", "file_few": "{{count}} pliki", "file_zero": "nic",
        "file_many": "{{count}} plików", "file_other": "{{count}} pliku",
        "old": "1", "old_plural": "2",
        "day": {"one": "dzień", "other": "%{count} dni"}, "friend_male_few": "koledzy",
    },
    "locales/fr.po": 'msgid "Hi {name}"\nmsgstr "Salut {name}"',
    **{f"i18n/{tag}.json": {kind: f"{{count, {kind}, {BRANCHES}}}"
                            for kind in ("plural", "selectordinal")} for tag in LANGUAGES},
}


@pytest.fixture(scope="module")
def daemon(serve_module):
    return serve_module(FILES)


def translate(daemon, id, values, locale="en", template="one.txt", **members):
    return daemon.render(template, {"id": id, "values": values}, locale=locale, **members)


@pytest.mark.parametrize("source, values, text", MESSAGES)
def test_braces_are_filled_in(daemon, source, values, text):
    reply = translate(daemon, source, values)
    assert (reply.text, reply.headers["Platen-Warnings"]) == (text, None)


def test_translations_are_filled_in_the_requests_formats(daemon):
    assert translate(daemon, "m1", MESSAGES[1][1], "de").text == MESSAGES[1][2]
    assert translate(daemon, "price", {"n": 1234.5}, "de").text == "1.234,5"
    assert translate(daemon, "sale", {"count": 2}, "de").text == "50% off"
    assert translate(daemon, "Hi {name}", {"name": "Kim"}, "fr").text == "Salut Kim"


def test_braces_stay_without_keywords_or_beside_gettexts_placeholders(daemon):
    assert translate(daemon, "Hi {name}", {}).text == "Hi {name}"
    assert translate(daemon, "%(a)s {a} 5%%", {"a": 1}).text == "1 {a} 5%"
    assert translate(daemon, "5%%", {"a": 1}).text == "5%"


def test_values_are_escaped_as_in_gettext_messages(serve):
    html = "<a href='{url}' title=\"{name}\"><b>{name}</b></a>"
    source = html.replace("{", "%(").replace("}", ")s")
    daemon = serve({**FILES, "gettext.html": "{{ _(%r, **values) }}" % source})
    values = {"url": "javascript:f()", "name": "<i>\"'", "n": 2}
    text = translate(daemon, "link", values, "de", "one.html").text
    assert text == daemon.render("gettext.html", {"values": values}).text
    assert "<b>&lt;i&gt;" in text and "javascript" not in text
    assert translate(daemon, "<u>{a}", {"a": "<"}, template="one.html").text == "&lt;u&gt;&lt;"


@pytest.mark.parametrize("locale", LANGUAGES)
def test_plural_categories_agree_with_babel(daemon, locale):
    counts = [*range(125), 800, 1011, 0.5, 1.5]
    rules = {"plural": Locale(locale).plural_form, "selectordinal": Locale(locale).ordinal_form}
    for kind, rule in rules.items():
        numbers = counts if kind == "plural" else counts[:-2]
        reply = daemon.render("counts.txt", {"id": kind, "counts": numbers}, locale=locale)
        assert reply.text.split(";")[:-1] == [rule(n) for n in numbers], kind


def test_an_untranslated_message_keeps_its_own_languages_rules(daemon):
    assert translate(daemon, "{n, plural, one {one} other {other}}", {"n": 0}, "fr").text == "other"


@pytest.mark.parametrize("template", ["counts.txt", "ngettext.txt"])
@pytest.mark.parametrize("id, text", [
    ("file", "nic;1 plik;2 pliki;5 plików;1.5 pliku;"), ("mail:old", "2;1;2;2;2;"),
    ("mail.day", "0 dni;dzień;2 dni;5 dni;1.5 dni;"),
])
def test_json_keys_go_by_count(daemon, template, id, text):
    context = {"id": id, "counts": [0, 1, "2", 5, 1.5]}
    assert daemon.render(template, context, locale="pl").text == text


def test_a_context_is_a_json_keys_suffix(daemon):
    assert daemon.render("context.txt", locale="pl").text == "koledzy"


@pytest.mark.parametrize("source, text", [
    ("{a} {nmae}", "1 "), ("{nmae}", "{nmae}"), ("{a.b}", ""), ("{g, select, other {x}}", "x"),
])
def test_a_placeholder_without_a_value_warns(daemon, source, text):
    reply = translate(daemon, source, {"a": 1})
    assert (reply.text, reply.headers["Platen-Warnings"]) == (text, "missing_value")


@pytest.mark.parametrize("source, cause", [
    ("{n, plural, one {x}}", "needs the branch other"), ("{n, plural, other {x", "not closed"),
    ("{n, plural, other x}", "needs a branch"), ("{s, plural, other {x}}", "a number to count"),
    ("{n, spellout}", "unknown format"), ("{n, select, other {" * 1000, "nested too deeply"),
    ("broken", "'broken' in locales/de.json"),
])
def test_a_malformed_choice_is_an_error(daemon, source, cause):
    assert cause in translate(daemon, source, {"n": 2, "s": "x"}, "de").json()["detail"]


@pytest.mark.parametrize("id, locale, warns", [
    ("sale", "de-AT", False), ("Good day", "de", True), ("only.english", "de", True),
    ("Good day", "ko", True), ("Good day", "en-GB", False), ("only.english", "en-GB", False),
    ("Done.", "en", False), ("no.such_key", "en", True),
])
def test_a_missing_translation_warns(daemon, id, locale, warns):
    reply = translate(daemon, id, {}, locale)
    assert reply.headers["Platen-Warnings"] == ("missing_translation" if warns else None)
    if warns:
        problem = translate(daemon, id, {}, locale, fail_on_warning=True).json()
        assert problem["code"] == "missing_translation" and id in problem["detail"]
