"""Random Handlebars and Mustache templates, with their partials and data.

A template is a tree of pieces. Any item of a list may be left out, which is how a template is
shrunk. The parts of a tuple belong together, as a block's tags do.

The grammars leave out the differences that docs/syntaxes/ lists as deliberate.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from random import Random
from typing import Any, Union

Piece = Union[str, list["Piece"], tuple["Piece", ...]]

KEYS = ["a", "b", "c", "items", "é", "a-b"]
ODD_KEYS = ["0", "1", "10", "length", "two words", "this", "true"]
SCALARS = [
    True, False, None, 0, 1, -7, 2.5, 3.0, 1e21, 1e-7, 0.000001, 123456789012, "", "x", "0", "1",
    "Tom & 'Jerry'", '<a href="/x?y=`z`">', "one\ntwo\n", "日本 🎉", " ", "p1", "p2",
]
TEXTS = [
    "\n", "\n", "\n", "\n  ", "\n\t", "  ", " ", "\r\n", "\n\n", " \n", "x", "<p>", "a b\n", "é",
    "\u00a0", "{ ", " }", "\\ ", "&", "\n  y\n",
]
PARTIALS = ["p1", "p2", "p3"]


def text_of(piece: Piece) -> str:
    return piece if isinstance(piece, str) else "".join(map(text_of, piece))


def smaller_pieces(piece: Piece) -> Iterator[Piece]:
    if isinstance(piece, str):
        return
    for at, part in enumerate(piece):
        if isinstance(piece, list):
            yield piece[:at] + piece[at + 1:]
            bodies = [inner for inner in part if isinstance(inner, list)]
            yield from (piece[:at] + body + piece[at + 1:] for body in bodies)
        for smaller in smaller_pieces(part):
            parts = [*piece[:at], smaller, *piece[at + 1:]]
            yield parts if isinstance(piece, list) else tuple(parts)


def make_value(random: Random, depth: int) -> Any:
    kind = random.random() if depth > 0 else 1
    if kind < 0.3:
        # With a null for its context, Handlebars gives helpers an empty object instead.
        items = (make_value(random, depth - 1) for _ in range(random.randrange(4)))
        return [item for item in items if item is not None]
    if kind < 0.6:
        keys = random.sample(KEYS, random.randrange(5))
        keys += random.sample(ODD_KEYS, random.randrange(3))
        members = {key: make_value(random, depth - 1) for key in keys}
        return {key: member for key, member in members.items() if member is not None}
    return random.choice(SCALARS)


def make_context(random: Random) -> dict[str, Any]:
    context = {key: make_value(random, 3) for key in KEYS if random.random() < 0.9}
    context["object"] = {key: make_value(random, 2) or key for key in KEYS[:3]}
    context["which"] = random.choice(PARTIALS[1:])
    return context


@dataclass(frozen=True)
class Place:
    """What may be used at a point of a template."""

    depth: int
    partials: tuple[str, ...]
    parameters: tuple[str, ...] = ()
    in_partial: bool = False  # or in a partial block; both shift Handlebars' frames
    may_define: bool = True

    def inner(self, **changes: Any) -> Place:
        return replace(self, depth=self.depth - 1, **changes)


class Writer:
    """What both grammars share."""

    def __init__(self, random: Random) -> None:
        self.random = random

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def statements(self, place: Place) -> list[tuple[int, Callable[[Place], Piece]]]:
        raise NotImplementedError

    def body(self, place: Place) -> list[Piece]:
        weights, ways = zip(*self.statements(place))
        pieces: list[Piece] = []
        for way in self.random.choices(ways, weights, k=self.random.randrange(1, 5)):
            pieces += self.random.choices(TEXTS, k=self.random.choice((0, 1, 1, 2)))
            pieces.append(way(place))
        return pieces + self.random.choices(TEXTS, k=self.random.choice((0, 1, 1, 2)))

    def files(self) -> dict[str, Piece]:
        """A partial calls only those after it, so that none recurses."""
        files: dict[str, Piece] = {"main": self.body(Place(3, tuple(PARTIALS)))}
        for at, name in enumerate(PARTIALS):
            files[name] = self.body(Place(1, tuple(PARTIALS[at + 1:]), in_partial=True))
        return files


class Handlebars(Writer):
    extension = ".hbs"

    def __init__(self, random: Random) -> None:
        super().__init__(random)
        self.inline_count = 0

    def tag(self, sigil: str, content: str, end: str = "") -> str:
        before, after = ("~" if self.chance(0.1) else "" for _ in range(2))
        space = self.random.choice(("", "", "", " ", "\n "))
        return f"{{{{{before}{sigil}{space}{content}{space}{end}{after}}}}}"

    def segment(self) -> str:
        if self.chance(0.15):
            return self.random.choice(["length", *(f"[{key}]" for key in ODD_KEYS)])
        return self.random.choice(KEYS)

    def path(self, place: Place) -> str:
        starts = ["", "", "", "", "this.", "./", "../", "../", "../../", "@root."]
        starts += [f"{name}." for name in place.parameters]
        wholes = ["this", ".", "..", "../this", "@index", "@key", "@first", "@last", "@nothing"]
        wholes += [*place.parameters, *(() if place.in_partial else ("@../index", "@../key"))]
        if self.chance(0.3):
            return self.random.choice(wholes)
        segments = [self.segment() for _ in range(self.random.choice((1, 1, 1, 2, 3)))]
        start = self.random.choice(starts)
        # After an @, Handlebars takes any member of false, 0 or "" for that value itself.
        return start + self.random.choice("./").join(segments[:1] if "@" in start else segments)

    def argument(self, place: Place) -> str:
        if self.chance(0.12):
            return self.random.choice(["0", "1", "-1.50", "true", "false", '""', "'a'", '"<\\"b"'])
        if self.chance(0.12):
            return f"(lookup {self.argument(place)} {self.argument(place)})"
        return self.path(place)

    def value(self, place: Place) -> Piece:
        content = self.path(place)
        if self.chance(0.15):
            content = f"lookup {self.argument(place)} {self.argument(place)}"
        elif self.chance(0.05):
            content = self.random.choice(['"two words"', "1", "true", "'a'"])
        sigil, end = self.random.choice([("", ""), ("", ""), ("", ""), ("{", "}"), ("&", "")])
        # Handlebars adds up neighbouring numbers and booleans that it does not escape.
        return self.tag(sigil, content, end) + ("," if sigil else "")

    def unusual(self, place: Place) -> Piece:
        return self.random.choice([
            self.tag("!", " note "), self.tag("!--", " }} ", "--"), self.tag("!", ""),
            "\\{{a}}", "\\\\{{b}}", "\\{{{c}}}", "{{{{a}}}} {{b}}\n {{{{/a}}}}",
        ])

    def opening(self, place: Place, may_bind: bool = True) -> tuple[str, str, Place]:
        """A block's name, the content of its opening tag, and the place within."""
        name = self.random.choice(["if", "if", "unless", "with", "each", "each", ""])
        if not name:
            name = self.path(replace(place, parameters=()))
            return name, name, place.inner()
        content = f"{name} {self.argument(place)}"
        if name in ("if", "unless") and self.chance(0.15):
            content += f" includeZero={self.argument(place)}"
        if name in ("with", "each") and may_bind and self.chance(0.3):
            names = tuple(self.random.sample(["v", "w", "a"], self.random.choice((1, 2))))
            inner = place.inner(parameters=place.parameters + names)
            return name, f"{content} as |{' '.join(names)}|", inner
        return name, content, place.inner()

    def block(self, place: Place) -> Piece:
        is_inverted = self.chance(0.15)
        name, content, inner = self.opening(place, may_bind=not is_inverted)
        parts: list[Piece] = [self.tag("^" if is_inverted else "#", content), self.body(inner)]
        while not is_inverted and self.chance(0.2):
            _, content, inner = self.opening(place)
            if content[0] not in ".@[":
                parts += [self.tag("", f"else {content}"), self.body(inner)]
        if self.chance(0.4):
            otherwise = self.tag("^", "") if self.chance(0.2) else self.tag("", "else")
            parts += [otherwise, self.body(place.inner())]
        return (*parts, self.tag("/", name))

    def partial_arguments(self, place: Place) -> str:
        context = self.random.choice(["", "", " @root.object", " this", " @root", ' "text"'])
        keys = self.random.choices(KEYS[:3], k=self.random.choice((0, 0, 1, 2)))
        values = ["1", '"<b>"', "@root.object", "this", "@root.which"]
        return context + "".join(f" {key}={self.random.choice(values)}" for key in keys)

    def partial(self, place: Place) -> Piece:
        name = self.random.choice(place.partials)
        if not place.in_partial and self.chance(0.1):
            name = '(lookup @root "which")'
        return self.tag(">", name + self.partial_arguments(place))

    def partial_block(self, place: Place) -> Piece:
        name = self.random.choice([*place.partials, "absent", "@partial-block", "slot"])
        opening = self.tag("#>", name + self.partial_arguments(place))
        body = self.body(place.inner(in_partial=True, may_define=False))
        if name in PARTIALS and self.chance(0.4):
            body.append(self.definition("slot", place))
        return (opening, body, self.tag("/", name))

    def definition(self, name: str, place: Place) -> Piece:
        # Handlebars fails on a block parameter from outside an inline partial.
        body = [
            piece for piece in self.body(Place(0, (), in_partial=True, may_define=False))
            if not any(word in text_of(piece) for word in ("..", *place.parameters))
        ]
        return (self.tag("#*", f'inline "{name}"'), body, self.tag("/", "inline"))

    def inline(self, place: Place) -> Piece:
        self.inline_count += 1
        name = f"inline{self.inline_count}"
        use = self.tag(">", name + self.partial_arguments(place))
        parts = [self.definition(name, place), self.random.choice(TEXTS), use]
        return tuple(parts if self.chance(0.7) else parts[::-1])

    def statements(self, place: Place) -> list[tuple[int, Callable[[Place], Piece]]]:
        nests = place.depth > 0
        return [
            (8, self.value), (2, self.unusual), (8 * nests, self.block),
            (3 * bool(place.partials), self.partial), (2 * nests, self.partial_block),
            (nests and place.may_define, self.inline),
        ]


