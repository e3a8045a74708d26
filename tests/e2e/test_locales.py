"""Variants, catalogs, formats and zones, through the daemon."""

import datetime
import gettext
import random
import re
import zoneinfo

import pytest
from babel.messages.plurals import get_plural
from harness import ROOT, wait_until

GERMAN = r'''
msgid "Hello"
msgstr "Hallo"

msgid "January"
msgstr "Januar"

msgid "Hi <b>%(name)s</b>"
msgstr "Servus <i>%(name)s</i>"

msgctxt "month"
msgid "May"
msgstr "Mai"

msgid "%(num)d file"
msgid_plural "%(num)d files"
msgstr[0] "eine Datei"
msgstr[1] "%(num)d Dateien"

msgid "One item"
msgid_plural "%(count)s items"
msgstr[0] "Ein Artikel"
msgstr[1] "%(count)s Artikel"

msgctxt "web"
msgid "%(num)d page of %(name)s"
msgid_plural "%(num)d pages of %(name)s"
msgstr[0] "%(num)d Seite von %(name)s"
msgstr[1] "%(num)d Seiten von %(name)s"

msgid "100% old"
msgstr "100 % alt"

msgid "100%% new"
msgstr "100 %% neu"

msgid "%(n)s%% off"
msgstr "%(n)s %% Rabatt"

msgid "Typo %(n)s"
msgstr "Tippfehler %(m)s"
'''

# Source, then what it gives in English and in German.
MESSAGES = [
    ("{{ _('Hello') }} {{ gettext('Hello') }}", "Hello Hello", "Hallo Hallo"),
    ("{{ _('<b>Missing</b>') }}", "<b>Missing</b>", "<b>Missing</b>"),
    ("{% trans %}Hi <b>{{ name }}</b>{% endtrans %}",
     "Hi <b>&lt;Z&gt;</b>", "Servus <i>&lt;Z&gt;</i>"),
    ("{{ _('Hi <b>%(name)s</b>', name=name) }}", "Hi <b>&lt;Z&gt;</b>", "Servus <i>&lt;Z&gt;</i>"),
    ("{{ _('Hi <b>%(name)s</b>')|format(name=name) }}",
     "Hi <b>&lt;Z&gt;</b>", "Servus <i>&lt;Z&gt;</i>"),
    ("{% autoescape false %}{{ _('Hi <b>%(name)s</b>', name=name) }}{% endautoescape %}",
     "Hi <b><Z></b>", "Servus <i><Z></i>"),
    ("{{ _(name) }} {{ _('<' ~ name) }} {{ ngettext('a', name, 2) }} {{ _(name, x=1) }}",
     "&lt;Z&gt; &lt;&lt;Z&gt; &lt;Z&gt; &lt;Z&gt;", "&lt;Z&gt; &lt;&lt;Z&gt; &lt;Z&gt; &lt;Z&gt;"),
    ("{{ _(word) }}", "Hello", "Hallo"),
    ("{{ pgettext('month', 'May') }} {{ _('May') }}", "May May", "Mai May"),
    ("{% for n in (0, 1, 2) %}{{ ngettext('%(num)d file', '%(num)d files', n) }};{% endfor %}",
     "0 files;1 file;2 files;", "0 Dateien;eine Datei;2 Dateien;"),
    ("{{ ngettext('%(num)d file', '%(num)d files', 2)|format(num=2) }}", "2 files", "2 Dateien"),
    ("{% for n in (1, '1', 1.0, 1.5) %}{% trans count=n %}One item{% pluralize %}"
     "{{ count }} items{% endtrans %};{% endfor %}",
     "One item;One item;One item;1.5 items;", "Ein Artikel;Ein Artikel;Ein Artikel;1.5 Artikel;"),
    ("{{ npgettext('web', '%(num)d page of %(name)s', '%(num)d pages of %(name)s', 2, name=name)}}",
     "2 pages of &lt;Z&gt;", "2 Seiten von &lt;Z&gt;"),
    ("{{ ngettext('%(num)d of %(n)d', '%(num)d of %(n)d', 2)|format(num=2, n=3) }}",
     "2 of 3", "2 of 3"),
    ("{% trans %}100% old{% endtrans %}", "100% old", "100 % alt"),
    ("{% trans %}100% new{% endtrans %}", "100% new", "100 % neu"),
    ("{% trans n=5 %}{{ n }}% off{% endtrans %}", "5% off", "5 % Rabatt"),
    ("{% trans n=2 %}50% of it{% pluralize %}50% of them{% endtrans %}",
     "50% of them", "50% of them"),
]

