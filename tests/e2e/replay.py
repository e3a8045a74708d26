"""Cases for tests/faults/replay_cases.c, in groups."""

import json
import subprocess

import case_files
from harness import BUILD, ROOT, as_bytes, environment
from inlining_cases import PARTLY_INLINED, WHOLLY_INLINED
from mjml_cases import CASES as MJML_CASES
from wire import lines_of

# What neither the case files nor the starter set reach.
OTHER_FEATURES = {
    "formats": {"a.txt": """
        {{ 1234.5|format_number }} {{ "0.256"|format_percent(1) }} {{ 1.5|format_number(locale="tr")
        }} {{ 5|format_currency("EUR", display="name") }} {{ t|format_date(skeleton="MMMMd") }}
        {{ t|format_datetime("full") }} {{ t|format_time("HH:mm zzzz", timezone="Asia/Almaty") }}
        {{ "2025-03-09T14:30"|format_datetime }} {{ "TITLE".lower() }} {{ "%.2f" % 1.5 }}"""},
    "catalogs": {
        "a.html": """{% trans n=2 %}{{ n }} day{% pluralize %}{{ n }} days{% endtrans %}
            {{ pgettext("menu", "<a href='%(t)s'>Open</a>", t=t) }}{% include "b.html" %}""",
        "b.de.html": "{{ t|boxed }} {{ t|twice }} {{ site.pop() }}{% include 'c.teruel' %}",
        "c.teruel": '{% include "d.txt" %}',
        "d.txt": "{{ 4 / 2 }}",
        "_filters.j2": "{% macro twice(v) %}{{ v }}{{ v }}{% endmacro %}",
        "_globals.json": '{"site": [{"a": "\\u00e9"}]}',
        "locales/de.po": 'msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=n>1 ? 1 : 0;\\n"\n\n'
                         'msgid "%(n)s day"\nmsgid_plural "%(n)s days"\n'
                         'msgstr[0] "%(n)s Tag"\nmsgstr[1] "%(n)s Tage"\n',
        "locales/fr.po": "msgid broken",
    },
    "times and messages": {
        "a.html": """{{ t|date_add(days=1, timezone="+05:30")|format_relative(timezone="US/Eastern")
            }} {{ 1999|format_currency("RSD", minor=true) }} {{ platen.direction }}
            {{ _("a.b", count=2, t=t) }} {{ pgettext("c", "d", count=1) }} {{ ngettext("e", "f", 2)
            }}""",
        "locales/de.json": '{"a": {"b": "{count, plural, other {# <b>{t}</b>}}"}, "d_c_one": "x"}',
        "locales/de-DE.po": 'msgid ""\nmsgstr "charset=CP1251\\nPlural-Forms: ?"\n'
                            'msgid "e"\nmsgid_plural "f"\nmsgstr[0] "\\377"\nmsgstr[1] "g"\n',
        "i18n/fr.json": "[]",
    },
    "escaping": {"a.html": """<a href="{{ t }}" style="top:{{ t }}" onclick="f({{ t }})" x={{ t }}>
        <script>a = {{ [t] }}, b = "{{ t }}"</script><style>p { top: {{ t }} }</style>
        <iframe srcdoc="{{ t }}"></iframe><img srcset="{{ t }}"><!-- {{ t }} -->"""},
    "linked styles": {"a.html": "<title>T</title><link rel=stylesheet href=css/a%20b.css><p>x",
                      "css/a b.css": "p { top: 0 }"},
    "images": {
        "a.html": "<link rel=stylesheet href=b.css><!-- x --><img src=b.png><img src=absent.png>"
                  "<a href=c style='display:flex'>{{ absent }}{{ _('c') }}<div>",
        "b.css": "a:hover { background: url(b.png) } .unused:hover { top: 0 }", "b.png": "\0",
        "a.sample.json": "{}", "a_subject.txt": "", "_settings.json": '{"minify": true}',
        "locales/de.po": 'msgid "%(a)s"\nmsgstr "%(b)s"\n',
    },
    "published images and a layout": {
        "a.hbs": "{{#*inline 'b'}}x{{/inline}}<img src=b.png>", "b.png": "\0", "a.de.txt": "x",
        "frame.hbs": "{{{body}}}",
        "_settings.json": '{"layout": "frame", "asset_url": "https://example.com/"}',
    },
    "mistakes in MJML": {
        "a.mjml": '<mjml><mj-body colr="red"><mj-include path="b" /></mj-body></mjml>',
        "b.mjml.liquid": '<mj-section><mj-colum /><mj-image src="{{ t | uper }}" /></mj-section>',
    },
    "faults": {"a.txt": "{% if x %}{{ x|uper }}{% include 'c.txt' %}{% endif %}{% include 'b' %}",
               "b.txt": "{% if %}", "a.sample.json": "{"},
}