class Mustache(Writer):
    extension = ".mustache"

    def __init__(self, random: Random) -> None:
        super().__init__(random)
        self.delimiters = ("{{", "}}")

    def tag(self, sigil: str, content: str, end: str = "") -> str:
        space = self.random.choice(("", "", "", " "))
        return f"{self.delimiters[0]}{sigil}{space}{content}{space}{end}{self.delimiters[1]}"

    def name(self, place: Place) -> str:
        if self.chance(0.15):
            return "."
        # mustache.js looks further down the stack when the rest of a dotted name is missing.
        if self.chance(0.3):
            return "object." + ".".join(self.random.choices(KEYS + ODD_KEYS, k=2))
        return self.random.choice(KEYS * 3 + ODD_KEYS)

    def value(self, place: Place) -> Piece:
        sigil, end = self.random.choice([("", ""), ("", ""), ("{", "}"), ("&", "")])
        return self.tag(sigil, self.name(place), end)

    def comment(self, place: Place) -> Piece:
        return self.tag("!", self.random.choice(["note", "two\nlines", ""]))

    def section(self, place: Place) -> Piece:
        name = self.name(place)
        opening = self.tag(self.random.choice("##^"), name)
        return (opening, self.body(place.inner()), self.tag("/", name))

    def with_other_delimiters(self, place: Place) -> Piece:
        outer = self.delimiters
        inner = self.random.choice([("<%", "%>"), ("[[", "]]"), ("|", "|")])
        opening = self.tag("=", " ".join(inner), "=")
        self.delimiters = inner
        body, closing = self.body(place.inner()), self.tag("=", " ".join(outer), "=")
        self.delimiters = outer
        return (opening, body, closing)

    def partial(self, place: Place) -> Piece:
        # mustache.js also indents a partial that is the first tag on a line with text.
        tag = self.tag(">", self.random.choice([*place.partials, "absent"]))
        if self.chance(0.3):
            return self.tag("", "a") + tag
        indent = self.random.choice(["", "  ", "\t"])
        return "\n" + indent + tag + self.random.choice(["\n", " \r\n"])

    def statements(self, place: Place) -> list[tuple[int, Callable[[Place], Piece]]]:
        nests = place.depth > 0
        return [
            (8, self.value), (2, self.comment), (8 * nests, self.section), (3, self.partial),
            (nests, self.with_other_delimiters),
        ]


WRITERS: dict[str, type[Handlebars] | type[Mustache]] = {
    "handlebars": Handlebars, "mustache": Mustache,
}