FILES = {
    "locales/de.po": GERMAN,
    "locales/de_AT.po": 'msgid "January"\nmsgstr "Jänner"\n',
    "words.txt": "{{ _('Hello') }} {{ _('January') }}",
    "typo.txt": "{{ _('Typo %(n)s', n=1) }}",
    "count.txt": "{{ ngettext('a', 'b', n) }}",
    "formats.txt": "{{ 1234.5|format_number }} {{ 0|format_datetime('MMMM HH:mm') }}",
    "now.txt": "{{ now() }}",
    "offsets.txt": "{% for zone, times in zones %}{% for time in times %}"
                   "{{ time|format_datetime(pattern, timezone=zone) }} {% endfor %}{% endfor %}",
    "note.html": "<p>base</p>",
    "note.de.html": "<p>de</p>",
    "note.de-AT.html": "<p>de-AT</p>",
    "note.txt": "text {{ _('Hello') }}",
    "note.subject.txt": "base subject",
    "note.de.subject.txt": "Betreff",
    "titled.html": "<title>{{ _('Hello') }} &amp;\n {{ name }}</title><p>x</p>",
    "subjected.txt": "x",
    "subjected.subject.txt": "{{ _('Hello') }} &\n{{ name }}\n",
    **{f"message{i}.html": source for i, (source, _, _) in enumerate(MESSAGES)},
}


@pytest.fixture(scope="module")
def daemon(serve_module):
    # None of this may show in any result.
    return serve_module(FILES, env={"LC_ALL": "fr_FR.UTF-8", "LANG": "fr_FR", "TZ": "Asia/Tokyo"})


@pytest.mark.parametrize("index", range(len(MESSAGES)))
def test_messages(daemon, index):
    source, english, german = MESSAGES[index]
    context = {"name": "<Z>", "word": "Hello"}
    assert daemon.render(f"message{index}.html", context).text == english, source
    assert daemon.render(f"message{index}.html", context, locale="de").text == german, source


@pytest.mark.parametrize("locale, expected", [
    ("de", "Hallo Januar"), ("de-AT", "Hallo Jänner"), ("DE_at", "Hallo Jänner"),
    ("de-CH", "Hallo Januar"), ("de-AT-1996", "Hallo Jänner"), ("fr", "Hello January"),
])
def test_the_most_specific_catalog_wins_message_by_message(daemon, locale, expected):
    assert daemon.render("words.txt", locale=locale).text == expected
    assert daemon.post(f"/v1/render/words.txt?locale={locale}", {}).text == expected


def test_a_locale_without_translations_falls_back_to_the_default(serve):
    daemon = serve(FILES, locale="de", timezone="Europe/Berlin")
    assert daemon.render("words.txt").text == "Hallo Januar"
    assert daemon.render("words.txt", locale="fr").text == "Hallo Januar"
    assert daemon.render("formats.txt", locale="qqq").text == "1.234,5 Januar 01:00"


@pytest.mark.parametrize("locale", ["en", "qqq", "xx-FR", "und", "en-QQ", "tlh-Latn", "en-x-abc"])
def test_formats_never_follow_the_environment(daemon, locale):
    assert daemon.render("formats.txt", locale=locale).text == "1,234.5 January 00:00"


def test_formats_follow_the_request(daemon):
    reply = daemon.render("formats.txt", locale="de-AT", timezone="America/New_York")
    assert reply.text == "1\u00a0234,5 Dezember 19:00"


@pytest.mark.parametrize("locale, subject, html, text", [
    ("en", "base subject", "<p>base</p>", "text Hello"),
    ("de-CH", "Betreff", "<p>de</p>", "text Hallo"),
    ("de-AT", "Betreff", "<p>de-AT</p>", "text Hallo"),
])
def test_variants_are_chosen_part_by_part(daemon, locale, subject, html, text):
    reply = daemon.post("/v1/email", {"template": "note", "locale": locale})
    assert reply.json() == {"subject": subject, "html": html, "text": text}
    assert daemon.render("note.html", locale=locale).text == html


@pytest.mark.parametrize("name", ["titled", "subjected"])
def test_subjects_are_translated_unescaped_and_on_one_line(daemon, name):
    request = {"template": name, "locale": "de", "context": {"name": "<Zoë>"}}
    assert daemon.post("/v1/email", request).json()["subject"] == "Hallo & <Zoë>"


@pytest.mark.parametrize("route, name", [("/v1/render", "note.html"), ("/v1/email", "note")])
@pytest.mark.parametrize("member, value", [
    ("locale", "../de"), ("locale", "de DE"), ("locale", "german"), ("locale", "de-"),
    ("timezone", "Europe/Berln"), ("timezone", "../zoneinfo/UTC"), ("timezone", "localtime"),
])
def test_a_bad_locale_or_zone_is_a_400(daemon, route, name, member, value):
    reply = daemon.post(route, {"template": name, member: value})
    assert (reply.status, reply.json()["code"]) == (400, "invalid_request")
    assert value in reply.json()["detail"]


