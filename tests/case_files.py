r"""Reading and writing tests/cases/*.cases: templates with their input above their output.

    === greeting/by-name
    --- file main.txt
    Hi {{ who }}
    --- context
    {"who": "Ada"}
    --- output
    Hi Ada

    === greeting/unknown-filter
    --- file main.txt
    Hi {{ who|shout }}
    --- error template_broken at main.txt:1

The first file is the one rendered. `--- options` holds settings, as JSON. `--- error` names
the code of the HTTP API's problem and its place; text below it must occur in the message.
Lines between `===` and the first section are remarks for the reader.

A section's text does not include its last line breaks. Where the exact bytes would be hard to
see, its heading ends in `(escaped)`. Then \n, \r, \t, \\, \uXXXX and \UXXXXXXXX stand for
characters, and a backslash at the end of a line joins the next line to it.

In Python a case is {"name", "files", "template", "context", "options", "remark"}, with either
"expect": TEXT or "error": {"code", "place", "message"}.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

Case = dict[str, Any]

FOLDER = Path(__file__).resolve().parent / "cases"
WIDTH = 100
ESCAPED = " (escaped)"
SHORT_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "\\": "\\", "\n": ""}


def unescape(text: str) -> str:
    def character(found: re.Match[str]) -> str:
        escape = found[1]
        if len(escape) > 1:
            return chr(int(escape[1:], 16))
        if escape not in SHORT_ESCAPES:
            raise ValueError(f"unknown escape \\{escape}")
        return SHORT_ESCAPES[escape]

    return re.sub(r"\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.?)", character, text, flags=re.DOTALL)


def read_section(case: Case, heading: str, text: str) -> None:
    if heading.endswith(ESCAPED):
        heading, text = heading.removesuffix(ESCAPED), unescape(text)
    kind, _, argument = heading.partition(" ")
    if kind == "file":
        case["files"][argument] = text
        case.setdefault("template", argument)
    elif kind in ("context", "options"):
        case[kind] = json.loads(text)
    elif kind == "output":
        case["expect"] = text
    elif kind == "error":
        code, _, place = argument.partition(" at ")
        case["error"] = {"code": code, "place": place, "message": text}
    else:
        raise ValueError(f"unknown section '{heading}'")


def split_at(marker: str, text: str) -> tuple[str, list[tuple[str, str]]]:
    """The text before the first marked line, and each such line with the text below it."""
    first, *rest = re.split(f"^{marker} (.*)\n?", text, flags=re.MULTILINE)
    return first, [(heading, body.rstrip("\n")) for heading, body in zip(rest[::2], rest[1::2])]


def loads(text: str) -> list[Case]:
    cases = []
    for name, body in split_at("===", text)[1]:
        remark, sections = split_at("---", body)
        case: Case = {"name": name, "files": {}, "context": {}}
        if remark.strip():
            case["remark"] = remark.strip()
        try:
            for heading, content in sections:
                read_section(case, heading, content)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
        cases.append(case)
    return cases


def load(path: Path) -> list[Case]:
    return loads(path.read_bytes().decode())


def paths() -> list[Path]:
    return sorted(FOLDER.glob("*.cases"))


def code_point(character: str) -> str:
    return f"\\u{ord(character):04x}" if ord(character) < 0x10000 else f"\\U{ord(character):08x}"


def escape_line(line: str) -> list[str]:
    """One piece for each character, so that wrapping splits no escape."""
    short = {"\r": "\\r", "\t": "\\t", "\\": "\\\\"}
    pieces = [short.get(c) or (c if c.isprintable() else code_point(c)) for c in line]
    if line.endswith(" "):
        pieces[-1] = code_point(" ")
    return pieces


def wrap(pieces: list[str]) -> Iterator[str]:
    """Lines of about WIDTH characters, broken after a tag or separator where there is one."""
    while len(pieces) > WIDTH:
        breaks = [at for at in range(WIDTH // 2, WIDTH)
                  if pieces[at - 1] in "}|,;>" and pieces[at] not in "}|"]
        at = breaks[-1] if breaks else WIDTH - 1
        yield "".join(pieces[:at]) + "\\"
        pieces = pieces[at:]
    yield "".join(pieces)


def looks_like_heading(line: str) -> bool:
    return line.startswith(("=== ", "--- "))


def text_section(heading: str, text: str) -> str:
    lines = text.split("\n")
    if not text.endswith("\n") and all(
        line.isprintable() and len(line) <= 2 * WIDTH and not line.endswith(" ")
        and not looks_like_heading(line) for line in lines
    ):
        return f"--- {heading}\n" + (f"{text}\n" if text else "")
    body = text.rstrip("\n")
    lines = [part for line in body.split("\n") for part in wrap(escape_line(line))]
    lines = [code_point(line[0]) + line[1:] if looks_like_heading(line) else line for line in lines]
    return f"--- {heading}{ESCAPED}\n" + "\n".join(lines) + "\\n" * (len(text) - len(body)) + "\n"


def json_lines(value: Any, indent: int = 0) -> str:
    """JSON that fills its lines, with what cannot be seen written as escapes."""
    flat = "".join(c if c.isprintable() else json.dumps(c)[1:-1]
                   for c in json.dumps(value, ensure_ascii=False))
    if indent + len(flat) <= WIDTH or not value or not isinstance(value, (dict, list)):
        return flat
    if isinstance(value, dict):
        items = [f"{json_lines(key)}: {json_lines(value[key], indent + 1)}" for key in value]
    else:
        items = [json_lines(item, indent + 1) for item in value]
    lines = items[:1]
    for item in items[1:]:
        if indent + len(lines[-1]) + len(item) + 4 <= WIDTH:
            lines[-1] += f", {item}"
        else:
            lines.append(item)
    return flat[0] + (",\n " + " " * indent).join(lines) + flat[-1]


def dump(case: Case) -> str:
    parts = [f"=== {case['name']}\n", case["remark"] + "\n" if case.get("remark") else ""]
    names = dict.fromkeys([case["template"], *case["files"]])
    parts += [text_section(f"file {name}", case["files"][name]) for name in names]
    parts += [f"--- {key}\n{json_lines(case[key])}\n"
              for key in ("options", "context") if case.get(key, {}) != {}]
    if error := case.get("error"):
        place = f" at {error['place']}" if error["place"] else ""
        parts.append(text_section(f"error {error['code']}{place}", error["message"]))
    else:
        parts.append(text_section("output", case["expect"]))
    return "".join(parts)


def dumps(cases: Iterable[Case]) -> str:
    return "\n".join(map(dump, cases))
