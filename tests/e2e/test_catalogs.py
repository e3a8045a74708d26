"""Catalogs in every format, folder and charset, and the choice among locales."""

import gettext
import io
import struct
import subprocess

import pytest
from babel import Locale
from harness import wait_until

HELLO = {"a.txt": "{{ _('Hello') }}"}
FILES = 'msgid "file"\nmsgid_plural "files"\n'
POLISH = FILES + 'msgstr[0] "plik"\nmsgstr[1] "pliki"\nmsgstr[2] "plików"\n'
EACH_COUNT = "{% for n in ns %}{{ ngettext('file', 'files', n) }} {% endfor %}"
COUNTED = {"a.txt": "{% set ns = (1, 2, 5, 22, 112) %}" + EACH_COUNT}


def po(word, id="Hello"):
    return f'msgid "{id}"\nmsgstr "{word}"\n'


def header(*fields):
    return 'msgid ""\nmsgstr ""\n' + "".join(f'"{field}\\n"\n' for field in fields) + "\n"


def declared(charset):
    return header(f"Content-Type: text/plain; charset={charset}")


def msgfmt(source, *flags):
    source = source if isinstance(source, bytes) else (declared("UTF-8") + source).encode()
    return subprocess.run(["msgfmt", *flags, "-o", "-", "-"], input=source, check=True,
                          capture_output=True).stdout


@pytest.mark.parametrize("name", [
    "locales/de.json", "locales/de.mo", "translations/de/LC_MESSAGES/messages.po", "locale/de.po",
    "i18n/de/common.json", "locale/de_DE.UTF-8/LC_MESSAGES/django.mo", "i18n/app/de.json",
    "translations/messages.de.po", "Locales/DE.JSON", "locales/de.default.json",
])
def test_every_folder_and_layout_translates(cli, name):
    content = {"json": {"Hello": "Hallo"}, "po": po("Hallo"), "mo": msgfmt(po("Hallo"))}
    files = {**HELLO, name: content[name.rpartition(".")[2].lower()]}
    result = cli("render", "a.txt", files=files, locale="de")
    assert (result.out, result.err) == ("Hallo", "")


@pytest.mark.parametrize("name, content", [
    ("de.po", po("x")), ("po/de.mo", msgfmt(po("x"))), ("mail/locales/de.json", {}),
    ("lang/de.json", {}), ("locales/german.json", {}), ("locales/de.yml", "a: b"),
    ("i18n/messages_de.properties", "a=b"), ("locales/messages.mo", msgfmt(po("x"))),
    ("locales/de.json", '{"Hello": "Hallo",}'), ("locales/de.json", "[]"),
])
def test_a_file_that_looks_like_a_catalog_is_not_ignored_in_silence(cli, name, content):
    result = cli("check", files={**HELLO, name: content})
    assert result.status == 0
    assert name in result.out + result.err and "translates nothing" in result.out + result.err


def test_the_warning_about_invalid_json_places_the_fault(cli):
    result = cli("check", files={"locales/de.json": '{\n"a": "b",\n}'})
    assert "(line 2: a trailing comma" in result.out + result.err


def test_a_json_catalog_is_flattened_and_can_still_be_rendered(serve):
    catalog = '{"de": {"a": {"b": "B", "list": ["x", "y"]}, "c.d": "{{ n }}", "e": 1, "f": "",' \
              ' "g": {"defaultMessage": "G", "description": "z"}} }'
    source = "{% for id in ('a.b', 'a.list.1', 'c.d', 'e', 'f', 'g') %}{{ _(id) }} {% endfor %}"
    daemon = serve({"a.txt": source, "locales/de.json": catalog, "locales/fr.json": {"a": "{#"},
                    "locales/it.json": '{"n": {{ n }} }'})
    assert daemon.render("a.txt", locale="de").text == "B y {{ n }} e f G "
    assert daemon.render("locales/de.json", {"n": 5}).json()["de"]["c.d"] == "5"
    assert daemon.render("locales/it.json", {"n": 5}).json() == {"n": 5}
    assert "fr.json" not in daemon.log


def test_a_json_catalog_is_reloaded_and_survives_a_broken_edit(serve):
    daemon = serve({**HELLO, "locales/de.json": {"Hello": "Hallo"}})
    daemon.write({"locales/de.json": {"Hello": "Moin"}})
    wait_until(lambda: daemon.render("a.txt", locale="de").text == "Moin")
    daemon.write({"locales/de.json": '{"Hello": }'})
    daemon.wait_for_log("last good version serves file=locales/de.json")
    assert daemon.render("a.txt", locale="de").text == "Moin"


