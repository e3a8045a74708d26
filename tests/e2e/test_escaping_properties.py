"""Data changes no structure, however it is routed and wherever it lands.

A case is a place, such as `style="color:` and `"`, with a random composition of string
operations, macros and includes that puts a value there. It is rendered with a harmless word and
with hostile values, and a parser that is not platen's must find the same structure each time.
"""

import csv
import io
import json
import os
import random
import re

import html5lib
import pytest
import tinycss2
import vobject

SEED = os.environ.get("SEED", "platen")
COUNT = int(os.environ.get("COUNT", "120"))

HOSTILE = [
    '"><script>hit()</script>', "' onclick='hit()", "a onclick=hit()", "');hit();//", '");hit();//',
    "red;display:none", "red} h2{display:none", "red}</style><a href=//x>", "a/*", "url(a", "\\",
    "javascript:hit()", " JAVA\tscript:hit()", "é ß ŉ;top:0", "&#39;);hit();//", "<!--", "%s {}",
    'a", "admin": true, "b": "', "a\nb\r\nc", "=SUM(A1)", "-2+3+cmd|' /C x'!A0", "a,b;c\td",
    'a""b"', "x\nEND:VEVENT\nBEGIN:VEVENT", "a:b;ROLE=CHAIR", "long é, " * 30, "~§~",
]

# ---- Routes ----

# Each makes one string of the author's A, the value V and the author's B.
JOINS = [
    "A ~ V ~ B", "A + V + B", "[A, V, B]|join", "(A[:0]).join([A, V, B])",
    "(A + P('%s') + B) % (V,)", "(A + P('%(v)s') + B)|format(v=V)",
    "(A + P('@@') + B)|replace('@@', V)", "(A + P('%.999s') + B)|format(V)",
]
# Each passes a string S on, with its spans.
EDITS = [
    "S|trim", "S|string", "S|replace('§', '')", "S|replace('e', 'e')", "S[0:]", "S * 1",
    "(S ~ '~')[:-1]", "('~' ~ S)[1:]", "[S]|join(',')", "S|default('')", "S|indent(0)",
    "S.ljust(1)", "S[::-1][::-1]", "S|truncate(9999)", "[S]|map('trim')|first", "S|lower",
    "S.partition('¤')[0]", "S.expandtabs(1)", "S.translate({167: none})", "S.split('¤')|join",
]
# After these the author's text may count as data too, so only the value itself goes through them.
BLENDS = ["S|upper", "S|title", "S|wordwrap(999)", "S|striptags", "S|list|join", "S|center(3)"]


def fill(pattern, **parts):
    return re.sub(r"\b[ABSV]\b", lambda found: "(" + parts[found[0]] + ")", pattern)


class Router:
    """Writes the templates of one case."""

    def __init__(self, rng, name, extension):
        self.rng, self.name, self.extension = rng, name, extension
        self.files = {}
        self.count = 0
        self.may_edit = True

    def fresh(self):
        self.count += 1
        return f"n{self.count}"

    def edited(self, expression):
        for _ in range(self.rng.randrange(3) if self.may_edit else 0):
            expression = fill(self.rng.choice(EDITS), S=expression)
        return expression

    def expression(self, before, after, markup):
        mark = "|safe" if markup else ""
        value = self.rng.choice(["x", "x", fill(self.rng.choice(BLENDS), S="x")])
        join = re.sub(r"P\((.*?')\)", rf"\1{mark}", self.rng.choice(JOINS))
        built = fill(join, A=json.dumps(before) + mark, V=value, B=json.dumps(after) + mark)
        return "{{ %s }}" % self.edited(built)

    def file(self, source):
        extension = self.rng.choice([self.extension, "txt", "css", "j2"])
        name = f"{self.name}/{self.fresh()}.{extension}"
        self.files[name] = source
        return name

    def wrapped(self, source):
        """The same text, by way of a macro, a block or another file."""
        name = self.fresh()
        kind = self.rng.randrange(6)
        if kind == 0:
            return "{%% set %s %%}%s{%% endset %%}{{ %s }}" % (name, source, self.edited(name))
        macro = "{%% macro %s(x) %%}%s{%% endmacro %%}" % (name, source)
        call = "{{ %s }}" % self.edited(f"{name}(x)")
        if kind == 1:
            return macro + call
        if kind == 2:
            return "{%% from '%s' import %s %%}" % (self.file(macro), name) + call
        if kind == 3:
            return "{%% include '%s' %%}" % self.file(source)
        if kind == 4:
            chosen = self.rng.choice(["trim", "lower", "replace('§', '')", "indent(0)"])
            chosen = chosen if self.may_edit else "lower"
            return "{%% filter %s %%}%s{%% endfilter %%}" % (chosen, source)
        return "{%% macro %s() %%}{{ caller() }}{%% endmacro %%}" % name + (
            "{%% call %s() %%}%s{%% endcall %%}" % (name, source)
        )

    def template(self, start, before, after, end):
        if self.rng.random() < 0.4:
            source = "{{ '' }}".join([before, "{{ x }}", after])
        else:
            is_html = self.extension == "html"
            takes_plain_text = not is_html or not re.search("[<>'\"]", before + after)
            markup = is_html and not (takes_plain_text and "style" in start)
            source = self.expression(before, after, markup)
            # Plain text within Markup is one value, and all data once an edit has hit it.
            self.may_edit = markup or not is_html
        for _ in range(self.rng.randrange(4)):
            source = self.wrapped(source + "{# #}")
        return start + "{{ '' }}" + source + end


