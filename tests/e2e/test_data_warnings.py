"""Nulls, and numbers that arrive as text: what the recipient reads, and what the caller is told."""

import pytest

CONTEXT = {"n": None, "user": {"name": None}, "rows": [{"a": None}], "p": "20", "word": "ab"}

# A source, its text in an e-mail, its text elsewhere, and the path that the warning names.
NULLS = [
    ("Hi {{ user.name }}!", "Hi !", "Hi None!", "user.name"),
    ("{{ user['name'] }}.", ".", "None.", "user['name']"),
    ("{{ 'Hi ' ~ n ~ '!' }}", "Hi !", "Hi None!", "n"),
    ("{{ user.name|upper }}.", ".", "NONE.", "user.name"),
    ("{{ '%s.' % n }}{{ '{}.'.format(n) }}{{ '{:s}.'.format(n|string) }}", "...",
     "None.None.None.", "n"),
    ("{{ ['a', n]|join('-') }}.", "a-.", "a-None.", "n"),
    ("q={{ n|urlencode }}&{{ {'a': n}|urlencode }}", "q=&a=", "q=None&a=None", "n"),
    ("{% macro m(v) %}{{ v }}.{% endmacro %}{{ m(user.name) }}", ".", "None.", "user.name"),
    ("{% for r in rows %}{{ r.a }}.{% endfor %}", ".", "None.", "r.a"),
    ("{% trans x=user.name %}Hi {{ x }}!{% endtrans %}", "Hi !", "Hi None!", "user.name"),
    ("{{ _('Hi {x}!', x=n) }}", "Hi !", "Hi None!", "n"),
    ("{{ n|default(user.name) }}.", ".", "None.", None),
]

# A source, and its text under nulls=auto in an e-mail, nulls=missing and nulls=python.
DEFAULTS = [
    ("{{ n|default('there') }}", "there", "there", "None"),
    ("{{ n|d('there')|upper }}", "THERE", "THERE", "NONE"),
    ("{{ n|default(missing)|default(user.name)|default('x') }}", "x", "x", "None"),
    ("{{ 'a' ~ n|default('b') }}", "ab", "ab", "aNone"),
    ("{{ n|default(2)|int + 1 }}", "3", "3", "1"),
    ("{% set v = n|default('x') %}{{ v }} {{ v is none }}", "x True", "x False", "None True"),
    ("{% macro m(v) %}{{ v }}{% endmacro %}{{ m(n|default('x')) }}", "x", "x", "None"),
    ("{{ 'yes' if n|default(true) else 'no' }}", "no", "yes", "no"),
    ("{{ n|default('x')|tojson }}", "null", '"x"', "null"),
    ("{{ n is none }} {{ n|tojson }} {{ not n }}", *["True null True"] * 3),
]

OTHER_SYNTAXES = {
    "tpro": "a{{:user.name}}b", "teruel": "a{{ user.name }}b", "tlite": "a{{ user.name }}b",
    "moo": "a{user.name}b", "laz": "a{{n}}b", "hbs": "a{{user.name}}b",
    "mustache": "a{{user.name}}b", "liquid": "a{{ user.name }}b",
}

NUMBERS = [
    ("{{ p * 3 }}", "202020", True), ("{{ 2 * p }}", "2020", True), ("{{ p + p }}", "2020", True),
    ("{{ '12,50'|float }}", "0.0", True), ("{{ '2025-03-09'|int }}", "0", True),
    ("{{ word|int(0) }}{{ word|float(default=1) }}", "01", False), ("{{ p|int * 3 }}", "60", False),
    ("{{ word * 2 }}{{ '0' * 2 }}", "abab00", False),
    ("{{ '0' + p }}{{ p ~ p }}", "0202020", False),
]

SOURCES = [row[0] for row in NULLS + DEFAULTS + NUMBERS]


@pytest.fixture(scope="module")
def daemon(serve_module):
    return serve_module({
        **{f"t{number}.txt": source for number, source in enumerate(SOURCES)},
        **{f"in-{extension}.txt.{extension}": text for extension, text in OTHER_SYNTAXES.items()},
        "link.html": """<a href="{{ n }}" title={{ n }} id="i">{{ n|default("<b>"|safe) }}</a>""",
        "truncated.txt": "[{{ user.name|truncate(20) }}]",
        "absent-key.txt": "{{ 'yes' if user.values }}",
        "python/_settings.json": {"nulls": "python"}, "python/a.txt": "{{ n }}",
    })


def send(daemon, name, **members):
    request = {"template": name, "context": CONTEXT, "warnings": True, **members}
    return daemon.post("/v1/email", request)


def mail(daemon, source, **members):
    return send(daemon, f"t{SOURCES.index(source)}", **members).json()


def page(daemon, source, **members):
    return daemon.render(f"t{SOURCES.index(source)}.txt", CONTEXT, **members)


@pytest.mark.parametrize("source, in_mail, elsewhere, path", NULLS)
def test_a_printed_null(daemon, source, in_mail, elsewhere, path):
    reply = mail(daemon, source)
    assert reply["text"] == in_mail
    assert {warning["code"] for warning in reply["warnings"]} == {"null_value"}
    assert path is None or reply["warnings"][0]["detail"] == f"{path} is null"
    assert mail(daemon, source, undefined="strict")["code"] == "undefined_value"
    assert mail(daemon, source, fail_on_warning=True)["code"] == "null_value"
    assert mail(daemon, source, nulls="python", undefined="strict")["text"] == elsewhere

    rendered = page(daemon, source, undefined="strict")
    assert (rendered.text, rendered.headers["Platen-Warnings"]) == (elsewhere, "null_value")
    assert page(daemon, source, nulls="missing").text == in_mail


@pytest.mark.parametrize("source, auto, missing, python", DEFAULTS)
def test_default(daemon, source, auto, missing, python):
    reply = mail(daemon, source)
    assert (reply["text"], reply.get("warnings", [])) == (auto, [])
    assert page(daemon, source, nulls="missing").text == missing
    assert page(daemon, source).text == python


def test_a_null_in_html(daemon):
    assert send(daemon, "link").json()["html"] == '<a href="" title="" id="i"><b></a>'


def test_a_null_is_truncated_as_a_missing_value_is(daemon):
    reply = send(daemon, "truncated").json()
    assert (reply["text"], reply["warnings"][0]["detail"]) == ("[]", "user.name is null")


def test_a_folder_chooses_and_a_request_overrules(daemon):
    assert send(daemon, "python/a").json()["text"] == "None"
    assert send(daemon, "python/a", nulls="auto").json()["text"] == ""


@pytest.mark.parametrize("extension", OTHER_SYNTAXES)
def test_every_syntax_names_its_null(daemon, extension):
    reply = send(daemon, f"in-{extension}").json()
    path = "n" if extension == "laz" else "user.name"
    assert reply["text"] == "ab"
    assert [warning["detail"] for warning in reply["warnings"]] == [f"{path} is null"]
    assert send(daemon, f"in-{extension}", nulls="missing", undefined="strict").status == 422


@pytest.mark.parametrize("source, text, warns", NUMBERS)
def test_text_that_is_meant_as_a_number(daemon, source, text, warns):
    reply = page(daemon, source)
    assert reply.text == text
    assert reply.headers["Platen-Warnings"] == ("not_a_number" if warns else None)


def test_an_absent_key_that_finds_a_method(daemon):
    [warning] = send(daemon, "absent-key").json()["warnings"]
    assert warning["code"] == "missing_value" and "'values'" in warning["detail"]