def test_a_json_catalogs_ids_are_bounded(cli):
    result = cli("check", files={"locales/de.json": {"k" * 2000: {"a": "b"}}})
    assert result.status == 1 and "more than 1024 bytes" in result.out + result.err


@pytest.mark.parametrize("order", ["little", "big"])
def test_a_mo_file_has_contexts_and_plurals(cli, order):
    source = header("Content-Type: text/plain; charset=UTF-8",
                    "Plural-Forms: nplurals=3; plural=n==1 ? 0 : n==2 ? 2 : 1;")
    source += POLISH + 'msgctxt "c"\n' + po('a \\"b\\"\\\\\\n\\r', "x")
    files = {"a.txt": COUNTED["a.txt"] + "{{ pgettext('c', 'x') }}",
             "locales/pl.mo": msgfmt(source.encode(), f"--endianness={order}")}
    assert cli("render", "a.txt", files=files, locale="pl").out == (
        'plik plików pliki pliki pliki a "b"\\\n\r')


@pytest.mark.parametrize("compiled", [msgfmt(po("Alt")), b"not compiled"])
def test_a_mo_file_beside_its_po_file_is_left_out(cli, compiled):
    files = {**HELLO, "locales/de.po": "#, fuzzy\n" + po("Neu"), "locales/de.mo": compiled}
    result = cli("render", "a.txt", files=files, locale="de")
    assert (result.out, result.err, cli("check").status) == ("Hello", "", 0)


@pytest.mark.parametrize("content, cause", [
    (b"", "too short"), (po("x") * 3, "magic number"), (msgfmt(po("Hallo"))[:-3], "cut short"),
    (struct.pack("<5I", 0x950412DE, 0, 100, 20, 20) + struct.pack("<2I", 800, 20) * 100, "damaged"),
])
def test_a_damaged_mo_file_is_an_error(cli, content, cause):
    result = cli("check", files={"locales/de.mo": content})
    assert result.status == 1 and cause in result.out + result.err


@pytest.mark.parametrize("charset, word", [
    ("ISO-8859-2", "Cześć, żółw"), ("CP1251", "Привет"), ("CP1256", "مرحبا"), ("KOI8-R", "Привет"),
    ("SHIFT_JIS", "表示ソ"), ("BIG5", "許功蓋"), ("EUC-KR", "안녕"), ("ISO-8859-15", "5 €"),
])
def test_a_declared_charset_is_honoured(cli, charset, word):
    source = declared(charset) + po(word)
    files = {**HELLO, "locales/de.po": source.encode(charset), "locales/it.po": source,
             "locales/fr.mo": msgfmt(source.encode(charset))}
    for locale in ("de", "fr", "it"):
        result = cli("render", "a.txt", files=files, locale=locale)
        assert (result.out, result.err) == (word, ""), locale


def test_escaped_bytes_are_in_the_declared_charset(cli):
    files = {**HELLO, "locales/pl.po": (declared("ISO-8859-2") + po("ż \\261")).encode("latin2")}
    assert cli("render", "a.txt", files=files, locale="pl").out == "ż ą"


@pytest.mark.parametrize("source", [
    'msgid "Hel\\\nlo"\nmsgstr "Hal\\\n  lo"\n', 'msgid "Hello" msgstr \\\n"a" "b"\n',
    'msgid "Hello"\nmsgid_plural "x"\nmsgstr [ 0 ] "\\101\\x42\\t"\nmsgstr[1]"b"\n',
])
def test_strings_are_read_as_msgfmt_reads_them(cli, source):
    compiled = gettext.GNUTranslations(io.BytesIO(msgfmt(source)))
    expected = compiled.ngettext("Hello", "x", 1) if "[" in source else compiled.gettext("Hello")
    assert expected != "Hello"
    for text in (source, source.replace("\n", "\r\n")):
        files = {**HELLO, "locales/de.po": text}
        assert cli("render", "a.txt", files=files, locale="de").out == expected


RULE = "plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2)"


@pytest.mark.parametrize("field, warns", [
    ("Language: pl", False), ("Plural-Forms: nplurals=INTEGER; plural=EXPRESSION;", False),
    (f"Plural-Forms: {RULE}; nplurals=3;", False),
    (f"plural-forms: nplurals=INTEGER; {RULE}", False),
    ("Plural-Forms: nplurals=2; plural=n != 1;", False), ("Plural-Forms: nplurals=3;", True),
    ("Plural-Forms: nplurals=3; plural=(n==1 ? 0 : ;", True),
])
def test_a_faulty_plural_rule_gives_way_to_cldrs(cli, field, warns):
    result = cli("render", "a.txt", files={**COUNTED, "locales/pl.po": header(field) + POLISH},
                 locale="pl")
    assert result.out == "plik pliki plików pliki plików "
    assert ("bad Plural-Forms" in result.err) == warns