def test_a_fault_in_a_translation_names_the_catalog(daemon):
    reply = daemon.render("typo.txt", locale="de")
    line = GERMAN.splitlines().index('msgid "Typo %(n)s"') + 1
    assert reply.status == 422
    assert f"locales/de.po:{line}" in reply.json()["detail"]


@pytest.mark.parametrize("escape", ["contextual", "plain"])
def test_values_within_a_messages_tags_are_escaped_as_outside_it(serve, escape):
    body = """<a href="{{ u }}" title={{ v }} id={{ e }} onclick="f('{{ q }}')">{{ v }} 5%</a>"""
    daemon = serve({"in.html": "{% trans %}" + body + "{% endtrans %}", "out.html": body},
                   escape=escape)
    context = {"u": "javascript:f()", "v": "a b=<c>", "e": "", "q": "');g('"}
    assert daemon.render("in.html", context).text == daemon.render("out.html", context).text


def test_a_translators_quotes_stay_within_an_attribute_or_a_string(cli):
    files = {
        "a.html": """<a title="{{ _('A') }}" alt='{{ _('B %(v)s', v=v) }}'>{{ _('A') }}"""
                  """<script>f("{{ _('A') }}")</script>""",
        "locales/fr.po": 'msgid "A"\nmsgstr "\\"a\\""\nmsgid "B %(v)s"\nmsgstr "l\'%(v)s"',
    }
    result = cli("render", "a.html", "--context=-", stdin={"v": " x=y"}, files=files, locale="fr")
    assert result.out == (
        """<a title="&#34;a&#34;" alt='l&#39; x=y'>"a"<script>f("\\u0022a\\u0022")</script>"""
    )


def test_a_count_must_be_a_number(daemon):
    assert "a number to count" in daemon.render("count.txt", {"n": [1]}).json()["detail"]
    assert daemon.render("count.txt").text == "b"
    assert daemon.render("count.txt", undefined="strict").json()["code"] == "undefined_value"


def test_catalogs_are_reloaded_and_survive_a_broken_edit(serve):
    daemon = serve({"a.txt": "{{ _('Hello') }}"})

    def greeting():
        return daemon.render("a.txt", locale="de").text

    assert greeting() == "Hello"
    for word in ("Hallo", "Moin"):
        daemon.write({"locales/.next": f'msgid "Hello"\nmsgstr "{word}"\n'})
        (daemon.templates / "locales/.next").rename(daemon.templates / "locales/de.po")
        wait_until(lambda: greeting() == word, word)
    daemon.write({"locales/.next": 'msgid "Hello"\nmsgstr "Tach\n'})
    (daemon.templates / "locales/.next").rename(daemon.templates / "locales/de.po")
    daemon.wait_for_log("not closed")
    assert greeting() == "Moin"
    (daemon.templates / "locales/de.po").unlink()
    wait_until(lambda: greeting() == "Hello", "the catalog to go")


def test_check_places_a_fault_in_a_catalog(cli):
    result = cli("check", files={"a.txt": "", "locales/de.po": 'msgid "a"\nmsgstr b\n'})
    assert result.status == 1
    assert "locales/de.po:2:8: expected a quoted string" in result.out + result.err


def test_plural_rules_agree_with_pythons_gettext(serve):
    rules = {tag: get_plural(tag) for tag in ("ar", "cs", "cy", "fr", "ga", "ja", "lt", "pl", "sl")}
    catalogs = {
        f"locales/{tag}.po": f'msgid ""\nmsgstr "Plural-Forms: {rule.plural_forms}\\n"\n'
        'msgid "a"\nmsgid_plural "b"\n'
        + "".join(f'msgstr[{form}] "{form}"\n' for form in range(rule.num_plurals))
        for tag, rule in rules.items()
    }
    source = "{% for n in range(250) %}{{ ngettext('a', 'b', n) }}{% endfor %}"
    daemon = serve({"a.txt": source, **catalogs})
    for tag, rule in rules.items():
        form = gettext.c2py(rule.plural_expr)
        assert daemon.render("a.txt", locale=tag).text == "".join(str(form(n)) for n in range(250))


