"""Starting inputs and dictionaries for the fuzz targets, drawn from the rest of the project."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from pathlib import Path

import case_files

ROOT = Path(__file__).resolve().parents[2]
INPUTS = ROOT / "tests/fuzz/inputs"
SEPARATOR = "\n====\n"
LONGEST_INPUT = 2048

EXTENSIONS = {
    ".tpro": "templatepro",
    ".teruel": "teruel",
    ".tlite": "templatelite",
    ".laz": "laz",
    ".moo": "mootools",
    ".hbs": "handlebars",
    ".mustache": "mustache",
    ".liquid": "liquid",
}
SYNTAXES = ["jinja", *EXTENSIONS.values()]

# A target's dictionary is the short string literals of the code that it reaches.
JINJA = ["syntax/jinja/*.c", "builtins/**/*.c", "locale/**/*.c", "vm/*.c", "output/**/*.c"]
SOURCES = {
    "jinja": JINJA,
    "templatepro": ["syntax/templatepro/*.c"],
    "teruel": ["syntax/teruel/*.c", "syntax/jinja/*.c"],
    "templatelite": ["syntax/templatelite/*.c", "syntax/jinja/*.c", "builtins/*.c"],
    "laz": ["syntax/laz/*.c"],
    "mootools": ["syntax/mootools/*.c"],
    "handlebars": ["syntax/handlebars/*.c", "syntax/javascript/*.c"],
    "mustache": ["syntax/mustache/*.c", "syntax/javascript/*.c"],
    "liquid": ["syntax/liquid/**/*.c", "syntax/recognition.c"],
    "json": ["value/json/*.c"],
    "css": ["mail/css/*.c", "mail/inline/*.c"],
    "html": ["mail/html/*.[ch]", "mail/text/*.c", "mail/inline/*.c"],
    "catalog": ["locale/messages/*.c"],
    "mo_catalog": ["locale/messages/*.c"],
    "json_catalog": ["locale/messages/*.c"],
    "date": ["locale/time/*.c"],
    "mime": ["mail/mime/*.c"],
    "mjml": ["mail/mjml/*.[ch]"],
}
TARGETS = list(SOURCES)

EDGES = [*"éßİ😀\u2028\u0301", *"-1 255 65536 2147483648 9223372036854775807 1e308 1e-320".split()]
TEMPLATE_WORDS = (
    "s e n z max min big r huge tiny nil l mix d d.b.c url when page rows main.txt main.html "
    "{{ }} {% %} {# #} -%} {%- ** // [::-1] *99999 <script> </script> <style> <!-- "
    "_filters.j2 _globals.json locales/en.po main.sample.json"
)
WORDS = {
    "json": r'\u0000 \ud83d \ude00 \u00e9 \n "a": [] {} 1e999 -0 0.5 true false null',
    "css": "!important @media @import @supports var(--a) --a: :not( :is( :nth-child(2n+1) /* */"
    r" url( </style> <!-- --> \26 [title~=x] ::after .a #a",
    "html": "<style> </style> <!-- --> <![CDATA[ ]]> &amp; &#x &#0; <table> <td> <svg> <pre> </"
    " style= class= href= display:none *{top:0} <!doctype",
    "catalog": r'msgstr[1] #~ #, \n \x41 \303 %(x)s %(num)d %% n%10 ?0:1 && || ""',
    "json_catalog": "{x} {{x}} {count,plural, =3{#} other{ offset:1 '{ '' {d.t,date} m_few",
    "date": "2025 -03 :30 .5 +0100 T Z [ ] DD/MM/YYYY 9999 0001 Europe/Kiev",
    "mjml": '<mj- </mj- /> ="" &#59; &quot; url( /* !important .a{top:0} 33.3% 1e9px mj-class=',
    "mime": "=?utf-8?q? ?= <a@b.example> a@[1.2.3.4] group:; (note) Resent- From: To: \\\"",
}


def setting(name: str, value: object) -> str:
    return f"{name}={value if isinstance(value, str) else json.dumps(value)}"


def case_seeds(syntax: str) -> Iterator[str]:
    """The cases of one syntax, in the form that template.c reads."""
    for path in case_files.paths():
        for case in case_files.load(path):
            options = case.get("options", {})
            own = EXTENSIONS.get(Path(case["template"]).suffix, options.get("syntax", "jinja"))
            if own != syntax:
                continue
            parts = [case["files"].pop(case["template"], "")]
            parts += [f"{name}\n{source}" for name, source in case["files"].items()]
            if options:
                parts.append("settings\n" + "\n".join(map(setting, options, options.values())))
            if case.get("context"):
                parts.append("context\n" + json.dumps(case["context"], separators=(",", ":")))
            yield SEPARATOR.join(parts)


def file_seeds(pattern: str) -> Iterator[str]:
    """The starter set's files, a paragraph at a time."""
    for path in sorted((ROOT / "templates").glob(pattern)):
        yield from path.read_text(encoding="utf-8").split("\n\n")


def literals(path: Path) -> list[str]:
    """A C file's strings, with neighbours joined."""
    code = re.sub(r"""^#.*|'(\\.|[^'])'""", "", path.read_text(encoding="utf-8"), flags=re.M)
    found = re.findall(r'"((?:\\.|[^"\\\n])*)"', re.sub(r'"\n\s*"', "", code))
    return [re.sub(r'\\(["\\])', r"\1", text.replace("\\n", "\n")) for text in found]


def test_seeds(*names: str) -> Iterator[str]:
    for name in names:
        yield from literals(ROOT / "tests/unit" / f"test_{name}.c")


def seeds(target: str) -> Iterator[str]:
    if target in SYNTAXES:
        yield from case_seeds(target)
    if target == "jinja":
        yield from file_seeds("**/*.html")
        tests = test_seeds("analysis", "builtins", "limits", "locale_formats", "methods")
        yield from (text for text in tests if "{" in text)
    elif target == "json":
        yield from file_seeds("*.json")
        yield from test_seeds("json")
    elif target == "css":
        yield from file_seeds("**/*.css")
        for page in test_seeds("inlining", "text_part"):
            yield from re.findall("<style>(.*?)</style>", page, flags=re.S)
    elif target == "html":
        yield from file_seeds("**/*.html")
        yield from test_seeds("inlining", "text_part")
    elif target == "catalog":
        yield from file_seeds("locales/*.po")
        yield from test_seeds("locale_catalogs")


def dictionary(target: str) -> str:
    """In libFuzzer's format."""
    words = {SEPARATOR, *EDGES, *WORDS.get(target, TEMPLATE_WORDS).split()}
    for pattern in SOURCES[target]:
        for path in (ROOT / "engine").glob(pattern):
            words.update(w for w in literals(path) if 1 < len(w) < 30 and " " not in w)
    escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in sorted(words))
    return "".join(f'"{word}"\n' for word in escaped)


def write_seeds(target: str, directory: Path) -> None:
    directory.mkdir(parents=True, exist_ok=True)
    made = [text.encode(errors="replace") for text in seeds(target)]
    saved = [path.read_bytes() for path in (INPUTS / target).iterdir() if path.suffix != ".long"]
    for number, seed in enumerate(made + saved):
        (directory / f"seed-{number}").write_bytes(seed[:LONGEST_INPUT])