def test_cldrs_rules_agree_with_babel(serve):
    counts = [*range(230), 1001, 1011, 1022, 123456]
    expected, files = {}, {"a.txt": EACH_COUNT}
    for tag in ("ar", "cs", "cy", "de", "fr", "ja", "lt", "pl", "ru", "sl", "uk"):
        expected[tag] = [Locale(tag).plural_form(n) for n in counts]
        forms = [c for c in ("zero", "one", "two", "few", "many", "other") if c in expected[tag]]
        files[f"locales/{tag}.po"] = FILES + "".join(
            f'msgstr[{i}] "{form}"\n' for i, form in enumerate(forms))
    daemon = serve(files)
    for tag, forms in expected.items():
        assert daemon.render("a.txt", {"ns": counts}, locale=tag).text.split() == forms, tag


# The locales on offer, then what each request gets. "-" is the template's own text.
MATCHES = [
    ("zh zh_Hant", {"zh-TW": "zh_Hant", "zh-HK": "zh_Hant", "zh-CN": "zh", "zh-Hans-TW": "zh"}),
    ("zh_TW zh_CN zh_HK", {"zh-Hant-TW": "zh_TW", "zh-Hant": "zh_TW", "zh": "zh_CN",
                           "zh-MO": "zh_HK", "zh-SG": "zh_CN"}),
    ("zh sr_Cyrl", {"zh-TW": "zh", "sr": "sr_Cyrl", "sr-Latn": "-"}),
    ("de_DE de_CH nb he id", {"de": "de_DE", "de-AT": "de_DE", "de-CH-1996": "de_CH", "no": "nb",
                              "no-NO": "nb", "iw": "he", "iw-IL": "he", "in": "id", "nn": "-"}),
    ("de de_DE no", {"de": "de", "de-DE": "de_DE", "de-AT": "de", "nb-NO": "no"}),
    ("pt_BR pt_PT es es_419", {"pt": "pt_BR", "pt-AO": "pt_PT", "es-MX": "es_419", "es-ES": "es"}),
    ("en_GB en_US", {"en": "-", "en-GB": "en_GB", "en-US": "en_US", "fr": "-", "und": "-"}),
]


@pytest.mark.parametrize("offered, choices", MATCHES)
def test_catalogs_and_variants_are_matched_by_likely_script_and_region(serve, offered, choices):
    files = {"a.txt": "{{ _('-') }}", "v.txt": "-"}
    for tag in offered.split():
        files.update({f"locales/{tag}.po": po(tag, "-"), f"v.{tag}.txt": tag})
    daemon = serve(files)
    for name in ("a.txt", "v.txt"):
        assert {tag: daemon.render(name, locale=tag).text for tag in choices} == choices, name


def test_one_text_does_not_mix_scripts(serve):
    daemon = serve({"a.txt": "{{ _('a') }}{{ _('b') }}", "locales/sr@latin.po": po("A", "a"),
                    "locales/sr.po": po("А", "a") + po("Б", "b")})
    assert daemon.render("a.txt", locale="sr-Latn-RS").text == "Ab"


def test_any_number_of_catalogs_serve_one_locale(cli):
    files = {f"locales/de/{n}.po": po(f"<{n}>", n) for n in range(40)}
    files["i18n/de.json"] = {"0": "the .po file wins", "40": "<40>"}
    files["a.txt"] = "{% for n in range(41) %}{{ _(n) }}{% endfor %}"
    assert cli("render", "a.txt", files=files, locale="de-AT").out == "".join(
        f"<{n}>" for n in range(41))


def test_check_and_the_preview_know_each_catalogs_locale(cli, serve):
    files = {"a.txt": "{{ _('%(a)s', a=1) }}", "a.sample.json": {}, "i18n/app/pt_br.json": {},
             "translations/messages.fr.po": po("%(typo)s", "%(a)s")}
    assert "messages.fr.po" in cli("check", files=files).out
    listed = serve(dev=True).get("/preview/files").json()["files"]
    assert [file["locale"] for file in listed if "locale" in file] == ["pt-BR", "fr"]


def test_a_key_warns_in_a_default_language_that_has_no_catalog(cli):
    files = {"a.txt": "{{ _('cart.title') }} {{ _('Done.') }}",
             "locales/de.json": {"cart": {"title": "Korb"}}}
    result = cli("render", "a.txt", files=files)
    assert result.out == "cart.title Done."
    assert result.err.count("[missing_translation]") == 1 and "'cart.title'" in result.err