@pytest.mark.parametrize("pattern, length", [
    ("yyyy-MM-dd'T'HH:mm:ssxxxxx", None), ("yyyy-MM-dd'T'HH:mm:ss", 19),
])
def test_every_zone_agrees_with_pythons_zoneinfo(daemon, pattern, length):
    chance = random.Random(4)
    years = [(1850, 1970), (1970, 2022), (2022, 2027), (2027, 2038), (2038, 2100), (2100, 9000)]
    zones = [
        (name, [chance.randrange(*((year - 1970) * 31556952 for year in span)) for span in years])
        for name in sorted(zoneinfo.available_timezones() - {"localtime"})
    ]
    assert len(zones) > 300
    reply = daemon.render("offsets.txt", {"zones": zones, "pattern": pattern})
    assert reply.status == 200, reply
    results = iter(reply.text.split())
    for name, times in zones:
        for time in times:
            expected = datetime.datetime.fromtimestamp(time, zoneinfo.ZoneInfo(name))
            assert next(results) == expected.isoformat()[:length], (name, time)


def test_now_is_in_the_requests_zone(daemon):
    before = datetime.datetime.now(datetime.timezone.utc).replace(microsecond=0)
    now = datetime.datetime.fromisoformat(daemon.render("now.txt", timezone="Asia/Kolkata").text)
    assert before <= now <= datetime.datetime.now(datetime.timezone.utc)
    assert now.utcoffset() == datetime.timedelta(hours=5, minutes=30)


def test_the_manuals_examples_hold(serve):
    manual = (ROOT / "docs/locales.md").read_text()
    rows = re.findall(r"\| `(\S+\\\|format_[^`]+)` \| ([^|]+) \| ([^|]+) \|", manual)
    assert len(rows) >= 6
    source = "\n".join("{{ %s }}" % row[0].replace("\\|", "|") for row in rows)
    daemon = serve({"a.txt": source}, timezone="Europe/Berlin")
    for column, locale in ((1, "en"), (2, "de")):
        text = daemon.render("a.txt", {"t": "2025-03-09T14:30:00Z"}, locale=locale).text
        assert re.sub("[\u00a0\u202f]", " ", text).split("\n") == [row[column] for row in rows]


GLOBAL_USES = {
    "a.txt": "{{ platen.locale }}|{{ platen.direction }}|{{ platen['timezone'] }}",
    "a.txt.tpro": "{{:platen.locale}}|{{:platen.Direction}}|{{:platen.timezone}}",
    "a.txt.teruel": "{{ platen.locale }}|{{ platen.direction }}|{{ platen.timezone }}",
    "a.txt.tlite": "{{ platen.locale }}|{{ platen.direction }}|{{ platen.timezone }}",
    "a.txt.laz": "{{platen.locale}}|{{platen.direction}}|{{platen.timezone}}",
    "a.txt.hbs": "{{platen.locale}}|{{#with platen}}{{direction}}{{/with}}|{{platen.timezone}}",
    "a.txt.mustache": "{{platen.locale}}|{{platen.direction}}|{{platen.timezone}}",
    "a.txt.liquid": "{{ platen.locale }}|{{ platen.direction }}|{{ platen.timezone }}",
    "a.txt.moo": "{platen.locale}|{platen.direction}|{platen.timezone}",
}


def test_every_syntax_has_the_platen_global_unless_the_context_hides_it(serve):
    daemon = serve(GLOBAL_USES)
    own = {"platen": {"locale": "a", "direction": "b", "timezone": "c"}}
    for name in GLOBAL_USES:
        assert daemon.render(name).text == "en|ltr|UTC", name
        reply = daemon.render(name, locale="ar_eg", timezone="Africa/Cairo")
        assert reply.text == "ar-EG|rtl|Africa/Cairo", name
        assert daemon.render(name, own).text == "a|b|c", name
        assert daemon.get(f"/v1/templates/{name}").json()["variables"] == [], name
    for locale in ("he", "iw", "fa", "ur", "ckb", "dv", "pa-PK", "az-Arab"):
        assert "|rtl|" in daemon.render("a.txt", locale=locale).text, locale
    for locale in ("ja", "ar-Latn", "pa", "qqq"):
        assert "|ltr|" in daemon.render("a.txt", locale=locale).text, locale


def test_trans_trimmed_joins_the_lines_of_a_folders_blocks(cli):
    source = "{% trans %}\n  Good\n  day\n{% endtrans %}|{% trans notrimmed %} x {% endtrans %}"
    files = {"a.txt": source, "m/a.txt": source, "m/_settings.json": {"trans_trimmed": True},
             "locales/de.po": 'msgid "Good day"\nmsgstr "Guten Tag"'}
    assert cli("render", "a.txt", files=files, locale="de").out == "\n  Good\n  day\n| x "
    assert cli("render", "a.txt", locale="de", trans_trimmed=True).out == "Guten Tag| x "
    assert cli("render", "m/a.txt", locale="de").out == "Guten Tag| x "