def email_case(name, files, email, template, context):
    return {"name": name, "files": files, "email": email, "template": template,
            "context": context, "locale": "de-AT", "timezone": "Europe/Berlin"}


def starter_set():
    directory = ROOT / "templates"
    files = {str(path.relative_to(directory)): path.read_text()
             for path in sorted(directory.rglob("[!.]*"))
             if path.is_file() and path.suffix != ".png"}
    return [email_case("receipt", files, "receipt", "receipt.html",
                       json.loads(files["receipt.sample.json"]))]


def inlining():
    pages = {name: page if isinstance(page, str) else "<style>%s</style>%s" % page
             for name, page in {**WHOLLY_INLINED, **PARTLY_INLINED}.items()}
    return [email_case(name, {"a.html": "{{ page|safe }}"}, "a", "a.html", {"page": page})
            for name, page in pages.items()]


def mjml():
    parts = {f"{i}.mjml": page for i, page in enumerate(MJML_CASES.values())}
    includes = "".join(f'<mj-include path="{name}" />' for name in [*parts, "b.css\" type=\"css"])
    files = {**parts, "a.mjml": f"<mjml><mj-body>{includes}</mj-body></mjml>", "b.css": "a{top:0}"}
    return [email_case("every component", files, "a", "a.mjml", {})]


def other_features():
    context = {"t": "2025-03-09T14:30:00Z"}
    return [{**email_case(name, files, "a", next(iter(files)), context), "review": True}
            for name, files in OTHER_FEATURES.items()]


def attachments():
    files = {"a.html": "<img src=cid:x>", "b.pdf": "\0", "c.csv": "{{ t }},1", "d.txt": "é",
             "e.ics": "BEGIN:VCALENDAR\nMETHOD:REQUEST\nSUMMARY:{{ t * 30 }}\nEND:VCALENDAR"}
    listed = [{"content": "AAAA\nAA==", "cid": "x", "filename": "é" * 50}, {"file": "b.pdf"},
              {"template": "c.csv"}, {"file": "d.txt"}, {"template": "e.ics"}]
    return [email_case("attachments", files, "a", "a.html", {"t": "a,é", "attachments": listed})]


GROUPS = {
    "starter_set": starter_set(), "inlining": inlining(), "other_features": other_features(),
    "mjml": mjml(), "attachments": attachments(),
    **{path.stem: case_files.load(path) for path in case_files.paths()},
}


def replay(cases, *arguments, env=None):
    """Return what the program prints."""
    lines = lines_of({
        **case,
        "context": json.dumps(case.get("context", {})),
        "options": {key: as_bytes(value).decode()
                    for key, value in case.get("options", {}).items() if value is not None},
    } for case in cases)
    # With its defaults, AddressSanitizer takes twice as long over so many allocations.
    env = environment({"ASAN_OPTIONS": "malloc_context_size=8:quarantine_size_mb=4", **(env or {})})
    run = subprocess.run([BUILD / "replay-cases", *arguments], input=lines, env=env,
                         capture_output=True)
    assert run.returncode == 0, (run.stdout[-20000:] + run.stderr).decode(errors="replace")
    return run.stdout