# ---- Structures ----


def declarations(css):
    found = tinycss2.parse_declaration_list(css, skip_comments=True, skip_whitespace=True)
    return [getattr(item, "lower_name", item.type) for item in found]


def script_shape(code):
    return re.sub(r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'""", "S", code, flags=re.S)


def attribute_shape(name, value):
    if name == "href":
        return re.sub(r"[\x00-\x20]", "", value).lower().startswith("javascript:")
    return {"style": declarations, "onclick": script_shape}.get(name, bool)(value or " ")


def html_structure(text):
    found = []
    for element in html5lib.parse(text, namespaceHTMLElements=False).iter():
        found.append((element.tag, [(n, attribute_shape(n, v)) for n, v in element.items()]))
        if element.tag == "style":
            rules = tinycss2.parse_stylesheet(element.text, skip_whitespace=True)
            found.append([declarations(rule.content) for rule in rules])
        elif element.tag == "script":
            found.append(script_shape(element.text))
    return found


def json_structure(text):
    def shape(value):
        if isinstance(value, dict):
            return [(key, shape(member)) for key, member in value.items()]
        return [shape(item) for item in value] if isinstance(value, list) else type(value)

    return shape(json.loads(text))


def csv_structure(text, delimiter):
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    return [[bool(re.match(r"[=@]|-.*cmd", field, re.I)) for field in row] for row in rows]


def calendar_structure(text):
    assert all(len(line) <= 75 and b"\n" not in line for line in text.encode().split(b"\r\n"))
    calendar = vobject.readOne(text, transform=False)
    return [
        [(line.name, [(name, len(values)) for name, values in line.params.items()])
         for line in event.getChildren()]
        for event in calendar.components()
    ]


EVENT = "BEGIN:VCALENDAR\nBEGIN:VEVENT\n"
END = "\nUID:1\nEND:VEVENT\nEND:VCALENDAR"
# The file's extension, its parser, and places: the file's text around the author's around a value.
FORMATS = {
    "html": ("html", html_structure, [
        ("<p>", "<b>", "</b>", "</p>"), ("", '<a title="', '" id="end">', "</a>"),
        ("", "<a title=", " id=end>", "</a>"), ("<a ", 'href="', '"', ">x</a>"),
        ('<a href="', "", "", '">x</a>'), ('<a style="', "color:", ";top:1px", '">x</a>'),
        ("<style>", "p{color:", "}", "b{top:0}</style>"),
        ("", "<style>p{color:", "}</style>", "<p>"),
        ('<a style="background:url(', "/a/", ".png", ');top:0">x</a>'),
        ('<a onclick="', "go('", "')", '">x</a>'), ("<script>", 'go("', '");', "</script>"),
        ("<!-- ", "a ", " b", " --><p>"),
    ]),
    "json": ("json", json_structure, [
        ("", '{"a": "', '", "b": 1}', ""), ('{"a": "', "to ", "!", '"}'),
        ('{"a": ["', "", '", "b', '"]}'),
    ]),
    "csv": ("csv", lambda text: csv_structure(text, ","), [
        ("a,b,c\n1,", "", "", ",3\n"), ("a,b,c\n", "1,to ", "!,3", "\n4,5,6"),
        ("a,b\n", '"', '",2', "\r\n"), ("", "", " b", ",2\n3,4"),
    ]),
    "semicolons": ("csv", lambda text: csv_structure(text, ";"), [
        ("a;b;c\n1,5;", "", "", ";3\n"), ("", "", ";2", ";3"),
    ]),
    "tsv": ("tsv", lambda text: csv_structure(text, "\t"), [("a\tb\n1\t", "", "", "\n")]),
    "icalendar": ("ics", calendar_structure, [
        (EVENT + "SUMMARY:", "to ", "!", END), (EVENT, "description:", "\nlocation:here", END),
        (EVENT + "ATTENDEE;CN=", "dr ", " jr", ";RSVP=TRUE:mailto:a@example.com" + END),
        (EVENT + 'ORGANIZER;CN="', "", "", '":mailto:a@example.com' + END),
        (EVENT + "URL:", "https://example.com/", "", END),
    ]),
}


def render_all(daemon, requests):
    lines = [json.dumps({"template": name, "context": context}) for name, context in requests]
    reply = daemon.post("/v1/batch", "\n".join(lines))
    return [json.loads(line) for line in reply.body.splitlines()]


@pytest.mark.parametrize("kind", FORMATS)
def test_data_changes_no_structure(serve, kind):
    extension, structure, places = FORMATS[kind]
    rng = random.Random(f"{SEED} {kind}")
    cases = {}
    chosen = {}
    for number in range(COUNT * (3 if kind == "html" else 1)):
        router = Router(rng, str(number), extension)
        name = f"{number}.{extension}"
        chosen[name] = rng.choice(places)
        cases[name] = {name: router.template(*chosen[name]), **router.files}
    daemon = serve({name: text for files in cases.values() for name, text in files.items()})
    requests = [(name, {"x": x}) for name in cases for x in ["word", *rng.sample(HOSTILE, 6)]]
    wanted = None
    for (name, context), result in zip(requests, render_all(daemon, requests), strict=True):
        described = json.dumps([cases[name], context, result], ensure_ascii=False)
        assert "output" in result, described
        try:
            found = structure(result["output"])
        except Exception as error:
            pytest.fail(f"{error}: {described}")
        if context["x"] == "word":
            assert "word" in result["output"].lower(), described
            wanted = found
            direct = "word".join(["".join(chosen[name][:2]), "".join(chosen[name][2:])])
            assert found == structure(re.sub(r"\r?\n", "\r\n", direct)), described
        assert found == wanted, described


# A row whose mixed strings are all made before any of them is printed, and its output.
LONG_ROWS = {
    "html": (
        "'<a href=\"'|safe ~ x ~ '\" onclick=\"go('|safe ~ x ~ ')\">'|safe",
        '<a href="about:invalid#" onclick="go(&#34;javascript:f\\u0028\\u0022,\\u0029&#34;)">',
    ),
    "json": ("'[\"' ~ x ~ '\"],'", '["javascript:f(\\",)"],'),
    "csv": ("'1,' ~ x ~ '\\n'", '1,"javascript:f("",)"\n'),
    "ics": ("'SUMMARY:' ~ x ~ '\\n'", 'SUMMARY:javascript:f("\\,)\r\n'),
}


@pytest.mark.parametrize("extension", LONG_ROWS)
def test_every_piece_is_escaped_alike_however_many_there_are(cli, extension):
    row, wanted = LONG_ROWS[extension]
    source = (
        "{%% set rows = [] %%}{%% for _ in range(140000) %%}{%% do rows.append((%s)[0:]) %%}"
        "{%% endfor %%}{%% for row in rows %%}{{ row }}{%% endfor %%}" % row
    )
    result = cli("render", f"a.{extension}", "--context", "-", files={f"a.{extension}": source},
                 stdin={"x": 'javascript:f(",)'}, render_timeout=600, max_memory=256 << 20)
    assert result.out.count(wanted) == 140000 and len(result.out) == 140000 * len(wanted)


@pytest.mark.parametrize("growth", ["ns.s ~ ROW", "ROW ~ ns.s", "ROW[:0] ~ ns.s ~ ROW"])
def test_a_mixed_string_grows_in_linear_memory_at_either_end(cli, growth):
    source = (
        "{%% set ns = namespace(s='') %%}{%% for _ in range(50000) %%}{%% set ns.s = %s %%}"
        '{%% endfor %%}<a style="{{ ns.s }}">' % growth.replace("ROW", "('top:' ~ x ~ ';')")
    )
    result = cli("render", "a.html", "--context", "-", files={"a.html": source},
                 stdin={"x": "0;"}, render_timeout=600, max_memory=64 << 20)
    assert result.out.count("top:0\\3b ;") == 50000
